-- td_experiment and td_summarize against aggregates over td_simulate's rows.
\ir ../include/begin.sql
SELECT td_load_example('p2', 'default') \gset
UPDATE td_scenario SET max_wait = '45 minutes', boarding_time = '1 minute';

CREATE FUNCTION minutes(span interval) RETURNS float8 RETURN date_part('epoch', span) / 60;

CREATE TABLE run AS
SELECT policy, fleet_size, seed, s.*, minutes(wait) AS waited
FROM unnest('{nearest,h1,nearest(reassign=on)}'::text[]) AS policy, unnest('{7,14}'::integer[]) AS fleet_size,
    generate_series(1, 4) AS seed, td_simulate(policy, fleet_size, seed) AS s;
CREATE TABLE summary AS
SELECT * FROM td_experiment('{nearest,h1,nearest(reassign=on)}', '{7,14}', '{4,2,3,1}');

SELECT is(pg_temp.rows_of('SELECT fleet_size, left(policy, 8), runs, rejected > 0 FROM summary LIMIT 4'),
    '(7,nearest,4,t) (7,h1,4,t) (7,"nearest(",4,t) (14,nearest,4,t)', 'a row for each size and policy, in order');

-- A test for each column of the query after policy and fleet_size.
CREATE FUNCTION agrees(query text, tolerance float8 DEFAULT 1e-9) RETURNS SETOF text
LANGUAGE plpgsql AS $$
BEGIN
    RETURN QUERY EXECUTE format($q$
        SELECT is(count(*) FILTER (WHERE abs((to_jsonb(s) ->> key)::float8 - value::float8) <= %s),
            (SELECT count(*) FROM summary), key)
        FROM (%s) AS e JOIN summary AS s USING (policy, fleet_size),
            jsonb_each_text(to_jsonb(e) - 'policy' - 'fleet_size')
        GROUP BY key ORDER BY key$q$, tolerance, query);
    IF NOT FOUND THEN RETURN NEXT fail('nothing to compare'); END IF;
END
$$;

SELECT agrees($$
    SELECT policy, fleet_size, count(*) AS requests, count(taxi_id) AS served,
        count(*) FILTER (WHERE status = 'rejected') AS rejected, avg(waited) AS avg_wait_minutes,
        percentile_cont(0.5) WITHIN GROUP (ORDER BY waited) AS p50_wait_minutes,
        percentile_cont(0.95) WITHIN GROUP (ORDER BY waited) AS p95_wait_minutes,
        max(waited) AS max_wait_minutes, stddev_samp(waited) AS stddev_wait_minutes,
        avg(minutes(idle)) AS avg_idle_minutes, avg(minutes(pickup_at - depart_at)) AS avg_empty_minutes
    FROM run GROUP BY 1, 2$$);

SELECT agrees($$
    SELECT policy, fleet_size, sum(occupied) / sum(total) AS occupied_share,
        sum(empty) / sum(total) AS empty_share, 1 - sum(occupied + empty) / sum(total) AS idle_share
    FROM (
        SELECT policy, fleet_size, sum(minutes(dropoff_at - pickup_at)) AS occupied,
            sum(minutes(pickup_at - depart_at)) AS empty,
            fleet_size * minutes(max(greatest(dropoff_at, requested_at)) - '2006-01-02 07:00Z') AS total
        FROM run GROUP BY 1, 2, seed
    ) AS day GROUP BY 1, 2$$);

-- The textbook variance of a ratio of totals. 3.182446 is Student's t at 3 degrees of freedom.
CREATE VIEW residual AS
SELECT policy, fleet_size, seed, sum(total) OVER w / sum(served) OVER w AS mean,
    (total - served * sum(total) OVER w / sum(served) OVER w) / avg(total) OVER w AS relative
FROM (SELECT policy, fleet_size, seed, sum(waited), count(waited) FROM run GROUP BY 1, 2, 3)
    AS day (policy, fleet_size, seed, total, served)
WINDOW w AS (PARTITION BY policy, fleet_size);
SELECT agrees($$
    SELECT policy, fleet_size, mean * (1 - 3.182446 * stddev(relative) / 2) AS avg_wait_low_minutes,
        mean * (1 + 3.182446 * stddev(relative) / 2) AS avg_wait_high_minutes
    FROM residual GROUP BY 1, 2, mean$$, 1e-4);
SELECT agrees($$
    SELECT policy, fleet_size, 100 * (1 - ratio) AS gain_percent,
        100 * (1 - ratio * (1 + margin)) AS gain_low_percent, 100 * (1 - ratio * (1 - margin)) AS gain_high_percent
    FROM (
        SELECT own.policy, fleet_size, own.mean / base.mean AS ratio,
            3.182446 * stddev(own.relative - base.relative) / 2 AS margin
        FROM residual AS own JOIN residual AS base USING (fleet_size, seed)
        WHERE base.policy = 'nearest' GROUP BY 1, 2, 3
    ) AS paired$$, 1e-4);

UPDATE td_scenario SET max_wait = NULL;
SELECT ok(abs((SELECT avg_wait_high_minutes - avg_wait_minutes
        FROM td_experiment('{nearest}', '{9}', ARRAY(SELECT generate_series(1, n)), max_requests => 20))
    / (SELECT stddev(mean) / sqrt(n) FROM generate_series(1, n) AS seed,
        LATERAL (SELECT avg(minutes(wait)) FROM td_simulate('nearest', 9, seed, max_requests => 20)) AS day (mean))
    - t) < 0.001, format('%s seeds use the t of the tables, %s', n, t))
FROM (VALUES (2, 12.706), (3, 4.303), (5, 2.776), (6, 2.571), (7, 2.447), (8, 2.365), (11, 2.228),
    (31, 2.042), (121, 1.980)) AS student (n, t);

SELECT results_eq($$SELECT * FROM td_summarize('h1', 9, 5)$$, $$SELECT * FROM td_experiment('{h1}', '{9}', '{5}')$$,
    'td_summarize is an experiment of one run');
UPDATE td_scenario SET policy = 'h1(0.2)';
SELECT results_eq('SELECT * FROM td_experiment()',
    $$SELECT * FROM td_experiment('{h1(0.2)}', '{10}', '{1,2,3,4,5,6,7,8,9,10}')$$,
    'the defaults are the scenario''s policy, td_fleet and ten seeds');

SET LOCAL work_mem = '64kB';
SELECT is((SELECT round(p95_wait_minutes::numeric, 6) FROM td_summarize('nearest', 20, max_requests => 20000)),
    round(percentile_cont(0.95) WITHIN GROUP (ORDER BY minutes(wait))::numeric, 6), 'percentiles beyond work_mem')
FROM td_simulate('nearest', 20, max_requests => 20000);

CREATE FUNCTION figures(summary td_summary) RETURNS text
RETURN (SELECT string_agg(key, ' ' ORDER BY key COLLATE "C") FROM jsonb_each_text(to_jsonb(summary))
    WHERE value IS NOT NULL AND key ~ '_(minutes|share|percent)$');

SELECT is((requests, served, figures(s))::text, '(0,0,)', 'no requests: no figures')
FROM td_experiment(max_requests => 0) AS s;
SELECT is((requests, served, figures(s))::text, '(0,0,)', 'no recorded requests: no figures')
FROM td_experiment(requests => 'SELECT * FROM td_generate_requests() LIMIT 0') AS s;
SELECT is((requests, rejected, figures(s))::text, '(2200,2200,)', 'no taxis: no figures')
FROM td_experiment(fleet_sizes => '{0}') AS s;
SELECT is(figures(s), 'avg_empty_minutes avg_idle_minutes avg_wait_minutes empty_share gain_percent idle_share '
    'max_wait_minutes occupied_share p50_wait_minutes p95_wait_minutes', 'one request: no spread')
FROM td_summarize(max_requests => 1) AS s;
SELECT is(num_nulls(avg_wait_low_minutes, avg_wait_high_minutes, gain_low_percent, gain_high_percent), 4,
    what || ': no intervals')
FROM (VALUES ('one seed', '{1}'::bigint[], NULL),
    ('recorded requests', '{1,2}', 'SELECT * FROM td_generate_requests()')) AS call (what, seeds, query),
    td_experiment(seeds => seeds, requests => query);
SELECT is_empty(format($$SELECT * FROM td_experiment(%s => '{}')$$, list), 'no rows for empty ' || list)
FROM unnest('{policies,fleet_sizes,seeds}'::text[]) AS list;

-- The first two would never end if they were found only in their turn.
SELECT pg_temp.fails_twice('SELECT * FROM ' || call, code, call) FROM (VALUES
    ($$td_experiment('{nearest,slip}', max_requests => 1000000000000)$$, '22023'),
    ($$td_experiment('{nearest}', '{5,-1}', max_requests => 1000000000000)$$, '22023'),
    ($$td_experiment(fleet_sizes => '{1000001}')$$, '54000'),
    ($$td_experiment(seeds => '{1,2,1}')$$, '22023'),
    ($$td_experiment(seeds => '{1,NULL}')$$, '22004'),
    ($$td_experiment(seeds => ARRAY(SELECT generate_series(1, 100001)))$$, '54000'),
    ($$td_experiment(array_fill('h1'::text, '{1001}'))$$, '54000'),
    ($$td_experiment(start_at => 'infinity')$$, '22008'),
    ($$td_experiment(scenario => 'absent')$$, '42704'),
    ($$td_summarize(seed => NULL)$$, '22004'),
    ($$td_summarize(requests => 'SELECT 1 AS origin')$$, '42703'),
    ($$td_timeline(fleet_size => -1)$$, '22023')
) AS bad (call, code);

\ir ../include/end.sql
