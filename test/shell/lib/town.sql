-- Three zones in a row, 10 minutes apart and 1 minute across. Taxi a is in zone 1, and b in 2.
INSERT INTO td_scenario (policy) VALUES ('nearest');
INSERT INTO td_zone (zone_id, lon, lat) VALUES (1, 0.1, 0), (2, 0.2, 0), (3, 0.3, 0);
INSERT INTO td_od SELECT o.zone_id, d.zone_id, greatest(1, 10 * abs(o.zone_id - d.zone_id))
FROM td_zone o, td_zone d;
INSERT INTO td_speed (speed_kmh) VALUES (60);
INSERT INTO td_demand_rate (requests_per_hour) VALUES (6);
INSERT INTO td_demand (origin, destination) VALUES (1, 2);
INSERT INTO td_fleet VALUES ('a', 1), ('b', 2);
