-- A driver's steps. In the town a drive takes 2 minutes within a zone, and 10 to the next.
\ir ../include/begin.sql
\ir ../include/story.sql

CREATE FUNCTION steps(id text) RETURNS text LANGUAGE sql AS $$
    SELECT concat_ws(' ', to_char(accepted_at, 'HH24:MI'), to_char(arrived_at, 'HH24:MI'), via_done)
    FROM td_trip WHERE request_id = id
$$;

CALL three_jobs();
SELECT is(report('A', 'a', 'accepted', '08:01'), 'A assigned a 1 08:00 08:02 08:12', 'accepting an order changes no time');
SELECT is(report('A', 'a', 'arrived', '08:03'), 'A assigned a 1 08:00 08:03 08:13', 'an arrival is the earliest pickup');
SELECT is(trips('B'), 'B assigned a 2 08:13 08:23 08:33', 'and the later jobs follow');
SELECT is(report('A', 'a', 'picked_up', '08:07'), 'A picked_up a 1 08:00 08:07 08:17', 'the rider comes');
SELECT is(pickup_at - arrived_at, '4 minutes', 'after a wait that can be charged') FROM td_trip WHERE request_id = 'A';
SELECT throws_ok($$SELECT report('B', 'a', 'arrived', '08:10')$$, '55000',
    'cannot arrive for request "B": taxi "a" is still carrying request "A"', 'one party at a time');
SELECT throws_ok(format($$SELECT report('A', 'a', %L, '08:10')$$, step), '55000', NULL, step || ' is too late with a rider on board')
FROM unnest('{declined,no_show}'::text[]) AS step;
SELECT throws_ok($$SELECT report('A', 'a', 'stopped', '08:10')$$, '55000', 'request "A" has no stops on the way');
SELECT is(report('A', 'a', 'completed', '08:18') || ', ' || steps('A'), 'A completed a 1 08:00 08:07 08:18, 08:01 08:03 0',
    'each step keeps its time');
SELECT row_versions() AS before \gset
SELECT is(report('A', 'a', step, '08:30'), 'A completed a 1 08:00 08:07 08:18', 'a late repeat of ' || step)
FROM unnest('{accepted,arrived,picked_up,stopped,completed}'::text[]) AS step;
SELECT is(row_versions(), :'before', 'writes nothing');
SELECT is(report('B', 'a', 'completed', '08:40') || ', ' || steps('B'), 'B completed a 2 08:18 08:28 08:40, 08:28 08:28 0',
    'a later step implies the earlier ones, as planned');

SELECT throws_ok($$SELECT report('C', 'b', 'picked_up', '08:42')$$, '55000',
    'taxi "b" cannot pick up request "C": taxi "a" has it', 'only its driver reports on a job');
SELECT throws_ok($$SELECT report('A', 'b', 'completed', '08:42')$$, '55000', NULL, 'even one that is over');
SELECT throws_ok($$SELECT report('C', 'a', 'cancelled', '08:42')$$, '22023', 'unknown step "cancelled"');
SELECT throws_ok($$SELECT report('C', NULL, 'arrived', '08:42')$$, '22004', NULL, 'a report names its driver');
SELECT throws_ok($$SELECT td_report('C', 'a', 'arrived', t('08:42'), 0.1)$$, '22004', NULL, 'half a point is refused');

-- No-shows.
CALL three_jobs();
SELECT is(report('A', 'a', 'no_show', '08:06') || ', ' || trips('B'), 'A cancelled no_show a, B assigned a 1 08:06 08:26 08:36',
    'a no-show leaves the taxi at the pickup');
SELECT is(report('A', 'a', step, '08:09'), 'A cancelled no_show a', 'and is the answer to a repeat of ' || step)
FROM unnest('{accepted,arrived,no_show}'::text[]) AS step;
SELECT throws_ok($$SELECT report('A', 'a', 'picked_up', '08:09')$$, '55000', NULL, 'but takes no rider');
CALL pg_temp.reset_town();
INSERT INTO td_fleet VALUES ('a', 1);
SELECT ask('A', 2, 1, '08:00', '08:12') \gset
SELECT is(report('A', 'a', 'arrived', '08:09'), 'A assigned a 1 08:00 08:12 08:22', 'an early taxi waits for a booking');
SELECT throws_ok($$SELECT report('A', 'a', 'no_show', '08:11')$$, '22023', NULL, 'whose rider is not missing before their time');

-- A taxi that waits at the kerb is not taken to have left as planned.
CALL pg_temp.reset_town();
INSERT INTO td_fleet VALUES ('a', 1);
SELECT ask('A', 1, 2, '08:00'), report('A', 'a', 'arrived', '08:02') \gset
SAVEPOINT waiting;
SELECT ask('B', 2, 1, '08:20') AS answer \gset
ROLLBACK TO waiting;
SELECT is(:'answer'::text, 'B assigned a 2 08:30 08:32 08:42', 'a new call counts the whole ride that is still to come');
SELECT is(tick('08:20'), 'A assigned a 1 08:00 08:20 08:30', 'and so does a tick');
SELECT ask('B', 1, 1, '08:20'), report('B', 'a', 'arrived', '08:21') \gset
SELECT is(steps('A'), '08:02 0', 'a taxi waits for one rider only');

-- B would end at 08:24, just before the break.
CALL pg_temp.reset_town();
INSERT INTO td_fleet VALUES ('a', 1);
INSERT INTO td_break VALUES ('a', tstzrange(t('08:25'), t('09:25')));
SELECT ask('A', 1, 2, '08:00'), ask('B', 2, 1, '08:00') \gset
INSERT INTO td_fleet VALUES ('b', 3);
SELECT report('A', 'a', 'picked_up', '08:05') \gset
SELECT is(trips('B') || ', ' || fleet(), 'B assigned b 3 08:05 08:15 08:25, a 2 08:15, b 1 08:25',
    'a job that a delay strands behind a break is dispatched again');
DELETE FROM td_break;

-- Points: 0.01 degrees of longitude is a minute.
CALL town_with_points();
INSERT INTO td_fleet (taxi_id, lon, lat) VALUES ('a', 0.01, 0);
SELECT ride('A', 0.03, 0.2, '08:00'), ride('B', 0.18, 0.11, '08:00') \gset
SELECT report('A', 'a', 'picked_up', '08:02', 0.03) \gset
SELECT is((lon, at), (0.03::float8, t('08:02')), 'a report''s point is a ping') FROM td_position;
SELECT throws_ok($$SELECT report('A', 'a', 'completed', '08:11', 40)$$, '22023', NULL, 'a ride cannot end outside the city');
SELECT is(report('A', 'a', 'completed', '08:11', 0.12) || ', ' || trips('B'),
    'A completed a 1 08:00 08:02 08:11, B assigned a 2 08:11 08:17 08:24', 'a ride that ends early leaves the taxi there');
SELECT report('A', 'a', 'completed', '08:12', 0.13) \gset
SELECT is((dropoff_zone, dropoff_lon, dropoff_lat)::text, '(2,0.12,0)', 'and the first point stands') FROM td_trip WHERE request_id = 'A';

-- Stops at 0.08 for 4 minutes and at 0.14 for 2, on a ride from 0.02 to 0.2.
CALL town_with_points();
INSERT INTO td_fleet (taxi_id, lon, lat) VALUES ('a', 0.01, 0);
SELECT ride('A', 0.02, 0.2, '08:00') \gset
UPDATE td_trip SET via = '[{"lon": 0.08, "lat": 0, "wait": "4 minutes"}, {"lon": 0.14, "lat": 0, "wait": "2 minutes"}]';
SELECT is(report('A', 'a', 'stopped', '08:10'), 'A picked_up a 1 08:00 08:01 08:28', 'a stop implies the pickup, and times the rest');
SELECT is(report('A', 'a', 'stopped', at, lon) || ', ' || steps('A'), 'A picked_up a 1 08:00 08:01 08:28, 08:01 08:01 1', 'a repeat: ' || why)
FROM (VALUES ('08:10'::time, NULL::float8, 'at the same time'), ('08:14', NULL, 'too soon for the next stop'),
    ('08:19', 0.08, 'from the same place')) AS repeat (at, lon, why);
SAVEPOINT one_stop;
SELECT report('A', 'a', 'stopped', '08:14', 0.14) AS answer \gset
ROLLBACK TO one_stop;
SELECT is(:'answer'::text, 'A picked_up a 1 08:00 08:01 08:22', 'a point tells the next stop');
SELECT is(report('A', 'a', 'stopped', '08:19'), 'A picked_up a 1 08:00 08:01 08:27', 'and so does the time');
SELECT is(report('A', 'a', 'stopped', '08:26') || ', ' || steps('A'), 'A picked_up a 1 08:00 08:01 08:27, 08:01 08:01 2', 'there is no third');
SELECT is(ride('B', 0.2, 0.11, '08:30'), 'B assigned a 3 08:36 08:36 08:45', 'an overdue ride has its last leg to go');

\ir ../include/end.sql
