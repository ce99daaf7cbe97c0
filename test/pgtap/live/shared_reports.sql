-- Drivers' steps with several riders. In the town a drive takes 2 minutes within a zone, and 10 to the next.
\ir ../include/begin.sql
\ir ../include/story.sql
\ir ../include/desk.sql
\ir ../include/shared.sql

CALL two_riders();
SELECT is(pickup('A', '08:05') || ', ' || trips('B'), 'A picked_up a 1 08:00 08:05 08:25, B assigned a 1 08:05 08:15 08:25',
    'a late pickup puts back the other rider');
SELECT is(pickup('B', '08:16') || ', ' || trips('A'), 'B picked_up a 1 08:05 08:16 08:26, A picked_up a 1 08:00 08:05 08:26',
    'a second rider boards, and delays the first');
SELECT is(arrived_at, t('08:05'), 'whose own steps stand') FROM td_trip WHERE request_id = 'A';
SELECT ask('P', 3, 2, '08:17') \gset
SELECT throws_ok($$SELECT pickup('P', '08:27')$$, '55000', 'cannot pick up request "P": taxi "a" is still carrying request "A"',
    'a private rider does not join them');
SELECT complete('A', '08:28') \gset
SELECT is(stops(), '-B 08:28 0, +P 08:30 1, -P 08:40 0', 'the other rider for that place gets out at once');
SELECT complete('B', '08:28'), pickup('P', '08:30'), share('C', 2, 1, '08:31') \gset
SELECT throws_ok($$SELECT pickup('C', '08:35')$$, '55000', NULL, 'nor does a shared rider join a private one');

-- Out of order.
CALL two_riders();
SELECT pickup('B', '08:10') \gset
SELECT is(stops(), '+A 08:20 2, -B 08:40 1, -A 08:40 0', 'a rider who was passed by is fetched next');
CALL nested_riders();
SELECT pickup('A', '08:02'), pickup('B', '08:02') \gset
SELECT results_eq('SELECT request_id FROM td_taxi_queue ORDER BY position', $$VALUES ('B'), ('A')$$,
    'td_taxi_queue has the riders aboard as they get out');
SELECT complete('A', '08:22') \gset
SELECT is(stops() || ', ' || fleet(), '-B 08:32 0, a 2 08:32', 'a rider who was to get out first is driven back');
CALL nested_riders();
SELECT complete('B', '08:13') \gset
SELECT is(trips('A'), 'A picked_up a 1 08:00 08:02 08:23', 'a drop-off implies the pickups before it');
SELECT is(arrived_at, t('08:02'), 'and their arrivals') FROM td_trip WHERE request_id = 'A';
CALL two_riders();
SELECT pickup('A', '08:02'), complete('A', '08:22') \gset
SELECT is(report('B', 'a', 'completed', '08:21') ~ '^B completed', true, 'a report may be older than another rider''s drop-off');
CALL nested_riders();
SELECT pickup('A', '08:02'), pickup('B', '08:02'), complete('B', '08:05', zone => 1) \gset
SELECT is(stops(), '-A 08:25 0', 'one rider gets out early, and the taxi goes on from there');

-- Seats.
CALL nested_riders();
SELECT share('C', 2, 3, '08:00', seats => 3), pickup('A', '08:02'), pickup('B', '08:02') \gset
SELECT is(stops(), '-B 08:12 1, +C 08:12 4, -C 08:22 1, -A 08:22 0', 'a party takes the seats that another leaves');
SELECT lives_ok($$SELECT report('C', 'a', 'arrived', '08:12')$$, 'the taxi may arrive for it while it is full');
SELECT throws_ok($$SELECT pickup('C', '08:12')$$, '55000', NULL, 'but six do not board four seats');
SELECT complete('B', '08:13') \gset
SELECT is(arrived_at, t('08:12'), 'a drop-off at the same kerb leaves that arrival') FROM td_trip WHERE request_id = 'C';
SELECT is(pickup('C', '08:14') || ', ' || fleet(), 'C picked_up a 1 08:02 08:14 08:24, a 3 08:24', 'and then it boards');

-- Riders who do not come. With a minute to board, B costs A a minute.
CREATE PROCEDURE slow_riders() LANGUAGE sql AS $$
    CALL pg_temp.reset_town();
    UPDATE td_scenario SET policy = 'nearest', boarding_time = '1 minute';
    INSERT INTO td_fleet VALUES ('a', 1, t('07:00'));
    SELECT share('A', 1, 3, '08:00'), share('B', 2, 3, '08:01');
$$;
CALL slow_riders();
SELECT is(cancel('B', '08:01') || ', ' || stops() || ', ' || fleet(), 'B cancelled a, +A 08:02 1, -A 08:23 0, a 3 08:23',
    'a cancellation gives the others their time back');
SELECT is(stages, NULL, 'and leaves no stages') FROM td_trip WHERE request_id = 'B';
CALL slow_riders();
SELECT pickup('A', '08:02'), report('B', 'a', 'arrived', '08:13'), report('B', 'a', 'no_show', '08:18') \gset
SELECT is(stops(), '-A 08:28 0', 'after a no-show the taxi goes on from that kerb');

-- Ticks.
CALL two_riders();
SELECT pickup('A', '08:02'), report('B', 'a', 'arrived', '08:12'), tick('08:15') \gset
SELECT is(stops(), '+B 08:15 2, -B 08:25 1, -A 08:25 0', 'a tick counts the wait at a kerb for everyone');
CALL nested_riders();
SELECT pickup('A', '08:02'), tick('08:15') \gset
SELECT is(stops(), '+B 08:15 3, -B 08:25 1, -A 08:35 0', 'a job that should be over is not lost behind a rider who is aboard');

CALL nested_riders();
SELECT is(ticks('08:01', '08:23'), '', 'a tour that nobody reports on keeps its times, also at the instant of a drop-off');

-- Offers.
CALL pg_temp.reset_town();
UPDATE td_scenario SET policy = 'nearest', offer_timeout = '5 minutes';
INSERT INTO td_fleet VALUES ('a', 1, t('07:00'));
SELECT share('A', 1, 3, '08:00'), share('B', 2, 3, '08:00') \gset
SELECT report('A', 'a', 'accepted', '08:01') \gset
SELECT is(stops(), '+A 08:03 1, +B 08:13 2, -B 08:23 1, -A 08:23 0', 'the whole tour starts when its first offer is accepted');
SELECT report('B', 'a', 'accepted', '08:04') \gset
SELECT is(stops(), '+A 08:03 1, +B 08:13 2, -B 08:23 1, -A 08:23 0', 'and a later one changes no time');

-- Taxi b takes C from 3 to 1, with room for B on the way.
CALL pg_temp.reset_town();
UPDATE td_scenario SET policy = 'nearest';
INSERT INTO td_fleet VALUES ('a', 2, t('07:00')), ('b', 3, t('07:00'));
SELECT share('C', 3, 1, '08:00'), book('B', 2, 1, '08:00', $$shared => true, taxi_id => 'a'$$) \gset
SELECT is(report('B', 'a', 'declined', '08:00') || ', ' || stops('a') || fleet(),
    'B assigned b 3 08:02 08:12 08:22, a 2 07:00, b 1 08:22', 'a declined rider joins another taxi''s tour');

-- The stops of private jobs.
CALL pg_temp.reset_town();
INSERT INTO td_fleet VALUES ('a', 1, t('07:00'));
SELECT book('A', 1, 1, '08:00', $$seats => 3, via => '[{"zone": 2, "wait": "5 min"}, {"zone": 3}]'$$), ask('B', 1, 2, '08:00') \gset
SELECT is(stops(), '+A 08:02 3, A 08:12 3, A 08:27 3, -A 08:47 0, +B 08:49 1, -B 08:59 0', 'private jobs follow each other');
SELECT report('A', 'a', 'stopped', '08:14') \gset
SELECT is(stops(), 'A 08:29 3, -A 08:49 0, +B 08:51 1, -B 09:01 0', 'and a stop that was made leaves the list');
CALL town_with_points();
INSERT INTO td_fleet (taxi_id, lon, lat) VALUES ('a', 0, 0);
SELECT ride('A', 0.01, 0.19, '08:00') \gset
SELECT results_eq('SELECT position, kind, zone_id, lon, lat, scenario FROM td_taxi_stops',
    $$VALUES (1, 'pickup', 1::bigint, 0.01::float8, 0::float8, 'default'), (2, 'dropoff', 3, 0.19, 0, 'default')$$,
    'each stop has its zone and its point');

-- Events.
CALL pg_temp.reset_town();
UPDATE td_scenario SET policy = 'nearest', keep_events = true;
INSERT INTO td_fleet VALUES ('a', 1, t('07:00'));
SELECT share('A', 1, 3, '08:00'), share('B', 2, 3, '08:00'), ask('C', 3, 1, '08:00'), pickup('A', '08:02') \gset
SELECT is(string_agg(kind || ' ' || request_id || ' ' || taxi_id, ', '),
    'assigned A a, assigned B a, reordered A a, assigned C a, picked_up A a',
    'the driver hears when a stop is put before another') FROM td_events();

-- Quotes.
CALL pg_temp.reset_town();
INSERT INTO td_fleet VALUES ('a', 1, t('07:00'));
CALL add_spread();
SELECT share('A', 1, 3, '08:00') \gset
SELECT row_versions() AS before \gset
CREATE TABLE quoted AS SELECT * FROM td_quote(origin => 2, destination => 3, requested_at => t('08:01'), shared => true);
SELECT is(row_versions(), :'before', 'a quote writes nothing');
SELECT results_eq('SELECT shared, taxi_id, pickup_at, dropoff_at FROM quoted',
    $$VALUES (false, 'a', t('08:32'), t('08:42')), (true, 'a', t('08:12'), t('08:22'))$$, 'and has both offers');
SELECT results_eq('SELECT date_trunc($$second$$, pickup_low + $$0.5 s$$), date_trunc($$second$$, pickup_high + $$0.5 s$$) FROM quoted WHERE shared',
    $$VALUES (t('08:09:48'), t('08:17:30'))$$, 'the 11 minutes that are left take 0.8 to 1.5 times as long');
SELECT results_eq($$SELECT * FROM td_quote(origin => 2, destination => 3, requested_at => t('08:01'))$$,
    'SELECT * FROM quoted WHERE NOT shared', 'without shared it has the private one alone');
SELECT throws_ok('SELECT td_ride_candidates(origin => 2, destination => 3, shared => true)', '0A000', NULL,
    'taxis are not ranked for a shared ride');

\ir ../include/end.sql
