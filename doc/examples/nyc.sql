-- Builds a model of New York's green taxis from January and February 2023 with plain SQL, and
-- replays a week of March under two policies. The week includes the change to summer time.
--
--     TD_DATA=/path/to/data tools/with-server psql -Xq -f doc/examples/nyc.sql
--
-- The records are the NYC Taxi & Limousine Commission's, as CSV in $TD_DATA/nyc.

\set ON_ERROR_STOP on
CREATE EXTENSION IF NOT EXISTS taxidispatch;
SET taxidispatch.scenario = 'nyc';

CREATE TEMP TABLE recorded (
    id serial, pickup timestamp, dropoff timestamp, origin bigint, destination bigint, miles float8
);
\copy recorded (pickup, dropoff, origin, destination, miles) FROM PROGRAM 'cd "${TD_DATA:-../shared/data}/nyc" && gzip -dc green_tripdata_2023-0[123].csv.gz | grep -v ^VendorID | cut -d, -f2,3,6,7,9' CSV

INSERT INTO td_scenario (time_zone, max_wait) VALUES ('America/New_York', '30 minutes');
\copy td_zone (zone_id, name, lon, lat) FROM PROGRAM 'cat "${TD_DATA:-../shared/data}/nyc/zone_centroids.csv"' CSV HEADER
-- Five zones have no centre. Two of them, 264 and 265, mean "unknown", and will get no routes.
INSERT INTO td_zone (zone_id) SELECT generate_series(1, 265) ON CONFLICT DO NOTHING;

CREATE TEMP TABLE history AS
SELECT origin, destination, miles * 1.609344 AS km,
    date_part('epoch', dropoff - pickup) / 3600 AS hours,
    CASE WHEN date_part('isodow', pickup) <= 5 THEN 'weekday' ELSE 'weekend' END AS days,
    date_trunc('hour', pickup)::time AS hour, pickup::date AS day
FROM recorded
WHERE pickup >= '2023-01-01' AND pickup < '2023-03-01' AND origin < 264 AND destination < 264
    AND dropoff - pickup BETWEEN '1 minute' AND '3 hours' AND miles BETWEEN 0.1 AND 60;

-- Most return legs are never seen with a passenger, yet empty taxis must drive them. So a pair
-- takes the median trip in either direction, or else the straight line plus a detour.
INSERT INTO td_od (origin, destination, distance_km)
SELECT seen.*, percentile_cont(0.5) WITHIN GROUP (ORDER BY km)
FROM history, LATERAL (VALUES (origin, destination), (destination, origin)) AS seen
GROUP BY 1, 2;

INSERT INTO td_od (origin, destination, distance_km)
SELECT a.zone_id, b.zone_id,
    greatest(1, 1.35 * 111.2 * sqrt((a.lat - b.lat) ^ 2 + ((a.lon - b.lon) * cosd(a.lat)) ^ 2))
FROM td_zone AS a JOIN td_zone AS b USING (scenario)
WHERE scenario = 'nyc' AND a.lat IS NOT NULL AND b.lat IS NOT NULL
ON CONFLICT DO NOTHING;

-- Speed and rate are linear between rows, so an hour's mean belongs at its middle.
INSERT INTO td_speed (days, time_of_day, speed_kmh)
SELECT days, hour + '30 minutes', sum(km) / sum(hours) FROM history GROUP BY days, hour;

INSERT INTO td_demand_rate (days, time_of_day, requests_per_hour)
SELECT days, hour + '30 minutes', count(*)::float8 / count(DISTINCT day)
FROM history GROUP BY days, hour;

INSERT INTO td_demand (days, time_of_day, origin, destination, weight)
SELECT days, make_time(date_part('hour', hour)::int / 6 * 6, 0, 0), origin, destination, count(*)
FROM history GROUP BY 1, 2, 3, 4;

SELECT severity, problem, detail FROM td_check();

-- Times without a zone are read on the scenario's clock.
CREATE TEMP VIEW week AS
SELECT id AS request_id, pickup AS requested_at, origin, destination
FROM recorded WHERE pickup >= '2023-03-06' AND pickup < '2023-03-13';

CREATE TEMP TABLE replay AS
SELECT policy, trip.*
FROM unnest('{nearest,h1(0.5)}'::text[]) AS policy,
    td_simulate(policy, fleet_size => 400, requests => 'TABLE week') AS trip;

SELECT policy, count(*) AS requests,
    round(extract(epoch FROM avg(wait)) / 60, 1) AS avg_wait_minutes,
    round(extract(epoch FROM percentile_cont(0.9) WITHIN GROUP (ORDER BY wait)) / 60, 1)
        AS p90_wait_minutes,
    round(100 * avg((status = 'rejected')::int), 1) AS rejected_percent
FROM replay GROUP BY policy ORDER BY policy DESC;
