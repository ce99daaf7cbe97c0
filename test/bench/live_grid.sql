-- Points for city.sql, and calls between any two places in it.
UPDATE td_zone SET lon = 10 + zone_id % 16 * 0.014, lat = 50 + zone_id / 16 * 0.009;
SELECT FROM setseed(0);
CREATE TABLE call AS
SELECT n, origin, destination,
    a.lon + (random() - 0.5) * 0.013 AS origin_lon, a.lat + (random() - 0.5) * 0.008 AS origin_lat,
    b.lon + (random() - 0.5) * 0.013 AS destination_lon, b.lat + (random() - 0.5) * 0.008 AS destination_lat
FROM (
    SELECT n, floor(random() * 256)::bigint, floor(random() * 256)::bigint FROM generate_series(0, 4095) AS n
) AS drawn (n, origin, destination)
JOIN td_zone AS a ON a.zone_id = origin JOIN td_zone AS b ON b.zone_id = destination;
CREATE TABLE pace AS SELECT 1500.0 AS job_seconds, 500.0 AS usual_taxis;
