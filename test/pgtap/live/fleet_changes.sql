-- What becomes of a taxi's jobs when its row in td_fleet changes. See three_jobs() for the plan.
\ir ../include/begin.sql
\ir ../include/story.sql

-- Taxi b, in zone 3, stands by. The trips lie far back, so they move at their last request, 08:01.
CREATE FUNCTION after(change text) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    CALL three_jobs();
    INSERT INTO td_fleet VALUES ('b', 3);
    EXECUTE change;
    RETURN trips() || '; ' || coalesce(fleet(), '');
END
$$;
\set A_stays 'A assigned a 1 08:00 08:02 08:12, '
\set A_rides 'A picked_up a 1 08:00 08:02 08:12, '
\set all_stay :A_stays 'B assigned a 2 08:12 08:22 08:32, C assigned a 2 08:32 08:34 08:44; '
\set all_move 'A assigned b 3 08:01 08:21 08:31, B assigned b 2 08:31 08:41 08:51, C assigned b 2 08:51 08:53 09:03; '
\set two_move 'B assigned b 3 08:01 08:03 08:13, C assigned b 2 08:13 08:15 08:25; '

SELECT is(after(change), expected, what) FROM (VALUES
    ($$UPDATE td_fleet SET on_duty = false WHERE taxi_id = 'a'$$,
        :'all_move' || 'a 1 07:00 off, b 1 09:03', 'off duty: the jobs move, and the taxi is as before them'),
    ($$UPDATE td_fleet SET on_duty = false, zone_id = 2, free_at = t('12:00') WHERE taxi_id = 'a'$$,
        :'all_move' || 'a 2 12:00 off, b 1 09:03', 'unless the same UPDATE says otherwise'),
    ($$DELETE FROM td_fleet WHERE taxi_id = 'a'$$, :'all_move' || 'b 1 09:03', 'deleted'),
    ($$UPDATE td_fleet SET scenario = 'other' WHERE taxi_id = 'a'; DELETE FROM td_fleet WHERE scenario = 'other'$$,
        :'all_move' || 'b 1 09:03', 'moved to another scenario'),
    ($$UPDATE td_scenario SET max_wait = '1 min'; DELETE FROM td_fleet WHERE taxi_id = 'a'$$,
        :'all_move' || 'b 1 09:03', 'max_wait does not apply to a promised rider'),
    ($$SELECT pickup('A', '08:02'); UPDATE td_fleet SET on_duty = false WHERE taxi_id = 'a'$$,
        :'A_rides' || :'two_move' || 'a 2 08:12 off, b 1 08:25', 'off duty: a ride in progress goes on'),
    ($$SELECT pickup('A', '08:02'); DELETE FROM td_fleet WHERE taxi_id = 'a';
        SELECT tick('08:03'), complete('A', '08:14')$$,
        'A completed a 1 08:00 08:02 08:14, ' || :'two_move' || 'b 1 08:25', 'deleted: it can be completed'),
    ($$UPDATE td_fleet SET on_duty = false$$,
        'A queued, B queued, C queued; a 1 07:00 off, b 3 off', 'with no taxi left the jobs are queued'),
    ($$DELETE FROM td_fleet; SELECT tick('23:00')$$, 'A queued, B queued, C queued; ', 'and never rejected'),
    ($$SELECT pickup('A', '08:02'); TRUNCATE td_fleet$$, :'A_rides' || 'B queued, C queued; ', 'TRUNCATE'),
    ($$TRUNCATE td_fleet; INSERT INTO td_fleet VALUES ('b', 3); SELECT tick('08:01')$$,
        :'all_move' || 'b 1 09:03', 'a tick gives them to a new fleet'),
    ($$SELECT pickup('A', '08:02'); UPDATE td_fleet SET taxi_id = 'z' WHERE taxi_id = 'a'; SELECT cancel('B', '08:03')$$,
        'A picked_up z 1 08:00 08:02 08:12, B cancelled z, C assigned z 2 08:12 08:14 08:24; b 3, z 1 08:24',
        'a renamed taxi keeps its jobs'),
    ($$UPDATE td_fleet SET taxi_id = 'z', on_duty = false WHERE taxi_id = 'a'$$,
        :'all_move' || 'b 1 09:03, z 1 07:00 off', 'renamed and off duty at once'),
    ($$UPDATE td_fleet SET seats = 1, features = '{pet}', shift_start = t('08:00'), shift_end = t('08:35')$$,
        :'all_stay' || 'a 1 08:44, b 3', 'a change that leaves every job possible'),
    ($$UPDATE td_fleet SET zone_id = 3, free_at = t('09:00') WHERE taxi_id = 'a'$$,
        :'all_stay' || 'a 3 09:00, b 3', 'a plain UPDATE is taken at its word'),
    ($$UPDATE td_fleet SET zone_id = 3, free_at = t('09:00') WHERE taxi_id = 'a'; SELECT pickup('A', '08:02')$$,
        replace(:'all_stay', 'A assigned', 'A picked_up') || 'a 1 08:44, b 3', 'until the next report'),
    ($$UPDATE td_fleet SET shift_end = t('08:22') WHERE taxi_id = 'a'$$,
        :'A_stays' || 'B assigned b 3 08:01 08:03 08:13, C assigned a 2 08:12 08:14 08:24; a 1 08:24, b 2 08:13',
        'an earlier end of shift: a later job may come back'),
    ($$UPDATE td_fleet SET shift_start = t('10:00') WHERE taxi_id = 'a'$$,
        :'all_move' || 'a 1 07:00, b 1 09:03', 'a later start of shift')
) AS cases (change, expected, what);

CREATE FUNCTION after_refit(change text) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    CALL pg_temp.reset_town();
    INSERT INTO td_fleet (taxi_id, zone_id, seats, features) VALUES ('a', 1, 6, '{ramp}'), ('b', 3, 6, '{ramp}');
    PERFORM ask('A', 1, 1, '08:00'), ask('B', 1, 2, '08:00', NULL, 6, '{ramp}');
    EXECUTE format($q$UPDATE td_fleet SET %s WHERE taxi_id = 'a'$q$, change);
    RETURN trips() || '; ' || fleet();
END
$$;
SELECT is(after_refit(change),
    'A assigned a 1 08:00 08:02 08:04, B assigned b 3 08:00 08:20 08:30; a 1 08:04, b 2 08:30', change)
FROM unnest(ARRAY['seats = 5', $$features = '{pet}'$$]) AS change;
SELECT is(pg_temp.rows_of($$SELECT promised_wait, delay FROM td_trip_wait WHERE request_id = 'B'$$),
    '(00:06:00,00:14:00)', 'the first promise outlives the move');

CALL pg_temp.reset_town();
INSERT INTO td_fleet VALUES ('a', 1), ('b', 3);
SELECT ask('early', 3, 2, '08:00'), ask('late', 1, 2, '08:01') \gset
INSERT INTO td_fleet VALUES ('c', 2);
SET LOCAL enable_seqscan = off;  -- a comes first in the key
DELETE FROM td_fleet WHERE taxi_id < 'c';
RESET enable_seqscan;
SELECT is(trips(), 'early assigned c 2 08:01 08:11 08:21, late assigned c 2 08:21 08:31 08:41',
    'when taxis drop out together, the rider who has waited longest goes first');

CALL pg_temp.reset_town();
INSERT INTO td_fleet VALUES ('a', 1), ('b', 3);
SELECT FROM td_dispatch(td_request(1, 2, now() - interval '1 min', 'A')) \gset
DELETE FROM td_fleet WHERE taxi_id = 'a';
SELECT is((taxi_id, depart_at, wait), ('b'::text, now(), interval '21 min'), 'live, the jobs move at now()')
FROM td_trip;

SET client_min_messages = error;
SELECT is(after($$DELETE FROM td_zone WHERE zone_id = 2; DELETE FROM td_fleet WHERE taxi_id = 'a'$$),
    'A queued, B queued, C queued; b 3', 'a broken model does not keep a driver from going home');
SELECT is(num_nonnulls(taxi_id, taxi_zone, taxi_free_at, depart_at, pickup_at, dropoff_at, wait, idle), 0,
    'a queued job keeps nothing of its plan')
FROM td_trip WHERE request_id = 'B';
INSERT INTO td_zone VALUES (2);
SELECT is(tick('08:01') || '; ', :'all_move', 'once it is mended, a tick dispatches the jobs');

-- The same ids in two scenarios.
CALL three_jobs();
SET taxidispatch.scenario = 'other';
CALL three_jobs();
UPDATE td_fleet SET on_duty = false WHERE scenario = 'other';
RESET taxidispatch.scenario;
SELECT is(trips() || '; ', :'all_stay', 'another scenario''s taxi is another taxi');
UPDATE td_fleet SET on_duty = true;
SELECT FROM td_tick(t('08:01'), scenario => 'other') LIMIT 1 \gset
INSERT INTO td_fleet (taxi_id, zone_id, scenario) VALUES ('b', 3, 'default'), ('b', 3, 'other');
DELETE FROM td_fleet WHERE taxi_id = 'a';
SELECT is(pg_temp.rows_of('SELECT scenario, taxi_id, max(position) FROM td_taxi_queue GROUP BY 1, 2 ORDER BY 1'),
    '(default,b,3) (other,b,3)', 'one statement can span scenarios');

\ir ../include/end.sql
