-- td_fit on made-up records with points, whose true times are known, and on round trips.
\ir ../include/begin.sql
INSERT INTO td_scenario (time_zone) VALUES ('UTC');
INSERT INTO td_zone (zone_id, lon, lat)
SELECT n, (n % 4 + 0.5) / 111.195, (n / 4 + 0.5) / 111.195 FROM generate_series(0, 15) AS n;

-- A drive takes 200 s times its km to the power 0.7, and its logarithm strays by up to 0.25.
CREATE FUNCTION true_seconds(km float8) RETURNS float8 RETURN 200 * km ^ 0.7;
SELECT setseed(0.5) \gset
CREATE TABLE ride AS
SELECT at AS pickup_at, at + true_seconds(km) * exp((random() - 0.5) / 2) * interval '1 s' AS dropoff_at,
    x / 111.195 AS origin_lon, y / 111.195 AS origin_lat, x2 / 111.195 AS destination_lon, y2 / 111.195 AS destination_lat
FROM (
    SELECT timestamptz '2024-03-04' + n * interval '4 min', 4 * random(), 4 * random(), 4 * random(), 4 * random()
    FROM generate_series(1, 5000) AS n
) AS drawn (at, x, y, x2, y2), sqrt((x - x2) ^ 2 + (y - y2) ^ 2) AS km
WHERE km > 0.2;
-- Zone 0 is mostly round trips of 25 minutes, which end up to 400 m from their start.
INSERT INTO ride
SELECT at, at + '25 min', 0.003, 0.004, 0.003 + n % 5 * 0.0009, 0.004
FROM generate_series(1, 400) AS n, coalesce(timestamptz '2024-03-04' + n * interval '49 min') AS at;
INSERT INTO ride VALUES ('2024-03-05', '2024-03-05 00:10', 0.01, 0.01, 1, 1), ('2024-03-05', '2024-03-05 00:10', 0, 0, 0.01, 0.01);

SELECT results_eq($$SELECT item, value::integer FROM td_fit('TABLE ride') WHERE item ~ 'missing|outside'$$,
    $$VALUES ('set_aside_missing_value', 1), ('set_aside_outside_city', 1)$$, 'points stand in for zones');

CREATE FUNCTION seconds(km float8, quantile float8 DEFAULT 0.5) RETURNS float8
RETURN date_part('epoch', td_drive_time(0.003, 0.004, 0.003 + km / 111.195, 0.004, '2024-03-20 12:00', quantile));
SELECT cmp_ok(abs(seconds(km) / true_seconds(km) - 1), '<', 0.1::float8, format('%s km among the round trips', km))
FROM unnest('{0.1, 0.3, 0.6, 1.5, 3}'::float8[]) AS km;
SELECT cmp_ok(abs(ln(seconds(2, q) / seconds(2)) - (q - 0.5) / 2), '<', 0.03::float8, 'the spread at ' || q)
FROM unnest('{0.1, 0.9}'::float8[]) AS q;
SELECT cmp_ok(abs(date_part('epoch', td_travel_time(0, 0, '2024-03-20 12:00')) - 1500), '<', 100::float8,
    'a paid ride within the zone keeps its recorded time');

INSERT INTO td_fleet (taxi_id, zone_id, free_at) VALUES ('cab', 0, '2024-03-01');
CREATE VIEW share AS
SELECT date_part('epoch', wait) / date_part('epoch', td_travel_time(0, 1, at)) AS of_next_zone
FROM generate_series(timestamptz '2024-03-18', '2024-03-25', '5 hours') AS at,
    td_candidates(td_request(0, 1, at), 'nearest');
SELECT ok(every(of_next_zone BETWEEN 0.3 AND 0.95), 'the drive to a caller is no round trip') FROM share;

SELECT td_fingerprint() AS print \gset
SELECT count(*) FROM td_fit('SELECT * FROM ride ORDER BY destination_lat DESC') \gset
SELECT is(td_fingerprint(), :'print', 'a refit replaces the rows, whatever the order of the trips');

-- From 14:00 to 18:00 the usual day averages 0.21, and a fit takes 0.6 of its course from there.
SELECT count(*) FROM td_fit($$SELECT * FROM ride WHERE extract(hour FROM pickup_at AT TIME ZONE 'UTC') BETWEEN 14 AND 17$$) \gset
SELECT cmp_ok(abs(avg(ln(date_part('epoch', td_drive_time(origin_lon, origin_lat, destination_lon, destination_lat, at))
        / date_part('epoch', dropoff_at - pickup_at))) - expected), '<', 0.04::float8, what)
FROM (SELECT * FROM ride WHERE origin_lon <> 0.003 AND pickup_at > '2024-03-12' ORDER BY pickup_at LIMIT 500) AS some_rides,
    (VALUES (timestamptz '2024-03-20 16:00Z', 0, 'an afternoon''s records give the afternoon its own times'),
        ('2024-03-20 20:30Z', 0.6 * (0 - 0.21), 'the evening those of a usual evening'),
        ('2024-03-20 02:30Z', 0.6 * (-0.22 - 0.21), 'and the night those of a usual night')) AS hour (at, expected, what)
GROUP BY at, expected, what ORDER BY at DESC;

SELECT count(*) FROM td_fit($$SELECT pickup_at, dropoff_at, td_zone_at(origin_lon, origin_lat) AS origin,
    td_zone_at(destination_lon, destination_lat) AS destination FROM ride$$) \gset
SELECT ok(every(of_next_zone BETWEEN 0.3 AND 0.95), 'nor is it with zones alone') FROM share;
SELECT is_empty('SELECT 1 FROM td_od_line UNION ALL SELECT 1 FROM td_spot', 'which leave no lines or spots');
SELECT ok(seconds(2, 0.9) / seconds(2) BETWEEN 1.2 AND 1.6, 'but teach a spread');
SELECT ok(seconds(0.1) BETWEEN 20 AND 80, 'and a sane short drive');

SELECT throws_ok($$SELECT td_fit('TABLE ride', 'UTC', 'bare')$$, '42703',
    'the trips query has points but no zones, and scenario "bare" has no zone centres', 'points need centres');
SELECT throws_ok($$SELECT td_fit('SELECT pickup_at, dropoff_at, origin_lon, origin_lat FROM ride')$$, '42703',
    'the trips query has no column "origin"', 'and all four coordinates');

SELECT count(*) FROM td_fit($$
    SELECT at AS pickup_at, at + '5 min' AS dropoff_at, 0.003 AS origin_lon, 0.004 AS origin_lat,
        0.02 AS destination_lon, 0.02 AS destination_lat
    FROM generate_series(timestamptz '2024-03-04 14:00Z', '2024-03-04 17:59Z', '1 min') AS at$$) \gset
SELECT is(array[round(min(requests_per_hour)), round(max(requests_per_hour))], '{60,60}'::float8[],
    'a ride a minute for four hours is taken to go on through the hours that were not watched')
FROM td_demand_rate;

\ir ../include/end.sql
