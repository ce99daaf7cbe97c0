-- The rows of import.sh: a month of rides in New York, in three layouts.
SELECT setseed(0.15);

CREATE TABLE ride AS
SELECT timestamp '2023-01-01' + n::bigint * 31 * 86400 / :rows * interval '1 second' AS pickup_at,
    (120 + random() * 1500)::int * interval '1 second' AS duration,
    1 + (random() * 262)::int AS origin, 1 + (random() * 262)::int AS destination,
    round((random() * 12)::numeric, 2)::float8 AS distance, round((3 + random() * 40)::numeric, 1)::float8 AS fare
FROM generate_series(1, :rows) AS n;

CREATE VIEW made_green AS
SELECT 2 AS "VendorID", pickup_at AS lpep_pickup_datetime, pickup_at + duration AS lpep_dropoff_datetime,
    text 'N' AS store_and_fwd_flag, 1 AS "RatecodeID", origin AS "PULocationID", destination AS "DOLocationID",
    1 + origin % 3 AS passenger_count, distance AS trip_distance, fare AS fare_amount, float8 '1' AS extra,
    float8 '0.5' AS mta_tax, distance AS tip_amount, float8 '0' AS tolls_amount, NULL::float8 AS ehail_fee,
    float8 '1' AS improvement_surcharge, round((fare + distance + 5.25)::numeric, 2)::float8 AS total_amount,
    1 AS payment_type, 1 AS trip_type, float8 '2.75' AS congestion_surcharge
FROM ride;

CREATE VIEW made_narrow AS
SELECT pickup_at, pickup_at + duration AS dropoff_at, origin, destination, distance AS distance_km FROM ride;

CREATE FUNCTION degrees_near(middle float8) RETURNS float8 LANGUAGE sql
RETURN round((middle + (random() - random()) * 0.15)::numeric, 6);

CREATE VIEW made_points AS
SELECT pickup_at, pickup_at + duration AS dropoff_at,
    degrees_near(-73.95) AS origin_lon, degrees_near(40.75) AS origin_lat,
    degrees_near(-73.95) AS destination_lon, degrees_near(40.75) AS destination_lat
FROM ride;

CREATE TABLE centre AS
SELECT zone_id, -74.1 + (zone_id % 15 + random()) * 0.02 AS lon, 40.6 + (zone_id / 15 + random()) * 0.015 AS lat
FROM generate_series(0, 299) AS zone_id;
