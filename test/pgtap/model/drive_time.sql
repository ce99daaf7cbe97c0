-- td_drive_time and its tables, with times worked out by hand.
\ir ../include/begin.sql
INSERT INTO td_scenario (time_zone) VALUES ('UTC');
-- On the equator, 10 km apart.
INSERT INTO td_zone (zone_id, lon, lat) SELECT n, (n - 1) * 10 / 111.195, 0 FROM generate_series(1, 3) AS n;
INSERT INTO td_od VALUES (1, 1, 30), (1, 2, 20), (2, 1, 12), (2, 2, 3);
INSERT INTO td_speed (speed_kmh) VALUES (60);
INSERT INTO td_fleet (taxi_id, zone_id) VALUES ('cab', 1);

CREATE FUNCTION drive(from_km float8, to_km float8, quantile float8 DEFAULT 0.5) RETURNS interval
RETURN td_drive_time(from_km / 111.195, 0, to_km / 111.195, 0, '2024-05-06', quantile)::interval(0);
CREATE FUNCTION approach() RETURNS interval
RETURN (SELECT wait FROM td_candidates(td_request(1, 2), 'nearest'));

SELECT is(drive(0, 10), td_travel_time(1, 2), 'from centre to centre it is the zones'' time');
SELECT is(drive(3, 8), '10 min', 'half the line takes half the time');
SELECT is(drive(1, 2), '2 min', 'within a zone, at the pace to its neighbour');
SELECT is(drive(1, 1), '0', 'no drive takes no time');
SELECT is(drive(3, 8, 0.99), '10 min', 'there is no spread without a curve');
SELECT is(drive(0, 20), NULL, 'no route');
SELECT is(drive(0, 50), NULL, 'outside the city');
SELECT is(num_nonnulls(drive(NULL, 1), drive(1, NULL), drive(1, 2, NULL), td_drive_time(0, 0, 0, 0, NULL)), 0,
    'a NULL argument');
SELECT throws_ok(format('SELECT drive(1, 2, %L)', q), '22023', 'quantile is out of range: ' || q, 'quantile ' || q)
FROM unnest('{0, 1, 90}'::text[]) AS q;
SELECT throws_ok($$SELECT drive(1, 2, 'NaN')$$, '22023', NULL, 'quantile NaN');
SELECT throws_ok('SELECT td_drive_time(0, 0, 37, -122)', '22023',
    'longitude 37 and latitude -122 are not a point on the earth', 'swapped axes');

INSERT INTO td_distance_time VALUES (2, '4 min', 0.5, 2), (10, '8 min', 0.9, 1.2);
SELECT is(drive(0, 10), '20 min', 'a curve leaves the centres alone');
SELECT is(drive(2, 8), '15 min', 'and is linear between its rows');
SELECT is(drive(4.5, 5.5), '5 min', 'and proportional before them');
SELECT is(ARRAY[drive(2, 8, 0.1), drive(2, 8, 0.9)], '{10 min 30 s, 24 min}', 'its spread is linear too');

INSERT INTO td_od_line VALUES (1, 2, 6), (1, 99, 1);
SELECT is(drive(2, 8), '20 min', 'a pair''s time is that of its line');
INSERT INTO td_spot (ride_end, size, lon, lat, east) VALUES ('destination', 0, 8 / 111.195, 0, 0.2 * cbrt(7));
SELECT is(drive(2, 8), (interval '20 min' * exp(0.2))::interval(0), 'a spot slows rides that head east into it');
SELECT is(drive(8, 2), '9 min', 'and not those that start there');
UPDATE td_spot SET east = 0, cos3 = 0.1 * cbrt(7), cos4 = 0.2 * cbrt(7), sin4 = 1, east_growth = -0.1 * cbrt(7);
SELECT is(drive(2, 8), (interval '20 min' * exp(0.3 - 0.1 * ln(6.2 / 2.2)))::interval(0),
    'finer headings and the length of the ride count too');
DELETE FROM td_spot;

INSERT INTO td_approach VALUES (1, 2, 1, 30), (99, 1, NULL, NULL);
SELECT is(approach(), '2 min', 'the drive to a caller is the approach');
SELECT is(td_travel_time(1, 1), '30 min', 'the paid ride is not');
SELECT is(drive(1, 3), '4 min', 'points in the zone are scaled from the approach');
UPDATE td_od SET distance_km = 7 WHERE (origin, destination) = (1, 1);
SELECT is(approach(), '7 min', 'it lapses when the zone''s own row is edited');
UPDATE td_approach SET in_place_of_km = NULL;
SELECT is(approach(), '2 min', 'unless it names no distance');
INSERT INTO td_od_time (origin, destination, travel_time) VALUES (1, 1, '5 min'), (1, 2, '16 min');
SELECT is(ARRAY[approach(), drive(0, 10)], '{5 min, 16 min}', 'td_od_time overrides approaches and lines');

INSERT INTO td_od_time (origin, destination, time_of_day, travel_time)
VALUES (1, 2, '08:00', '90 min'), (1, 2, '08:10', '5 min');
INSERT INTO td_speed (time_of_day, speed_kmh) VALUES ('08:00', 3), ('08:05', 90);
INSERT INTO td_traffic VALUES (NULL, NULL, '[2024-05-06 07:30Z,2024-05-06 08:20Z)', 0.3);
SELECT is(count(*) FILTER (WHERE arrival >= before), count(*) - 5 * 16, 'leaving later never arrives earlier')
FROM (
    SELECT arrival, lag(arrival) OVER (PARTITION BY a, b, q ORDER BY at) AS before
    FROM unnest('{0, 0.04, 0.05, 0.12}'::float8[]) AS a, unnest('{0.01, 0.03, 0.07, 0.1}'::float8[]) AS b,
        unnest('{0.001, 0.1, 0.5, 0.9, 0.999}'::float8[]) AS q,
        generate_series(timestamptz '2024-05-06 06:00Z', '2024-05-06 09:00Z', '47 s') AS at,
        coalesce(at + td_drive_time(a, 0, b, 0.001, at, q)) AS arrival
) AS drives;

\ir ../include/end.sql
