-- A matrix for 200 zones on a grid of 100,000 streets, against pgRouting's.
\ir common.sql
CREATE EXTENSION IF NOT EXISTS pgrouting CASCADE;
SET taxidispatch.scenario = 'roads';
INSERT INTO td_scenario DEFAULT VALUES;
INSERT INTO td_zone (zone_id) SELECT generate_series(1, 200);
INSERT INTO td_speed (time_of_day, speed_kmh) VALUES ('00:00', 30), ('12:00', 50);

SELECT setseed(0) \gset
CREATE TABLE street AS
SELECT row_number() OVER () AS id, x * 225 + y AS source, (x + dx) * 225 + y + dy AS target,
    10 + random() * 20 AS cost, CASE WHEN random() < 0.1 THEN -1 ELSE 10 + random() * 20 END AS reverse_cost
FROM generate_series(0, 223) AS x, generate_series(0, 223) AS y, (VALUES (0, 1), (1, 0)) AS way (dx, dy);
CREATE TABLE zone_node AS SELECT zone_id, zone_id * 251 AS node FROM td_zone WHERE scenario = 'roads';

SELECT pg_temp.figure('td_build_travel_times / pgr_dijkstraCostMatrix',
    pg_temp.seconds($$SELECT td_build_travel_times('TABLE street', 'TABLE zone_node', '24 hours')$$, 2),
    pg_temp.seconds($$SELECT count(*) FROM pgr_dijkstraCostMatrix('TABLE street', ARRAY(SELECT node FROM zone_node))$$, 2),
    's', '<= 0.5');
