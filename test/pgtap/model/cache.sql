-- The cached model and fleet follow every change made on this connection.
-- Each check leaves the cache warm for the next. Around savepoints, values are kept in psql
-- variables, because a rollback would also take back pgTAP's count.
\ir ../include/begin.sql
CALL pg_temp.reset_town();

CREATE FUNCTION minutes() RETURNS float8 LANGUAGE sql AS $$
    SELECT date_part('epoch', td_travel_time(1, 2, '2024-01-05 20:00')) / 60
$$;
CREATE FUNCTION fleet() RETURNS text LANGUAGE sql AS $$
    SELECT coalesce(string_agg(taxi_id || taxi_zone, ' ' ORDER BY taxi_id), '')
    FROM td_candidates(td_request(1, 2, '2024-01-05 20:00'))
$$;

SELECT is(minutes(), 10::float8, 'as loaded');
UPDATE td_od SET distance_km = 20;
SELECT is(minutes(), 20::float8, 'UPDATE td_od');
UPDATE td_speed SET speed_kmh = 30;
SELECT is(minutes(), 40::float8, 'UPDATE td_speed');
INSERT INTO td_speed (days, speed_kmh) VALUES ('sat', 120);
SELECT is(minutes(), 40::float8, 'INSERT of a speed for tomorrow');
UPDATE td_scenario SET time_zone = 'Asia/Tokyo';
SELECT is(minutes(), 10::float8, 'UPDATE td_scenario to where it is tomorrow already');
DELETE FROM td_speed WHERE days = 'sat';
SELECT is(minutes(), 40::float8, 'DELETE');
TRUNCATE td_od;
SELECT is(minutes(), NULL, 'TRUNCATE');
COPY td_od (origin, destination, distance_km) FROM STDIN (FORMAT csv);
1,2,5
\.
SELECT is(minutes(), 10::float8, 'COPY');
INSERT INTO td_od VALUES (1, 2, 6)
ON CONFLICT (scenario, origin, destination) DO UPDATE SET distance_km = excluded.distance_km;
SELECT is(minutes(), 12::float8, 'ON CONFLICT');
MERGE INTO td_od USING (SELECT) AS one ON true WHEN MATCHED THEN UPDATE SET distance_km = 7;
SELECT is(minutes(), 14::float8, 'MERGE');
SET session_replication_role = replica;
UPDATE td_od SET distance_km = 8;
RESET session_replication_role;
SELECT is(minutes(), 16::float8, 'a change in the replica role');
INSERT INTO td_zone VALUES (4);
SELECT is(td_travel_time(1, 4), NULL, 'a new zone is known');
DELETE FROM td_zone WHERE zone_id = 4;
SELECT throws_ok('SELECT td_travel_time(1, 4)', '22023', NULL, 'and unknown once deleted');

INSERT INTO td_demand (origin, destination) VALUES (1, 2);
SELECT is_empty('SELECT * FROM td_generate_requests()', 'no rate yet');
INSERT INTO td_demand_rate (requests_per_hour) VALUES (5);
SELECT is(max(destination), 2::bigint, 'INSERT INTO td_demand_rate') FROM td_generate_requests();
UPDATE td_demand SET destination = 3;
SELECT is(max(destination), 3::bigint, 'UPDATE td_demand') FROM td_generate_requests();

CALL pg_temp.reset_town();
SAVEPOINT s;
UPDATE td_od SET distance_km = 1;
SELECT minutes() AS changed \gset
ROLLBACK TO s;
UPDATE td_od SET distance_km = 2;
SELECT minutes() AS changed_again \gset
ROLLBACK TO s;
SELECT is(ARRAY[:changed, :changed_again, minutes()], '{1,2,10}', 'ROLLBACK TO, then another change');

CREATE FUNCTION inside_a_function() RETURNS float8[] LANGUAGE plpgsql AS $$
DECLARE
    seen float8[];
BEGIN
    FOR km IN 1 .. 4 LOOP
        BEGIN
            UPDATE td_od SET distance_km = km;
            seen := seen || date_part('minute', td_travel_time(1, 2));
            PERFORM 1 / (km % 2);
        EXCEPTION WHEN division_by_zero THEN
            seen := seen || date_part('minute', td_travel_time(1, 2));
        END;
    END LOOP;
    RETURN seen;
END
$$;
SELECT is(inside_a_function(), '{1,2,1,3,4,3}', 'changes and caught errors inside PL/pgSQL');

UPDATE td_od SET distance_km = distance_km + date_part('minute', td_travel_time(1, 2));
SELECT is(minutes(), 6::float8, 'a statement that reads the model as it changes it');

SELECT td_load_example('p1', 'city ' || n) FROM generate_series(1, 20) AS n \g /dev/null
UPDATE td_od SET distance_km = substr(scenario, 6)::integer WHERE scenario LIKE 'city %';
SELECT is_empty($$
    SELECT * FROM generate_series(1, 60) AS n
    WHERE td_travel_time(1, 2, '2024-01-01 12:00', 'city ' || n % 20 + 1) <> (n % 20 + 1) * interval '90 s'
$$, 'one statement over many scenarios');

CALL pg_temp.reset_town();
SELECT is(fleet(), '', 'no taxis');
INSERT INTO td_fleet VALUES ('a', 1), ('b', 2);
SELECT is(fleet(), 'a1 b2', 'INSERT INTO td_fleet');
UPDATE td_fleet SET zone_id = 3 WHERE taxi_id = 'a';
SELECT is(fleet(), 'a3 b2', 'UPDATE of a zone');
UPDATE td_fleet SET on_duty = false WHERE taxi_id = 'b';
SELECT is(fleet(), 'a3', 'off duty');
UPDATE td_fleet SET on_duty = true, revision = 0 WHERE taxi_id = 'b';
SELECT is(fleet(), 'a3 b2', 'back on duty, whatever revision is written');
UPDATE td_fleet SET taxi_id = 'c' WHERE taxi_id = 'a';
SELECT is(fleet(), 'b2 c3', 'UPDATE of an id');
UPDATE td_fleet SET scenario = 'city 1' WHERE taxi_id = 'c';
SELECT is(fleet(), 'b2', 'a taxi moved to another scenario');
UPDATE td_fleet SET scenario = 'default' WHERE taxi_id = 'c';
SELECT is(fleet(), 'b2 c3', 'and back');
INSERT INTO td_zone VALUES (0);
SELECT is(fleet(), 'b2 c3', 'a new zone that sorts first moves no taxi');

SAVEPOINT s;
UPDATE td_fleet SET zone_id = 1 WHERE taxi_id = 'b';
SELECT fleet() AS changed \gset
ROLLBACK TO s;
UPDATE td_fleet SET zone_id = 1 WHERE taxi_id = 'c';
SELECT fleet() AS changed_again \gset
ROLLBACK TO s;
SELECT is(ARRAY[:'changed', :'changed_again', fleet()], '{b1 c3,b2 c1,b2 c3}',
    'ROLLBACK TO, then a change to another taxi');

DELETE FROM td_fleet WHERE taxi_id = 'b';
SELECT is(fleet(), 'c3', 'DELETE FROM td_fleet');
TRUNCATE td_fleet;
SELECT is(fleet(), '', 'TRUNCATE td_fleet');
COPY td_fleet (taxi_id, zone_id) FROM STDIN (FORMAT csv);
d,2
\.
SELECT is(fleet(), 'd2', 'COPY td_fleet');

\ir ../include/end.sql
