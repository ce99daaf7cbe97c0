-- Odd values in each argument of each function in the catalogue give a result or a clean error.
\ir ../include/begin.sql
\ir ../include/odd_calls.sql
\ir ../include/usual_calls.sql
SELECT td_copy_scenario('default', 'other') \gset
CREATE TABLE first_run AS SELECT * FROM td_simulate();

CREATE TABLE odd (type regtype, value text);
INSERT INTO odd SELECT type::regtype, unnest(list) FROM (VALUES
    ('text', ARRAY['', ' ', repeat('x', 1000), repeat('車', 1000), 'x' || repeat('車', 1000),
        repeat('(', 1000), $$'"\%s%n$$, 'NaN', '-1', ';', '--', 'SELECT', 'SELECT 1; SELECT 2', 'COMMIT',
        'SELECT $1', 'SHOW ALL', (SELECT string_agg(md5(n::text), '') FROM generate_series(1, 300) AS n)]),
    ('integer', '{0,-1,-2147483648,2147483647}'),
    ('bigint', '{0,-1,2147483648,-9223372036854775808,9223372036854775807}'),
    ('float8', '{0,-0,-1,1,5e-324,1.7e308,-1.7e308,NaN,Infinity,-Infinity}'),
    ('boolean', '{true,false}'),
    ('jsonb', ARRAY['null', '1', '""', '{}', '[]', '[[]]']),
    ('timestamptz', '{infinity,-infinity,4714-11-24 BC,294276-12-31,0001-01-01,9999-12-31 23:59:59}'),
    ('interval', '{0,-1 s,1 us,178000000 years,-178000000 years,2147483647 days,2562047788 hours,
        1 mon -30 days,178000000 years -2147483647 days}')
) AS scalar (type, list);
INSERT INTO odd
SELECT typarray, ARRAY[value]::text FROM odd JOIN pg_type ON oid = type
UNION ALL
SELECT typarray, replace(shape, '@', element)
FROM (VALUES ('text', 'h1'), ('integer', '1'), ('bigint', '1'), ('boolean', 't'),
        ('timestamptz', '2024-05-06')) AS usual (type, element)
    JOIN pg_type ON oid = type::regtype,
    unnest(ARRAY['{}', '{NULL}', '{@,NULL,@}', '{{@,@},{NULL,@}}', '{{{{{{@}}}}}}', '[-5:-4]={@,@}',
        '[2147483646:2147483646]={@}']) AS shape;
INSERT INTO odd SELECT DISTINCT type, NULL FROM odd;

-- A row is odd if one of its fields is.
CREATE TABLE odd_expression AS
WITH field AS (
    SELECT DISTINCT type AS row_type, usual, attnum, atttypid::regtype AS type
    FROM argument JOIN pg_type AS t ON t.oid = type JOIN pg_attribute ON attrelid = typrelid AND attnum > 0
)
SELECT type, format('%L::%s', value, type) AS expression FROM odd
UNION ALL
SELECT DISTINCT row_type, 'NULL::' || row_type FROM field
UNION ALL
SELECT row_type, (
    SELECT format('ROW(%s)::%s', string_agg(CASE WHEN attnum = field.attnum
        THEN format('%L::%s', value, type) ELSE format('(%s).%I', usual, attname) END, ', ' ORDER BY attnum),
        row_type)
    FROM pg_attribute JOIN pg_type AS t ON attrelid = typrelid WHERE t.oid = row_type AND attnum > 0)
FROM field JOIN odd USING (type);

SELECT is_empty($$SELECT * FROM argument WHERE usual IS NULL OR type NOT IN (SELECT type FROM odd_expression)$$,
    'every type of argument has a usual value and odd ones');
SELECT is(error_of(call_with(function, 0, NULL)), NULL, function || ' works with the usual values')
FROM argument WHERE n = 1 ORDER BY function;

SELECT attempt(call_with(function, n, expression)) FROM argument JOIN odd_expression USING (type) \gexec

-- The columns of a query are arguments too.
CREATE TABLE query (call text, rows text);
INSERT INTO query VALUES
    ('td_route(%L, 1, 3)', 'SELECT id, source, target, cost::float8, reverse_cost::float8, profile FROM road'),
    ($$td_build_travel_times(%L, 'SELECT DISTINCT zone_id, zone_id AS node FROM td_zone', '24 hours')$$,
        'SELECT id, source, target, cost::float8, reverse_cost::float8, profile FROM road'),
    ($$td_build_travel_times('TABLE road', %L)$$, 'SELECT 1::bigint AS zone_id, 1::bigint AS node'),
    ('td_fit(%L)', 'SELECT pickup_at, dropoff_at, origin::bigint, destination::bigint, distance_km::float8 FROM ride'),
    ('td_validate(%L)', $$SELECT pickup_at, dropoff_at, origin::bigint, destination::bigint, 'a' AS taxi_id FROM ride LIMIT 2$$),
    ('td_min_fleet(%L)', $$SELECT pickup_at AS requested_at, pickup_at AS pickup_after, interval '9 min' AS ride_time,
        0.1::float8 AS origin_lon, 0::float8 AS origin_lat, destination::bigint FROM ride LIMIT 2$$),
    ('td_sync_fleet(%L)', $$SELECT taxi_id, zone_id, free_at, on_duty, seats, features, shift_start, shift_end, lon, lat
        FROM td_fleet WHERE taxi_id = 'a' AND scenario = 'default'$$),
    ('td_fit(%L)', 'TABLE point_ride'), ('td_validate(%L)', 'TABLE point_ride LIMIT 2'),
    ('td_summarize(requests => %L)', 'SELECT * FROM td_generate_requests(max_requests => 2)'),
    ('td_legs(requests => %L)', $$SELECT origin_lon, origin_lat, destination_lon, destination_lat, requested_at,
        interval '9 min' AS ride_time, NULL::timestamptz AS arrive_by, '[]'::jsonb AS via, 0 AS priority,
        false AS shared, NULL::text AS taxi_id FROM point_ride LIMIT 2$$);
SELECT is_empty($$SELECT proname FROM pg_proc WHERE proname ~ '^td_' AND pronargs > 0
    EXCEPT SELECT function FROM argument$$, 'no public function is left out');
CREATE FUNCTION odd_queries(query text) RETURNS SETOF text LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE 'CREATE VIEW shape AS ' || query;
    RETURN QUERY
    SELECT format('SELECT %s FROM (%s) AS q', string_agg(
        CASE WHEN a.attnum = b.attnum THEN expression || ' AS ' ELSE '' END || b.attname, ', '), query)
    FROM pg_attribute AS a JOIN odd_expression ON type = a.atttypid JOIN pg_attribute AS b USING (attrelid)
    WHERE attrelid = to_regclass('shape') GROUP BY a.attnum, expression;
    DROP VIEW shape;
END
$$;
SELECT is(error_of('SELECT ' || format(call, rows)), NULL, call || ' works with the usual rows') FROM query;
SELECT attempt('SELECT ' || format(call, odd_queries(rows))) FROM query \gexec

SELECT cmp_ok(count(*), '>', 2000::bigint, 'the sweep made its calls') FROM attempt;
SELECT is_empty($$SELECT left(regexp_replace(statement, '(.)\1{9,}', '\1...', 'g'), 400), left(error, 200)
    FROM attempt WHERE NOT is_clean(error)$$, 'every error is a clean one');
SELECT results_eq('SELECT * FROM td_simulate()', 'TABLE first_run', 'and the connection gives the same run');

\ir ../include/end.sql
