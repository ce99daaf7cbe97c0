-- Shared rides at the dispatcher's desk: assigning, amending, correcting, and the screen.
\ir ../include/begin.sql
\ir ../include/story.sql
\ir ../include/desk.sql
\ir ../include/shared.sql

CREATE FUNCTION take_back(id text, step text, at time) RETURNS text
LANGUAGE sql AS $$ SELECT brief(d) FROM td_take_back(id, step, t(at)) AS d $$;
CREATE FUNCTION correct(id text, step text, at time) RETURNS text
LANGUAGE sql AS $$ SELECT brief(d) FROM td_correct(id, step, t(at)) AS d $$;

CALL one_aboard();
SELECT is(assign('B', 'b', '08:02'), 'B assigned b 3 08:02 08:12 08:23', 'a shared job is given to another taxi');
SELECT is(stops() || '; ' || fleet(), '-A 08:23 0; a 3 08:23, b 3 08:23', 'and its stops leave the tour');
SELECT is(assign('B', 'a', '08:02'), 'B assigned a 1 08:03 08:13 08:24', 'given back, it joins the rider aboard');
UPDATE td_fleet SET on_duty = false WHERE taxi_id = 'b';
SELECT throws_like($$SELECT assign('B', 'b', '08:02')$$, '%it is off duty%', 'a taxi that cannot come refuses it');

CALL one_aboard();
SELECT ask('P', 3, 2, '08:02') \gset
SELECT is(assign('P', 'a', '08:02'), 'P assigned a 3 08:23 08:25 08:36', 'a private job waits until the taxi is empty');
SELECT is(stops(), '-A 08:23 0, +P 08:25 1, -P 08:36 0', 'and goes ahead of those who are not aboard');

CALL one_aboard();
SELECT is(amend('B', '08:02', 'seats => 3'), 'B assigned a 1 08:03 08:13 08:24', 'a larger party that fits keeps its place');
SELECT is(amend('B', '08:02', $$via => '[{"zone": 2, "wait": "1 min"}]'$$), 'B assigned a 1 08:03 08:13 08:27', 'a new stop');
SELECT is(stops(), '+B 08:13 4, B 08:16 4, -B 08:27 1, -A 08:27 0', 'which delays the other rider within the limit');
SELECT is(amend('B', '08:05', $$via => '[]'$$), 'B assigned a 1 08:03 08:13 08:24', 'no stop after all, with the taxi on its way');
SELECT is(amend('B', '08:05', $$pickup_after => t('08:18')$$), 'B assigned a 1 08:03 08:18 08:29', 'the taxi waits a little');
SELECT is(amend('B', '08:05', 'seats => 4'), 'B assigned b 3 08:05 08:18 08:29', 'a party that no longer fits gets another taxi');

CALL one_aboard();
SELECT is(amend('B', '08:02', 'destination => 1'), 'B assigned b 3 08:02 08:12 08:23', 'so does one that would take a rider too far out of the way');
SELECT is(stops(), '-A 08:23 0', 'who now goes directly');

CALL one_aboard();
SELECT is(amend('B', '08:02', 'origin => 1, destination => 2'), 'B assigned a 1 08:02 08:02 08:13', 'a new origin, where the taxi stands');

CALL one_aboard();
SELECT report('B', 'a', 'arrived', '08:13') \gset
SELECT amend('B', '08:13', 'destination => 2') \gset
SELECT is(stops(), '+B 08:13 2, -B 08:16 1, -A 08:26 0', 'a rider at the kerb names another destination');
SELECT is(arrived_at, t('08:13'), 'and the taxi has still arrived') FROM td_trip WHERE request_id = 'B';

CALL one_aboard();
SELECT is(amend('B', '08:02', 'shared => false'), 'B assigned b 3 08:02 08:12 08:23', 'a rider who no longer shares leaves the tour');
SELECT is((shared, stages)::text, '(f,)', 'and is private') FROM td_trip WHERE request_id = 'B';
SELECT is(amend('B', '08:02', 'shared => true'), 'B assigned b 3 08:02 08:12 08:23', 'one who now shares keeps the taxi');
SELECT is(book('C', 2, 3, '08:02', $$shared => true, taxi_id => 'b'$$), 'C assigned b 3 08:02 08:12 08:23', 'and can be joined');
SELECT throws_ok($$SELECT amend('A', '08:03', 'shared => false')$$, '55000', NULL, 'a rider aboard cannot change that');
SELECT ask('P', 1, 2, '08:03') \gset
UPDATE td_scenario SET policy = 'lookahead';
SELECT throws_like($$SELECT amend('P', '08:03', 'shared => true')$$, '%cannot pool%', 'nor can anybody under a policy that cannot pool');

CALL one_aboard();
SELECT is(amend('A', '08:02', 'destination => 2'), 'A picked_up a 1 08:00 08:02 08:13', 'a rider aboard gets out sooner');
SELECT is(trips('B') || '; ' || fleet(), 'B assigned a 1 08:03 08:13 08:24; a 3 08:24, b 3 07:00', 'where the next gets in');
SELECT pickup('B', '08:13') \gset
SELECT is(amend('A', '08:13', 'destination => 1'), 'A picked_up a 1 08:00 08:02 08:44', 'one who wants to go back is driven there last');
SELECT is(stops() || '; ' || fleet(), '-B 08:24 1, -A 08:44 0; a 1 08:44, b 3 07:00', 'so that the other keeps within the limit');

CALL two_riders();
DELETE FROM td_trip;
SELECT ask('P', 1, 2, '08:00'), share('A', 2, 3, '08:00'), share('B', 2, 3, '08:00') \gset
SELECT is(amend('P', '08:01', 'destination => 3'), 'P assigned a 1 08:00 08:02 08:22', 'a private ride before a tour goes further');
SELECT is(trips('A|B'), 'A assigned a 3 08:22 08:32 08:42, B assigned a 3 08:22 08:32 08:42', 'and the tour follows, still shared');
SELECT pickup('P', '08:02'), complete('P', '08:20') \gset
SELECT is(correct('P', 'completed', '08:21') || ', ' || trips('B'),
    'P completed a 1 08:00 08:02 08:21, B assigned a 3 08:21 08:31 08:41', 'as it does a correction');
SELECT is(take_back('P', 'completed', '08:21') || ', ' || trips('B'),
    'P picked_up a 1 08:00 08:02 08:22, B assigned a 3 08:22 08:32 08:42', 'and a report that is taken back');

CALL one_aboard();
SELECT pickup('B', '08:05') \gset
SELECT is(take_back('B', 'picked_up', '08:06'), 'B assigned a 1 08:03 08:13 08:24', 'a wrong pickup is taken back');
SELECT is(stops(), '+B 08:13 2, -B 08:24 1, -A 08:24 0', 'and the tour is as before');
SELECT pickup('B', '08:15') \gset
SELECT is(correct('B', 'picked_up', '08:14'), 'B picked_up a 1 08:03 08:14 08:25', 'the last pickup is corrected, and the plan follows');
SELECT is(correct('A', 'picked_up', '08:03'), 'A picked_up a 1 08:00 08:03 08:25', 'an earlier one changes only its trip');
SELECT complete('A', '08:16') \gset
SELECT is(take_back('A', 'completed', '08:17'), 'A picked_up a 1 08:00 08:03 08:25', 'a wrong drop-off is taken back');
SELECT is(trips('B') || '; ' || fleet(), 'B picked_up a 1 08:03 08:14 08:25; a 3 08:25, b 3 07:00', 'for the other rider too');

CALL nested_riders();
SELECT pickup('A', '08:02'), pickup('B', '08:02'), complete('B', '08:15') \gset
SELECT is(correct('B', 'completed', '08:13') || ', ' || stops(), 'B completed a 1 08:00 08:02 08:13, -A 08:23 0',
    'a corrected drop-off moves that of the rider who stays');
SELECT share('C', 2, 3, '08:13', seats => 3), pickup('C', '08:13') \gset
SELECT throws_like($$SELECT take_back('B', 'completed', '08:14')$$, '%too few seats%', 'nobody is put back in a seat that is taken');

CALL nested_riders();
SELECT pickup('B', '08:02') \gset
UPDATE td_fleet SET seats = 1;
SELECT throws_like($$SELECT take_back('B', 'picked_up', '08:03')$$, '%no longer has the seats%', 'nor back at the kerb for a taxi that is now too small');

CALL nested_riders();
SELECT pickup('A', '08:02'), pickup('B', '08:02'), share('C', 2, 3, '08:02', seats => 3) \gset
INSERT INTO td_fleet VALUES ('b', 3, t('07:00'));
SELECT amend('B', '08:05', 'destination => 3') \gset
SELECT is(trips('B|C'), 'B picked_up a 1 08:00 08:02 08:22, C assigned b 3 08:05 08:15 08:25',
    'a party that was to have the seats of one who stays aboard gets another taxi');

CREATE FUNCTION state(at time) RETURNS text LANGUAGE sql AS $$
    SELECT concat_ws(' ', state, zone_id, request_id, 'then', next_request_id, to_char(next_pickup_at, 'HH24:MI'))
    FROM td_taxi_states(t(at)) WHERE taxi_id = 'a'
$$;
CALL one_aboard();
SELECT is(state('08:05'), 'carrying 1 A then B 08:13', 'the screen shows the rider aboard, and the next pickup');
SELECT is_empty($$SELECT * FROM td_alerts(t('08:05'), '0')$$, 'a pickup before the last drop-off is not late');
SELECT is((problem, request_id)::text, '(late,B)', 'one that is overdue is') FROM td_alerts(t('08:20'));
SELECT pickup('B', '08:13') \gset
SELECT is(state('08:14'), 'carrying 2 B then', 'with both aboard, it shows who gets out first');
CALL two_riders();
SELECT is(state('08:01'), 'fetching 1 A then B 08:12', 'an empty taxi fetches the first');

\ir ../include/end.sql
