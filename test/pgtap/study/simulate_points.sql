-- td_simulate on requests with points. The town's zones lie 10 km apart, driven at a km a minute.
\ir ../include/begin.sql
CALL pg_temp.reset_town();
UPDATE td_zone SET lon = 0, lat = (zone_id - 1) * 10 / 111.195;
INSERT INTO td_fleet (taxi_id, zone_id, lon, lat, free_at)
VALUES ('a', 1, 0, 0, '2024-01-01 12:00'), ('b', 2, 0, 9 / 111.195, '2024-01-01 12:00');

CREATE TABLE call (request_id text, minute float8, from_km float8, to_km float8, ride_time interval);
CREATE VIEW ride AS
SELECT request_id, timestamptz '2024-01-01 12:00' + minute * interval '1 minute' AS requested_at,
    0 AS origin_lon, from_km / 111.195 AS origin_lat, 0 AS destination_lon, to_km / 111.195 AS destination_lat, ride_time
FROM call;
CREATE FUNCTION run(policy text) RETURNS text LANGUAGE sql AS $$
    SELECT string_agg(concat_ws(' ', request_id, coalesce(taxi_id, reason),
        to_char(pickup_at + '0.5 s', 'MI:SS'), to_char(dropoff_at + '0.5 s', 'MI:SS')), ', ')
    FROM td_simulate(policy, requests => 'TABLE ride')
$$;

INSERT INTO call VALUES ('x', 0, 1, 3), ('y', 2, 4, 14), ('z', 2.5, 900, 1);
SELECT is(run('nearest'), 'x a 01:00 03:00, y a 04:00 14:00, z outside_city',
    'a taxi goes on from the point where its ride ended');
SELECT is(run('nearest_idle'), 'x a 01:00 03:00, y b 07:00 17:00, z outside_city',
    'nearest_idle passes over the busy taxi');
SELECT is(run(policy), run('nearest'), policy || ' takes points, and without demand is nearest')
FROM unnest('{auto,value,h1,lookahead,rollout}'::text[]) AS policy;

UPDATE call SET ride_time = '20 minutes' WHERE request_id = 'x';
SELECT is(run('nearest'), 'x a 01:00 21:00, y a 22:00 32:00, z outside_city',
    'a recorded ride_time is kept from the dispatcher, and delays the next rider');

-- Taxi a seems 3.4 minutes from this call, and b is 3.6. The next ping shows a to be 4.3 away.
UPDATE call SET from_km = 5.4, to_km = 6.4 WHERE request_id = 'y';
SELECT is(run('nearest'), 'x a 01:00 21:00, y a 23:24 24:24, z outside_city', 'an answer that is final stands');
SELECT is(run('nearest(reassign=on)'), 'x a 01:00 21:00, y b 05:36 06:36, z outside_city',
    'and with reassign=on a tick sends the other taxi');

TRUNCATE call;
INSERT INTO call VALUES ('long', 0, 9, 20), ('short', 0, 0, 4), ('far', 1, 1, 0), ('near', 2, 5, 6);
SELECT is(run('nearest_idle'), 'long b 00:00 11:00, short a 00:00 04:00, far a 11:00 12:00, near a 05:00 06:00',
    'a freed taxi takes the nearest waiting call at once, not the oldest');

SELECT is(pg_temp.rows_of($$SELECT origin, destination FROM td_simulate('nearest', requests =>
    'SELECT now() AS requested_at, 0 AS origin_lon, 0.09 AS origin_lat, 3 AS destination')$$), '(2,3)',
    'one end may be a point and the other a zone');
SELECT throws_ok(format('SELECT td_simulate(requests => %L)', 'SELECT now() AS requested_at, 1 AS destination, ' || columns),
    code, NULL, columns)
FROM (VALUES ('0 AS origin_lat', '42703'), ('0 AS origin_lon', '22004'), ('0 AS origin_lon, 91 AS origin_lat', '22023'),
    ($$'NaN'::float8 AS origin_lon, 0 AS origin_lat$$, '22023'), ($$1 AS origin, interval '-1 s' AS ride_time$$, '22023')
) AS bad (columns, code);

-- A day with recorded rides that stray from the model, and reassignment and repositioning.
INSERT INTO td_demand_rate (requests_per_hour) VALUES (6);
INSERT INTO td_demand (origin, destination) VALUES (1, 2), (1, 3), (2, 1);
INSERT INTO td_fleet (taxi_id, zone_id, free_at) SELECT 'c' || n, 3, '2024-01-01 12:00' FROM generate_series(1, 3) AS n;
TRUNCATE call;
INSERT INTO call SELECT n, n * 7, n * 37 % 11, n * 53 % 20, (2 + n * 17 % 23) * interval '1 minute' FROM generate_series(1, 100) AS n;
CREATE TABLE spell AS SELECT * FROM td_timeline('auto(reassign=on, reposition=on)', requests => 'TABLE ride');
SELECT is_empty($$
    SELECT * FROM (SELECT *, lag(end_at) OVER (PARTITION BY taxi_id ORDER BY start_at) AS last_end FROM spell) AS s
    WHERE last_end <> start_at
$$, 'the timeline has no gap and no overlap');
SELECT bag_eq($$SELECT request_id, end_at - start_at FROM spell WHERE state = 'occupied'$$,
    'SELECT request_id, ride_time FROM call', 'and each ride lasts as recorded');

\ir ../include/end.sql
