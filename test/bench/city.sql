-- The scenario `default`: 256 zones on a grid a kilometre apart, with two daily peaks, and demand
-- between all pairs that is three times as dense at the centre as in the corners.
INSERT INTO td_scenario (policy) VALUES ('nearest');
INSERT INTO td_zone (zone_id) SELECT generate_series(0, 255);
INSERT INTO td_od (origin, destination, distance_km)
SELECT i, j, 0.5 + 1.3 * sqrt((i / 16 - j / 16) ^ 2 + (i % 16 - j % 16) ^ 2)
FROM generate_series(0, 255) AS i, generate_series(0, 255) AS j;
INSERT INTO td_speed (time_of_day, speed_kmh)
VALUES ('06:00', 40), ('08:00', 20), ('10:00', 35), ('16:00', 35), ('18:00', 20), ('20:00', 40);
INSERT INTO td_demand_rate (time_of_day, requests_per_hour)
VALUES ('04:00', 300), ('08:00', 700), ('12:00', 600), ('18:00', 700);
WITH density (zone, weight) AS (
    SELECT i, 3 - (abs(i / 16 - 7.5) + abs(i % 16 - 7.5)) / 7.5 FROM generate_series(0, 255) AS i
)
INSERT INTO td_demand (origin, destination, weight)
SELECT a.zone, b.zone, a.weight * b.weight FROM density AS a, density AS b;
VACUUM ANALYZE;
