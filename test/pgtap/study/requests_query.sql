-- td_simulate on the rows of a query.
\ir ../include/begin.sql
SELECT td_load_example('p1', 'default') \gset

SELECT results_eq(
    $$SELECT * FROM td_simulate('h1', requests => 'SELECT * FROM td_generate_requests(3) ORDER BY origin')$$,
    $$SELECT * FROM td_simulate('h1', seed => 3)$$, 'drawn requests, shuffled, give the drawn run');
SELECT is(count(*), 500::bigint, 'the scenario''s window does not cut a query')
FROM td_simulate(requests => $$SELECT * FROM td_generate_requests(1, '2001-01-01', max_requests => 500)$$);

CALL pg_temp.reset_town();
UPDATE td_scenario SET time_zone = 'Asia/Tokyo';
INSERT INTO td_fleet VALUES ('a', 1);
CREATE TABLE booking (id text, at timestamptz, origin smallint, destination numeric);
INSERT INTO booking VALUES ('late', '2024-01-01 10:00', 3, 1), ('b', '2024-01-01 09:00', 2, 3),
    ('C', '2024-01-01 09:00', 2, 3), ('early', '2024-01-01 08:00', 1, 2);

CREATE FUNCTION replay(columns text, arguments text DEFAULT '') RETURNS text LANGUAGE sql AS $$
    SELECT pg_temp.rows_of(format(
        'SELECT request_id, requested_at::time, origin FROM td_simulate(requests => %L%s)',
        format('SELECT %s FROM booking', columns), arguments))
$$;
\set named '''destination, id AS request_id, 42 AS fare, origin, at AS requested_at'''

SELECT is(replay(:named), '(early,08:00:00,1) (C,09:00:00,2) (b,09:00:00,2) (late,10:00:00,3)',
    'columns match by name, and rows go by time, then by id in byte order');
SELECT is(replay('at AS requested_at, origin, destination'),
    '(1,08:00:00,1) (2,09:00:00,2) (3,09:00:00,2) (4,10:00:00,3)', 'missing ids are numbered in order');
SELECT is(replay('at::timestamp + ''1 hour'' AS requested_at, origin, destination', ', max_requests => 1'),
    '(1,00:00:00,1)', 'a timestamp without a zone is on the scenario''s clock');
SELECT is(replay(:named, $$, start_at => '2024-01-01 09:00', end_at => '2024-01-01 10:00'$$),
    '(C,09:00:00,2) (b,09:00:00,2)', 'the caller''s window includes its start and not its end');
SELECT is(replay(:named, $$, start_at => '2024-01-01 08:30', max_requests => 1$$), '(C,09:00:00,2)',
    'max_requests counts within the window');

SELECT is(pg_temp.rows_of(format($$
    SELECT request_id, destination FROM td_simulate(requests => %L)$$, format(
    'SELECT now() AS requested_at, 1 AS origin, %s AS destination, %s AS request_id', zone, id))),
    expected, format('zone %s and id %s', zone, id))
FROM (VALUES
    ('2::bigint', '7', '(7,2)'),
    ('2::float8', $$'x'::varchar(5)$$, '(x,2)'),
    ($$'2'::text$$, $$'00000000-0000-0000-0000-000000000007'::uuid$$,
        '(00000000-0000-0000-0000-000000000007,2)')
) AS typed (zone, id, expected);

SELECT is(idle, '0', 'a sized fleet starts at the first request')
FROM td_simulate(fleet_size => 1, max_requests => 1, requests => 'SELECT at AS requested_at, * FROM booking');
SELECT is_empty($$
    SELECT * FROM td_simulate(fleet_size => 3, requests => 'SELECT at AS requested_at, * FROM booking LIMIT 0')
$$, 'no rows in, no rows out');

\ir ../include/end.sql
