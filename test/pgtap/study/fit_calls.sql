-- td_fit on calls without an end. For two weeks, each hour has four calls from 1 to 2 and two from 2 to 7.
\ir ../include/begin.sql
SET client_min_messages = error;
CREATE TABLE calls AS
SELECT timestamp '2024-03-04' + n * interval '10 minutes' AS requested_at,
    CASE WHEN n % 3 < 2 THEN 1 ELSE 2 END AS origin, CASE WHEN n % 3 < 2 THEN 2 ELSE 7 END AS destination
FROM generate_series(0, 2015) AS n;
CREATE FUNCTION report(query text, scenario text, items text DEFAULT '') RETURNS text RETURN (
    SELECT string_agg(item || '=' || value, ' ') FROM td_fit(query, 'Europe/London', scenario) WHERE item ~ items);
CREATE FUNCTION rows_in(tab name, scenario text) RETURNS text RETURN pg_temp.rows_of(
    format($$SELECT to_jsonb(t) - 'scenario' FROM %I AS t WHERE scenario = %L ORDER BY 1$$, tab, scenario));
CREATE PROCEDURE load_matrix(target text) LANGUAGE sql AS $$
    INSERT INTO td_od_time (origin, destination, travel_time, scenario)
    SELECT a, b, '4 minutes', target FROM unnest('{1,2,7}'::int[]) AS a, unnest('{1,2,7}'::int[]) AS b
$$;

SELECT is(report('TABLE calls', 'first'),
    'demand_only=1 rows_read=2016 rows_used=2016 set_aside_missing_value=0 set_aside_clock_change=0 '
    'set_aside_stray_date=0 days_covered=14 hours_never_covered=0 zones=3 zones_added=3 pairs_observed=2 '
    'pairs_without_time=2 requests_without_time=2016', 'the report of a new scenario');
SELECT is(array_agg(DISTINCT requests_per_hour), '{6}', 'the rate') FROM td_demand_rate WHERE scenario = 'first';
SELECT is(round((sum(weight) FILTER (WHERE origin = 1) / sum(weight))::numeric, 3), 0.667, 'the pattern')
FROM td_demand WHERE scenario = 'first';
SELECT is(array_agg(DISTINCT reason), '{no_route}', 'without times, a replay rejects the calls')
FROM td_simulate(requests => 'TABLE calls', fleet_size => 3, scenario => 'first');

CALL load_matrix('first');
SELECT is(count(*), 2016::bigint, 'with a matrix it serves them')
FROM td_simulate(requests => 'TABLE calls', fleet_size => 3, scenario => 'first') WHERE dropoff_at - pickup_at = '4 minutes';
SELECT ok(count(pickup_at) BETWEEN 1008 - 4 * 32 AND 1008 + 4 * 32 AND count(pickup_at) = count(*),
    'and a drawn week has about 6 * 168 calls, all served')
FROM td_simulate(fleet_size => 3, start_at => '2024-04-08', end_at => '2024-04-15', scenario => 'first');

CALL load_matrix('second');
SELECT is(report('TABLE calls', 'second', 'without'), 'pairs_without_time=0 requests_without_time=0', 'the matrix may come first');
SELECT is(td_fingerprint(scenario => 'second'), td_fingerprint(scenario => 'first'), 'which gives the same scenario');
SELECT report('SELECT requested_at AS pickup_at, origin, destination FROM calls ORDER BY 1 DESC', 'second') \gset
SELECT is(td_fingerprint(scenario => 'second'), td_fingerprint(scenario => 'first'), 'so do pickup_at and another order');
SELECT report($$SELECT *, timestamp '2000-01-01' AS pickup_at FROM calls$$, 'second') \gset
SELECT is(td_fingerprint(scenario => 'second'), td_fingerprint(scenario => 'first'), 'requested_at goes before pickup_at');

-- A city fitted to trips with points has rows in the tables of travel times.
INSERT INTO td_zone (zone_id, lon, lat, scenario) VALUES (1, 10, 50, 'city'), (2, 10.1, 50, 'city'), (7, 10.2, 50, 'city');
CREATE VIEW by_point AS SELECT requested_at, 10 + (origin - 1) / 10.0 AS origin_lon, 50 AS origin_lat,
    10 + least(destination - 1, 2) / 10.0 AS destination_lon, 50 AS destination_lat FROM calls;
SELECT is(report($$SELECT *, requested_at AS pickup_at, requested_at + '9 minutes' AS dropoff_at FROM by_point$$,
    'city', 'demand_only|speed_profiles'), 'speed_profiles=1', 'with dropoff_at, requested_at changes nothing');
SELECT is(rows_in(tab, 'first'), rows_in(tab, 'city'), 'calls give the ' || tab || ' of trips')
FROM unnest('{td_demand,td_demand_rate}'::name[]) AS tab;
INSERT INTO td_od_time (origin, destination, travel_time, scenario) VALUES (7, 8, '1 hour', 'city');
INSERT INTO td_approach (zone_id, distance_km, scenario) VALUES (8, 1, 'city');
INSERT INTO td_spot (ride_end, size, lon, lat, scenario) VALUES ('origin', 0, 0, 0, 'city');
CREATE TABLE kept AS SELECT tab, rows_in(tab, 'city') AS before
FROM unnest('{td_od,td_speed,td_od_time,td_od_line,td_od_road,td_distance_time,td_approach,td_spot}'::name[]) AS tab;
SELECT is(report('SELECT * FROM by_point WHERE origin_lon = 10 UNION ALL SELECT now(), 0.1, 0.1, 10, 50', 'city',
    'used|outside|added|without'), 'rows_used=1344 set_aside_outside_city=1 zones_added=0 pairs_without_time=0 requests_without_time=0',
    'calls by their points');
SELECT is(ARRAY(SELECT DISTINCT (origin, destination)::text FROM td_demand WHERE scenario = 'city'), '{"(1,2)"}',
    'replace the demand');
SELECT ok(before <> '' AND before = rows_in(tab, 'city'), 'and leave ' || tab) FROM kept;

INSERT INTO calls VALUES ('2024-03-05 12:00', 7, 8), ('2024-03-05 12:00', 8, 7), ('2024-03-05 13:00', 8, 7),
    ('2008-01-01', 1, 20), ('2024-10-27 01:30', 21, 1);
SELECT is(report('TABLE calls UNION ALL SELECT NULL, 1, 2', 'city', 'aside|added|without'),
    'set_aside_missing_value=1 set_aside_clock_change=1 set_aside_stray_date=1 zones_added=3 '
    'pairs_without_time=1 requests_without_time=2', 'flawed calls are set aside, and pairs are directed');
SELECT is(count(*), 2021::bigint, 'a replay knows the zones of those too')
FROM td_simulate('nearest', 3, requests => 'TABLE calls', scenario => 'city');

SELECT throws_ok(format('SELECT td_fit(%L, ''UTC'')', query), code, message, query) FROM (VALUES
    ('SELECT * FROM calls LIMIT 0', '22023', 'the trips query gives no usable request'),
    ('SELECT requested_at, origin FROM calls', '42703', 'the trips query has no column "destination"'),
    ('SELECT origin, destination FROM calls', '42703', 'the trips query has no column "pickup_at"'),
    ('SELECT *, now() AS dropoff_at FROM calls', '42703', 'the trips query has no column "pickup_at"')
) AS bad (query, code, message);

\ir ../include/end.sql
