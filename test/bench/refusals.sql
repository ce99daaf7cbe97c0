-- How long it takes to refuse input past a limit, beside the reading of as many rows as the limit allows.
\ir common.sql
SELECT td_load_example('p1', 'default') \gset

CREATE FUNCTION pg_temp.refusal(work text, call text, baseline text) RETURNS text LANGUAGE sql AS $$
    SELECT pg_temp.figure(work, pg_temp.seconds(format(
        'DO $do$BEGIN PERFORM %s; RAISE ''not refused''; EXCEPTION WHEN program_limit_exceeded THEN END$do$', call), 2),
        pg_temp.seconds(baseline, 2), 's', '')
$$;

CREATE VIEW number AS SELECT generate_series(1, 2000000000) AS n;
CREATE VIEW ride AS
SELECT timestamptz '2024-01-01Z' + n * interval '1 ms' AS requested_at, n, 1 + n % 9 AS origin, 2 AS destination FROM number;
CREATE VIEW taxi AS SELECT n::text AS taxi_id, 1 AS zone_id FROM number;
CREATE FUNCTION pg_temp.reading(query text, count integer) RETURNS text
RETURN format('SELECT count(r) FROM (%s LIMIT %s) AS r', query, count);

-- The queries have two billion rows.
SELECT pg_temp.refusal(work || ' / reading ' || count || ' rows', call, pg_temp.reading(query, count)) FROM (VALUES
    ('too many runs', $$td_compare('{h1,h1,h1}', seeds => ARRAY(SELECT generate_series(1, 70000)), requests => 'TABLE ride')$$,
        'TABLE number', 70000),
    ('too much look-ahead', $$td_experiment('{nearest,lookahead(3)}', '{26}', requests => 'TABLE ride')$$, 'TABLE ride', 1),
    ('too many needs', $$td_simulate(requests => 'SELECT *,
        CASE WHEN n = 100000 THEN array_fill(''ramp''::text, ''{101}'') END AS needs FROM ride')$$, 'TABLE ride', 100000),
    ('too many zones to fit', $$td_fit('SELECT requested_at, n AS origin, destination FROM ride')$$, 'TABLE ride', 2000),
    ('too many taxis to sync', $$td_sync_fleet('TABLE taxi')$$, 'TABLE taxi', 1000000),
    ('too many trips', $$td_min_fleet('TABLE ride')$$, 'TABLE ride', 2000000)
) AS refusals (work, call, query, count);

UPDATE td_fleet SET free_at = '2030-01-01';
SELECT pg_temp.refusal('a fleet that is away for years / the same 200 requests served', $$td_simulate('batch', max_requests => 200)$$,
    $$SELECT count(*) FROM td_simulate('batch', 19, max_requests => 200)$$);

BEGIN;
INSERT INTO td_traffic SELECT 1, 2, '(,)', 1 FROM generate_series(1, 1000001);
SELECT pg_temp.refusal('too many rows in a table / counting them', 'td_travel_time(1, 2)', 'SELECT count(*) FROM td_traffic');
ROLLBACK;
TRUNCATE td_traffic;

BEGIN;
INSERT INTO td_zone_shape SELECT n, geometry FROM generate_series(1, 9) AS n, CAST('{"type": "Polygon", "coordinates": [['
    || repeat('[10.123456, 50.123456], [10.234567, 50.234567], ', 112000) || '[10.123456, 50.123456]]]}' AS jsonb) AS geometry;
SELECT pg_temp.refusal('too many points in shapes / unpacking them', 'td_zone_at(0, 0)',
    $$SELECT sum(jsonb_array_length(geometry #> '{coordinates,0}')) FROM td_zone_shape$$);
ROLLBACK;

-- Hourly times between 1,000 zones are 24 million rows for each kind of day.
INSERT INTO td_zone (zone_id) SELECT generate_series(10, 1000);
INSERT INTO td_speed (profile, days, time_of_day, speed_kmh) VALUES
    ('busy', 'weekday', '08:00', 20), ('busy', 'weekday', '20:00', 60), ('busy', 'weekend', '08:00', 30), ('busy', 'weekend', '20:00', 70);
CREATE VIEW road AS SELECT n AS id, 0 AS source, n AS target, 600 AS cost, 600 AS reverse_cost, 'busy' AS profile FROM number;
SET client_min_messages = error;
SELECT pg_temp.refusal('too many zones for the step / reading the zones',
    $$td_build_travel_times('TABLE road', 'SELECT zone_id, zone_id AS node FROM td_zone', '15 min')$$, 'SELECT count(z) FROM td_zone AS z');
SELECT pg_temp.refusal('too many rows to build / reading 50000000 rows',
    $$td_build_travel_times('TABLE road LIMIT 1000', 'SELECT zone_id, zone_id AS node FROM td_zone')$$,
    'SELECT count(*) FROM (TABLE number LIMIT 50000000) AS r');
