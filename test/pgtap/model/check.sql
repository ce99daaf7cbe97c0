-- td_check finds each problem, and calls it an error when a simulation fails or leaves rows out.
\ir ../include/begin.sql
SET taxidispatch.scenario = 'p1';

CREATE FUNCTION finds(damage text, expected text) RETURNS SETOF text
LANGUAGE plpgsql AS $$
DECLARE
    label constant text := regexp_replace(damage, '\s+', ' ', 'g');
BEGIN
    PERFORM td_load_example('p1');
    EXECUTE damage;
    RETURN NEXT is(pg_temp.rows_of($q$
        SELECT severity, table_name, problem FROM td_check() WHERE detail <> '' AND hint <> ''
    $q$), expected, label);
    IF expected ~ 'error,\w+,(?!unknown_)' THEN
        RETURN NEXT throws_like('SELECT FROM td_simulate()', '%', '... and a simulation fails');
    ELSE
        RETURN NEXT lives_ok('SELECT FROM td_simulate()', '... and a simulation runs');
    END IF;
END
$$;

SELECT finds('SELECT', '');
SELECT finds('DELETE FROM td_scenario', '(error,td_scenario,no_scenario)');
SELECT finds('DELETE FROM td_zone', '(error,td_demand,unknown_zone) (error,td_fleet,unknown_zone) '
    '(error,td_od,unknown_zone) (error,td_zone,no_zones)');
SELECT finds('INSERT INTO td_od VALUES (1, 99, 5)', '(error,td_od,unknown_zone)');
SELECT finds('INSERT INTO td_demand (origin, destination) VALUES (99, 1)',
    '(error,td_demand,unknown_zone) (warning,td_demand,demand_without_route)');
SELECT finds($$INSERT INTO td_fleet VALUES ('x', 99)$$, '(error,td_fleet,unknown_zone)');
SELECT finds($$INSERT INTO td_fleet VALUES ('x', 99, NULL, false)$$, '(warning,td_fleet,unknown_zone)');
SELECT finds($$UPDATE td_od SET profile = 'ring' WHERE origin = 1$$, '(error,td_od,unknown_profile)');
SELECT finds('INSERT INTO td_zone SELECT generate_series(10, 5001)',
    '(error,td_zone,too_many_zones) (warning,td_od,missing_pairs) '
    '(warning,td_od,missing_within_zone) (warning,td_od,no_way_in) (warning,td_od,no_way_out)');

-- Replication skips the trigger that validates a scenario.
SET session_replication_role = replica;
SELECT finds($$UPDATE td_scenario SET policy = 'fastest'$$, '(error,td_scenario,cannot_run)');
SELECT finds($$UPDATE td_scenario SET time_zone = 'Atlantis'$$, '(error,td_scenario,cannot_run)');
RESET session_replication_role;
SELECT finds($$UPDATE td_scenario SET policy = 'lookahead(3)';
    INSERT INTO td_fleet SELECT 'x' || k, 1 FROM generate_series(1, 100) AS k$$,
    '(error,td_scenario,cannot_run)');

SELECT finds('DELETE FROM td_od WHERE (origin, destination) = (2, 7)',
    '(warning,td_demand,demand_without_route) (warning,td_od,missing_pairs)');
SELECT is(array_agg(detail), ARRAY['These pairs have demand but no travel time: 2 to 7.',
    'No travel time is given for 1 of the 72 pairs of different zones.'], 'the details name the pair')
FROM td_check();
SELECT finds('DELETE FROM td_od WHERE (origin, destination) = (4, 4)',
    '(warning,td_demand,demand_without_route) (warning,td_od,missing_within_zone)');
SELECT finds($$INSERT INTO td_zone VALUES (10); INSERT INTO td_fleet VALUES ('x', 10)$$,
    '(warning,td_fleet,stranded_taxis) (warning,td_od,missing_pairs) '
    '(warning,td_od,missing_within_zone) (warning,td_od,no_way_in) (warning,td_od,no_way_out)');
SELECT finds('DELETE FROM td_od WHERE origin > 1 OR destination > 1; '
    'DELETE FROM td_demand WHERE origin > 1 OR destination > 1; '
    'DELETE FROM td_zone WHERE zone_id > 1; UPDATE td_fleet SET zone_id = 1', '');

SELECT finds($$UPDATE td_speed SET days = 'weekday'$$, '(warning,td_speed,missing_days)');
SELECT is(detail, 'These profiles have no rows for sat, sun: "default".', 'the detail names the days')
FROM td_check();
SELECT finds($$UPDATE td_demand SET days = 'sun'$$, '(warning,td_demand,missing_days)');
SELECT finds($$UPDATE td_demand_rate SET days = 'mon'$$, '(warning,td_demand_rate,missing_days)');
SELECT finds('DELETE FROM td_demand', '(warning,td_demand,no_demand)');
SELECT finds('UPDATE td_demand SET weight = 0', '(warning,td_demand,no_demand)');
SELECT finds($$INSERT INTO td_demand VALUES ('all', '12:00', 1, 1, 0)$$,
    '(warning,td_demand,zero_weights)');
SELECT finds('UPDATE td_demand_rate SET requests_per_hour = 0',
    '(warning,td_demand_rate,no_demand_rate)');
SELECT finds('UPDATE td_fleet SET on_duty = false', '(warning,td_fleet,no_taxis)');
SELECT finds('UPDATE td_zone SET lon = NULL, lat = NULL', '');
SELECT finds('UPDATE td_zone SET lon = zone_id / 100.0, lat = 50; ' || use || after, expected)
FROM unnest(ARRAY[
    'UPDATE td_fleet SET lon = 0.01, lat = 50',
    'SELECT td_ping(min(taxi_id), 0.01, 50) FROM td_fleet',
    'SELECT td_dispatch_ride(origin_lon => 0.01, origin_lat => 50, destination => 2)'
]) AS use, (
    VALUES ('', ''), ('; UPDATE td_zone SET lon = NULL, lat = NULL', '(warning,td_zone,no_centres)')
) AS centres (after, expected);

SELECT td_load_example('p2') \gset
SELECT is_empty($$SELECT * FROM td_check('p2')$$, 'one scenario''s problems are not another''s');
SELECT is(pg_temp.rows_of($$SELECT problem FROM td_check('nowhere')$$), '(no_scenario) (no_zones)',
    'a scenario that does not exist');

-- 300 zones with a third of their pairs, in tables that have no statistics yet.
SET taxidispatch.scenario = 'large';
INSERT INTO td_scenario DEFAULT VALUES;
INSERT INTO td_zone SELECT generate_series(1, 300);
INSERT INTO td_od SELECT i, j, 1 FROM generate_series(1, 300) AS i, generate_series(1, 100) AS j;
INSERT INTO td_demand (origin, destination)
SELECT destination, origin FROM td_od WHERE scenario = 'large';
INSERT INTO td_speed (speed_kmh) VALUES (30);
SET TRANSACTION READ ONLY;
\ir ../include/hang_guard.sql
SELECT is(array_agg(detail), ARRAY[
    'These pairs have demand but no travel time: '
        '1 to 101, 1 to 102, 1 to 103, 1 to 104, 1 to 105 and 19995 more.',
    'No travel time is given for 59800 of the 89700 pairs of different zones.'
], 'many problems are summarised, quickly and without writing')
FROM td_check() WHERE problem IN ('demand_without_route', 'missing_pairs');

\ir ../include/end.sql
