-- td_pickup, td_complete and td_cancel, and the views. three_jobs() gives the plan they start from.
\ir ../include/begin.sql
\ir ../include/story.sql

CALL three_jobs();
SELECT is(pickup('A', '08:05'), 'A picked_up a 1 08:00 08:05 08:15', 'a late pickup');
SELECT is(trips('[BC]'), 'B assigned a 2 08:15 08:25 08:35, C assigned a 2 08:35 08:37 08:47',
    'delays the later jobs');
SELECT is(fleet(), 'a 1 08:47', 'and the taxi');
SELECT is(pg_temp.rows_of($$
    SELECT taxi_id, position, request_id, status, origin, destination, pickup_at::time
    FROM td_taxi_queue ORDER BY position
$$), '(a,1,A,picked_up,1,2,08:05:00) (a,2,B,assigned,3,2,08:25:00) (a,3,C,assigned,2,1,08:37:00)',
    'td_taxi_queue lists them in order');
SELECT ask('no', 1, 2, '08:05', seats => 9) \gset
SELECT is(pg_temp.rows_of('SELECT request_id, promised_wait, actual_wait, delay FROM td_trip_wait ORDER BY 1'),
    '(A,00:02:00,00:05:00,00:03:00) (B,00:22:00,,00:03:00) (C,00:33:00,,00:03:00)',
    'td_trip_wait keeps the first promise');

SELECT is(complete('A', '08:10'), 'A completed a 1 08:00 08:05 08:10', 'an early drop-off');
SELECT is(trips('[BC]'), 'B assigned a 2 08:10 08:20 08:30, C assigned a 2 08:30 08:32 08:42',
    'brings the later jobs forward');
SELECT is(pickup('B', '08:18'), 'B picked_up a 2 08:10 08:18 08:28', 'an early pickup');
SELECT is(complete('B', '08:40', 3), 'B completed a 2 08:10 08:18 08:40', 'a late drop-off, elsewhere');
SELECT is(trips('C'), 'C assigned a 3 08:40 08:50 09:00', 'the next job starts from there');
SELECT is(pg_temp.rows_of('SELECT position, request_id FROM td_taxi_queue'), '(1,C)',
    'finished trips leave the queue');
SELECT is(complete('C', '09:03', 2), 'C completed a 3 08:40 08:50 09:03',
    'an unreported pickup went as planned');
SELECT is(fleet(), 'a 2 09:03', 'the taxi is free where and when its last ride ended');
SELECT is(pg_temp.rows_of($$
    SELECT destination, dropoff_zone, wait, idle FROM td_trip WHERE taxi_id = 'a' ORDER BY request_id
$$), '(2,2,00:05:00,01:00:00) (2,3,00:18:00,00:00:00) (1,2,00:49:00,00:00:00)', 'what td_trip records');

CALL three_jobs();
SELECT is(complete('A', '08:01'), 'A completed a 1 08:00 08:01 08:01',
    'an unreported pickup is no later than the drop-off');

CALL three_jobs();
SELECT is(pickup('C', '08:09'), 'C picked_up a 1 08:01 08:09 08:19', 'a pickup out of turn');
SELECT is(trips('[AB]'), 'A assigned a 1 08:19 08:21 08:31, B assigned a 2 08:31 08:41 08:51',
    'puts the others after it');
SELECT is(complete('C', '08:19') || ', ' || complete('B', '08:55'),
    'C completed a 1 08:01 08:09 08:19, B completed a 1 08:19 08:41 08:55', 'a drop-off out of turn');
SELECT is(trips('A') || ', ' || fleet(), 'A assigned a 2 08:55 09:05 09:15, a 2 09:15', 'likewise');

CALL three_jobs();
UPDATE td_scenario SET max_wait = '35 min';
UPDATE td_fleet SET shift_end = t('08:40');
INSERT INTO td_fleet VALUES ('b', 2);
SELECT pickup('A', '09:00') \gset
SELECT is(trips('C'), 'C assigned a 2 09:30 09:32 09:42', 'a job stays with a late taxi');

-- Rides of no length have the same times, which then say nothing about their order.
CALL pg_temp.reset_town();
UPDATE td_od SET distance_km = 0 WHERE origin = destination;
INSERT INTO td_fleet VALUES ('a', 1);
SELECT ask('A', 1, 1, '08:00'), ask('B', 1, 1, '08:00'), pickup('B', '08:00') \gset
SELECT throws_ok($$SELECT pickup('A', '08:00')$$, '55000', NULL, 'one rider at a time, even on a tie');
SELECT is(complete('B', '08:01') || ', ' || trips('A'),
    'B completed a 1 08:00 08:00 08:01, A assigned a 1 08:01 08:01 08:01', 'and that ride can end');

-- Cancelling.
CALL three_jobs();
SELECT is(cancel('B', '08:05'), 'B cancelled a', 'a job that has not started');
SELECT is(trips('[AC]'), 'A assigned a 1 08:00 08:02 08:12, C assigned a 2 08:12 08:14 08:24',
    'the next one takes its place');
SELECT is(cancel('C', '08:05') || ', ' || fleet(), 'C cancelled a, a 2 08:12', 'the last one frees the taxi');

CREATE FUNCTION cancelled_at(at time) RETURNS text LANGUAGE sql AS $$
    CALL pg_temp.reset_town();
    INSERT INTO td_fleet VALUES ('a', 1, t('07:00'));
    SELECT ask('A', 3, 2, '08:00');
    SELECT cancel('A', at) || ', ' || fleet();
$$;
SELECT is(cancelled_at(at::time), expected, 'cancelled ' || what) FROM (VALUES
    ('08:00', 'A cancelled a, a 1 07:00', 'at once: the taxi keeps its place in the rank'),
    ('08:09', 'A cancelled a, a 1 08:09', 'before half way'),
    ('08:10', 'A cancelled a, a 3 08:10', 'half way'),
    ('08:19', 'A cancelled a, a 3 08:19', 'just before the pickup'),
    ('08:20', 'A cancelled no_show a, a 3 08:20', 'at the pickup'),
    ('08:45', 'A cancelled no_show a, a 3 08:45', 'after the ride should have ended')
) AS cases (at, expected, what);

CALL three_jobs();
SELECT is(cancel('A', '08:07') || ', ' || trips('B'), 'A cancelled no_show a, B assigned a 1 08:07 08:27 08:37',
    'after a no-show the taxi goes on from the pickup');

CALL three_jobs();
SELECT pickup('A', '08:02') \gset
SELECT is(cancel('B', '08:25') || ', ' || trips('C'), 'B cancelled a, C assigned a 2 08:25 08:27 08:37',
    'a taxi with a rider on board has not set off, whatever the plan said');

-- Zone 4 is a dead end.
CALL three_jobs();
INSERT INTO td_zone VALUES (4);
SELECT complete('A', '08:12', 4) \gset
SELECT is(trips('[BC]') || ', ' || fleet(), 'B queued, C queued, a 4 08:12', 'stranded jobs are queued');
INSERT INTO td_fleet VALUES ('b', 3);
SELECT is(tick('08:20'), 'B assigned b 3 08:20 08:22 08:32, C assigned b 2 08:32 08:34 08:44',
    'until a tick finds a taxi');

CALL three_jobs();
INSERT INTO td_zone VALUES (4);
INSERT INTO td_od (origin, destination, distance_km) VALUES (4, 2, 5);
INSERT INTO td_fleet VALUES ('b', 3);
SELECT complete('A', '08:12', 4) \gset
SELECT is(trips('[BC]'), 'B assigned b 3 08:12 08:14 08:24, C assigned a 4 08:12 08:17 08:27',
    'only the job without a route moves, and at once');

CALL three_jobs();
DELETE FROM td_od WHERE origin = 1 AND destination = 2;
SELECT is(pickup('A', '08:05'), 'A picked_up a 1 08:00 08:05 08:15',
    'a ride whose route has gone takes as long as was planned');

-- Ticks and rides in progress.
CALL three_jobs();
SELECT pickup('A', '08:02') \gset
SELECT is(tick('08:12'), '', 'a tick leaves a punctual ride alone');
-- Log-normal rides with a 90th percentile of 1.55 that outlast 1.3 have a mean of 1.605.
SELECT is(tick('08:15'), 'A picked_up a 1 08:00 08:02 08:18, B assigned a 2 08:18 08:28 08:38, '
    'C assigned a 2 08:38 08:40 08:50', 'an overdue ride lasts beyond the tick');
SELECT is(tick('08:15') || fleet(), 'a 1 08:50', 'and a second tick adds nothing');

CALL three_jobs();
SELECT pickup('A', '08:02'), tick('08:40') \gset
-- It is 28 minutes overdue, so it has at least 14 to go.
SELECT is(trips('[BC]'), 'B assigned a 2 08:54 09:04 09:14, C assigned a 2 09:14 09:16 09:26',
    'after missed ticks too, it delays all that follows');

CALL three_jobs();
UPDATE td_speed SET speed_kmh = 30;
SELECT is(tick('08:01'), 'A assigned a 1 08:00 08:04 08:24, B assigned a 2 08:24 08:44 09:04, '
    'C assigned a 2 09:04 09:08 09:28', 'a tick takes up new speeds');

-- One trip in each status.
CALL three_jobs();
SELECT ask('queued', 1, 2, '08:00', '12:00'), ask('rejected', 1, 2, '08:00', seats => 9),
    ask('cancelled', 1, 2, '08:00', '12:00'), cancel('cancelled', '08:01'),
    complete('A', '08:12'), pickup('B', '08:22'), row_versions() AS before \gset

SELECT is(pickup('B', '08:30'), 'B picked_up a 2 08:12 08:22 08:32', 'a repeated pickup');
SELECT is(complete('A', '08:30', zone), 'A completed a 1 08:00 08:02 08:12', 'a repeated drop-off')
FROM unnest('{NULL,2}'::bigint[]) AS zone;
SELECT is(pickup('A', '08:03'), 'A completed a 1 08:00 08:02 08:12', 'a pickup that arrives after its drop-off');
SELECT is(cancel('cancelled', '08:30'), 'cancelled cancelled', 'a repeated cancellation');

SELECT pg_temp.fails_twice(format($$SELECT %s(%L, '08:30')$$, step, id), '55000', step || ' ' || id)
FROM (VALUES ('{pickup,complete}'::text[], '{queued,rejected,cancelled,C}'::text[]),
        ('{cancel}', '{A,B,rejected}')) AS cases (steps, ids),
    unnest(steps) AS step, unnest(ids) AS id;
SELECT pg_temp.fails_twice(format('SELECT td_%s(%s)', step, arguments), code, step || ': ' || what)
FROM unnest('{pickup,complete,cancel}'::text[]) AS step, (VALUES
    ('NULL', '22004', 'no id'),
    ($$'C', NULL$$, '22004', 'no time'),
    ($$'C', 'infinity'$$, '22008', 'an infinite time'),
    ($$'C', '10000-01-01'$$, '22008', 'the year 10000'),
    ($$'nobody'$$, '42704', 'an unknown id'),
    ($$'C', scenario => 'nowhere'$$, '42704', 'an unknown scenario')
) AS cases (arguments, code, what);
SELECT pg_temp.fails_twice('SELECT ' || step, code, what) FROM (VALUES
    ($$complete('A', '08:12', 3)$$, '55000', 'a repeated drop-off in another zone'),
    ($$complete('B', '08:21')$$, '22023', 'a drop-off before its pickup'),
    ($$complete('B', '08:32', 99)$$, '22023', 'a drop-off in an unknown zone'),
    ($$complete('B', '07:59')$$, '22023', 'a drop-off before the request')
) AS cases (step, code, what);
SELECT is(row_versions(), :'before', 'neither repeats nor errors wrote anything');

SELECT complete('B', '08:32') \gset
SELECT pg_temp.fails_twice(format($$SELECT %s('C', '08:31')$$, step), '22023',
    step || ' before the taxi''s last drop-off')
FROM unnest('{pickup,complete}'::text[]) AS step;
SELECT is(cancel('queued', '08:40'), 'queued cancelled', 'a booking can be cancelled');
SELECT is(tick('12:00'), '', 'and then no tick assigns it');

SAVEPOINT undo;
SELECT pickup('C', '09:00') \gset
ROLLBACK TO undo;
SELECT is(ask('D', 1, 2, '08:40'), 'D assigned a 1 08:44 08:46 08:56', 'a rollback takes back a report');

\ir ../include/end.sql
