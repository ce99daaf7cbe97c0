-- td_fit on trips whose true model is known.
\ir ../include/begin.sql

CREATE FUNCTION item(name text) RETURNS float8 LANGUAGE plpgsql AS $$
BEGIN RETURN (SELECT value FROM report WHERE item = name); END
$$;
CREATE PROCEDURE fit(trips text, clock text DEFAULT 'UTC') LANGUAGE plpgsql AS $$
BEGIN
    DROP TABLE IF EXISTS report;
    CREATE TABLE report AS SELECT * FROM td_fit(trips, clock);
END
$$;
CREATE FUNCTION minutes(span interval) RETURNS float8 RETURN extract(epoch FROM span) / 60;
CREATE VIEW model AS
SELECT concat((SELECT array_agg(t ORDER BY t) FROM td_od AS t WHERE scenario = 'default'),
    (SELECT array_agg(t ORDER BY t) FROM td_speed AS t WHERE scenario = 'default'),
    (SELECT array_agg(t ORDER BY t) FROM td_demand AS t WHERE scenario = 'default'),
    (SELECT array_agg(t ORDER BY t) FROM td_demand_rate AS t WHERE scenario = 'default')) AS rows;

-- The paper's P2, with a fast road from the last three zones that has an evening peak only.
SELECT td_load_example('p2', 'truth') \gset
INSERT INTO td_speed (scenario, profile, time_of_day, speed_kmh)
VALUES ('truth', 'fast', '15:00', 60), ('truth', 'fast', '18:00', 30), ('truth', 'fast', '21:00', 60);
UPDATE td_od SET profile = 'fast' WHERE origin >= 7;
UPDATE td_demand_rate SET requests_per_hour = requests_per_hour * 5;
CREATE TABLE ride AS
SELECT requested_at AS pickup_at,
    requested_at + td_travel_time(origin, destination, requested_at, 'truth') AS dropoff_at,
    origin, destination, distance_km
FROM td_generate_requests(1, '2024-01-01', '2024-01-22', scenario => 'truth')
JOIN td_od USING (origin, destination);

CREATE VIEW error AS
SELECT origin, destination, abs(minutes(td_travel_time(origin, destination, at))
    / minutes(td_travel_time(origin, destination, at, 'truth')) - 1) AS share
FROM td_od, generate_series(timestamptz '2024-06-03', '2024-06-10', '97 minutes') AS at
WHERE scenario = 'truth';

CALL fit('TABLE ride');
SELECT cmp_ok(avg(share), '<', 0.02::float8, 'travel times are recovered: ' || avg(share)::numeric(4, 3)) FROM error;
SELECT cmp_ok(max(share), '<', 0.12::float8, 'at any time: ' || max(share)::numeric(4, 3)) FROM error;
SELECT cmp_ok(max(abs(a.distance_km / b.distance_km - 1)), '<', 0.05::float8, 'so are distances')
FROM td_od AS a JOIN td_od AS b USING (origin, destination)
WHERE a.scenario = 'default' AND b.scenario = 'truth';
SELECT is(item('rows_used'), count(*)::float8, 'every row is used') FROM ride;
SELECT cmp_ok(item('holdout_error_minutes'), '<', 0.5::float8, 'the error on held-out trips is small');
SELECT ok(item('holdout_trips') / item('rows_used') BETWEEN 0.09 AND 0.11, 'a tenth is held out');

-- Five times the paper's 320 requests a day.
CREATE VIEW drawn AS SELECT * FROM td_generate_requests(2, '2024-01-01', '2024-01-22');
SELECT ok(count(*) / 21.0 BETWEEN 1570 AND 1630, 'the rate is recovered') FROM drawn;
SELECT cmp_ok(max(abs(a - b) / sqrt(2 * b)), '<', 3.5::float8, 'hourly counts differ only by noise')
FROM (SELECT date_part('hour', requested_at), count(*) FROM drawn GROUP BY 1) AS d (hour, a)
JOIN (SELECT date_part('hour', pickup_at), count(*) FROM ride GROUP BY 1) AS r (hour, b) USING (hour);
SELECT cmp_ok(max(abs(a - b) / sqrt(2 * b)), '<', 3.5::float8, 'so do pickups, as the tide turns')
FROM (SELECT origin, requested_at::time < '14:00', count(*) FROM drawn GROUP BY 1, 2) AS d (zone, early, a)
JOIN (SELECT origin, pickup_at::time < '14:00', count(*) FROM ride GROUP BY 1, 2) AS r (zone, early, b)
    USING (zone, early);

CREATE TABLE some_days AS
SELECT * FROM ride WHERE date_part('day', pickup_at) IN (1, 2, 6, 11, 20)
UNION ALL SELECT '2008-12-31 23:00', '2008-12-31 23:10', 1, 2, 3;
CALL fit('TABLE some_days');
SELECT ok(count(*) / 21.0 BETWEEN 1530 AND 1670, 'skipped days and a stray date leave the rate alone')
FROM drawn;
SELECT is(ARRAY[item('days_covered'), item('set_aside_stray_date')], '{5,1}', 'and are reported');

CREATE TABLE before AS TABLE model;

CREATE FUNCTION every_minute(first timestamp, last timestamp) RETURNS text RETURN format($$
    SELECT at AS pickup_at, at + interval '9 min' AS dropoff_at, 1 AS origin, 2 AS destination
    FROM generate_series(timestamp %L, %L, '1 min') AS at$$, first, last);
CREATE FUNCTION coverage(VARIADIC parts text[]) RETURNS float8[] RETURN (
    SELECT array_agg(value ORDER BY item) FROM td_fit(array_to_string(parts, ' UNION ALL '), 'UTC', 'parts')
    WHERE item IN ('hours_never_covered', 'set_aside_stray_date'));
SELECT is(coverage(every_minute('2024-03-04 03:00', '2024-03-05 02:59')), '{0,0}',
    'the night that ends a day is no stray date');
SELECT is(round(avg(requests_per_hour)), 60::float8, 'and counts for its hours only')
FROM td_demand_rate WHERE scenario = 'parts';
SELECT is(coverage(every_minute('2024-03-03 23:50', '2024-03-06 00:09')), '{0,0}',
    'nor are the minutes before and after whole days');
SELECT is(coverage(every_minute('2024-03-04 04:00', '2024-03-04 23:59'), every_minute('2024-03-05 02:00', '2024-03-05 02:59')),
    '{4,60}', 'but an hour after a gap is');
SELECT is(coverage(every_minute('2024-03-04', '2024-03-05 00:04'), every_minute('2024-03-05 20:00', '2024-03-05 20:04')),
    '{0,10}', 'and so are a few trips all over the next day');
SELECT td_drop_scenario('parts') \gset

SET TimeZone = 'Asia/Tokyo';
CALL fit('SELECT * FROM some_days ORDER BY md5(pickup_at::text)');
SET TimeZone = 'UTC';
SELECT ok((TABLE model) = (TABLE before), 'neither the order of rows nor TimeZone matters');

SELECT pg_temp.fails_twice($$SELECT * FROM td_fit('SELECT * FROM ride WHERE false')$$, '22023', 'no trips');
SELECT pg_temp.fails_twice($$SELECT * FROM td_fit('SELECT origin FROM ride')$$, '42703', 'a missing column');
SELECT pg_temp.fails_twice($$SELECT * FROM td_fit('TABLE ride', 'Mars')$$, '22023', 'an unknown clock');
SELECT pg_temp.fails_twice($$SELECT * FROM td_fit('TABLE ride', '+02')$$, '22023', 'an offset for a clock');
SELECT pg_temp.fails_twice($$SELECT * FROM td_fit('TABLE ride', scenario => 'new')$$, '22004', 'no clock');
SELECT pg_temp.fails_twice($$SELECT * FROM td_fit(
    'SELECT pickup_at, dropoff_at, origin, row_number() OVER () AS destination FROM ride')$$,
    '54000', 'too many zones');
SELECT ok((TABLE model) = (TABLE before), 'a failed fit leaves the model');

-- One trip in 500: about three a day, and some days none.
CALL fit('SELECT * FROM (SELECT *, row_number() OVER (ORDER BY md5(pickup_at::text)) AS n FROM ride) AS r WHERE n <= 42');
SELECT ok(count(*) / 500.0 BETWEEN 12 AND 17, 'quiet days are not taken for gaps: 14 trips a week')
FROM td_generate_requests(1, '2024-01-01', timestamptz '2024-01-01' + interval '500 weeks');

-- Only short rides in one direction are seen, with neither centres nor distances.
UPDATE td_od SET profile = 'default' WHERE scenario = 'truth';
CALL fit($$
    SELECT pickup_at, pickup_at + td_travel_time(origin, destination, pickup_at, 'truth') AS dropoff_at,
        origin, destination
    FROM ride WHERE destination - origin BETWEEN 0 AND 4$$);
SELECT is(ARRAY[item('pairs_observed'), item('pairs_inferred')], '{35,46}', 'the other pairs are inferred');
SELECT cmp_ok(avg(share), '<', 0.05::float8, 'return legs are near the truth: ' || avg(share)::numeric(4, 3))
FROM error WHERE origin - destination BETWEEN 1 AND 4;
SELECT cmp_ok(avg(share), '<', 0.2::float8, 'and longer rides too: ' || avg(share)::numeric(4, 3))
FROM error WHERE abs(origin - destination) > 4;

CREATE TABLE small (pickup_at timestamp, dropoff_at timestamp, origin integer, destination integer);
INSERT INTO small VALUES
    ('2023-03-12 01:55', '2023-03-12 03:05', 1, 2), ('2023-03-12 12:00', '2023-03-12 12:10', 30, 40),
    ('2023-11-05 01:50', '2023-11-05 01:05', 1, 2), ('2023-11-05 00:55', '2023-11-05 01:10', 1, 2),
    ('2023-03-12 12:00', '2023-03-12 12:00', 1, 2), ('2023-03-12 12:00', '2023-03-13 12:00', 1, 2),
    ('2023-03-12 12:00', NULL, 1, 2), ('infinity', 'infinity', 1, 2);
UPDATE td_zone SET name = 'Centre' WHERE scenario = 'default' AND zone_id = 1;
UPDATE td_scenario SET max_wait = '1 hour' WHERE scenario = 'default';
INSERT INTO td_fleet (taxi_id, zone_id) VALUES ('cab', 1);
SELECT status FROM td_dispatch(td_request(1, 2)) \gset
CALL fit('TABLE small', 'America/New_York');
SELECT is(pg_temp.rows_of($$SELECT * FROM report WHERE item ~ '^(rows|set_aside)'$$),
    '(rows_read,8) (rows_used,2) (set_aside_missing_value,1) (set_aside_clock_change,2) '
    '(set_aside_too_short,1) (set_aside_too_long,1) (set_aside_stray_date,1)', 'each flaw is counted');
SELECT is(round(minutes(td_travel_time(1, 2))), 10::float8, 'a trip across the skipped hour took 10 minutes');
SELECT is(td_travel_time(1, 30), NULL, 'zones that nothing connects get no time');
SELECT is(pg_temp.rows_of($$
    SELECT name, max_wait, time_zone, (SELECT count(*) FROM td_trip), taxi_id
    FROM td_zone JOIN td_scenario USING (scenario) JOIN td_fleet USING (scenario)
    WHERE scenario = 'default' AND td_zone.zone_id = 1$$),
    '(Centre,01:00:00,America/New_York,1,cab)', 'names, rules, trips and fleet stay');

-- On the equator, a kilometre apart at each step: zone 3 has a centre but no trip.
UPDATE td_zone SET lon = zone_id / 111.2, lat = 0 WHERE scenario = 'default' AND zone_id <= 3;
CALL fit('TABLE small', 'America/New_York');
SELECT ok(minutes(td_travel_time(3, 2)) BETWEEN 9 AND 11 AND minutes(td_travel_time(1, 3)) BETWEEN 14 AND 21,
    'centres give times to zones without trips');

\ir ../include/end.sql
