-- Odd values in each argument of each function in the catalogue give a result or a clean error.
\ir ../include/begin.sql
\ir ../include/odd_calls.sql
SELECT FROM td_dispatch(td_request(1, 1, '2024-05-06 07:00', 'over')) AS d, td_complete(d.request_id, d.dropoff_at) \gset
SELECT FROM td_dispatch(td_request(1, 2, '2024-05-06 08:00', 'open')) \gset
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

-- A valid value for each argument, field or column, by its name or else its type.
CREATE TABLE usual (name text, value text);
INSERT INTO usual VALUES ('text', 'default'), ('integer', '2'), ('bigint', '1'), ('boolean', 'true'),
    ('double precision', '0.1'), ('timestamp with time zone', '2024-05-06 08:05'), ('interval', '1 hour'),
    ('text[]', '{ramp}'), ('integer[]', '{2}'), ('bigint[]', '{1}'), ('boolean[]', '{true}'),
    ('timestamp with time zone[]', '{2024-05-06}'),
    ('jsonb', '[]'), ('arrive_by', NULL), ('priority', '0'), ('shared', 'false'),
    ('td_dispatch_ride.taxi_id', NULL), ('td_ride_candidates.taxi_id', NULL), ('td_dispatch_ride.request_id', 'new'),
    ('td_report.taxi_id', 'a'), ('td_report.step', 'completed'), ('td_correct.step', 'completed'), ('td_take_back.step', 'completed'),
    ('td_report.lon', NULL), ('td_report.lat', NULL),
    ('td_correct.request_id', 'over'), ('td_correct.lon', NULL), ('td_correct.lat', NULL), ('td_take_back.request_id', 'over'),
    ('after', NULL), ('geometry', '{"type": "Polygon", "coordinates": [[[0, 0], [0, 1], [1, 0], [0, 0]]]}'),
    ('td_quote.taxi_id', NULL), ('td_assign.taxi_id', 'b'),
    ('td_amend.origin_lat', '0'), ('td_amend.destination_lat', '0'),
    ('td_request', '(1,2,2024-05-06 08:05,new,,1,{ramp})'),
    ('destination', '2'), ('td_route.target', '3'), ('request_id', 'open'), ('request_ids', '{open}'),
    ('end_at', '2024-05-06 09:00'), ('max_requests', '8'), ('policy', 'auto'), ('policies', '{h1}'),
    ('td_fleet', (SELECT f::text FROM td_fleet AS f WHERE (taxi_id, scenario) = ('a', 'default'))),
    ('time_zone', 'UTC'), ('td_load_example.name', 'p1'),
    ('td_copy_scenario.scenario', 'copy'), ('requests', NULL), ('edges', 'TABLE road'),
    ('trips', 'TABLE ride'), ('taxis', 'TABLE td_fleet LIMIT 1'),
    ('zone_nodes', 'SELECT n AS zone_id, n AS node FROM generate_series(1, 3) AS n');

CREATE FUNCTION usual(owner text, item text, type regtype) RETURNS text
RETURN (SELECT format('%L::%s', value, type)
    FROM usual, array_position(ARRAY[owner || '.' || item, item, type::text], name) AS rank
    WHERE rank IS NOT NULL ORDER BY rank LIMIT 1);

CREATE TABLE argument AS
SELECT proname::text AS function, n, name, type::regtype, usual(proname, name, type)
FROM pg_proc AS p JOIN pg_depend ON classid = 'pg_proc'::regclass AND objid = p.oid AND deptype = 'e'
    JOIN pg_extension AS e ON e.oid = refobjid AND extname = 'taxidispatch',
    unnest(proargtypes::oid[], proargnames[:pronargs]) WITH ORDINALITY AS a (type, name, n)
WHERE type NOT IN ('internal'::regtype, 'record'::regtype);  -- neither can be written as a literal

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

CREATE FUNCTION call_with(name text, place bigint, expression text) RETURNS text
RETURN (SELECT format('SELECT %I(%s)', function,
        string_agg(CASE WHEN n = place THEN expression ELSE usual END, ', ' ORDER BY n))
    FROM argument WHERE function = call_with.name GROUP BY function);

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
    ('td_summarize(requests => %L)', 'SELECT * FROM td_generate_requests(max_requests => 2)');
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
