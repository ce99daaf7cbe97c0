-- td_simulate on drawn requests: its fleet, and what holds in every run.
\ir ../include/begin.sql
SELECT td_load_example('p2', 'default') \gset
UPDATE td_scenario SET time_zone = 'America/New_York';

CREATE TABLE run AS
SELECT start_at, policy, s.*
FROM unnest('{2024-03-08 12:00, 2024-11-01 12:00}'::timestamptz[]) AS start_at,
    unnest('{nearest,h1,lookahead}'::text[]) AS policy,
    td_simulate(policy, 12, 4, start_at, start_at + '4 days') AS s;

SELECT cmp_ok(count(*), '>', 6000::bigint, 'runs of four days, over a weekend and each clock change')
FROM run;
SELECT is_empty($$
    SELECT * FROM run WHERE (requested_at <= depart_at AND depart_at <= pickup_at
        AND pickup_at <= dropoff_at AND wait = pickup_at - requested_at) IS NOT TRUE
$$, 'requested <= depart <= pickup <= drop-off');
SELECT is_empty($$
    SELECT * FROM run
    WHERE pickup_at - depart_at <> td_travel_time(taxi_zone, origin, depart_at)
        OR dropoff_at - pickup_at <> td_travel_time(origin, destination, pickup_at)
$$, 'each leg takes the travel time of its own start');
SELECT is_empty($$
    SELECT * FROM (
        SELECT *, lag(dropoff_at, 1, start_at) OVER taxi AS free_at, lag(destination) OVER taxi AS left_in
        FROM run WINDOW taxi AS (PARTITION BY start_at, policy, taxi_id ORDER BY depart_at)
    ) AS job
    WHERE depart_at <> greatest(free_at, requested_at) OR taxi_zone <> left_in
        OR idle <> greatest(requested_at - free_at, '0')
$$, 'each job starts where and when the last one ended');

SELECT results_eq(
    format('SELECT origin, destination, requested_at, request_id FROM td_simulate(%s, 9)', arguments),
    'SELECT origin, destination, requested_at, request_id FROM td_generate_requests(9)',
    'a seed''s requests are the same for ' || arguments)
FROM unnest(ARRAY[$$'nearest', 1$$, $$'h1', 50$$, $$'lookahead', NULL$$]) AS arguments;

CREATE TABLE first_run AS SELECT * FROM td_simulate('lookahead');
SELECT results_eq($$SELECT * FROM td_simulate('lookahead', max_requests => 50)$$,
    'TABLE first_run LIMIT 50', 'no decision depends on a later request');

DO $$
DECLARE
    name text;
BEGIN
    FOREACH name IN ARRAY '{td_zone,td_od,td_speed,td_demand_rate,td_demand,td_fleet}'::text[] LOOP
        EXECUTE format('WITH gone AS (DELETE FROM %1$I RETURNING *)
            INSERT INTO %1$I SELECT * FROM gone ORDER BY md5(gone::text)', name);
    END LOOP;
END
$$;
SET TimeZone = 'Pacific/Chatham';
SELECT results_eq($$SELECT * FROM td_simulate('lookahead')$$, 'TABLE first_run',
    'neither row order nor the connection''s TimeZone matters');
SET TimeZone = 'UTC';

-- Requests all at once, with long rides, call each taxi out from where it started.
CREATE FUNCTION start_zones(size integer, origins text) RETURNS text LANGUAGE sql AS $$
    SELECT string_agg(taxi_id || ':' || taxi_zone, ' ' ORDER BY taxi_id)
    FROM td_simulate(fleet_size => size, requests => format($q$
        SELECT timestamptz '2024-01-01 08:00' AS requested_at, origin, 4 AS destination
        FROM unnest(%L::bigint[]) AS origin$q$, origins))
$$;
CALL pg_temp.reset_town();
INSERT INTO td_zone VALUES (4);
INSERT INTO td_od SELECT i, 4, 500 FROM generate_series(1, 3) AS i;
SELECT is(start_zones(4, '{3,3,1,3}'), '1:1 2:3 3:3 4:3', 'without demand, taxis follow the requests');
INSERT INTO td_demand VALUES ('all', '00:00', 3, 1, 1),
    ('all', '07:00', 1, 1, 1), ('all', '07:00', 2, 1, 3), ('all', '07:00', 2, 3, 3), ('all', '07:00', 3, 1, 3);
SELECT is(start_zones(10, '{1,1,1,1,1,1,1,1,1,1}'),
    '01:1 02:2 03:2 04:2 05:2 06:2 07:2 08:3 09:3 10:3',
    'with it, they stand at the quantiles of the pickups at the start');
SELECT is(start_zones(1, '{1}'), '1:2', 'a single taxi stands at the median');

SELECT td_load_example('p1', 'default') \gset
SET TRANSACTION READ ONLY;
SELECT lives_ok('SELECT FROM td_simulate()', 'a simulation writes nothing');

\ir ../include/end.sql
