-- td_taxi_states and td_alerts, and the views over them.
\ir ../include/begin.sql
\ir ../include/story.sql

-- 'a fetching 0.05 A B': each taxi's state, longitude, job and next job.
CREATE FUNCTION states(at time) RETURNS text LANGUAGE sql AS $$
    SELECT string_agg(concat_ws(' ', taxi_id, state, round(lon::numeric, 2), request_id, next_request_id), ', ')
    FROM td_taxi_states(t(at))
$$;
CREATE FUNCTION alerts(at time, tolerance interval DEFAULT '5 minutes') RETURNS text LANGUAGE sql AS $$
    SELECT coalesce(string_agg(concat_ws(' ', problem, request_id, taxi_id, to_char(due_at, 'HH24:MI'),
        to_char(delay, 'MI')), ', ' ORDER BY problem, request_id, taxi_id), '')
    FROM td_alerts(t(at), tolerance)
$$;
CREATE FUNCTION say(id text, step text, at time) RETURNS text
LANGUAGE sql AS $$ SELECT status FROM td_report(id, 'a', step, t(at)) $$;

CALL town_with_points();
INSERT INTO td_fleet (taxi_id, zone_id, free_at, on_duty, shift_start) VALUES
    ('a', 1, NULL, true, NULL), ('b', 1, t('09:00'), true, NULL), ('c', 1, NULL, false, NULL),
    ('d', 1, NULL, true, t('09:00')), ('e', 1, NULL, true, NULL), ('f', 2, t('08:05'), true, NULL);
INSERT INTO td_break VALUES ('e', tstzrange(t('08:00'), t('08:30')));
INSERT INTO td_move VALUES ('f', 1, 2, t('07:55'), t('08:05'));
SELECT is(states('08:00'), 'a idle, b busy, c off_duty, d off_duty, e on_break, f moving', 'taxis without jobs');
SELECT is(states('09:00'), 'a idle, b idle, c off_duty, d idle, e idle, f idle', 'and an hour later');
SELECT is(alerts('08:00'), '', 'none needs attention');
DELETE FROM td_break;

CALL town_with_points();
INSERT INTO td_fleet (taxi_id, lon, lat) VALUES ('a', 0, 0);
SELECT ride('A', 0.1, 0.2, '08:00'), ride('B', 0.2, 0.1, '08:00'), row_versions() AS before \gset
SELECT is(states('08:05'), 'a fetching 0.05 A B', 'half way to the rider');
SELECT is(states('08:12'), 'a carrying 0.12 A B', 'a driver who makes no reports goes by the plan');
SELECT is(alerts('08:19'), '', 'and is never late');
SELECT is(row_versions(), :'before', 'looking writes nothing');

CALL town_with_points();
UPDATE td_scenario SET offer_timeout = '2 minutes';
INSERT INTO td_fleet (taxi_id, lon, lat) VALUES ('a', 0, 0);
SELECT ride('A', 0.1, 0.2, '08:00') \gset
SELECT is(states('08:01'), 'a offered 0.00 A', 'a driver has not left for an offer');
SELECT is(alerts('08:00:59') || '/' || alerts('08:01'), '/unanswered A a 08:02', 'which is unanswered at half time');
SELECT say('A', 'accepted', '08:00') \gset
SELECT is(alerts('08:15') || '/' || alerts('08:16'), '/late A a 08:10 06', 'one who accepted and has not arrived is late');
SELECT is(alerts('08:11', '0'), 'late A a 08:10 01', 'sooner with less tolerance');
SELECT say('A', 'arrived', '08:16') \gset
SELECT is(states('08:17') || alerts('08:17'), 'a waiting 0.10 A', 'until they are there');
SELECT say('A', 'picked_up', '08:18') \gset
SELECT is(states('08:23'), 'a carrying 0.15 A', 'with the rider');

CALL three_jobs();
SELECT pickup('A', '08:02') \gset
SELECT matches(alerts('08:20'), '^late B a 08:22 (09|1\d), late C a 08:34 (09|1\d)$',
    'a ride that is eight minutes overdue makes the next ones late, before any tick');

CALL town_with_points();
UPDATE td_scenario SET ping_timeout = '1 minute';
INSERT INTO td_fleet (taxi_id, zone_id, on_duty) VALUES ('a', 1, true), ('b', 1, true), ('c', 1, false);
SELECT td_ping('a', 0.02, 0, t('08:00')) \gset
SELECT is(states('08:01'), 'a idle 0.02, b silent, c off_duty', 'a taxi is where it pinged');
SELECT is(states('08:03'), 'a silent 0.02, b silent, c off_duty', 'also when it falls silent');
SELECT is(alerts('08:03'), 'silent a 08:01 02, silent b', 'which needs attention');

CALL town_with_points();
INSERT INTO td_fleet VALUES ('a', 1);
SELECT ask('A', 1, 2, '08:00', '12:00') \gset
SELECT is(alerts('08:00'), '', 'a booking that a taxi can keep');
SELECT ask('B', 1, 2, '08:00', '12:00'), ask('C', 1, 2, '08:00', '14:00') \gset
SELECT is(alerts('08:00'), 'booking_at_risk A 12:00, booking_at_risk B 12:00', 'two that need the same taxi');
SELECT is(alerts('12:06'), 'queued A 12:00 06, queued B 12:00 06', 'riders who still have none');

SELECT is(pg_temp.rows_of('SELECT taxi_id, state, scenario FROM td_taxi_state'), '(a,idle,default)', 'the view of taxis');
SELECT is(pg_temp.rows_of('SELECT DISTINCT problem, scenario FROM td_alert'), '(queued,default)', 'the view of alerts');
SELECT throws_ok($$SELECT td_alerts(now(), '-1 s')$$, '22023', NULL, 'a negative tolerance');
SELECT throws_ok('SELECT td_taxi_states(NULL)', '22004', NULL, 'no time');

\ir ../include/end.sql
