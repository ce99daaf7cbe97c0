-- Shared rides when a taxi changes or drops out, and when a trip is deleted.
\ir ../include/begin.sql
\ir ../include/story.sql
\ir ../include/desk.sql
\ir ../include/shared.sql

CREATE FUNCTION after(change text) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    CALL one_aboard();
    EXECUTE change;
    RETURN trips() || '; ' || fleet();
END
$$;

\set as_planned 'A picked_up a 1 08:00 08:02 08:24, B assigned a 1 08:03 08:13 08:24; '
\set handed_on 'A picked_up a 1 08:00 08:02 08:23, B assigned b 3 08:02 08:12 08:23; '
SELECT is(after(change), expected, what) FROM (VALUES
    ('SELECT', :'as_planned' || 'a 3 08:24, b 3 07:00', 'the plan to begin with'),
    ($$UPDATE td_fleet SET on_duty = false WHERE taxi_id = 'a'$$, :'handed_on' || 'a 3 08:23 off, b 3 08:23',
        'off duty: the rider aboard goes on directly, and the other gets another taxi'),
    ($$DELETE FROM td_fleet WHERE taxi_id = 'a'$$, :'handed_on' || 'b 3 08:23', 'deleted'),
    ($$SELECT td_sync_fleet('SELECT ''b'' AS taxi_id, 3 AS zone_id')$$, :'handed_on' || 'b 3 08:23', 'left out of a sync'),
    ($$UPDATE td_fleet SET seats = 1 WHERE taxi_id = 'a'$$, :'handed_on' || 'a 3 08:23, b 3 08:23',
        'seats for each party, but not for both'),
    ($$UPDATE td_fleet SET seats = 2 WHERE taxi_id = 'a'$$, :'as_planned' || 'a 3 08:24, b 3 07:00', 'just enough seats'),
    ($$UPDATE td_fleet SET shift_end = t('08:10') WHERE taxi_id = 'a'$$, :'handed_on' || 'a 3 08:23, b 3 08:23',
        'a shift that ends before the pickup'),
    ($$INSERT INTO td_break (taxi_id, during) VALUES ('a', tstzrange(t('08:20'), t('09:00')))$$,
        :'handed_on' || 'a 3 08:23, b 3 08:23', 'a break, which the rider aboard outlasts'),
    ($$UPDATE td_fleet SET on_duty = false, zone_id = 2, free_at = t('12:00') WHERE taxi_id = 'a'$$,
        :'handed_on' || 'a 2 12:00 off, b 3 08:23', 'a place and a time that the statement sets stand'),
    ($$UPDATE td_fleet SET on_duty = false$$, 'A picked_up a 1 08:00 08:02 08:23, B queued; a 3 08:23 off, b 3 07:00 off',
        'with no taxi left the rider waits'),
    ($$UPDATE td_fleet SET taxi_id = 'c' WHERE taxi_id = 'a'$$,
        replace(:'as_planned', ' a ', ' c ') || 'b 3 07:00, c 3 08:24', 'a new id keeps the tour'),
    ($$DELETE FROM td_trip WHERE request_id = 'B'$$, 'A picked_up a 1 08:00 08:02 08:23; a 3 08:23, b 3 07:00',
        'deleting a trip takes its stops out'),
    ($$DELETE FROM td_trip WHERE request_id = 'A'$$, 'B assigned a 1 08:03 08:13 08:24; a 3 08:24, b 3 07:00',
        'also that of a rider aboard'),
    ($$SELECT pickup('B', '08:15'), td_amend('B', destination => 2, at => t('08:15')); DELETE FROM td_trip WHERE request_id = 'B'$$,
        'A picked_up a 1 08:00 08:02 08:26; a 3 08:26, b 3 07:00', 'and the taxi goes on from the last stop that it made')
) AS story (change, expected, what);

CALL two_riders();
DELETE FROM td_trip;
SELECT is(fleet(), 'a 1 07:00', 'deleting all of a tour puts the taxi back before it');
CALL two_riders();
TRUNCATE td_trip;
SELECT is(fleet(), 'a 1 07:00', 'and so does TRUNCATE');

CALL nested_riders();
DELETE FROM td_trip;
SELECT is(fleet(), 'a 1 07:00', 'also if its riders were to board together');
CALL nested_riders();
UPDATE td_fleet SET on_duty = false;
SELECT is(fleet(), 'a 1 07:00 off', 'and so does releasing them');

CALL two_riders();
SELECT is(ask('P', 3, 2, '08:01'), 'P assigned a 3 08:22 08:24 08:34', 'a private ride follows the tour');
SELECT is(share('C', 2, 1, '08:01'), 'C assigned a 2 08:34 08:36 08:46', 'and a shared one follows that');
DELETE FROM td_trip WHERE request_id = 'P';
SELECT is(trips('C') || ', ' || fleet(), 'C assigned a 3 08:22 08:32 08:42, a 1 08:42', 'which moves up when it is deleted');

CALL two_riders();
INSERT INTO td_fleet VALUES ('b', 1, t('07:00'));
UPDATE td_fleet SET on_duty = false WHERE taxi_id = 'a';
SELECT is(stops('b') || '; ' || fleet(), '+A 08:03 1, +B 08:13 2, -B 08:23 1, -A 08:23 0; a 1 07:00 off, b 3 08:23',
    'riders who lose their taxi share the next');

CALL two_riders();
INSERT INTO td_fleet VALUES ('b', 1, t('07:00'));
SELECT assign('A', 'a', '08:01'), assign('B', 'a', '08:01') \gset
UPDATE td_fleet SET on_duty = false WHERE taxi_id = 'a';
SELECT is(stops('b'), '+A 08:03 1, +B 08:13 2, -B 08:23 1, -A 08:23 0', 'also if they were pinned to it');

CALL pg_temp.reset_town();
INSERT INTO td_fleet VALUES ('a', 2, t('07:00'));
SELECT share('A', 1, 3, '08:00'), share('B', 1, 3, '08:00'), pickup('A', '08:10') \gset
UPDATE td_fleet SET on_duty = false;
SELECT is(stops(), '-A 08:30 0', 'a taxi that loses a rider at its halt goes on from there');

CALL one_aboard();
UPDATE td_fleet SET features = '{ramp}' WHERE taxi_id = 'a';
SELECT amend('B', '08:02', $$needs => '{ramp}'$$) \gset
UPDATE td_fleet SET features = CASE taxi_id WHEN 'b' THEN '{ramp}'::text[] ELSE '{}' END;
SELECT is(trips() || '; ', :'handed_on', 'a lost feature');

CALL one_aboard();
SELECT pickup('B', '08:13') \gset
UPDATE td_fleet SET on_duty = false WHERE taxi_id = 'a';
SELECT is(stops(), '-B 08:24 1, -A 08:24 0', 'after a breakdown the riders aboard are still the taxi''s');
SELECT count(*) FROM td_trip AS stranded, td_complete(stranded.request_id, t('08:15'), 2) AS ended,
    share(ended.request_id || '2', 2, stranded.destination, '08:15')
WHERE stranded.taxi_id = 'a' AND stranded.status = 'picked_up' \gset
SELECT is(trips('2') || '; ' || fleet(), 'A2 assigned b 3 08:15 08:25 08:36, B2 assigned b 3 08:15 08:25 08:36; a 2 08:15 off, b 3 08:36',
    'until their rides are ended there, and they call again');

CALL two_riders();
DELETE FROM td_trip;
SELECT share('A', 1, 3, '08:00'), pickup('A', '08:02'), share('B', 1, 2, '08:02'), pickup('B', '08:02') \gset
INSERT INTO td_break (taxi_id, during) VALUES ('a', tstzrange(t('08:05'), t('08:08')));
SELECT is(share('C', 1, 3, '08:02'), 'C assigned a 3 08:22 08:42 09:02', 'nobody joins a drive that runs into a break');

CALL two_riders();
DELETE FROM td_trip;
UPDATE td_scenario SET alighting_time = '1 minute';
SELECT share('A', 1, 2, '08:00', seats => 3), pickup('A', '08:02'), share('B', 2, 3, '08:02', seats => 3), tick('08:15') \gset
SELECT ok(b.pickup_at = a.dropoff_at AND a.dropoff_at > t('08:15'), 'a late taxi still sets a party down before the next takes its seats')
FROM td_trip AS a, td_trip AS b WHERE a.request_id = 'A' AND b.request_id = 'B';

CALL two_riders();
DELETE FROM td_trip;
SELECT share('A', 1, 2, '08:00'), share('B', 2, 3, '08:00') \gset
INSERT INTO td_fleet VALUES ('b', 2, t('07:00'));
SELECT book('C', 2, 3, '08:00', $$shared => true, taxi_id => 'b'$$), pickup('A', '08:02'), pickup('B', '08:13') \gset
UPDATE td_fleet SET on_duty = false WHERE taxi_id = 'b';
SELECT is(stops(), '+C 08:13 3, -A 08:13 2, -C 08:23 1, -B 08:23 0', 'a rider who is handed on at an earlier time moves no stop before the last report');

CALL one_aboard();
UPDATE td_scenario SET ping_timeout = '5 minutes';
UPDATE td_zone SET lon = (zone_id - 1) / 10.0, lat = 0;
SELECT td_ping('a', 0, 0, t('07:55')), td_ping('b', 0.2, 0, t('08:02')), tick('08:02') \gset
SELECT is(trips() || '; ', :'handed_on', 'a silent taxi keeps only the rider aboard');

CALL one_aboard();
UPDATE td_trip SET answer_by = t('08:03') WHERE request_id = 'B';
SELECT tick('08:03') \gset
SELECT is(trips() || '; ' || fleet(), 'A picked_up a 1 08:00 08:02 08:23, B assigned b 3 08:03 08:13 08:24; a 3 08:23, b 3 08:24',
    'an offer that lapses');

CALL one_aboard();
SET client_min_messages = error;
DELETE FROM td_speed;
UPDATE td_fleet SET on_duty = false WHERE taxi_id = 'a';
RESET client_min_messages;
SELECT is(trips() || '; ' || fleet(), 'A picked_up a 1 08:00 08:02 08:24, B queued; a 3 08:24 off, b 3 07:00',
    'with a broken model the driver still goes off duty, and nobody is lost');

CALL one_aboard();
CREATE ROLE td_shared_pruner;
GRANT SELECT, DELETE ON td_trip TO td_shared_pruner;
SET ROLE td_shared_pruner;
DELETE FROM td_trip WHERE request_id = 'B';
RESET ROLE;
SELECT is(stops(), '-A 08:23 0', 'the right to delete a trip is all that its repair takes');

CALL one_aboard();
DELETE FROM td_fleet WHERE taxi_id = 'b';
SELECT is(brief(d), 'R assigned a 3 08:24 08:26 08:47', 'a simulation starts a taxi where its tour ends')
FROM td_simulate(start_at => t('08:05'), end_at => t('09:00'), requests => $$SELECT 'R' AS request_id, 3 AS origin, 1 AS destination,
    t('08:05') AS requested_at, true AS shared$$) AS d;
SELECT td_copy_scenario(td_current_scenario(), 'copy') \gset
SELECT is((SELECT free_at FROM td_fleet WHERE scenario = 'copy' AND taxi_id = 'a'), t('08:24'), 'and so does a copy');
SELECT is_empty($$SELECT * FROM td_check() WHERE severity = 'error' OR table_name = 'td_trip'$$, 'td_check has nothing against rides that overlap');

\ir ../include/end.sql
