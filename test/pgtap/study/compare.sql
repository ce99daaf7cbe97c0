-- td_compare: each measure by hand, its intervals by SQL, and what the summaries leave out.
\ir ../include/begin.sql
\ir ../include/story.sql

-- Taxi a takes A and B, and drives 12 km empty and 30 loaded. Taxi b takes C and E: 12 empty, 12 loaded.
-- The waits are 2, 18, 2 and 10 minutes, and no taxi has the seats for D.
CALL pg_temp.reset_town();
UPDATE td_scenario SET base_fare = 3, fare_per_km = 2, fare_per_minute = 0.5, cost_per_km = 0.25, cost_per_hour = 20;
INSERT INTO td_fleet (taxi_id, zone_id, seats) VALUES ('a', 1, 4), ('b', 3, 4);
CREATE TABLE call (request_id text, requested_at timestamptz, origin bigint, destination bigint, seats integer);
INSERT INTO call VALUES ('A', t('08:00'), 1, 2, 2), ('B', t('08:04'), 1, 3, 1), ('C', t('08:10'), 3, 3, 1),
    ('D', t('08:20'), 1, 2, 9), ('E', t('08:30'), 2, 1, 1);

CREATE VIEW hour AS
SELECT * FROM td_compare('{nearest}', NULL, NULL, t('08:00'), t('09:00'), requests => 'TABLE call');
CREATE FUNCTION measures(names text) RETURNS text LANGUAGE sql
RETURN (SELECT string_agg(coalesce(round(value::numeric, 3)::float8::text, 'null'), ' ' ORDER BY place)
    FROM string_to_table(names, ' ') WITH ORDINALITY AS wanted (measure, place) JOIN hour USING (measure));

SELECT is(round(value::numeric, 9), round(expected, 9), measure)
FROM hour FULL JOIN (VALUES
    ('requests', 5), ('served_share', 0.8), ('rejected_share', 0.2), ('abandoned_share', 0), ('no_show_share', 0),
    ('within_5_minutes_share', 0.4), ('within_10_minutes_share', 0.6), ('within_20_minutes_share', 0.8),
    ('avg_wait_minutes', 8), ('p50_wait_minutes', 6), ('p95_wait_minutes', 10 + 0.85 * 8),
    ('loaded_km', 42), ('empty_km', 24), ('empty_km_share', 24 / 66.0), ('duty_hours', 2),
    ('occupied_share', 42 / 120.0), ('empty_share', 24 / 120.0), ('idle_share', 54 / 120.0), ('occupancy', 52 / 42.0),
    ('pooled_share', 0), ('avg_detour_minutes', NULL), ('avg_detour_km', NULL), ('saved_km', 0),
    -- The mean difference over twice the mean: of 30 and 12, and of the riders' zone means 10, 10, 10 and 2.
    ('driver_work_gini', (2 * 18 / 4.0) / (2 * 21)), ('zone_wait_gini', (6 * 8 / 16.0) / (2 * 8)),
    ('fares', 4 * 3 + 42 * 2 + 42 * 0.5), ('cost', 66 * 0.25 + 2 * 20), ('margin', 117 - 56.5)
) AS by_hand (measure, expected) USING (measure);
SELECT is(pg_temp.rows_of('SELECT DISTINCT policy, fleet_size, low, high FROM hour'), '(nearest,2,,)', 'one run has no interval');
SELECT is(count(low), 0::bigint, 'nor have seeds that all give the same replay')
FROM td_compare('{nearest,batch}', NULL, '{1,2,3}', requests => 'TABLE call');

UPDATE td_scenario SET warm_up = '5 minutes';
SELECT is(measures('requests served_share avg_wait_minutes loaded_km empty_km duty_hours'), '3 0.667 6 39 22 1.833',
    'a warm-up leaves out A and B, the drive to A, and 3 km of its ride');
SELECT is(pg_temp.rows_of($$SELECT requests, served, rejected, avg_wait_minutes, round(110 * occupied_share)
    FROM td_summarize('nearest', NULL, 1, t('08:00'), t('09:00'), requests => 'TABLE call')$$), '(3,2,1,6,39)', 'in td_summarize too');
SELECT is(min(start_at), t('08:00'), 'but not in td_legs') FROM td_legs('nearest', requests => 'TABLE call');
UPDATE td_scenario SET warm_up = '0';

UPDATE td_speed SET speed_kmh = 120;
SELECT is(measures('fares'), (4 * 3 + 42 * 2 + 21 * 0.5)::float8::text, 'at twice the speed, the fare has half the minutes');
UPDATE td_speed SET speed_kmh = 60;
UPDATE td_scenario SET base_fare = NULL, cost_per_km = NULL, cost_per_hour = NULL;
SELECT is(measures('fares cost margin'), '105 null null', 'a missing rate is zero, unless all of its kind are missing');
SELECT is(pg_temp.rows_of($$SELECT measure, value FROM td_compare(NULL, '{0}', requests => 'TABLE call')
    WHERE measure ~ '^(served|rejected|avg_wait|idle|loaded|driver)'$$),
    '(served_share,0) (rejected_share,1) (avg_wait_minutes,) (loaded_km,0) (idle_share,) (driver_work_gini,)', 'no taxis');

-- Batch waits half a minute for its tick, which puts the caller in zone 2 beyond max_wait.
UPDATE td_scenario SET max_wait = '10 minutes', tick_interval = '1 minute';
CREATE TABLE pair AS SELECT * FROM (VALUES (t('08:00:30'), 1, 1), (t('09:00:30'), 2, 1)) AS c (requested_at, origin, destination);
SET client_min_messages = error;
SELECT is(pg_temp.rows_of($$SELECT measure, value FROM td_compare('{nearest,batch}', requests => 'TABLE pair')
    WHERE measure ~ '^(served|within_10|avg_wait|same).*change'$$),
    '(served_share_change,-0.5) (within_10_minutes_share_change,-0.5) (avg_wait_minutes_change,-3.5) (same_riders_wait_minutes_change,0.5)',
    'turning a caller away shortens only the mean wait');
SET client_min_messages = warning;
UPDATE td_scenario SET max_wait = NULL;

-- The only taxi stands at the first caller's door, and 1,000 km from the second.
CREATE VIEW fate AS
SELECT measure, value FROM td_compare('{nearest}', '{1}', requests => 'TABLE pair') WHERE measure ~ '^(served|rejected|abandoned|no_show)'
UNION ALL SELECT 'summary', served FROM td_summarize('nearest', 1, requests => 'TABLE pair')
UNION ALL SELECT 'summary', rejected FROM td_experiment('{nearest}', '{1}', requests => 'TABLE pair');
UPDATE td_od SET distance_km = CASE WHEN origin = destination THEN 0 ELSE 1000 END;
UPDATE td_scenario SET rider_patience = '10 minutes';
SELECT is(pg_temp.rows_of('SELECT value FROM fate'), '(0.5) (0) (0.5) (0) (1) (1)', 'a rider who gives up is not served');
UPDATE td_scenario SET rider_patience = NULL, no_show_share = 1;
SELECT is(pg_temp.rows_of('SELECT value FROM fate'), '(0) (0) (0) (1) (0) (2)', 'nor is one who never shows');
UPDATE td_scenario SET no_show_share = 0;
UPDATE td_od SET distance_km = greatest(2, 10 * abs(origin - destination));

-- Each ride of a stray date takes taxi b 2 minutes empty and 2 loaded, while a stands for 4.
CREATE VIEW shares AS
SELECT 'td_summarize' AS source, occupied_share, avg_idle_minutes FROM td_summarize('nearest', requests => 'TABLE call')
UNION ALL SELECT 'td_experiment', occupied_share, avg_idle_minutes FROM td_experiment('{nearest}', requests => 'TABLE call')
UNION ALL SELECT 'td_compare', value, NULL FROM td_compare('{nearest}', requests => 'TABLE call') WHERE measure = 'occupied_share';
SELECT is(round(100 * occupied_share), 42::float8, source || ' from 08:00 to 08:50') FROM shares;
INSERT INTO call VALUES ('early', '2009-01-01', 3, 3, 1);
SELECT is(round(108 * occupied_share), 44::float8, source || ' with a stray date before') FROM shares;
-- Only b stands before a job: from 08:00 until C, and from 08:14 until E.
SELECT is(round(5 * avg_idle_minutes), 26::float8, 'and its idle minutes') FROM shares WHERE source <> 'td_compare';
INSERT INTO call VALUES ('late', '2099-01-01', 3, 3, 1);
SELECT is(round(116 * occupied_share), 46::float8, source || ' with one after it too') FROM shares;

TRUNCATE call;
INSERT INTO call SELECT n, t('08:00') + n * interval '1 day', 3, 3, 1 FROM generate_series(0, 5) AS n;
SELECT is(round(2 * (5 * 1440 + 4) * occupied_share), 12::float8, source || ': a call a day leaves no gaps') FROM shares;
INSERT INTO call VALUES ('early', '2009-01-01', 3, 3, 1);
SELECT is(round(2 * (5 * 1440 + 8) * occupied_share), 14::float8, 'but a stray date among them does') FROM shares;

-- Of twelve calls ten minutes apart, half an hour's warm-up leaves nine.
TRUNCATE call;
INSERT INTO call SELECT n, t('08:00') + n * interval '10 minutes', 3, 3, 1 FROM generate_series(0, 11) AS n;
UPDATE td_scenario SET warm_up = '30 minutes';
CREATE FUNCTION measured(start_at timestamptz DEFAULT NULL) RETURNS bigint
RETURN (SELECT requests FROM td_summarize('nearest', start_at => start_at, requests => 'TABLE call'));
INSERT INTO call VALUES ('x', '2001-01-01', 3, 3, 1), ('y', '2009-01-01 00:00', 3, 3, 1), ('z', '2009-01-01 02:00', 3, 3, 1);
SELECT is(measured(), 9::bigint, 'a warm-up is not spent on stray dates');
SELECT is(measured('2009-01-01'), 13::bigint, 'unless start_at says so');
INSERT INTO call VALUES ('w', '2009-01-01 03:00', 3, 3, 1);
SELECT is(measured(), 14::bigint, 'a day with over a fifth of the calls of the busiest is no stray');

SELECT td_load_example('p1') \gset
SET taxidispatch.scenario = 'p1';
CREATE TABLE compared AS SELECT * FROM td_compare('{nearest,h1}', '{10}', '{1,2,3,4,5}');
CREATE TABLE run AS
SELECT policy, seed, sum(km) AS km FROM unnest('{nearest,h1}'::text[]) AS policy, generate_series(1, 5) AS seed, td_legs(policy, 10, seed)
WHERE riders = 0 GROUP BY policy, seed;
CREATE FUNCTION rounded(VARIADIC figures float8[]) RETURNS numeric[] RETURN figures::numeric(12, 2)[];
-- Student's t for four degrees of freedom is 2.776445.
CREATE FUNCTION by_student(mean float8, deviation float8) RETURNS numeric[]
RETURN rounded(mean, mean - 2.776445 * deviation / sqrt(5), mean + 2.776445 * deviation / sqrt(5));

SELECT is(rounded(value, low, high), (SELECT by_student(avg(km), stddev(km)) FROM run WHERE policy = 'h1'), 'an interval over seeds')
FROM compared WHERE (policy, measure) = ('h1', 'empty_km');
SELECT is(rounded(value, low, high), (
    SELECT by_student(avg(h.km - n.km), stddev(h.km - n.km)) FROM run AS h JOIN run AS n USING (seed)
    WHERE (h.policy, n.policy) = ('h1', 'nearest')
), 'a change is paired seed by seed')
FROM compared WHERE measure = 'empty_km_change';
SELECT is(rounded(value, low, high), '{0,0,0}', 'so what the policies share has no change at all')
FROM compared WHERE measure = 'loaded_km_change';
SELECT bag_eq($$SELECT policy, rounded(value, low, high) FROM compared WHERE measure = 'avg_wait_minutes'$$,
    $$SELECT policy, rounded(avg_wait_minutes, avg_wait_low_minutes, avg_wait_high_minutes)
    FROM td_experiment('{nearest,h1}', '{10}', '{1,2,3,4,5}')$$, 'the waits are those of td_experiment');
SELECT is_empty($$SELECT * FROM compared WHERE policy = 'nearest' AND measure ~ 'change'$$, 'the first policy has no changes');
SELECT is_empty($$SELECT * FROM td_compare('{nearest}', '{3,30}', '{1,2}', max_requests => 9)
    WHERE low < 0 OR low > value OR high < value OR measure ~ 'share|gini' AND high > 1$$, 'intervals keep to what is possible');

\ir ../include/end.sql
