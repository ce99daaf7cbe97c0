-- What a run with shared rides comes to: a story by hand, and what holds in random runs.
\ir ../include/begin.sql
\ir ../include/story.sql
\ir ../include/random_scenario.sql

-- A goes 20 km by way of B's pickup in place of 16, and takes 23 minutes in place of 18.
-- C rides privately, and D agrees to share but finds nobody.
CALL pg_temp.reset_town();
UPDATE td_od SET distance_km = 16 WHERE abs(origin - destination) = 2;
UPDATE td_scenario SET boarding_time = '1 minute', alighting_time = '1 minute',
    base_fare = 3, fare_per_km = 2, fare_per_minute = 0.5, cost_per_km = 0.25, cost_per_hour = 20;
INSERT INTO td_fleet (taxi_id, zone_id, free_at) VALUES ('a', 1, t('08:00'));
CREATE TABLE call (request_id text, requested_at timestamptz, origin bigint, destination bigint, seats integer,
    shared boolean, pickup_after timestamptz, via jsonb);
INSERT INTO call VALUES ('A', t('08:00'), 1, 3, 2, true), ('B', t('08:01'), 2, 3, 1, true),
    ('C', t('08:30'), 3, 2, 1, false), ('D', t('08:45'), 2, 1, 1, true);

CREATE VIEW legs AS
SELECT concat_ws(' ', state, to_char(start_at, 'HH24:MI'), from_zone || '>', to_zone, km || 'km', riders, aboard, request_id)
FROM td_legs('nearest', NULL, 1, t('08:00'), t('09:00'), requests => 'TABLE call') ORDER BY start_at;
CREATE VIEW hour AS
SELECT * FROM td_compare('{nearest}', NULL, NULL, t('08:00'), t('09:00'), requests => 'TABLE call');
CREATE FUNCTION measures(names text) RETURNS text LANGUAGE sql
RETURN (SELECT string_agg(coalesce(round(value::numeric, 3)::float8::text, 'null'), ' ' ORDER BY place)
    FROM string_to_table(names, ' ') WITH ORDINALITY AS wanted (measure, place) JOIN hour USING (measure));

SELECT results_eq('TABLE legs', ARRAY[
    'to_pickup 08:00 1> 1 2km 0 {} A',
    'boarding 08:02 1> 1 0km 2 {A} A',
    'occupied 08:03 1> 2 10km 2 {A} B',
    'boarding 08:13 2> 2 0km 3 {A,B} B',
    'occupied 08:14 2> 3 10km 3 {A,B} B',
    'alighting 08:24 3> 3 0km 3 {A,B} B',
    'idle 08:25 3> 3 0km 0 {}',
    'to_pickup 08:30 3> 3 2km 0 {} C',
    'boarding 08:32 3> 3 0km 1 {C} C',
    'occupied 08:33 3> 2 10km 1 {C} C',
    'alighting 08:43 2> 2 0km 1 {C} C',
    'idle 08:44 2> 2 0km 0 {}',
    'to_pickup 08:45 2> 2 2km 0 {} D',
    'boarding 08:47 2> 2 0km 1 {D} D',
    'occupied 08:48 2> 1 10km 1 {D} D',
    'alighting 08:58 1> 1 0km 1 {D} D',
    'idle 08:59 1> 1 0km 0 {}'], 'legs list who is aboard');
SELECT results_eq($$
    SELECT concat_ws(' ', state, to_char(start_at, 'HH24:MI'), to_char(end_at, 'HH24:MI'), from_zone || '>', to_zone, request_id)
    FROM td_timeline('nearest', NULL, 1, t('08:00'), t('09:00'), requests => 'TABLE call') ORDER BY start_at$$, ARRAY[
    'to_pickup 08:00 08:02 1> 1 A', 'occupied 08:02 08:03 1> 1 A', 'occupied 08:03 08:25 1> 3 B', 'idle 08:25 08:30 3> 3',
    'to_pickup 08:30 08:32 3> 3 C', 'occupied 08:32 08:44 3> 2 C', 'idle 08:44 08:45 2> 2',
    'to_pickup 08:45 08:47 2> 2 D', 'occupied 08:47 08:59 2> 1 D', 'idle 08:59 09:00 1> 1'],
    'spells do not overlap, and a rider with no company has those of a private one');

SELECT is(round(value::numeric, 9), round(expected, 9), measure)
FROM hour RIGHT JOIN (VALUES
    ('avg_wait_minutes', (2 + 12 + 2 + 2) / 4.0), ('loaded_km', 40), ('empty_km', 6), ('duty_hours', 1),
    ('occupied_share', (23 + 12 + 12) / 60.0), ('empty_share', 6 / 60.0), ('idle_share', 7 / 60.0),
    ('occupancy', (2 * 23 + 12 + 12 + 12) / 47.0),
    ('pooled_share', 2 / 4.0), ('avg_detour_minutes', 5 / 3.0), ('avg_detour_km', 4 / 3.0), ('saved_km', 16 + 10 - 20),
    ('fares', 4 * 3 + 2 * (20 + 10 + 10 + 10) + 0.5 * (23 + 12 + 12 + 12)), ('cost', 46 * 0.25 + 20)
) AS by_hand (measure, expected) USING (measure);
SELECT is(pg_temp.rows_of($$
    SELECT served, avg_wait_minutes, avg_idle_minutes, avg_empty_minutes, round(60 * occupied_share), round(60 * idle_share)
    FROM td_experiment('{nearest}', NULL, NULL, t('08:00'), t('09:00'), requests => 'TABLE call')$$),
    '(4,4.5,1.5,1.5,47,7)', 'td_experiment counts no minute twice');
SELECT bag_eq($$SELECT * FROM td_summarize('nearest', NULL, 1, t('08:00'), t('09:00'), requests => 'TABLE call')$$,
    $$SELECT * FROM td_experiment('{nearest}', NULL, NULL, t('08:00'), t('09:00'), requests => 'TABLE call')$$,
    'nor does td_summarize');

UPDATE td_scenario SET warm_up = '30 seconds';
SELECT is(measures('pooled_share avg_detour_minutes avg_detour_km saved_km'), '0.333 0 0 5',
    'a warm-up leaves out A, and B saves its half of their 10 km');
UPDATE td_scenario SET warm_up = '0', detour_share = 0;
SELECT is(measures('served_share pooled_share avg_detour_minutes avg_detour_km saved_km'), '1 0 0 0 0',
    'with no room for a detour nobody shares');
UPDATE td_scenario SET detour_share = 0.4;

TRUNCATE call;
INSERT INTO call VALUES ('A', t('08:00'), 1, 3, 1, true, NULL, '[{"zone": 2, "wait": "3 minutes"}]');
SELECT is(measures('loaded_km avg_detour_minutes avg_detour_km saved_km'), '20 0 0 0', 'a stop on the way is no detour');

TRUNCATE call;
INSERT INTO call VALUES ('A', t('08:00'), 1, 1, 1, true), ('B', t('08:02:30'), 1, 1, 1, true);
SELECT is(pg_temp.rows_of($$SELECT pickup_at::time, dropoff_at::time FROM td_simulate('nearest', requests => 'TABLE call')$$),
    '(08:02:00,08:06:30) (08:02:30,08:06:30)', 'a ride within a zone is driven, also when a late rider joins it');

-- B has booked for half a minute after A's taxi comes, and boards while A alights.
TRUNCATE call;
INSERT INTO call VALUES ('A', t('08:00'), 1, 2, 1, true, NULL), ('B', t('08:05'), 2, 3, 1, true, t('08:13:30'));
SELECT results_eq('TABLE legs OFFSET 3 LIMIT 4', ARRAY['alighting 08:13 2> 2 0km 1 {A} A', 'alighting 08:13 2> 2 0km 2 {A,B} A',
    'boarding 08:14 2> 2 0km 1 {B} B', 'occupied 08:14 2> 3 10km 1 {B} B'], 'one halt serves both');
SELECT is(measures('pooled_share saved_km'), '0 0', 'but riders who only meet at the kerb have not shared');

CREATE FUNCTION taxis_for(riders integer, shared boolean) RETURNS integer LANGUAGE sql
RETURN td_fleet_size('3 minutes', 1, 'nearest', requests => format(
    $$SELECT t('08:00') AS requested_at, 1 AS origin, 3 AS destination, %L::boolean AS shared FROM generate_series(1, %s)$$,
    shared, riders));
SELECT is(ARRAY[taxis_for(4, false), taxis_for(4, true), taxis_for(5, true), taxis_for(9, true)], '{4,1,2,3}',
    'td_fleet_size fills four seats a taxi');

CREATE TABLE leg AS SELECT 0 AS run, * FROM td_legs('nearest', 0, 1, t('08:00'), t('08:00')) LIMIT 0;
CREATE TABLE spell AS SELECT 0 AS run, * FROM td_timeline('nearest', 0, 1, t('08:00'), t('08:00')) LIMIT 0;
CREATE TABLE job AS SELECT 0 AS run, * FROM td_simulate('nearest', 0, 1, t('08:00'), t('08:00')) LIMIT 0;
CREATE TABLE way (run integer, origin bigint, destination bigint, direct_km float8);
CREATE TABLE figure (run integer, measure text, value float8);
SET client_min_messages = error;
DO $$
DECLARE
    opening timestamptz;
    closing timestamptz;
    policy text;
BEGIN
    FOR run IN 1..18 LOOP
        opening := random_scenario(run, 5, 4);
        closing := opening + interval '4 hours';
        policy := ('{nearest,auto,"auto(reassign=on, reposition=on)"}'::text[])[1 + run % 3];
        UPDATE td_od SET distance_km = distance_km + 1 WHERE scenario = 'random';
        UPDATE td_scenario SET shared_share = 0.7, detour_allowance = '10 minutes', tick_interval = '5 minutes',
            boarding_time = pick('{0,2}'::integer[]) * interval '1 minute',
            alighting_time = pick('{0,1}'::integer[]) * interval '1 minute',
            no_show_share = pick('{0,0.1}'::float8[]), rider_patience = pick('{NULL,1 hour}'::interval[])
        WHERE scenario = 'random';
        INSERT INTO way SELECT run, origin, destination, distance_km FROM td_od WHERE scenario = 'random';
        INSERT INTO leg SELECT run, * FROM td_legs(policy, 3, run, opening, closing);
        INSERT INTO spell SELECT run, * FROM td_timeline(policy, 3, run, opening, closing);
        INSERT INTO job SELECT run, * FROM td_simulate(policy, 3, run, opening, closing);
        INSERT INTO figure SELECT run, measure, value FROM td_compare(ARRAY[policy], '{3}', ARRAY[run], opening, closing);
    END LOOP;
END
$$;
SET client_min_messages = warning;

SELECT ok(count(*) > 50, 'drawn requests share many drives') FROM leg WHERE state = 'occupied' AND cardinality(aboard) > 1;
SELECT is_empty($$
    SELECT * FROM (
        SELECT *, lag(end_at) OVER (PARTITION BY run, taxi_id ORDER BY start_at) AS last_end FROM spell
    ) AS s WHERE end_at <= start_at OR last_end <> start_at
$$, 'each spell starts when the last ended');
SELECT bag_eq(
    $$SELECT run, taxi_id, min(start_at), max(end_at), sum(end_at - start_at) FILTER (WHERE state = 'occupied') FROM spell GROUP BY 1, 2$$,
    'SELECT run, taxi_id, min(start_at), max(end_at), sum(end_at - start_at) FILTER (WHERE riders > 0) FROM leg GROUP BY 1, 2',
    'spells cover what legs do, and are occupied for as long');
SELECT bag_eq('SELECT run, id, taxi_id, min(start_at), sum(end_at - start_at) FROM leg, unnest(aboard) AS id GROUP BY 1, 2, 3',
    'SELECT run, request_id, taxi_id, pickup_at, dropoff_at - pickup_at FROM job WHERE dropoff_at IS NOT NULL',
    'riders are aboard from the pickups to the drop-offs of td_simulate');
SELECT bag_eq($$
    SELECT run, measure, round(value::numeric, 6) FROM figure
    WHERE measure IN ('pooled_share', 'saved_km') AND run IN (SELECT run FROM job WHERE taxi_id IS NOT NULL)$$, $$
    WITH ride AS (
        SELECT run, id AS request_id, sum(km / cardinality(aboard)) AS km, bool_or(state = 'occupied' AND cardinality(aboard) > 1) AS pooled
        FROM leg, unnest(aboard) AS id GROUP BY 1, 2
    )
    SELECT run, 'pooled_share', round(avg(pooled::integer), 6) FROM ride GROUP BY run
    UNION ALL
    SELECT run, 'saved_km', round(sum(direct_km - km)::numeric, 6)
    FROM ride JOIN job USING (run, request_id) JOIN way USING (run, origin, destination) GROUP BY run$$, 'the share who shared and the km saved follow from the legs');

\ir ../include/end.sql
