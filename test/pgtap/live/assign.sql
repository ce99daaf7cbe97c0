-- td_assign.
\ir ../include/begin.sql
\ir ../include/story.sql
\ir ../include/desk.sql

CALL three_jobs();
INSERT INTO td_fleet VALUES ('b', 3, t('07:00'));
SELECT is(assign('B', 'b', '08:01'), 'B assigned b 3 08:01 08:03 08:13', 'a job goes to the chosen taxi');
SELECT is(trips('[AC]'), 'A assigned a 1 08:00 08:02 08:12, C assigned a 2 08:12 08:14 08:24', 'its old taxi''s jobs close up');
SELECT is(fleet(), 'a 1 08:24, b 2 08:13', 'and both taxis'' rows follow');
SELECT row_versions() AS before \gset
SELECT is(assign('B', 'b', '08:02'), 'B assigned b 3 08:01 08:03 08:13', 'a repeat gives the trip');
SELECT is(row_versions(), :'before', 'and writes nothing');
SELECT is(assign('C', 'a', '08:02'), 'C assigned a 2 08:12 08:14 08:24', 'a job that has the taxi keeps its place');
SELECT is(string_agg(concat(request_id, pinned_to), ' ' ORDER BY request_id), 'A Bb Ca', 'and is pinned too') FROM td_trip;
SELECT pickup('B', '08:03'), cancel('C', '08:03') \gset
SELECT is(assign('B', 'b', '08:04'), 'B picked_up b 3 08:01 08:03 08:13', 'a late repeat does no harm');
SELECT throws_ok(call, code, NULL, call) FROM (VALUES
    ($$SELECT assign('B', 'a', '08:04')$$, '55000'), ($$SELECT assign('C', 'a', '08:04')$$, '55000'),
    ($$SELECT assign('Z', 'a', '08:04')$$, '42704'), ($$SELECT assign('A', 'z', '08:04')$$, '42704'),
    ($$SELECT assign(NULL, 'a', '08:04')$$, '22004'), ($$SELECT assign('A', 'b', NULL)$$, '22004'),
    ($$SELECT assign('A', 'b', '07:59')$$, '22023'), ($$SELECT td_assign('A', 'b', '2204-01-01')$$, '22023')) AS bad (call, code);

CALL two_taxis();
UPDATE td_scenario SET max_wait = '10 min', policy = 'nearest(reassign=on)';
UPDATE td_fleet SET free_at = t('08:05');
SELECT ask('A', 1, 2, '08:00'), ask('B', 3, 2, '08:00') \gset
SELECT is(assign('B', 'a', '08:00'), 'B assigned a 1 08:05 08:25 08:35', 'max_wait is overruled');
SELECT is(trips('A'), 'A assigned b 3 08:05 08:25 08:35', 'the displaced job is dispatched again');
SELECT tick('08:00') \gset
SELECT is(taxi_id, 'a', 'a tick leaves the pinned job where it is') FROM td_trip WHERE request_id = 'B';
SELECT assign('B', NULL, '08:00'), tick('08:00') \gset
SELECT is(trips(), 'A assigned a 1 08:05 08:07 08:17, B assigned b 3 08:05 08:07 08:17', 'and moves it once the pin is lifted');

CALL three_jobs();
INSERT INTO td_fleet VALUES ('b', 3, t('07:00'));
SELECT ask('D', 3, 3, '08:03'), pickup('A', '08:02'), assign('B', 'a', '08:03') \gset
SELECT is(assign('D', 'a', '08:03'), 'D assigned a 2 08:32 08:42 08:44', 'a rider on board and an earlier pin go first');

CALL two_taxis();
INSERT INTO td_fleet (taxi_id, zone_id, seats, features, on_duty, shift_end) VALUES
    ('small', 1, 1, '{ramp}', true, NULL), ('off', 1, 4, '{ramp}', false, NULL), ('done', 3, 4, '{ramp}', true, t('08:10'));
UPDATE td_fleet SET features = '{ramp}' WHERE taxi_id = 'a';
SELECT ask('A', 1, 2, '08:00', NULL, 2, '{ramp}'), ask('B', 3, 3, '08:00'), trips() AS before \gset
SELECT throws_like(format($$SELECT assign('A', %L, '08:00')$$, taxi), message, 'refused: ' || taxi)
FROM (VALUES ('small', '%(seats)'), ('b', '%(needs)'), ('off', '%off duty%'), ('done', '%(shift)')) AS unfit (taxi, message);
SELECT is(trips(), :'before', 'a refusal changes nothing');

CALL two_taxis();
UPDATE td_scenario SET offer_timeout = '30 s', give_up_after = '1 min';
SELECT ask('A', 1, 2, '08:00'), report('A', 'a', 'declined', '08:00'), report('A', 'b', 'accepted', '08:00') \gset
SELECT is(assign('A', 'a', '08:05'), 'A assigned a 1 08:05 08:07 08:17', 'a decline and give_up_after are overruled');
SELECT is(concat_ws(' ', answer_by::time, accepted_at, declined_by), '08:05:30', 'it is a new offer') FROM td_trip;
SELECT report('A', 'a', 'arrived', '08:06') \gset
SELECT throws_ok($$SELECT assign('A', 'b', '08:07')$$, '55000', NULL, 'a job whose taxi has arrived has begun');

CALL two_taxis();
SELECT ask('A', 1, 2, '08:00', '10:00') \gset
SELECT is(assign('A', 'b', '08:01'), 'A queued', 'a far booking stays queued');
SELECT is(ticks('09:00', '10:00'), '09:35: A assigned b 3 09:35 10:00 10:10', 'until its own taxi must set off');

CALL two_taxis();
SELECT ask('A', 1, 2, '08:00') \gset
SELECT is(assign('A', 'b', '08:30'), 'A assigned b 3 08:30 08:50 09:00', 'a job that is over only by its plan can be given to another');

CALL two_taxis();
UPDATE td_scenario SET policy = 'batch';
SELECT ask('A', 1, 2, '08:00') \gset
SELECT is(assign('A', 'b', '08:00'), 'A assigned b 3 08:00 08:20 08:30', 'a call need not wait for the tick');

\ir ../include/end.sql
