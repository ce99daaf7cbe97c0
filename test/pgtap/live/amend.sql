-- td_amend.
\ir ../include/begin.sql
\ir ../include/story.sql
\ir ../include/desk.sql

CALL three_jobs();
SELECT is(amend('B', '08:05', 'destination => 1'), 'B assigned a 2 08:12 08:22 08:42', 'a new destination keeps the taxi and the place');
SELECT is(trips('C') || ', ' || fleet(), 'C assigned a 1 08:42 08:52 09:02, a 1 09:02', 'later jobs follow');
SELECT row_versions() AS before \gset
SELECT is(amend('B', '08:06', 'destination => 1, seats => 1'), 'B assigned a 2 08:12 08:22 08:42', 'a repeat gives the trip');
SELECT is(row_versions(), :'before', 'and writes nothing');
SELECT throws_ok($$SELECT ask('B', 3, 2, '08:06')$$, '23505', NULL, 'the first request no longer matches');
SELECT is(ask('B', 3, 1, '08:06'), 'B assigned a 2 08:12 08:22 08:42', 'the amended one does');
SELECT is(amend('B', '08:07', 'origin => 2'), 'B assigned a 2 08:12 08:14 08:24', 'a new origin');
SELECT is(amend('B', '08:07', $$via => '[{"zone": 3, "wait": "1 min"}]'$$), 'B assigned a 2 08:12 08:14 08:45', 'a new stop');
SELECT is(amend('B', '08:07', $$via => '[]', priority => 2$$), 'B assigned a 2 08:12 08:14 08:24', 'no stop after all');
SELECT is((via, priority)::text, '(,2)', 'the row has the changes') FROM td_trip WHERE request_id = 'B';
SELECT is(amend('B', '08:07', $$pickup_after => t('08:20')$$), 'B assigned a 2 08:12 08:20 08:30', 'the taxi waits for a rider who is a little later');
SELECT is(promised_pickup_at, t('08:20'), 'which is the new promise') FROM td_trip WHERE request_id = 'B';
SELECT is(amend('B', '08:08', $$pickup_after => t('11:00')$$), 'B queued', 'but not for one who is much later');
SELECT is(trips('C'), 'C assigned a 2 08:12 08:14 08:24', 'so the next job moves up');
SELECT is(amend('B', '08:09', $$pickup_after => t('08:09')$$), 'B assigned a 2 08:12 08:14 08:24', 'a booking that is wanted now gets a taxi, by its priority');

SELECT trips() AS before \gset
SELECT throws_ok(format($$SELECT amend('B', '08:10', %L)$$, more), code, NULL, more) FROM (VALUES
    ('seats => 5', '55000'), ($$needs => '{ramp}'$$, '55000'), ('destination_lon => 9, destination_lat => 9', '55000'),
    ('seats => 0', '22023'), ('priority => -1', '22023'), ('origin => 9', '22023'), ($$via => '[{"zone": 9}]'$$, '22023'),
    ('origin_lon => 1', '22004'), ($$arrive_by => 'infinity'$$, '22008'), ($$pickup_after => 'infinity'$$, '22008')) AS bad (more, code);
SELECT is(trips(), :'before', 'an amendment that fails leaves the trip as it was');
SELECT throws_ok($$SELECT amend('Z', '08:10', 'seats => 2')$$, '42704', NULL, 'an unknown request');

CALL three_jobs();
SELECT pickup('A', '08:02') \gset
SELECT is(amend('A', '08:05', 'destination => 3'), 'A picked_up a 1 08:00 08:02 08:22', 'a ride under way goes further');
SELECT is(trips('B'), 'B assigned a 3 08:22 08:24 08:34', 'and the next job starts there');
SELECT throws_ok($$SELECT amend('A', '08:06', 'origin => 2')$$, '55000', NULL, 'its origin stands');
SELECT complete('A', '08:21'), cancel('C', '08:21') \gset
SELECT is(amend('A', '08:22', 'destination => 3'), 'A completed a 1 08:00 08:02 08:21', 'a late repeat does no harm');
SELECT throws_ok(format($$SELECT amend(%L, '08:22', 'seats => 2')$$, id), '55000', NULL, id || ' is over') FROM unnest('{A,C}'::text[]) AS id;

CALL two_taxis();
UPDATE td_fleet SET seats = 8 WHERE taxi_id = 'b';
SELECT ask('A', 1, 2, '08:00') \gset
SELECT is(amend('A', '08:00', 'seats => 6'), 'A assigned b 3 08:00 08:20 08:30', 'a larger party gets a larger taxi');
SELECT is(fleet(), 'a 1 07:00, b 2 08:30', 'and frees the first');
UPDATE td_fleet SET features = '{ramp}', seats = 8, on_duty = false WHERE taxi_id = 'a';
SELECT throws_like($$SELECT amend('A', '08:01', 'needs => ''{ramp}''')$$, '%(needs)', 'a rider does not lose a taxi for one that is off duty');

CALL two_taxis();
UPDATE td_fleet SET seats = 8 WHERE taxi_id = 'b';
SELECT book('A', 1, 2, '08:00', $$taxi_id => 'a'$$) \gset
SELECT throws_like($$SELECT amend('A', '08:00', 'seats => 6')$$, '%(seats)', 'a pinned job must fit its own taxi');

CALL two_taxis();
SELECT ask('A', 1, 1, '08:00'), ask('B', 1, 2, '08:00', '08:07'), pickup('A', '08:02') \gset
UPDATE td_fleet SET zone_id = 1 WHERE taxi_id = 'b';
SELECT is(amend('A', '08:03', 'destination => 3'), 'A picked_up a 1 08:00 08:02 08:22', 'a longer ride would make a booking late');
SELECT is(trips('B'), 'B assigned b 1 08:03 08:07 08:17', 'so that gets another taxi');

CALL two_taxis();
SELECT book('A', 1, 2, '08:00', $$arrive_by => t('10:00')$$), amend('A', '08:01', 'destination => 3') \gset
SELECT is(pickup_after, t('09:40'), 'a new destination works back from arrive_by again') FROM td_trip;
SELECT amend('A', '08:02', $$arrive_by => t('11:00')$$) \gset
SELECT is(pickup_after, t('10:40'), 'and so does a new arrive_by') FROM td_trip;
SELECT amend('A', '08:03', $$pickup_after => t('09:00')$$) \gset
SELECT is((pickup_after::time, arrive_by)::text, '(09:00:00,)', 'a pickup time replaces it') FROM td_trip;
SELECT is(amend('A', '08:04', $$arrive_by => t('08:10')$$), 'A assigned a 1 08:04 08:06 08:26', 'one that is too soon leaves at once');

-- 0.01 degrees is a minute.
CALL town_with_points();
INSERT INTO td_fleet (taxi_id, lon, lat) VALUES ('a', -0.04, 0);
SELECT ride('A', 0.06, 0.2, '08:00') \gset
SELECT is(amend('A', '08:04', 'origin_lon => -0.03, origin_lat => 0'), 'A assigned a 1 08:04 08:07 08:30',
    'a taxi that has set off turns round where it is');
SELECT amend('A', '08:05', 'destination => 2') \gset
SELECT is((origin, origin_lon, destination, destination_lon)::text, '(1,-0.03,2,)', 'a point finds its zone, and a zone drops the point') FROM td_trip;

\ir ../include/end.sql
