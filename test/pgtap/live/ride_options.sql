-- Stops on the way, arrive_by, priority and a taxi that is asked for.
\ir ../include/begin.sql
\ir ../include/story.sql
\ir ../include/desk.sql

CALL two_taxis();
SELECT is(book('V', 1, 1, '08:00', $$via => '[{"zone": 3, "wait": "5 min"}, {"zone": 2}]'$$),
    'V assigned a 1 08:00 08:02 08:47', 'a ride with stops takes 20 + 5 + 10 + 10 minutes');
SELECT is(book('V', 1, 1, '08:01', $$via => '[{"wait": "5 min", "zone": 3}, {"zone": 2}]'$$),
    'V assigned a 1 08:00 08:02 08:47', 'its retry is recognised');
SELECT throws_ok(format($$SELECT book('V', 1, 1, '08:01', %L)$$, more), '23505', NULL, 'no retry: ' || more)
FROM (VALUES ('via => NULL'), ($$via => '[{"zone": 3}]'$$)) AS other (more)
UNION ALL
SELECT throws_ok(format($$SELECT book('V', 1, 1, '08:01', %L)$$,
    'via => (SELECT via FROM td_trip), ' || more), '23505', NULL, 'no retry: ' || more)
FROM unnest(ARRAY['priority => 1', $$taxi_id => 'b'$$, $$arrive_by => t('10:00')$$]) AS more;
SELECT throws_ok(format($$SELECT book('W', 1, 1, '08:01', %L)$$, format('via => %L', via)), '22023', NULL, 'bad via: ' || via)
FROM unnest(ARRAY['{}', '3', '[{}]', '[{"zone": 9}]', '[{"zone": 1.5}]', '[{"zone": 1, "wait": "-1 min"}]',
    '[{"zone": 1, "stay": "1 min"}]']) AS via;

CALL two_taxis();
CALL add_spread();
UPDATE td_scenario SET boarding_time = '1 min', alighting_time = '2 min';
SELECT is(book('A', 1, 2, '08:00', $$arrive_by => t('10:00')$$), 'A queued', 'arrive_by makes a booking');
SELECT book('B', 1, 2, '08:00', $$arrive_by => t('12:00'), via => '[{"zone": 3, "wait": "4 min"}]'$$),
    book('C', 1, 2, '08:00', $$arrive_by => t('14:00'), pickup_after => t('13:00')$$) \gset
UPDATE td_scenario SET arrive_by_quantile = 0.5;
SELECT book('D', 1, 2, '08:00', $$arrive_by => t('16:00')$$) \gset
SELECT is(string_agg(to_char(pickup_after, 'HH24:MI:SS'), ' ' ORDER BY request_id), '09:42:00 11:08:00 13:00:00 15:47:00',
    'it allows 1 + 15 + 2 minutes; 1 + 30 + 4 + 15 + 2 with a stop; a given time stands; the median is 1 + 10 + 2')
FROM td_trip;
SELECT is(book('A', 1, 2, '08:05', $$arrive_by => t('10:00')$$), 'A queued', 'a retry does not work back again');
SELECT is(book('E', 1, 2, '08:00', $$arrive_by => t('08:10')$$), 'E assigned a 1 08:00 08:02 08:15',
    'a ride that should have left already is a call for now');

CALL two_taxis();
DELETE FROM td_distance_time;
INSERT INTO td_traffic VALUES (1, 2, tstzrange(t('09:00'), t('11:00')), 0.5);
SELECT book('A', 1, 2, '08:00', $$arrive_by => t('09:10')$$) \gset
SELECT is(pickup_after, t('08:55'), 'it follows the traffic: 5 km in 5 minutes, and then 5 km in 10') FROM td_trip;
DELETE FROM td_traffic;

CALL two_taxis();
UPDATE td_scenario SET offer_timeout = '30 s';
SELECT ask('A', 1, 2, '08:00'), book('B', 3, 2, '08:00', 'priority => 1'), ask('C', 1, 2, '08:00', '12:00') \gset
SELECT is(string_agg(concat_ws(' ', request_id, answer_by::time), ', ' ORDER BY request_id), 'A 08:00:30, B 08:00:30, C',
    'a job that gets a taxi is an offer until answer_by') FROM td_trip;

-- Priority.
CALL three_jobs();
SELECT is(book('U', 2, 2, '08:05', 'priority => 1'), 'U assigned a 2 08:12 08:14 08:16',
    'an urgent call goes ahead of the jobs that the taxi has not set off for');
SELECT is(trips('[A-C]'), 'A assigned a 1 08:00 08:02 08:12, B assigned a 2 08:16 08:26 08:36, C assigned a 2 08:36 08:38 08:48',
    'and those follow in their order');
SELECT is(book('V', 2, 2, '08:06', 'priority => 1'), 'V assigned a 2 08:16 08:18 08:20', 'equals take turns');
SELECT is(book('W', 2, 2, '08:07', 'priority => 2'), 'W assigned a 2 08:12 08:14 08:16', 'and yield to a higher priority');
SELECT is(fleet(), 'a 1 08:56', 'the taxi ends 3 x 4 minutes later');

-- Each ride takes the one taxi 4 minutes, and an urgent call comes every 3.
CREATE FUNCTION plain_pickup_among(priority integer) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    CALL pg_temp.reset_town();
    INSERT INTO td_fleet VALUES ('a', 1, t('08:04'));
    PERFORM ask('P', 1, 1, '08:00');
    PERFORM book('U' || n, 1, 1, time '08:01' + n * interval '3 min', 'priority => ' || priority)
    FROM generate_series(0, 24) AS n;
    RETURN (SELECT to_char(pickup_at, 'HH24:MI') FROM td_trip WHERE request_id = 'P');
END
$$;
SELECT is(plain_pickup_among(1), '08:26', 'only the 5 calls of priority 1 in the next quarter of an hour pass a plain one');
SELECT is(plain_pickup_among(2147483647), '09:26', 'and at the highest priority, only the 20 in the next hour');

CALL three_jobs();
UPDATE td_scenario SET max_wait = '10 min';
SELECT is(book('P', 2, 2, '08:05'), 'P rejected max_wait', 'a plain call that would wait too long is rejected');
SELECT is(book('U', 2, 2, '08:05', 'priority => 1'), 'U assigned a 2 08:12 08:14 08:16', 'an urgent one is served');
SELECT is(book('V', 3, 2, '08:05', 'priority => 1'), 'V rejected max_wait', 'unless it too would wait too long');
SELECT is(count(*), 4::bigint, 'nobody loses the taxi that they were promised') FROM td_taxi_queue;

CALL two_taxis();
UPDATE td_scenario SET policy = 'nearest_idle';
DELETE FROM td_fleet WHERE taxi_id = 'b';
SELECT ask('A', 1, 2, '08:00'), ask('P', 2, 1, '08:01'), book('U', 3, 1, '08:02', 'priority => 1'), complete('A', '08:12') \gset
SELECT is(trips('[PU]'), 'P queued, U assigned a 2 08:12 08:22 08:42', 'a freed taxi takes the urgent call before the near one');

-- A taxi that is asked for.
CALL two_taxis();
UPDATE td_scenario SET max_wait = '5 min', offer_timeout = '30 s';
SELECT is(book('R', 1, 2, '08:00', $$taxi_id => 'b'$$), 'R assigned b 3 08:00 08:20 08:30', 'a requested driver comes, however far');
SELECT is(pinned_to, 'b', 'and the job is pinned') FROM td_trip;
SELECT ask('A', 1, 3, '08:00') \gset
SELECT is(book('H', 1, 1, '08:00', $$taxi_id => 'a'$$), 'H assigned a 1 08:00 08:02 08:04', 'a street hail goes first');
SELECT is(trips('A'), 'A assigned a 1 08:04 08:06 08:26', 'and the job that it displaces is dispatched again');
SELECT pickup('H', '08:00'), tick('08:01') \gset
SELECT is(concat_ws(' ', status, taxi_id, answer_by), 'picked_up a', 'a hail whose pickup is reported needs no acceptance')
FROM td_trip WHERE request_id = 'H';
SELECT is(book('H', 1, 1, '08:01', $$taxi_id => 'a'$$), 'H picked_up a 1 08:00 08:00 08:02', 'its retry is recognised');

CALL three_jobs();
UPDATE td_fleet SET shift_end = t('08:35');
SELECT trips() AS before \gset
SELECT is(book('H', 1, 1, '08:05', $$taxi_id => 'a', seats => 5$$), 'H rejected seats', 'a taxi that is too small is a rejection');
SELECT is(book('I', 1, 1, '08:36', $$taxi_id => 'a'$$), 'I rejected shift', 'and so is one whose shift is over');
SELECT is(trips('[A-C]'), :'before', 'and it keeps its jobs');

CALL two_taxis();
UPDATE td_fleet SET on_duty = false WHERE taxi_id = 'b';
SELECT book('A', 3, 2, '08:00', $$taxi_id => 'b', pickup_after => t('10:00')$$),
    book('B', 3, 2, '08:00', $$taxi_id => 'b', pickup_after => t('12:00')$$) \gset
SELECT is(ticks('08:00', '10:00'), '09:35: A assigned a 1 09:35 10:00 10:10',
    'a booking hopes for a driver who is off duty until another must set off');
UPDATE td_fleet SET on_duty = true;
SELECT is(ticks('11:00', '12:00'), '11:53: B assigned b 3 11:53 12:00 12:10', 'and gets the driver who is back by then');

\ir ../include/end.sql
