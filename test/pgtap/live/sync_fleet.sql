-- td_sync_fleet. See three_jobs() for the plan.
\ir ../include/begin.sql
\ir ../include/story.sql

-- Gives (added,updated,removed,without_zone).
CREATE FUNCTION sync(taxis text, columns text DEFAULT 'taxi_id, zone_id') RETURNS text
LANGUAGE sql AS $$ SELECT s::text FROM td_sync_fleet(format('SELECT * FROM (%s) AS v (%s)', taxis, columns)) AS s $$;
\set everything 'SELECT taxi_id, zone_id, free_at::time, on_duty, seats, features, shift_start::time, shift_end::time FROM td_fleet WHERE scenario = ''default'' ORDER BY 1'
\set all_columns 'shift_end, shift_start, features, seats, on_duty, free_at, zone_id, taxi_id, colour'

CALL pg_temp.reset_town();
INSERT INTO td_fleet (taxi_id, zone_id, scenario) VALUES ('7', 3, 'other'), ('stranger', 3, 'other');
SELECT is(sync($$VALUES (t('17:00'), t('09:00'), '{ramp,"a, b"}'::varchar[], 6::smallint, false, t('08:00'), 2, 7, 'red'),
    (NULL, NULL, NULL, NULL, NULL, NULL, 1, 8, NULL)$$, :'all_columns'), '(2,0,0,0)', 'columns in any order and type');
SELECT is(pg_temp.rows_of(:'everything'), '(7,2,08:00:00,f,6,"{ramp,""a, b""}",09:00:00,17:00:00) (8,1,,t,4,{},,)',
    'are copied, with defaults for NULL');
SELECT is(sync('VALUES (7, 3), (9, 1)'), '(1,1,1,0)', 'one added, one moved, one removed');
SELECT is(pg_temp.rows_of(:'everything'), '(7,3,08:00:00,f,6,"{ramp,""a, b""}",09:00:00,17:00:00) (9,1,,t,4,{},,)',
    'columns that the query lacks are left alone');
SELECT is(sync('VALUES (7, NULL::integer), (9, 1), (10, NULL)') || fleet(), '(0,0,0,2)7 3 08:00 off, 9 1',
    'without a zone a taxi stays where it was, or out');
SELECT is(sync($$VALUES (NULL::timestamptz, NULL::timestamptz, NULL::text[], NULL::integer, NULL::boolean,
    NULL::timestamptz, NULL::integer, 7, '')$$, :'all_columns'), '(0,1,1,1)', 'a NULL');
SELECT is(pg_temp.rows_of(:'everything'), '(7,3,,t,4,{},,)', 'resets its column');
SELECT is(sync('SELECT 1, 1 WHERE false'), '(0,0,1,0)', 'no rows, no fleet');
SELECT is(pg_temp.rows_of('SELECT taxi_id, zone_id, scenario FROM td_fleet ORDER BY 1'),
    '(7,3,other) (stranger,3,other)', 'another scenario is left alone');
DELETE FROM td_fleet;

CALL three_jobs();
SELECT row_versions() AS before \gset
SELECT is(sync($$VALUES ('a', 3, t('08:00'))$$, 'taxi_id, zone_id, free_at') || row_versions(),
    '(0,0,0,0)' || :'before', 'open jobs decide where and when a taxi is free');
SELECT is(sync($$VALUES ('a', 3, 5)$$, 'taxi_id, zone_id, seats') || fleet(), '(0,1,0,0)a 1 08:44',
    'also when something else changes');
SELECT cancel('B', '08:01'), cancel('C', '08:01'), pickup('A', '08:02') \gset
SELECT is(sync($$VALUES ('a', 3)$$) || fleet(), '(0,0,0,0)a 2 08:12', 'so does a ride in progress');
SELECT complete('A', '08:12') \gset
SELECT is(sync($$VALUES ('a', 3)$$) || fleet(), '(0,1,0,0)a 3 08:12', 'until it is completed');

CALL three_jobs();
INSERT INTO td_fleet VALUES ('leaves too', 3);
SELECT pickup('A', '08:02') \gset
SELECT is(sync($$VALUES ('b', 3)$$), '(1,0,2,0)', 'a busy taxi is replaced');
SELECT is(trips(), 'A picked_up a 1 08:00 08:02 08:12, B assigned b 3 08:01 08:03 08:13, '
    'C assigned b 2 08:13 08:15 08:25', 'the newcomer takes its unstarted jobs');
SELECT row_versions() AS before \gset
SELECT is(sync($$VALUES ('b', 3)$$) || row_versions(), '(0,0,0,0)' || :'before',
    'the ride that goes on gives the next sync nothing to write');
SELECT is(sync($$VALUES ('a', 1), ('b', 3)$$) || fleet(), '(1,0,0,0)a 2 08:12, b 1 08:25',
    'a taxi that is back during its ride is on duty, and free after it');
SELECT is(sync($$VALUES ('a', 1, true), ('b', 3, false)$$, 'taxi_id, zone_id, on_duty') || trips('[BC]'),
    '(0,1,0,0)B assigned a 2 08:12 08:22 08:32, C assigned a 2 08:32 08:34 08:44', 'off duty by a sync');

SELECT row_versions() AS before \gset
SELECT pg_temp.fails_twice(format('SELECT td_sync_fleet(%L)', taxis), code, coalesce(taxis, 'NULL')) FROM (VALUES
    (NULL, '22004'),
    ('SELEC', '42601'),
    ('SELECT 1 AS taxi_id', '42703'),
    ('SELECT 1 AS zone_id', '42703'),
    ('SELECT NULL AS taxi_id, 1 AS zone_id', '22004'),
    ('SELECT 1 AS taxi_id, 99 AS zone_id', '22023'),
    ($$SELECT 1 AS taxi_id, 'north' AS zone_id$$, '22P02'),
    ('SELECT 1 AS taxi_id, generate_series(1, 2) AS zone_id', '23505'),
    ('SELECT 1 AS taxi_id, 1 AS zone_id, 0 AS seats', '23514'),
    ($$SELECT 1 AS taxi_id, 1 AS zone_id, timestamptz 'infinity' AS free_at$$, '23514'),
    ($$SELECT 'a' AS taxi_id, 1 AS zone_id, t('09:00') AS shift_start, t('08:00') AS shift_end$$, '23514'),
    ($$SELECT cancel('B', '08:03') AS taxi_id, 1 AS zone_id$$, '25006')
) AS cases (taxis, code);
SELECT pg_temp.fails_twice($$SELECT td_sync_fleet('TABLE td_fleet', 'nowhere')$$, '42704', 'an unknown scenario');
SELECT is(row_versions(), :'before', 'a failed sync changes nothing');

CALL pg_temp.reset_town();
ALTER TABLE td_fleet ADD COLUMN driver text NOT NULL DEFAULT 'nobody', ADD COLUMN papers json;
INSERT INTO td_fleet (taxi_id, zone_id, driver) VALUES ('a', 1, 'Ann'), ('b', 1, 'Bob');
SELECT is(sync($$VALUES ('a', 2), ('c', 3)$$), '(1,1,1,0)', 'a table with columns of the user''s');
SELECT is(pg_temp.rows_of('SELECT taxi_id, zone_id, driver FROM td_fleet ORDER BY 1'), '(a,2,Ann) (c,3,nobody)',
    'which keep their values and defaults');

-- A large fleet, with plans and statistics that date from a small one. Work is counted in pages.
CREATE FUNCTION pages_for(taxis text) RETURNS bigint LANGUAGE plpgsql AS $$
DECLARE
    report jsonb;
BEGIN
    EXECUTE format('EXPLAIN (ANALYZE, BUFFERS, TIMING OFF, FORMAT JSON) SELECT sync(%L)', taxis) INTO report;
    RETURN (report #> '{0,Plan,Shared Hit Blocks}')::bigint + (report #> '{0,Plan,Shared Read Blocks}')::bigint;
END
$$;
-- What other tests have left in the indexes would add a page to each lookup.
TRUNCATE td_trip, td_fleet, td_move, td_position;
CALL pg_temp.reset_town();
SELECT is(sync('SELECT generate_series(1, 10000), 1'), '(10000,0,0,0)', '10,000 taxis');
SELECT row_versions() AS before \gset
SELECT is(sync('SELECT generate_series(1, 10000), 1') || row_versions(), '(0,0,0,0)' || :'before',
    'a sync that changes nothing writes nothing');
SELECT is_empty($$SELECT FROM td_fleet WHERE xmax <> '0'$$, 'and locks no taxi');

SELECT count(ask(n::text, 1, 2, '08:00')) FROM generate_series(1, 10000) AS n \gset
SELECT cmp_ok(pages_for('SELECT generate_series(1, 10000), 3') / 10000, '<', 15::bigint,
    'finding that each is busy takes a few pages a taxi');
SET LOCAL track_functions = 'all';
SELECT cmp_ok(pages_for('SELECT generate_series(1, 9000), 2') / 1000, '<', 150::bigint,
    'removing 1,000 busy taxis takes some more');
SELECT is(pg_stat_get_xact_function_calls('_td_redispatch'::regproc), 1::bigint,
    'and one pass over the fleet');
SELECT is(pg_temp.rows_of('SELECT count(*), count(DISTINCT taxi_id) FROM td_taxi_queue JOIN td_fleet USING (taxi_id)'),
    '(10000,9000)', 'with no job lost');

\ir ../include/end.sql
