-- td_min_fleet, on rides that can be shared out by hand.
\ir ../include/begin.sql
CALL pg_temp.reset_town();
SET client_min_messages = error;

-- Each ride is its pickup and drop-off in minutes after 08:00, its origin and its destination.
CREATE FUNCTION rides(list text) RETURNS text
RETURN format($$
    SELECT timestamp '2024-05-06 08:00' + p * interval '1 min' AS pickup_at,
        timestamp '2024-05-06 08:00' + d * interval '1 min' AS dropoff_at, origin, destination
    FROM (VALUES %s) AS ride (p, d, origin, destination)$$, list);

SELECT is(td_min_fleet(rides('(0, 10, 1, 2), (20, 30, 3, 1)')), 1, 'a taxi that is just in time');
SELECT is(td_min_fleet(rides('(0, 10, 1, 2), (19.99, 30, 3, 1)')), 2, 'and one that is not');
SELECT is(td_min_fleet(rides('(0, 10, 1, 2), (11, 30, 2, 1)')), 2, 'a drive within a zone takes time');
SELECT is(td_min_fleet(rides('(0, 10, 1, 2), (0, 9, 1, 1), (20, 40, 1, 1), (21, 40, 3, 1)')), 2,
    'the taxi in the middle is kept for the call that only it can reach');
SELECT is(td_min_fleet(rides('(0, 10, 1, 2), (40, 50, 3, 1)'), '30 min'), 1, 'a gap at the limit');
SELECT is(td_min_fleet(rides('(0, 10, 1, 2), (40, 50, 3, 1)'), '29 min'), 2, 'and beyond it');
SELECT is(td_min_fleet(rides('(0, 0, 1, 1), (0, 0, 1, 1), (0, 500, 1, 1)')), 3, 'rides of any length count');
SELECT is(td_min_fleet(rides('(0, 10, 1, 2)') || ' LIMIT 0'), 0, 'no rides need no taxis');
SELECT is(td_min_fleet(rides('(0, 10, 1, 2), (5, 4, 1, 2), (NULL, 9, 1, 2), (0, 9, NULL, 2)')), 1,
    'rows that are no rides are left out');

-- From 1 to 3 is 20 minutes, and the next pickup is 2 minutes on.
CREATE TABLE calls AS SELECT timestamp '2024-05-06 08:00' + n * interval '22 min' AS requested_at,
    1 + 2 * n AS origin, 3 AS destination FROM generate_series(0, 1) AS n;
SELECT is(td_min_fleet('TABLE calls'), 1, 'calls take the model''s time');
SELECT is(td_min_fleet($$SELECT *, interval '21 min' AS ride_time FROM calls$$), 2, 'or their ride_time');
SELECT is(td_min_fleet($$SELECT *, timestamp '2024-05-06 09:00' AS pickup_after FROM calls$$), 2,
    'bookings start when they are wanted');
SELECT is(td_min_fleet(rides('(0, NULL, 1, 3), (21, 30, 3, 3)')), 2, 'a NULL drop-off is the model''s too');
UPDATE td_scenario SET boarding_time = '1 min';
SELECT is(td_min_fleet('TABLE calls'), 2, 'with the time to board');

INSERT INTO td_traffic VALUES (2, 3, '[2024-05-06 08:00,2024-05-06 09:00)', 0.5);
SELECT is(td_min_fleet(rides('(0, 10, 1, 2), (29, 40, 3, 1)')), 2, 'empty taxis meet the traffic of their hour');
SELECT is(td_min_fleet(rides('(60, 70, 1, 2), (89, 99, 3, 1)')), 1, 'and no other');

\set points 'SELECT now() AS pickup_at, lon AS origin_lon, 1 AS origin_lat, 0.2 AS destination_lon, 1 AS destination_lat FROM unnest(ARRAY[0.1, 0.3, 50]) AS lon'
SELECT throws_ok(format('SELECT td_min_fleet(%L)', :'points'), '42703', NULL, 'points need zone centres');
UPDATE td_zone SET lon = zone_id / 10.0, lat = 1;
SELECT is(td_min_fleet(:'points'), 2, 'a point outside the city is left out');

SELECT throws_ok($$SELECT td_min_fleet(rides('(0, 10, 1, 9)'))$$, '22023', 'zone 9 is not a zone of scenario "default"');
SELECT throws_ok($$SELECT td_min_fleet('TABLE calls', '-1 s')$$, '22023', 'max_gap must not be negative: -00:00:01');
SELECT throws_ok($$SELECT td_min_fleet('SELECT 1 AS origin, 2 AS destination')$$, '42703', NULL, 'no start');
SELECT throws_ok($$SELECT td_min_fleet(NULL)$$, '22004', NULL, 'no query');

\ir ../include/end.sql
