-- td_events: which changes give which events, and cursors, pruning and rights.
\ir ../include/begin.sql
\ir ../include/story.sql

CREATE TABLE reader (place text);

-- 'A offered a, A withdrawn a declined': the events since the last call.
CREATE FUNCTION news() RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    event record;
    seen text;
BEGIN
    FOR event IN SELECT * FROM td_events((TABLE reader)) LOOP
        seen := concat_ws(', ', seen, concat_ws(' ', event.request_id, event.kind, event.taxi_id, event.reason));
        UPDATE reader SET place = event.cursor;
    END LOOP;
    ASSERT NOT EXISTS (
        SELECT FROM td_trip AS trip JOIN (
            SELECT DISTINCT ON (request_id) * FROM td_events() ORDER BY request_id, event_id DESC
        ) AS last USING (request_id)
        WHERE (trip.status, trip.taxi_id) IS DISTINCT FROM (last.status, last.taxi_id)), 'the replay differs';
    RETURN coalesce(seen, '');
END
$$;

CREATE PROCEDURE new_day() LANGUAGE sql AS $$
    SELECT td_drop_scenario() FROM td_scenario;
    CALL town_with_points();
    UPDATE td_scenario SET keep_events = true, policy = 'nearest';
    INSERT INTO td_fleet VALUES ('a', 1), ('b', 3);
    DELETE FROM reader;
    INSERT INTO reader VALUES (NULL);
$$;

CREATE FUNCTION say(id text, taxi text, step text, at time) RETURNS text
LANGUAGE sql AS $$ SELECT status FROM td_report(id, taxi, step, t(at)) $$;

CALL three_jobs();
SELECT is(count(*), 0::bigint, 'nothing is kept by default') FROM td_event;

CALL new_day();
UPDATE td_scenario SET offer_timeout = '1 minute';
SELECT FROM td_dispatch_ride(origin => 1, destination => 1, via => '[{"zone": 2}]',
    requested_at => t('08:00'), request_id => 'A') \gset
SELECT is(news(), 'A offered a', 'an offer');
SELECT is(answer_by, t('08:01'), 'says when it lapses') FROM td_events();
SELECT say('A', 'a', 'declined', '08:00') \gset
SELECT is(news(), 'A withdrawn a declined, A offered b', 'a decline');
SELECT say('A', 'b', 'accepted', '08:00'), say('A', 'b', 'accepted', '08:00'), say('A', 'b', 'arrived', '08:20'),
    say('A', 'b', 'picked_up', '08:21'), say('A', 'b', 'stopped', '08:31'), say('A', 'b', 'completed', '08:41') \gset
SELECT is(news(), 'A accepted b, A arrived b, A picked_up b, A stopped b, A completed b', 'each step, once');
SELECT ask('B', 1, 2, '09:00'), tick('09:01'), tick('09:02') \gset
SELECT matches(news(), '^B offered (.), B withdrawn \1 declined, B offered (.), B withdrawn \2 declined, B rejected declined$',
    'time-outs');

CALL new_day();
SELECT ask('A', 1, 2, '08:00'), ask('no', 1, 2, '08:00', seats => 9), ask('later', 1, 2, '08:00', '12:00') \gset
SELECT is(news(), 'A assigned a, no rejected seats, later queued', 'the three answers to a call');
SELECT ask('A', 1, 2, '08:00') \gset
SELECT is(news(), '', 'a retry is no news');
UPDATE td_fleet SET on_duty = false WHERE taxi_id = 'a';
SELECT is(news(), 'A withdrawn a released, A queued, A assigned b', 'going off duty');
UPDATE td_fleet SET taxi_id = 'c' WHERE taxi_id = 'b';
SELECT is(news(), 'A withdrawn b reassigned, A assigned c', 'a new name for the taxi');
UPDATE td_trip SET seats = 2 WHERE request_id = 'later';
SELECT cancel('later', '08:01') \gset
SELECT is(news(), 'later amended, later cancelled', 'an amendment, and a cancellation');
DELETE FROM td_fleet WHERE taxi_id = 'c';
SELECT is(news(), 'A withdrawn c released, A queued', 'deleting the last taxi');
UPDATE td_scenario SET give_up_after = '10 minutes';
SELECT tick('08:30') \gset
SELECT is(news(), 'A expired expired', 'giving up');

CALL new_day();
UPDATE td_scenario SET ping_timeout = '1 minute';
SELECT ask('A', 2, 1, '08:00') FROM td_ping('a', 0.01, 0, t('08:00')) \gset
SELECT tick('08:02') FROM td_ping('b', 0.2, 0, t('08:02')) \gset
SELECT is(news(), 'A assigned a, A withdrawn a reassigned, A assigned b', 'silence');

CALL new_day();
SELECT ask('A', 1, 2, '08:00'), news() \gset
SELECT FROM td_assign('A', 'b', t('08:00')) \gset
SELECT is(news(), 'A withdrawn a reassigned, A assigned b', 'a dispatcher overrules');
SELECT FROM td_dispatch_ride(origin => 3, destination => 2, requested_at => t('08:00'), request_id => 'B', taxi_id => 'a') \gset
SELECT FROM td_amend('B', seats => 2, at => t('08:00')) \gset
SELECT is(news(), 'B queued, B assigned a, B amended a', 'a ride for a chosen taxi is queued first');

CALL new_day();
SELECT ask('A', 1, 2, '08:00'), ask('B', 3, 2, '08:00'), ask('done', 2, 1, '08:00', seats => 9), news() \gset
DELETE FROM td_trip WHERE request_id IN ('A', 'done');
SELECT is(news(), 'A withdrawn a deleted, A deleted', 'deleting is news only of an open trip');
TRUNCATE td_trip;
SELECT is(news(), 'B withdrawn b deleted, B deleted', 'and so is TRUNCATE');

-- B's pickup is first promised for 08:14.
CALL new_day();
DELETE FROM td_fleet WHERE taxi_id = 'b';
SELECT ask('A', 1, 2, '08:00'), ask('B', 2, 1, '08:00'), news(), pickup('A', '08:04') \gset
SELECT is(news(), 'A picked_up a', 'two minutes are no slip');
SELECT complete('A', '08:15') \gset
SELECT is(news(), 'A completed a, B slipped a', 'but one more adds up to one');
SELECT is(pickup_at, t('08:17'), 'with the new time') FROM td_events() WHERE kind = 'slipped';
SELECT FROM td_correct('A', 'completed', t('08:14')) \gset
SELECT is(news(), 'A corrected a', 'a correction');
SELECT FROM td_take_back('A', 'completed', t('08:14')) \gset
SELECT is(news(), 'A corrected a', 'and a step that is taken back');

CALL new_day();
SELECT FROM td_dispatch_ride(origin => 1, destination => 3, shared => true, requested_at => t('08:00'), request_id => 'A') \gset
SELECT pickup('A', '08:02'), complete('A', '08:04'), news() \gset
INSERT INTO td_break VALUES ('a', tstzrange(t('08:10'), t('10:00')));
SELECT FROM td_take_back('A', 'arrived', t('08:05')) \gset
SELECT is(news(), 'A withdrawn a released, A queued, A assigned b',
    'a finished trip that is taken back, and would now run into its driver''s break, is withdrawn from it');

CALL new_day();
INSERT INTO td_demand_rate (requests_per_hour) VALUES (30);
INSERT INTO td_demand (origin, destination) VALUES (1, 2);
UPDATE td_fleet SET zone_id = 3;
SELECT count(*) AS moves FROM td_tick(t('08:00'), 'auto(reposition=on)') \gset
SELECT cmp_ok(:moves, '>', 0, 'a tick moves taxis');
SELECT bag_eq($$SELECT taxi_id, destination, dropoff_at FROM td_events() WHERE kind = 'move'$$,
    'SELECT taxi_id, destination, arrive_at FROM td_move', 'and each move is an event');
SELECT news(), ask('A', 3, 2, '08:01') \gset
SELECT matches(news(), 'move_ended', 'as is its early end');

-- The trigger on A's row cancels B before B's own change of that statement is announced.
CALL new_day();
SELECT ask('A', 1, 2, '08:00', '12:00'), ask('B', 1, 2, '08:00', '12:00'), news() \gset
CREATE FUNCTION cancel_other() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    PERFORM cancel('B', '08:01');
    RETURN NULL;
END
$$;
CREATE TRIGGER cancel_other AFTER UPDATE ON td_trip FOR EACH ROW WHEN (NEW.request_id = 'A')
EXECUTE FUNCTION cancel_other();
UPDATE td_trip SET seats = 2;
SELECT is(news(), 'A amended, B cancelled, B amended', 'a user''s trigger does not set the feed back');
DROP TRIGGER cancel_other ON td_trip;

SAVEPOINT undone;
SELECT cancel('A', '08:02') \gset
ROLLBACK TO undone;
SELECT is(news(), '', 'what is rolled back is no event');

SELECT cursor AS first FROM td_events() LIMIT 1 \gset
SELECT is(td_prune_events('-infinity'), 0::bigint, 'pruning keeps what is newer');
SELECT is(td_prune_events((SELECT recorded_at FROM td_events() OFFSET 2 LIMIT 1)), 2::bigint, 'and deletes the rest');
SELECT throws_like(format('SELECT td_events(%L)', :'first'), '%have been pruned', 'a reader that missed some is told');
SELECT is(count(*), 3::bigint, 'a new one starts at what is kept') FROM td_events();
SELECT td_prune_events('infinity'), cancel('A', '08:02') \gset
SELECT is(news(), 'A cancelled', 'one that had read them all goes on');

SELECT throws_ok(format('SELECT td_events(%L)', bad), '22023', NULL, format('"%s" is no cursor', bad))
FROM unnest(ARRAY['', 'x', '-1', '5,', '5,2-1:0', '5,1-2:5', '5,1-3:0,2-4:0', '5,1-2', repeat('9', 19)]) AS bad;
SELECT throws_ok($$SELECT td_events('999999999')$$, '55000', NULL, 'nor is one from the future');
SELECT throws_ok($$SELECT td_events(NULL, 'nowhere')$$, '42704', NULL, 'an unknown scenario');
SELECT td_copy_scenario('default', 'other') \gset
SELECT throws_ok($$SELECT td_events((TABLE reader), 'other')$$, '55000', NULL, 'a cursor belongs to its scenario');
SELECT td_drop_scenario('other') \gset

CREATE ROLE regress_td_desk;
GRANT ALL ON reader TO regress_td_desk;
GRANT SELECT ON td_scenario, td_zone, td_od, td_speed, td_od_time, td_traffic, td_demand_rate, td_demand, td_fleet
TO regress_td_desk;
SET ROLE regress_td_desk;
SELECT throws_ok('SELECT td_events()', '42501', NULL, 'reading takes the right to td_trip');
RESET ROLE;
GRANT SELECT, INSERT, UPDATE ON td_trip, td_fleet TO regress_td_desk;
SET ROLE regress_td_desk;
SELECT ask('C', 1, 2, '08:03') \gset
SELECT is(news(), 'C assigned a', 'and neither that nor writing takes a new grant');
SELECT throws_ok('SELECT td_prune_events(now())', '42501', NULL, 'pruning takes the right to delete trips');
RESET ROLE;
ALTER TABLE td_trip ENABLE ROW LEVEL SECURITY;
CREATE POLICY own ON td_trip USING (taxi_id = 'b');
SET ROLE regress_td_desk;
SELECT throws_ok('SELECT td_events()', '42501', NULL, 'a role that sees only some trips gets no events');
RESET ROLE;

CALL new_day();
SELECT is((SELECT count(*) FROM td_event) + (SELECT count(*) FROM _td_event_pruned), 0::bigint,
    'dropping a scenario drops its events');
SELECT ask('A', 1, 2, '08:00', '12:00') \gset
INSERT INTO td_trip (request_id, status, origin, destination, requested_at)
SELECT n, 'cancelled', 1, 2, t('08:00') FROM generate_series(1, 10000) AS n;
SELECT is(count(*), 1::bigint, 'rows that are loaded by hand are no events') FROM td_event;
UPDATE td_trip SET seats = 2;
SELECT is(count(*), 10000::bigint, 'a call gives so many rows') FROM td_events();
SELECT is(count(*), 2::bigint, 'and the next one the rest') FROM td_events((SELECT cursor FROM td_events() OFFSET 9999));

\ir ../include/end.sql
