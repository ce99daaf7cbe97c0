-- The cached model and fleet across transactions and connections. This file must commit,
-- so it has a database of its own.
\set home :DBNAME
SET client_min_messages = warning;
DROP DATABASE IF EXISTS regress_td_connections WITH (FORCE);
CREATE DATABASE regress_td_connections;
\connect regress_td_connections
CREATE EXTENSION pgtap;
CREATE EXTENSION dblink;
CREATE EXTENSION taxidispatch;
\ir ../include/helpers.sql
\ir ../include/hang_guard.sql
CALL pg_temp.reset_town();
INSERT INTO td_fleet VALUES ('a', 1), ('b', 2);

SELECT dblink_connect(format('host=%L port=%s dbname=%L user=%L', :'HOST', :'PORT', :'DBNAME', :'USER')) \gset
CREATE PROCEDURE pg_temp.elsewhere(statement text) LANGUAGE sql AS $$ SELECT dblink_exec(statement) $$;
CALL pg_temp.elsewhere(format('SET statement_timeout = %L', current_setting('statement_timeout')));

CREATE FUNCTION pg_temp.minutes() RETURNS integer LANGUAGE sql AS $$
    SELECT date_part('minute', td_travel_time(1, 2))::integer
$$;
CREATE FUNCTION pg_temp.fleet() RETURNS text LANGUAGE sql AS $$
    SELECT string_agg(taxi_id || taxi_zone, ' ' ORDER BY taxi_id) FROM td_candidates(td_request(1, 2))
$$;

SELECT is((pg_temp.minutes(), pg_temp.fleet()), (10, 'a1 b2'::text), 'as loaded');

BEGIN;
UPDATE td_od SET distance_km = 11;
SELECT pg_temp.minutes() AS changed \gset
ROLLBACK;
SELECT is(ARRAY[:changed, pg_temp.minutes()], '{11,10}', 'a model change rolled back');

BEGIN;
UPDATE td_fleet SET zone_id = 3;
SELECT pg_temp.fleet() AS changed \gset
ROLLBACK;
SELECT is(ARRAY[:'changed', pg_temp.fleet()], '{a3 b3,a1 b2}', 'a fleet change rolled back');

CALL pg_temp.elsewhere('BEGIN; UPDATE td_od SET distance_km = 12');
SELECT is(pg_temp.minutes(), 10, 'another connection''s change is unseen');
CALL pg_temp.elsewhere('COMMIT');
SELECT is(pg_temp.minutes(), 12, 'until it commits');

BEGIN;
SELECT is(pg_temp.minutes(), 12, 'READ COMMITTED: before');
CALL pg_temp.elsewhere('UPDATE td_od SET distance_km = 13');
SELECT is(pg_temp.minutes(), 13, 'READ COMMITTED: the next statement sees a change');
COMMIT;

-- The cache is reloaded under a snapshot that is already out of date.
CALL pg_temp.elsewhere('UPDATE td_od SET distance_km = 14');
BEGIN ISOLATION LEVEL REPEATABLE READ;
CALL pg_temp.elsewhere($$UPDATE td_od SET distance_km = 15; UPDATE td_fleet SET zone_id = 3$$);
SELECT is(pg_temp.minutes(), 14, 'REPEATABLE READ keeps to its snapshot of the model');
SELECT is(pg_temp.fleet(), 'a1 b2', 'and of the fleet');
COMMIT;
SELECT is((pg_temp.minutes(), pg_temp.fleet()), (15, 'a3 b3'::text), 'and catches up afterwards');

CALL pg_temp.elsewhere($$UPDATE td_fleet SET zone_id = 1 WHERE taxi_id = 'a'$$);
SELECT is(pg_temp.fleet(), 'a1 b3', 'UPDATE td_fleet elsewhere');
CALL pg_temp.elsewhere($$INSERT INTO td_fleet VALUES ('c', 2)$$);
SELECT is(pg_temp.fleet(), 'a1 b3 c2', 'INSERT elsewhere');
CALL pg_temp.elsewhere($$DELETE FROM td_fleet WHERE taxi_id = 'b'$$);
SELECT is(pg_temp.fleet(), 'a1 c2', 'DELETE elsewhere');

CALL pg_temp.elsewhere($$BEGIN; UPDATE td_fleet SET zone_id = 2 WHERE taxi_id = 'a'$$);
UPDATE td_fleet SET zone_id = 3 WHERE taxi_id = 'c';
SELECT is(pg_temp.fleet(), 'a1 c3', 'of two updates, the later commits first');
CALL pg_temp.elsewhere('COMMIT');
SELECT is(pg_temp.fleet(), 'a2 c3', 'and the earlier is not missed');

CALL pg_temp.elsewhere($$INSERT INTO td_traffic VALUES (1, 2, '(,)', 0.5)$$);
BEGIN ISOLATION LEVEL REPEATABLE READ;
CALL pg_temp.elsewhere('UPDATE td_traffic SET speed_factor = 3');
SELECT is(pg_temp.minutes(), 30, 'REPEATABLE READ keeps to its snapshot of the traffic');
COMMIT;
SELECT is(pg_temp.minutes(), 5, 'and then catches up');
BEGIN;
SAVEPOINT s;
UPDATE td_traffic SET speed_factor = 5;
SELECT pg_temp.minutes() AS changed \gset
ROLLBACK TO s;
UPDATE td_traffic SET speed_factor = 1;
SELECT pg_temp.minutes() AS changed_again \gset
ROLLBACK;
SELECT is(ARRAY[:changed, :changed_again, pg_temp.minutes()], '{3,15,5}', 'traffic after ROLLBACK TO and ROLLBACK');

CALL pg_temp.elsewhere($$DROP EXTENSION taxidispatch; CREATE EXTENSION taxidispatch;
    INSERT INTO td_scenario DEFAULT VALUES; INSERT INTO td_zone VALUES (1), (2);
    INSERT INTO td_od VALUES (1, 2, 9); INSERT INTO td_speed (speed_kmh) VALUES (60);
    INSERT INTO td_od VALUES (1, 1, 1); INSERT INTO td_fleet VALUES ('z', 1)$$);
SELECT is((pg_temp.minutes(), pg_temp.fleet()), (9, 'z1'::text), 'the extension made anew elsewhere');

CALL pg_temp.reset_town();
INSERT INTO td_fleet VALUES ('a', 1), ('b', 2);
SELECT is(pg_temp.fleet(), 'a1 b2', 'a fresh fleet');
CALL pg_temp.elsewhere('DO $$ BEGIN PERFORM td_dispatch(td_request(1, 3)); END $$');
SELECT is(taxi_id, 'b', 'a taxi dispatched elsewhere is busy here') FROM td_dispatch(td_request(1, 3));

CALL pg_temp.elsewhere('TRUNCATE td_fleet');
SELECT is(pg_temp.fleet(), NULL, 'TRUNCATE elsewhere');

SELECT dblink_disconnect() \gset
SELECT * FROM finish();
\connect :home
DROP DATABASE regress_td_connections WITH (FORCE);
