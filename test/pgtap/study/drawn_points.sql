-- Points for drawn requests. The town's zones lie 10 km apart, driven at a km a minute.
\ir ../include/begin.sql
CALL pg_temp.reset_town();
SET client_min_messages = error; -- Its rides go one way, which strands taxis.
CREATE FUNCTION lat(km float8) RETURNS float8 RETURN km / 111.195;
CREATE FUNCTION km(lat float8) RETURNS integer RETURN round(lat * 111.195);
UPDATE td_zone SET lon = 1, lat = lat((zone_id - 1) * 10);
UPDATE td_scenario SET start_at = '2024-01-01', max_requests = 800;
INSERT INTO td_demand_rate (requests_per_hour) VALUES (2);
INSERT INTO td_demand (origin, destination) VALUES (1, 2);

CREATE FUNCTION rides(policy text DEFAULT 'nearest', size integer DEFAULT 9, seed bigint DEFAULT 1)
RETURNS TABLE (request_id text, from_zone bigint, to_zone bigint, from_km integer, to_km integer, minutes numeric)
LANGUAGE sql AS $$
    SELECT request_id, from_zone, to_zone, km(from_lat), km(to_lat), round(extract(epoch FROM end_at - start_at) / 60, 2)
    FROM td_legs(policy, size, seed) WHERE state = 'occupied'
$$;
CREATE VIEW calls AS SELECT request_id, requested_at, origin, destination FROM td_simulate('nearest', 9);
CREATE TABLE calls_before AS TABLE calls;
CREATE TABLE legs_before AS SELECT * FROM td_legs('nearest', 9);
SELECT is(count(from_lon) + count(to_lon), 0::bigint, 'without a pattern nothing has a point') FROM legs_before;

INSERT INTO td_demand_point VALUES (1, lat(1), 50, 50, 1), (1, lat(2), 1, lat(9), 0);
SELECT bag_eq($$SELECT * FROM td_legs('nearest', 9)$$, 'TABLE legs_before', 'nor with rides that leave the city or weigh nothing');

INSERT INTO td_demand_point VALUES (1, lat(1), 1, lat(7), 3), (1, lat(4), 1, lat(12), 1);
CREATE TABLE drawn AS SELECT * FROM rides();
SELECT bag_eq('TABLE calls', 'TABLE calls_before', 'a pattern changes no time and no zone');
SELECT bag_eq('SELECT DISTINCT from_km, to_km, minutes FROM drawn', 'VALUES (1, 7, 6.0), (4, 12, 8.0)',
    'both ends are those of one ride, and set its time');
-- Three standard errors of a share of 3/4 in 800 are 0.046.
SELECT ok(abs(avg((from_km = 1)::integer) - 0.75) < 0.046, 'rides are drawn by weight') FROM drawn;
SELECT bag_eq($$SELECT * FROM rides('h1', 4)$$, 'TABLE drawn', 'every policy and fleet size meets the same points');
SELECT isnt_empty('SELECT * FROM rides(seed => 2) EXCEPT TABLE drawn', 'and another seed others');
SELECT bag_eq($$SELECT DISTINCT km(from_lat) FROM td_legs('nearest', 50, max_requests => 1)
    WHERE start_at = '2024-01-01'$$, 'VALUES (1), (4)', 'a made fleet starts where rides do');
INSERT INTO td_fleet (taxi_id, zone_id) VALUES ('cab', 1);
SELECT is(from_lat, NULL, 'and td_fleet where it is') FROM td_legs('nearest', max_requests => 1) WHERE state = 'idle';
SELECT is(count(from_lat), 0::bigint, 'recorded requests are given none')
FROM td_legs('nearest', 2, requests => 'TABLE calls_before LIMIT 5');

CREATE TABLE reversed AS SELECT * FROM td_demand_point ORDER BY origin_lat DESC;
TRUNCATE td_demand_point;
INSERT INTO td_demand_point TABLE reversed;
SELECT bag_eq('SELECT * FROM rides()', 'TABLE drawn', 'the order of the rows makes no difference');

UPDATE td_demand SET origin = 2, destination = 3;
SELECT bag_eq('SELECT DISTINCT from_km, to_km FROM rides()', 'VALUES (7, 20), (12, 20)',
    'a zone without pickups lends its drop-offs, and one with neither its centre');
UPDATE td_zone SET lat = lat(16) WHERE zone_id = 2;
SELECT bag_eq('SELECT DISTINCT from_km FROM rides()', 'VALUES (12)', 'a point that a moved zone has lost is not drawn for it');
INSERT INTO td_zone_shape VALUES (1, '{"type": "Polygon", "coordinates": [[[0, 0.17], [2, 0.17], [2, 0.19], [0, 0.19], [0, 0.17]]]}');
SELECT bag_eq('SELECT DISTINCT to_zone, to_km FROM rides()', 'VALUES (3, NULL::integer)', 'nor is a centre that lies in another zone');
DELETE FROM td_zone_shape;
UPDATE td_zone SET lat = lat(10) WHERE zone_id = 2;

-- Of 30,000 records, four in five go from km 1 to km 7, and the others from anywhere in km 2 to 4 to km 13.
CREATE TABLE record AS
SELECT at AS pickup_at, at + '8 minutes' AS dropoff_at,
    1 AS origin_lon, lat(CASE WHEN n % 5 > 0 THEN 1 ELSE 2 + n / 15000.0 END) AS origin_lat,
    1 AS destination_lon, lat(CASE WHEN n % 5 > 0 THEN 7 ELSE 13 END) AS destination_lat
FROM generate_series(1, 30000) AS n, coalesce(timestamptz '2024-01-01' + n * interval '20 s') AS at;
SELECT count(*) FROM td_fit('TABLE record') \gset
SELECT is(sum(weight), 20000::float8, 'a fit keeps 20,000 rides') FROM td_demand_point;
SELECT ok(abs(weight - 16000) < 170, 'of which equal ones share a row, in their true share')
FROM td_demand_point WHERE km(origin_lat) = 1;
SELECT ok(abs(avg(origin_lat) * 111.195 - 3) < 0.03, 'and the others come from all days')
FROM td_demand_point WHERE km(origin_lat) > 1;
SELECT ok(every(td_zone_at(from_lon, from_lat) = from_zone AND td_zone_at(to_lon, to_lat) = to_zone)
    AND count(from_lon) = count(*), 'every leg has points, which lie in its zones')
FROM td_legs('nearest', 40, max_requests => 200);

SELECT count(*) FROM td_fit('SELECT pickup_at AS requested_at, 1 AS origin, 2 AS destination FROM record LIMIT 99') \gset
SELECT is(sum(weight), 20000::float8, 'calls without points leave the pattern') FROM td_demand_point;
SELECT count(*) FROM td_fit($$SELECT pickup_at AS requested_at, 1 AS origin_lon, 0.01 AS origin_lat,
    1 AS destination_lon, 0.1 AS destination_lat FROM record LIMIT 99$$) \gset
SELECT is(pg_temp.rows_of('TABLE td_demand_point'), '(1,0.01,1,0.1,99,default)', 'and calls with points replace it');
SELECT count(*) FROM td_fit('TABLE record LIMIT 29') \gset
SELECT is_empty('TABLE td_demand_point', 'trips with too few points leave none');

\ir ../include/end.sql
