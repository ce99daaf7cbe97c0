-- Input past a limit is refused before the work that would follow. Each query here fails with 22012
-- if it is read too far.
\ir ../include/begin.sql
SELECT td_load_example('p1', 'default') \gset

-- A query whose row after the given one cannot be read.
CREATE FUNCTION mined(columns text, last integer) RETURNS text RETURN format(
    'SELECT %s FROM (SELECT generate_series(1, %s + 1) AS n) AS s WHERE 1 / (%2$s + 1 - n) >= 0', columns, last);
CREATE FUNCTION calls(more text, last integer) RETURNS text
RETURN mined('now() AS requested_at, 1 AS origin, 2 AS destination, ' || more, last);

SELECT throws_ok(format('SELECT td_simulate(requests => %L)', calls('1 AS seats', 3)), '22012', NULL,
    'a query that is read to its end does fail');

INSERT INTO td_fleet SELECT 'x' || k, 1 + k % 9 FROM generate_series(1, 30) AS k;
SELECT throws_ok(format('SELECT %s, requests => %L)', call, calls('1 AS seats', 0)), '54000', NULL,
    'before any request is read: ' || call)
FROM unnest(ARRAY[
    $$td_simulate(fleet_size => 1000001$$, $$td_legs(fleet_size => 1000001$$,
    $$td_timeline(fleet_size => 1000001$$, $$td_summarize(fleet_size => 1000001$$,
    $$td_experiment(fleet_sizes => '{1,1000001}'$$,
    $$td_experiment(seeds => ARRAY(SELECT generate_series(1, 100001))$$,
    $$td_fleet_size('5 min', seeds => ARRAY(SELECT generate_series(1, 100001))$$,
    $$td_compare('{h1,h1,h1}', seeds => ARRAY(SELECT generate_series(1, 70000))$$,
    $$td_simulate('lookahead(3)', 26$$, $$td_simulate('lookahead(3)'$$,
    $$td_experiment('{nearest,lookahead(3)}', '{2,26,3}'$$, $$td_compare('{nearest,lookahead(3)}', '{2,NULL}'$$
]) AS call;
SELECT throws_ok(format($$SELECT td_validate(%L, 'lookahead(3)', 26)$$, calls('1 AS taxi_id', 0)), '54000', NULL,
    'before any trip is read');
SELECT lives_ok($$SELECT td_validate('SELECT now() AS requested_at, 1 AS origin, 2 AS destination', 'lookahead(3)', 26)$$,
    'but not for trips on which no fleet is simulated');

SELECT throws_ok(format('SELECT td_simulate(requests => %L)', calls(list, 1)), '54000', NULL,
    'at the request that has too many: ' || list)
FROM unnest(ARRAY[$$array_fill('ramp'::text, '{101}') AS needs$$,
    $$to_jsonb(array_fill('{"zone_id": 1}'::jsonb, '{21}')) AS via$$]) AS list;
SELECT lives_ok(format($q$SELECT td_simulate(%s, requests => $$
    SELECT timestamptz '2024-01-01' + n * interval '1 h' AS requested_at, 1 AS origin, 2 AS destination,
        array_fill('ramp'::text, ARRAY[99 + n]) AS needs FROM generate_series(2, 1, -1) AS n$$)$q$, bound),
    'but not at one that is left out by ' || bound)
FROM unnest(ARRAY['max_requests => 1', $$end_at => '2024-01-01 01:30'$$]) AS bound;

SELECT throws_ok(format('SELECT td_fit(%L)', mined(
    $$now() AS pickup_at, now() + '9 min' AS dropoff_at, 1 AS origin, n AS destination$$, 2001)), '54000', NULL,
    'at the zone that is one too many to fit');

-- A tick every second for 366 days would outlast the timeout.
SET LOCAL statement_timeout = '20 s';
UPDATE td_scenario SET tick_interval = '1 s';
UPDATE td_fleet SET free_at = '2030-01-01';
SELECT throws_ok(format('SELECT td_simulate(%L, max_requests => 10)', policy), '54000', NULL,
    'with the whole fleet away, at the last request: ' || policy)
FROM unnest('{batch,nearest(reassign=on),nearest_idle}'::text[]) AS policy;
UPDATE td_scenario SET tick_interval = '1 h', give_up_after = '300 days';
SELECT is(reason, 'expired', 'but not if the wait will end in time') FROM td_simulate('nearest_idle', max_requests => 1);

CALL pg_temp.reset_town();
SELECT throws_ok(format('SELECT td_build_travel_times(%L, %L)', mined('n AS id, 1 AS source, 2 AS target, 60 AS cost', 0),
    mined('1 AS zone_id, 1 AS node', 2)), '23505', NULL, 'at the zone that is given twice, before any edge');
INSERT INTO td_zone (zone_id) SELECT generate_series(4, 1444);
INSERT INTO td_speed (profile, time_of_day, speed_kmh) VALUES ('busy', '08:00', 20), ('busy', '20:00', 60);
SELECT throws_ok(format('SELECT td_build_travel_times(%L, %L)',
    mined($$n AS id, 1 AS source, 2 AS target, 60 AS cost, CASE WHEN n = 3 THEN 'busy' END AS profile$$, 3),
    'SELECT zone_id, 1 AS node FROM td_zone'), '54000', NULL, 'at the first edge that needs a time for each hour');

-- 100 zones by the minute are 14 million times a day, and each day has its own.
INSERT INTO td_speed (profile, days, time_of_day, speed_kmh)
SELECT 'busy', days, make_time(hour, 0, 0), day + hour
FROM unnest('{mon,tue,wed,thu,fri,sat,sun}'::text[]) WITH ORDINALITY AS d (days, day),
    unnest('{8,20}'::integer[]) AS hour;
ALTER TABLE td_od_time ADD CONSTRAINT nothing_is_written CHECK (false);
SET LOCAL client_min_messages = error;
SELECT throws_ok($$SELECT td_build_travel_times(
    'SELECT n AS id, 0 AS source, n AS target, 600 AS cost, 600 AS reverse_cost, ''busy'' AS profile FROM generate_series(1, 10) AS n',
    'SELECT zone_id, zone_id % 10 + 1 AS node FROM td_zone WHERE zone_id <= 100', '1 min')$$, '54000', NULL,
    'before any row is written');

-- Without speeds td_od cannot be loaded, and it comes before td_distance_time.
CALL pg_temp.reset_town();
INSERT INTO td_distance_time (straight_km, travel_time) SELECT n, n * interval '1 min' FROM generate_series(1, 1000) AS n;
INSERT INTO td_scenario (scenario) VALUES ('other');
INSERT INTO td_distance_time (straight_km, travel_time, scenario) VALUES (1, '1 min', 'other');
SELECT is(td_travel_time(1, 2), '10 min', 'a scenario at a limit loads, whatever others hold');
DELETE FROM td_speed;
INSERT INTO td_distance_time (straight_km, travel_time) VALUES (1001, '1001 min');
SELECT throws_ok('SELECT td_travel_time(1, 2)', '54000', NULL, 'one past it is refused before any table is loaded');

\ir ../include/end.sql
