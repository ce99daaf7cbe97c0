-- td_validate: its figures by hand, no flags for a right model, and flags for a spoilt one.
\ir ../include/begin.sql
CALL pg_temp.reset_town();
INSERT INTO td_demand_rate (requests_per_hour) VALUES (4);
INSERT INTO td_demand (origin, destination, weight) VALUES (1, 2, 3), (2, 1, 1);

-- Taxi a works from 08:00 to 08:42, and b for 12 minutes, twice, with over an hour between.
CREATE TABLE few AS
SELECT taxi_id, at AS pickup_at, at + '12 min' AS dropoff_at, 1 AS origin, 2 AS destination
FROM (VALUES ('a', 0), ('a', 30), ('b', 10), ('b', 90)) AS ride (taxi_id, minute),
    coalesce(timestamp '2024-05-06 08:00' + minute * interval '1 min') AS at;
CREATE VIEW few_rows AS
SELECT measure, hour, zone_id, round(recorded::numeric, 2) AS recorded, round(model::numeric, 2) AS model
FROM td_validate('TABLE few');
SELECT is(pg_temp.rows_of($$SELECT * FROM few_rows WHERE measure ~ '^rides'$$),
    '(rides_outside_model,,,0.00,0.00) (rides,,,4.00,8.00) (rides_by_hour,8,,3.00,4.00) (rides_by_hour,9,,1.00,4.00) '
    '(rides_from_zone,,1,4.00,6.00) (rides_from_zone,,2,0.00,2.00) (rides_to_zone,,1,0.00,2.00) (rides_to_zone,,2,4.00,6.00)',
    'rides in two hours');
SELECT is(pg_temp.rows_of($$SELECT DISTINCT recorded, model FROM few_rows WHERE measure ~ '^ride_minutes'$$),
    '(12.00,10.00)', 'ride times');
SELECT is(pg_temp.rows_of($$SELECT measure, hour, recorded FROM few_rows WHERE measure ~ 'occupied|work'$$),
    '(occupied_share,,0.73) (occupied_share_by_hour,8,0.67) (occupied_share_by_hour,9,1.00) '
    '(taxis_at_work_by_hour,8,0.90) (taxis_at_work_by_hour,9,0.20)', '48 of 66 minutes at work are occupied');

-- One taxi picks up at 08:02, 08:22, 08:42 and 09:40, for 10 minutes each.
SELECT is(pg_temp.rows_of($$SELECT round(model::numeric, 2) FROM td_validate('TABLE few', 'nearest', 1)
    WHERE measure ~ 'wait|occupied_share$|work'$$), '(9.00) (0.37) (0.97) (0.83)', 'a replay with a fleet size');
SELECT is(pg_temp.rows_of($$SELECT low::float4, high::float4 FROM td_validate('TABLE few') WHERE hour = 8 AND measure = 'rides_by_hour'$$),
    '(0,16)', 'chance allows a count of 4 from 0 to 16');
SELECT is_empty($$SELECT FROM td_validate('TABLE few') WHERE flagged$$, 'four rides prove nothing');

-- Three days of the model's own rides, with a morning peak that has its own pattern.
UPDATE td_scenario SET time_zone = 'Asia/Kolkata', policy = 'nearest';
DELETE FROM td_demand_rate;
INSERT INTO td_demand_rate (time_of_day, requests_per_hour) VALUES ('00:00', 2), ('06:00', 2), ('08:30', 60), ('12:00', 10);
INSERT INTO td_demand (origin, destination, weight) VALUES (3, 1, 1), (1, 3, 1);
INSERT INTO td_demand (time_of_day, origin, destination) VALUES ('07:20', 3, 2), ('07:20', 2, 3), ('07:20', 1, 1);
INSERT INTO td_distance_time VALUES (1, '1 min', 0.7, 1.5);
CREATE TABLE own AS
SELECT seed, taxi_id, pickup_at, dropoff_at, origin, destination
FROM generate_series(11, 15) AS seed,
    td_simulate(NULL, 40, seed, '2024-05-06 00:00+05:30', '2024-05-08 23:30+05:30');
CREATE VIEW trips AS SELECT * FROM own WHERE seed = 11;

CREATE TABLE judged AS
SELECT v.* FROM generate_series(11, 15) AS seed, td_validate('SELECT * FROM own WHERE seed = ' || seed) AS v;
SELECT is_empty($$SELECT * FROM judged WHERE flagged AND measure !~ '(share|work)_by_hour'$$,
    'a right model has no flags on demand, times or totals');
SELECT cmp_ok(avg(flagged::integer), '<', 0.02, 'and next to none on the hours of the fleet')
FROM judged WHERE measure ~ '(share|work)_by_hour';
SELECT is_empty($$SELECT * FROM td_validate('TABLE trips', fleet_size => 40) WHERE flagged$$, 'and none with its fleet size');
SELECT results_eq($$SELECT recorded::float4 FROM td_validate('TABLE trips') WHERE measure ~ 'minutes_(mean|p)' AND recorded > 0$$,
    $$SELECT unnest(avg(m) || percentile_cont('{0.1,0.25,0.5,0.75,0.9}'::float8[]) WITHIN GROUP (ORDER BY m))::float4
    FROM trips, coalesce(date_part('epoch', dropoff_at - pickup_at) / 60) AS m WHERE m BETWEEN 1 AND 360$$,
    'the mean and quantiles are SQL''s');
SELECT results_eq($$SELECT * FROM td_validate('TABLE trips')$$,
    $$SELECT * FROM td_validate('TABLE trips ORDER BY md5(pickup_at::text)')$$, 'the order of the rows does not matter');
SELECT results_eq($$SELECT * FROM td_validate('TABLE trips') OFFSET 1$$,
    $$SELECT * FROM td_validate($q$TABLE trips UNION ALL SELECT 1, 'x', '2001-01-01 08:00', '2001-01-01 08:09', 1, 2$q$) OFFSET 1$$,
    'nor does a stray date');

CREATE FUNCTION flags_after(change text, query text DEFAULT 'TABLE trips', size integer DEFAULT NULL) RETURNS text[]
LANGUAGE plpgsql AS $$
DECLARE
    flags text[];
BEGIN
    EXECUTE change;
    flags := ARRAY(SELECT concat_ws(' ', measure, hour, zone_id) FROM td_validate(query, NULL, size) WHERE flagged);
    RAISE SQLSTATE 'UNDO0';
EXCEPTION WHEN SQLSTATE 'UNDO0' THEN RETURN flags;
END
$$;

SELECT ok(flags @> '{ride_minutes_mean,ride_minutes_p50,ride_minutes_by_hour 8,occupied_share}' AND flags::text !~ 'rides',
    'halved speeds show in times and occupancy, and not in demand')
FROM flags_after('UPDATE td_speed SET speed_kmh = 30') AS flags;
SELECT ok(flags @> '{rides_by_hour 8,rides_by_hour 12}' AND flags::text !~ 'minutes', 'demand that is three hours late')
FROM flags_after($$UPDATE td_demand_rate SET time_of_day = time_of_day + '3 hours'$$) AS flags;
SELECT ok(flags @> '{rides_from_zone 3,rides_to_zone 3}', 'a zone without its demand')
FROM flags_after('DELETE FROM td_demand WHERE 3 IN (origin, destination)') AS flags;
SELECT ok(flags @> '{rides_outside_model}', 'a zone that is missing')
FROM flags_after('DELETE FROM td_demand WHERE 3 IN (origin, destination);
    DELETE FROM td_od WHERE 3 IN (origin, destination); DELETE FROM td_zone WHERE zone_id = 3') AS flags;
SELECT ok(flags @> '{rides}', 'no demand at all') FROM flags_after('DELETE FROM td_demand') AS flags;
SELECT ok(flags @> '{taxis_at_work_by_hour 9}', 'too few taxis') FROM flags_after('SELECT', size => 12) AS flags;
SELECT ok(flags @> '{taxis_at_work_by_hour 9}', 'too few by the hour')
FROM flags_after('UPDATE td_scenario SET fleet_by_hour = array_fill(0.3, ARRAY[24])', size => 40) AS flags;
SELECT ok(NOT flags @> '{served_share}', 'riders who do not show are not unserved')
FROM flags_after('UPDATE td_scenario SET no_show_share = 0.3', size => 40) AS flags;
SELECT ok(flags @> '{served_share}', 'no taxis') FROM flags_after('SELECT', size => 0) AS flags;

SELECT is(max(high), 1::float8, 'no share may be more than the whole') FROM td_validate('TABLE trips') WHERE measure ~ 'share';
SELECT is_empty($$SELECT FROM td_validate('SELECT pickup_at, dropoff_at, origin, destination FROM trips')
    WHERE measure !~ '^(rows|ride)'$$, 'without taxi_id there is no replay');
SELECT bag_eq($$SELECT DISTINCT measure FROM td_validate('SELECT pickup_at AS requested_at, origin, destination, taxi_id FROM trips')$$,
    '{rows_set_aside,rides_outside_model,rides,rides_by_hour,rides_from_zone,rides_to_zone}'::text[], 'calls show only demand');
SELECT throws_ok($$SELECT td_validate('TABLE trips LIMIT 0')$$, '22023', 'the trips query has no usable trip in its 0 rows');
SELECT throws_ok($$SELECT td_validate('TABLE trips', fleet_size => -1)$$, '22023', 'fleet_size must not be negative: -1');

\ir ../include/end.sql
