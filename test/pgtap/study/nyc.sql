-- doc/examples/nyc.sql, on real trip records.
\set has_data `test -d "${TD_DATA:-../shared/data}/nyc" && echo true || echo false`
\set in_ci `test "${CI-}" = true && echo true || echo false`

-- td-import commits on a connection of its own, so the example gets a database of its own.
\set shared_database :DBNAME
CREATE DATABASE pgtap_nyc;
\connect pgtap_nyc
CREATE EXTENSION pgtap;
CREATE EXTENSION taxidispatch;
\ir ../include/begin.sql

\if :has_data
\o /dev/null
\ir ../../../doc/examples/nyc.sql
\o

-- Counted from the file by other means than the example's.
\set recorded `gzip -dc "${TD_DATA:-../shared/data}"/nyc/green_tripdata_2023-03.csv.gz | awk -F, '$2 >= "2023-03-06" && $2 < "2023-03-13" && $6 < 264 && $7 < 264' | wc -l`
SELECT is(count(*), :recorded::bigint, policy || ': a row for each trip of the week between known zones')
FROM replay GROUP BY policy;

SELECT bag_eq(
    format('SELECT requested_at, origin, destination FROM replay WHERE policy = %L', policy),
    'TABLE week', policy || ': every request comes out exactly once')
FROM unnest('{nearest,h1(0.5)}'::text[]) AS policy;

SELECT is_empty($$SELECT * FROM td_check() WHERE severity = 'error'$$, 'the model has no errors');
SELECT is_empty($$
    SELECT * FROM (
        SELECT *, lag(dropoff_at) OVER taxi AS free_at, lag(destination) OVER taxi AS left_in
        FROM replay WHERE status = 'assigned'
        WINDOW taxi AS (PARTITION BY policy, taxi_id ORDER BY depart_at)
    ) AS job
    WHERE (requested_at <= depart_at AND depart_at <= pickup_at AND pickup_at <= dropoff_at) IS NOT TRUE
        OR depart_at < free_at OR taxi_zone <> left_in AND depart_at < free_at + '10 minutes'
$$, 'times are in order, and a job starts where the last one ended unless its driver had time to drift');
SELECT cmp_ok(avg((wait > '30 minutes')::integer), '<', 0.02, 'only bad luck on the road takes a wait past the limit')
FROM replay;
SELECT is_empty($$SELECT * FROM replay WHERE reason = 'no_route'$$, 'every trip has a route');
SELECT cmp_ok(avg((status = 'assigned')::integer), '>', 0.95, policy || ': nearly all requests are served')
FROM replay GROUP BY policy;

\elif :in_ci
SELECT fail('the NYC replay: TD_DATA has no nyc folder');
\else
SELECT skip('the NYC replay: TD_DATA has no nyc folder');
\endif

\ir ../include/end.sql
\connect :shared_database
DROP DATABASE pgtap_nyc;
