-- The table real_trip, and the scenarios nyc and chicago fitted to its earlier parts.

CREATE TEMP TABLE nyc_row (pickup timestamp, dropoff timestamp, origin bigint, destination bigint, miles float8, later boolean);
\copy nyc_row FROM PROGRAM 'for month in 1 2 3; do gzip -dc "${TD_DATA:-../shared/data}/nyc/green_tripdata_2023-0$month.csv.gz" | tail -n +2 | cut -d, -f2,3,6,7,9 | sed "s/$/,$((month == 3))/"; done' CSV
CREATE TEMP TABLE chicago_row (pickup timestamp, seconds float8, miles float8, origin bigint, destination bigint);
\copy chicago_row FROM PROGRAM 'gzip -dc "${TD_DATA:-../shared/data}"/chicago/trips_*.csv.gz | grep -v ^trip_id | cut -d, -f3,5,6,9,10' CSV

CREATE TABLE real_trip AS
SELECT CASE WHEN later THEN 'nyc later' ELSE 'nyc earlier' END AS part,
    pickup AT TIME ZONE 'America/New_York' AS pickup_at, dropoff AT TIME ZONE 'America/New_York' AS dropoff_at,
    origin, destination, miles * 1.609344 AS distance_km
FROM nyc_row WHERE origin < 264 AND destination < 264
UNION ALL
SELECT CASE WHEN pickup >= '2022-03-15' THEN 'chicago later' ELSE 'chicago earlier' END,
    at, at + make_interval(secs => seconds), origin, destination, miles * 1.609344
FROM chicago_row, timezone('America/Chicago', pickup) AS at WHERE origin + destination IS NOT NULL;

SET taxidispatch.scenario = 'nyc';
\copy td_zone (zone_id, name, lon, lat) FROM PROGRAM 'cat "${TD_DATA:-../shared/data}/nyc/zone_centroids.csv"' CSV HEADER
SELECT FROM td_fit($$SELECT * FROM real_trip WHERE part = 'nyc earlier'$$, 'America/New_York') \g /dev/null
SET taxidispatch.scenario = 'chicago';
\copy td_zone (zone_id, name, lon, lat) FROM PROGRAM 'cat "${TD_DATA:-../shared/data}/chicago/zone_centroids.csv"' CSV HEADER
SELECT FROM td_fit($$SELECT * FROM real_trip WHERE part = 'chicago earlier'$$, 'America/Chicago') \g /dev/null
RESET taxidispatch.scenario;
ANALYZE td_od, td_zone;
