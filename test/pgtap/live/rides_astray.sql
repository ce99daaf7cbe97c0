-- Rides on points that do not go as planned. The zones lie 10 km apart, driven at a km a minute.
\ir ../include/begin.sql
CALL pg_temp.reset_town();
UPDATE td_zone SET lon = 0, lat = 40 + (zone_id - 1) * 10 / 111.195;
CREATE FUNCTION km(float8) RETURNS float8 RETURN 40 + $1 / 111.195;
INSERT INTO td_fleet (taxi_id, zone_id, lon, lat) VALUES ('a', 1, 0, km(0)), ('b', 3, 0, km(20));

SELECT is(reason, 'outside_city', 'a zone does not excuse a point outside the city')
FROM td_dispatch_ride(0, 0, 0, km(9), origin => 1);
SELECT is(reason, 'outside_city', 'at either end') FROM td_dispatch_ride(0, km(0), km(9), 0, destination => 2);

SELECT taxi_id FROM td_dispatch_ride(0, km(4), 0, km(9), '2024-05-06 08:00Z', 'stuck') \gset
SELECT count(*) FROM td_ping('a', 0, km(0), '2024-05-06 08:10Z') \gset
SELECT is(round(busy_minutes), 9::float8, 'a taxi that has not moved is not free once its drop-off is due')
FROM td_ride_candidates(0, km(0), 0, km(9), '2024-05-06 08:10Z') WHERE taxi_id = 'a';
SELECT is(reason, NULL, 'its rider is no no-show') FROM td_cancel('stuck', '2024-05-06 08:10Z');
SELECT is(round(drive_minutes), 0::float8, 'and it is free where it pinged')
FROM td_ride_candidates(0, km(0), 0, km(9), '2024-05-06 08:10Z') WHERE taxi_id = 'a';

UPDATE td_scenario SET policy = 'nearest_idle', max_wait = '30 minutes';
SELECT count(*) FROM td_dispatch_ride(0, km(0), 0, km(18), '2024-05-06 09:00Z') \gset
SELECT count(*) FROM td_dispatch_ride(0, km(20), 0, km(0), '2024-05-06 09:00Z') \gset
SELECT is(status, 'queued', 'under nearest_idle a call waits if any taxi will come in time')
FROM td_dispatch_ride(0, km(0), 0, km(9), '2024-05-06 09:01Z', 'waiting');
SELECT is_empty($$SELECT * FROM td_tick('2024-05-06 09:02Z') WHERE request_id = 'waiting'$$, 'and a tick lets it');

\ir ../include/end.sql
