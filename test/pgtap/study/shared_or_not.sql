-- Requests that do not share are left as they were, and a policy that cannot pool says so.
\ir ../include/begin.sql
\ir ../include/story.sql
\ir ../include/random_scenario.sql

CALL pg_temp.reset_town();
INSERT INTO td_fleet (taxi_id, zone_id) VALUES ('a', 1);
CREATE FUNCTION pair(first boolean, second boolean, policy text DEFAULT 'nearest') RETURNS text LANGUAGE sql
RETURN (SELECT string_agg(brief(s), ', ' ORDER BY request_id) FROM td_simulate(policy, requests => format($$
    SELECT id AS request_id, t('08:00') AS requested_at, 1 AS origin, 2 AS destination, shared
    FROM (VALUES ('A', %L::boolean), ('B', %L)) AS call (id, shared)$$, first, second)) AS s);

SELECT is(pair(first, second), 'A assigned a 1 08:00 08:02 08:12, B assigned a 2 08:12 08:22 08:32',
    format('with %L and %L, one rides after the other', first, second))
FROM (VALUES (false, false), (NULL, NULL), (true, false), (NULL, true)) AS answers (first, second);
SELECT is(pair(true, true, policy), 'A assigned a 1 08:00 08:02 08:12, B assigned a 1 08:00 08:02 08:12', policy || ' pools two who agree')
FROM unnest('{nearest,auto,value}'::text[]) AS policy;

CREATE TABLE unable AS SELECT unnest('{batch,h1,lookahead,nearest_idle,rollout}'::text[]) AS policy;
SELECT throws_ok(format('SELECT pair(false, true, %L)', policy), '22023', format('policy "%s" cannot pool shared rides', policy))
FROM unable;
INSERT INTO td_demand_rate (requests_per_hour) VALUES (10);
INSERT INTO td_demand (origin, destination, weight) VALUES (1, 2, 1);
UPDATE td_scenario SET shared_share = 0.5;
SELECT throws_ok('SELECT ' || call, '22023', 'policy "batch" cannot pool shared rides', call)
FROM unnest(ARRAY[$$td_simulate('batch', 2)$$, $$td_legs('batch', 2)$$, $$td_timeline('batch', 2)$$, $$td_summarize('batch', 2)$$,
    $$td_experiment('{auto,batch}', '{2}', '{1}')$$, $$td_compare('{auto,batch}', '{2}', '{1}')$$,
    $$td_fleet_size('10 minutes', 0.9, 'batch')$$]) AS call;
SELECT bag_eq($$SELECT request_id, requested_at, origin, destination FROM td_simulate('nearest', 2)$$,
    'SELECT request_id, requested_at, origin, destination FROM td_generate_requests()',
    'shared_share changes no drawn request');

-- Cabs take the private calls and vans the shared ones, so neither should notice the other.
CREATE TABLE call (request_id text, requested_at timestamptz, origin bigint, destination bigint, needs text[],
    origin_lon float8, origin_lat float8, destination_lon float8, destination_lat float8);
CREATE VIEW mixed AS SELECT *, needs = '{van}' AS shared FROM call;
CREATE TABLE outcome (run integer, policy text, way text, assignment text);
SET client_min_messages = error;
DO $$
DECLARE
    opening timestamptz;
BEGIN
    FOR run IN 1..8 LOOP
        opening := random_scenario(run, 6, 4);
        UPDATE td_fleet SET features = CASE WHEN taxi_id IN ('a', 'B', '10') THEN '{van}' ELSE '{cab}' END::text[]
        WHERE scenario = 'random';
        TRUNCATE call;
        INSERT INTO call SELECT request_id, requested_at, origin, destination, ARRAY[pick('{cab,van}'::text[])]
        FROM unnest(random_requests(opening, 40));
        IF run > 4 THEN
            CALL scatter_points();
            UPDATE call SET origin_lon = 0.1 * random(), origin_lat = 0.1 * random(),
                destination_lon = 0.1 * random(), destination_lat = 0.1 * random();
        END IF;
        INSERT INTO outcome SELECT run, policy, way, s::text
        FROM (TABLE unable UNION ALL VALUES ('nearest'), ('auto'), ('auto(reassign=on, reposition=on)')) AS policies,
            (VALUES ('no column', 'TABLE call'), ('false', 'SELECT *, false AS shared FROM call'),
                ('null', 'SELECT *, NULL::boolean AS shared FROM call')) AS ways (way, query),
            td_simulate(policy, requests => query) AS s
        WHERE run IN (1, 6);
        INSERT INTO outcome SELECT run, 'nearest', way, s::text
        FROM (VALUES ('beside private', 'TABLE call'), ('beside shared', 'TABLE mixed')) AS ways (way, query),
            td_simulate('nearest', requests => query) AS s
        WHERE s.request_id IN (SELECT request_id FROM mixed WHERE NOT shared);
    END LOOP;
END
$$;
SET client_min_messages = warning;

SELECT ok(count(*) FILTER (WHERE way = 'false') > 300 AND count(*) FILTER (WHERE way = 'beside shared') > 80, 'many are served')
FROM outcome WHERE assignment ~ 'assigned';
SELECT bag_eq(format('SELECT run, policy, assignment FROM outcome WHERE way = %L', way),
    format('SELECT run, policy, assignment FROM outcome WHERE way = %L', other), what)
FROM (VALUES ('false', 'no column', 'shared = false changes no row under any policy'), ('null', 'no column', 'nor does NULL'),
    ('beside shared', 'beside private', 'nor do shared rides in other taxis')) AS comparison (way, other, what);

\ir ../include/end.sql
