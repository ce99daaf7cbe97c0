-- The memory of a connection that dispatches among 1,000 zones with hourly times for every pair.
\ir common.sql
SET taxidispatch.scenario = 'matrix';
INSERT INTO td_scenario DEFAULT VALUES;
INSERT INTO td_zone (zone_id) SELECT generate_series(1, 1000);
INSERT INTO td_fleet (taxi_id, zone_id) SELECT zone_id, zone_id FROM td_zone WHERE scenario = 'matrix';
INSERT INTO td_od_time (origin, destination, time_of_day, travel_time)
SELECT pair / 1000 + 1, pair % 1000 + 1, make_time(hour, 0, 0),
    (60 + abs(pair / 1000 - pair % 1000) * (3 + abs(hour - 12) % 4)) * interval '1 second'
FROM generate_series(0, 999999) AS pair, generate_series(0, 23) AS hour;
ANALYZE td_od_time;

\connect
\ir common.sql
SET taxidispatch.scenario = 'matrix';
SELECT pg_temp.memory_mb('RssAnon') AS before \gset
SELECT pg_temp.figure('first dispatch on 24 million times / a scan of them',
    pg_temp.seconds('SELECT * FROM td_dispatch(td_request(1, 2))', 1),
    pg_temp.seconds('SELECT max(travel_time), max(origin + destination), max(days) FROM td_od_time', 1), 's', '');
SELECT pg_temp.figure('its memory / the times as float4',
    pg_temp.memory_mb('RssAnon') - :before, 24e6 * 4 / 2 ^ 20, 'MB', '<= 2');
TRUNCATE td_od_time;
