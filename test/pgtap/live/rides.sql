-- Rides between points, in a town where 0.01 degrees of longitude is a minute.
\ir ../include/begin.sql
\ir ../include/story.sql

CALL town_with_points();
INSERT INTO td_fleet (taxi_id, lon, lat) VALUES ('a', -0.04, 0), ('b', 0.06, 0);
SELECT is(places(), 'a 1 -0.04, b 2 0.06', 'a taxi that is given only a point gets its zone');
SELECT is(pg_temp.rows_of($$SELECT rank, taxi_id, wait, taxi_lon, taxi_lat
    FROM td_ride_candidates(0.04, 0, 0.17, 0, t('08:00'), policy => 'nearest')$$),
    '(1,b,00:02:00,0.06,0) (2,a,00:08:00,-0.04,0)', 'the taxi over the border is the nearer');
SELECT is(ride('A', 0.04, 0.17, '08:00'), 'A assigned b 2 08:00 08:02 08:15', 'and gets the ride');
SELECT is(pg_temp.rows_of($$SELECT origin, destination, origin_lon, origin_lat, destination_lon,
    destination_lat, taxi_lon, taxi_lat, taxi_changes FROM td_trip$$),
    '(1,3,0.04,0,0.17,0,0.06,0,0)', 'td_trip keeps the points, with their zones');
SELECT is(places(), 'a 1 -0.04, b 3 0.17', 'the taxi''s plan ends at the destination');
SELECT is(ride('B', 0.19, 0.11, '08:01'), 'B assigned b 3 08:15 08:17 08:25', 'the next job starts from there');
SELECT is(pg_temp.rows_of('SELECT request_id FROM td_taxi_queue ORDER BY position'), '(A) (B)', 'both are in the queue');

SELECT row_versions() AS before \gset
SELECT is(ride('A', 0.04, 0.17, '08:03'), 'A assigned b 2 08:00 08:02 08:15', 'a retry gives the trip');
SELECT is(row_versions(), :'before', 'and writes nothing');
SELECT throws_ok(call, '23505', NULL, 'no retry: ' || call) FROM unnest(ARRAY[
    $$SELECT ride('A', 0.041, 0.17, '08:03')$$,
    $$SELECT td_dispatch_ride(0.04, 0, 0.17, 0.001, request_id => 'A')$$,
    $$SELECT td_dispatch_ride(0.04, 0, 0.17, 0, request_id => 'A', origin => 2)$$,
    $$SELECT td_dispatch_ride(0.04, 0, 0.17, 0, request_id => 'A', seats => 2)$$,
    $$SELECT ask('A', 1, 3, '08:03')$$]) AS call;

SELECT is(pickup('A', '08:03'), 'A picked_up b 2 08:00 08:03 08:16', 'a pickup times the ride between its points');
SELECT is(last_pickup_at, t('08:03'), 'and is noted on the taxi') FROM td_fleet WHERE taxi_id = 'b';
SELECT is(complete('A', '08:14') || ', ' || trips('B'), 'A completed b 2 08:00 08:03 08:14, B assigned b 3 08:14 08:16 08:24',
    'a completed ride leaves the taxi at its point');
SELECT is(cancel('B', '08:15') || ', ' || places(), 'B cancelled b, a 1 -0.04, b 3 0.18',
    'a cancellation stops it half way to the pickup');
SELECT is(last_pickup_at, t('08:03'), 'other reports leave last_pickup_at alone') FROM td_fleet WHERE taxi_id = 'b';
SELECT is(ride('C', 0.18, 0.21, '08:20') || ', ' || complete('C', '08:23', 3) || ', ' || places(),
    'C assigned b 3 08:20 08:20 08:23, C completed b 3 08:20 08:20 08:23, a 1 -0.04, b 3 0.21',
    'naming the destination''s own zone keeps the point');
SELECT ride('D', 0.21, 0.18, '08:30') \gset
SELECT complete('D', '08:40', 2) \gset
SELECT is(places(), 'a 1 -0.04, b 2', 'another zone has none');

-- A taxi that drops out.
CALL town_with_points();
INSERT INTO td_fleet (taxi_id, lon, lat) VALUES ('a', 0.01, 0), ('b', 0.09, 0);
SELECT ride('A', 0.03, 0.2, '08:00') \gset
UPDATE td_fleet SET on_duty = false WHERE taxi_id = 'a';
SELECT is(places(), 'a 1 0.01, b 3 0.2', 'a taxi that gives up its job is back at its point');
SELECT is((taxi_id, taxi_lon, wait)::text, '(b,0.09,00:06:00)', 'and the job goes on with its own') FROM td_trip;
UPDATE td_fleet SET on_duty = false;
SELECT is((status, origin_lon, taxi_lon)::text, '(queued,0.03,)', 'a job without a taxi has no taxi''s point') FROM td_trip;

-- Zones and points together.
CALL town_with_points();
INSERT INTO td_fleet (taxi_id, lon, lat) VALUES ('a', 0.02, 0);
SELECT is((origin, destination, origin_lon, destination_lon, wait, dropoff_at - pickup_at)::text,
    '(1,3,0.03,,00:01:00,00:17:00)', 'a ride from a point to a zone ends at its centre')
FROM td_dispatch_ride(0.03, 0, destination => 3, requested_at => t('08:00'));
SELECT is(places(), 'a 3', 'and leaves the taxi without a point');
SELECT is((origin, origin_lon, wait)::text, '(2,0.16,00:04:00)', 'a zone that is given with a point stands')
FROM td_dispatch_ride(0.16, 0, 0.11, 0, t('09:00'), origin => 2);
SELECT is(ask('Z', 1, 2, '10:00') || ', ' || places(), 'Z assigned a 2 10:00 10:11 10:21, a 2',
    'td_dispatch starts from a taxi''s point, and drops it');
SELECT is(brief(d), 'Y assigned a 2 11:00 11:02 11:12', 'a ride between zones is as td_dispatch makes it')
FROM td_dispatch_ride(origin => 2, destination => 1, requested_at => t('11:00'), request_id => 'Y') AS d;
SELECT is(ask('Y', 2, 1, '11:01'), 'Y assigned a 2 11:00 11:02 11:12', 'and td_dispatch may repeat it');

-- Outside the city.
SELECT pg_temp.gives_twice($$SELECT status, reason, origin, destination, destination_lon
    FROM td_dispatch_ride(0.01, 0, 5, 0, request_id => 'far')$$, '(rejected,outside_city,1,,5)',
    'a point outside the city is a rejection');
SELECT is_empty('SELECT FROM td_ride_candidates(5, 0, 0.01, 0)', 'for which there are no candidates');
SELECT throws_ok($$SELECT cancel('far', '12:00')$$, '55000', NULL, 'and no later step');
SELECT throws_ok($$SELECT ask('far', 1, 2, '12:00')$$, '23505', NULL, 'its id is taken');
SELECT throws_ok($$UPDATE td_trip SET origin = NULL WHERE request_id = 'Y'$$, '23514', NULL, 'no other trip may lack a zone');

SELECT throws_ok(format('SELECT %s(%s)', function, arguments), code::char(5), NULL, function || ': ' || arguments)
FROM unnest('{td_dispatch_ride,td_ride_candidates}'::text[]) AS function, (VALUES
    ('', '22004'), ('0, 0', '22004'), ('0, NULL, 0, 0, origin => 1', '22004'), ('0, 0, 0, 0, NULL', '22004'),
    ('0, 91, 0, 0', '22023'), ($$0, 0, 'NaN', 0$$, '22023'), ('0, 0, 0, 0, origin => 9', '22023'),
    ('0, 0, 0, 0, seats => 0', '22023'),
    ('0, 0, 0, 0, arrive_by => ''infinity''', '22008'), ($$0, 0, 0, 0, via => '[1]'$$, '22023'),
    ('0, 0, 0, 0, priority => -1', '22023'),
    ($$0, 0, 0, 0, taxi_id => 'nobody'$$, '42704')) AS bad (arguments, code);

-- A taxi's zone and point, set by hand.
CALL town_with_points();
INSERT INTO td_fleet (taxi_id, zone_id, lon, lat) VALUES ('a', 2, 0.01, 0);
SELECT is(places(), 'a 2 0.01', 'a zone and a point together are taken at their word');
UPDATE td_fleet SET lon = 0.19;
SELECT is(places(), 'a 3 0.19', 'a point alone finds its zone');
UPDATE td_fleet SET zone_id = 3, free_at = NULL, seats = 5;
SELECT is(places(), 'a 3 0.19', 'the same zone again changes nothing');
SELECT throws_ok('UPDATE td_fleet SET ' || change, code::char(5), NULL, change)
FROM (VALUES ('lon = 5', '22023'), ('lat = 95', '22023'), ('lat = NULL', '22004')) AS bad (change, code);
UPDATE td_fleet SET zone_id = 1;
SELECT is(places(), 'a 1', 'another zone alone drops the point');

-- A user's own columns.
ALTER TABLE td_trip ADD gone integer, ADD fare numeric DEFAULT 7;
ALTER TABLE td_trip DROP gone;
SELECT pg_temp.gives_twice($$SELECT status, fare FROM td_dispatch_ride(0.1, 0, 0.2, 0, request_id => 'own')$$,
    '(assigned,7)', 'the result has the columns that a user has added');

-- Column grants that name only what 0.1.0 had.
CALL town_with_points();
INSERT INTO td_fleet (taxi_id, lon, lat) VALUES ('a', 0.01, 0);
CREATE ROLE regress_td_old_desk;
GRANT SELECT ON ALL TABLES IN SCHEMA public TO regress_td_old_desk;
GRANT UPDATE (zone_id, free_at, on_duty) ON td_fleet TO regress_td_old_desk;
SELECT format('GRANT INSERT (%1$s), UPDATE (%1$s) ON td_trip TO regress_td_old_desk', string_agg(attname, ', '))
FROM pg_attribute WHERE attrelid = 'td_trip'::regclass AND attnum BETWEEN 1 AND 20 \gexec
SET ROLE regress_td_old_desk;
SELECT ask('Z', 1, 1, '07:00'), complete('Z', '07:10') \gset
SELECT is(places(), 'a 1', 'a job that is given under the column grants of 0.1.0 leaves no stale point');
SELECT is(concat_ws(', ', ask('A', 1, 2, '08:00'), pickup('A', '08:03'), complete('A', '08:14')),
    'A assigned a 1 08:00 08:02 08:12, A picked_up a 1 08:00 08:03 08:13, A completed a 1 08:00 08:03 08:14',
    'a role with the column grants of 0.1.0 dispatches and reports');
SELECT ask('B', 2, 1, '09:00') \gset
SELECT lives_ok('UPDATE td_fleet SET on_duty = false', 'it releases jobs');
SELECT throws_ok($$SELECT ride('C', 0, 0.1, '09:00')$$, '42501', NULL, 'but a ride needs the new columns');
RESET ROLE;

\ir ../include/end.sql
