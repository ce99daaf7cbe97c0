-- td_zone_shape. Zone 1 reaches far past the point where zone 2's centre is nearer, and has a hole.
\ir ../include/begin.sql
CALL pg_temp.reset_town();
UPDATE td_scenario SET policy = 'nearest';
UPDATE td_zone SET lon = 10 + zone_id / 10.0, lat = 50;

CREATE FUNCTION ring(west float8, south float8, east float8, north float8) RETURNS jsonb
RETURN to_jsonb(ARRAY[[west, south], [east, south], [east, north], [west, north], [west, south]]);
CREATE FUNCTION shape(VARIADIC rings jsonb[]) RETURNS jsonb
RETURN jsonb_build_object('type', 'Polygon', 'coordinates', to_jsonb(rings));

SELECT is(td_zone_at(10.18, 50), 2::bigint, 'without shapes, the nearest centre');
INSERT INTO td_zone_shape VALUES (1, shape(ring(10.05, 49.9, 10.19, 50.1), ring(10.16, 50.02, 10.17, 50.03)));
SELECT is(td_zone_at(10.18, 50), 1::bigint, 'a new shape counts at once');
SELECT is(ARRAY[td_zone_at(10.165, 50.025), td_zone_at(10.195, 50), td_zone_at(12, 50)], '{2,2,NULL}',
    'in a hole and outside, the nearest centre');
INSERT INTO td_zone_shape VALUES (3, shape(ring(10.17, 49.9, 12.5, 50.01))), (-5, shape(ring(0, 0, 20, 60)));
SELECT is(ARRAY[td_zone_at(10.18, 50), td_zone_at(10.195, 50), td_zone_at(12, 50)], '{1,3,3}',
    'the lowest id wins, a shape reaches beyond the centres, and that of an unknown zone is left out');
SELECT is(detail, 'Shapes are given for zones that are not in td_zone: -5.', 'td_check finds that one')
FROM td_check() WHERE table_name = 'td_zone_shape';
DELETE FROM td_zone_shape WHERE zone_id = -5;

INSERT INTO td_fleet (taxi_id, zone_id, free_at) VALUES ('a', 1, '2024-05-06 07:00Z');
CREATE VIEW ride AS SELECT at AS requested_at, at AS pickup_at, at + '9 minutes' AS dropoff_at,
    10.18 AS origin_lon, 50 AS origin_lat, 12 AS destination_lon, 50 AS destination_lat
FROM (VALUES (timestamptz '2024-05-06 08:00Z')) AS one (at);
SELECT is((origin, destination)::text, '(1,3)', 'the simulator goes by shapes') FROM td_simulate(requests => 'TABLE ride');
SELECT is((origin, destination)::text, '(1,3)', 'so does a live call')
FROM td_dispatch_ride(10.18, 50, 12, 50, '2024-05-06 08:00Z');
SELECT FROM td_ping('a', 12, 50, '2024-05-06 08:01Z') \gset
SELECT is(lon, 12::float8, 'a ping in a shape is in the city') FROM td_position;

SELECT td_copy_scenario('default', 'fitted') \gset
UPDATE td_zone SET lon = NULL, lat = NULL WHERE scenario = 'fitted';
SELECT count(*) FROM td_fit('TABLE ride', scenario => 'fitted') \gset
SELECT is(ARRAY(SELECT DISTINCT (origin, destination)::text FROM td_demand WHERE scenario = 'fitted'), '{"(1,3)"}',
    'td_fit goes by shapes, and needs no centres then');
SELECT set_eq($$SELECT zone_id, geometry FROM td_zone_shape WHERE scenario = 'fitted'$$,
    $$SELECT zone_id, geometry FROM td_zone_shape WHERE scenario = 'default'$$, 'and leaves them alone');
SELECT td_drop_scenario('fitted') \gset

UPDATE td_zone_shape SET geometry = '{"type": "MultiPolygon", "bbox": [0, 0, 1, 1],
    "coordinates": [[[[0, 0, 7], [0, 1, 7], [1, 0, 7], [0, 0, 7]]]]}' WHERE zone_id = 1;
SELECT is(ARRAY[td_zone_at(0.2, 0.2), td_zone_at(10.18, 50)], '{1,3}', 'an update counts; heights and other members do not');
TRUNCATE td_zone_shape;
SELECT is(td_zone_at(10.18, 50), 2::bigint, 'and so does TRUNCATE');

SELECT throws_ok(format('INSERT INTO td_zone_shape VALUES (7, %L)', geometry), '23514',
    'the shape of zone 7 ' || fault, 'refused: ' || geometry)
FROM (
    VALUES ('null', 'is not a GeoJSON geometry'), ('[]', 'is not a GeoJSON geometry'),
        ('{"type": 1}', 'is not a GeoJSON geometry'),
        ('{"type": "Feature"}', 'has the type "Feature", not Polygon or MultiPolygon'),
        (format('{"type": "%s"}', repeat('東', 41)), format('has the type "%s", not Polygon or MultiPolygon', repeat('東', 40))),
        ('{"type": "Polygon"}', 'has no array of coordinates'),
        ('{"type": "MultiPolygon", "coordinates": [[[0, 0], [0, 1], [1, 0], [0, 0]]]}',
            'has coordinates that are not nested as its type needs')
    UNION ALL
    SELECT format('{"type": "Polygon", "coordinates": %s}', coordinates), fault FROM (VALUES
        ('5', 'has no array of coordinates'), ('{}', 'has coordinates that are not nested as its type needs'),
        ('[]', 'has an empty array of coordinates'), ('[[]]', 'has an empty array of coordinates'),
        ('[[0, 0]]', 'has coordinates that are not nested as its type needs'),
        ('[[[0]]]', 'has a point with fewer than two numbers'),
        ('[[["0", 0]]]', 'has a point with "0" in place of a number'),
        ('[[[0, null]]]', 'has a point with null in place of a number'),
        ('[[[[0, 0], [0, 1]]]]', 'has a point that is not made of numbers'),
        ('[[[0, 0], [0, 1], [0, 0]]]', 'has a ring of fewer than four points'),
        ('[[[0, 0], [0, 1], [1, 1], [1, 0]]]', 'has a ring that does not end at its start, (0, 0)'),
        ('[[[933100.9, 192536]]]', 'has the point (933100.9, 192536), which is not on the earth'),
        ('[[[0, 1e999]]]', 'has the point (0, Infinity), which is not on the earth')
    ) AS polygon (coordinates, fault)
) AS bad (geometry, fault);

-- Overlapping stars with holes and islands. The zones have no centres, so a point in no shape has no zone.
CREATE EXTENSION postgis;
SELECT setseed(0.15) \gset
CREATE FUNCTION star(lon float8, lat float8, radius float8) RETURNS geometry LANGUAGE sql AS $$
    SELECT ST_MakePolygon(ST_AddPoint(line, ST_StartPoint(line))) FROM (
        SELECT ST_MakeLine(ST_Point(lon + reach * cosd(angle), lat + reach * sind(angle)) ORDER BY angle)
        FROM (SELECT angle, radius * (0.3 + random()) FROM generate_series(0, 359, 5) AS angle) AS ray (angle, reach)
    ) AS outline (line)
$$;
CREATE TABLE area AS
SELECT id, ST_Union(ST_Difference(star(lon, lat, 0.05), star(lon, lat, 0.01)), star(lat - 114.5, lon + 114.5, 0.02)) AS geom
FROM (SELECT n * 37 % 101 - 50, -74 + random() / 2, 40.5 + random() / 2 FROM generate_series(1, 40) AS n) AS z (id, lon, lat);
INSERT INTO td_scenario (scenario) VALUES ('stars');
INSERT INTO td_zone (zone_id, scenario) SELECT id, 'stars' FROM area;
INSERT INTO td_zone_shape SELECT id, ST_AsGeoJSON(geom, 15)::jsonb, 'stars' FROM area;
CREATE TABLE probe AS
SELECT td_zone_at(lon, lat, 'stars') AS got, ARRAY(SELECT id::bigint FROM area WHERE ST_Contains(geom, ST_Point(lon, lat)) ORDER BY id) AS ids
FROM (SELECT -74.1 + 0.7 * random(), 40.4 + 0.7 * random() FROM generate_series(1, 5000)) AS point (lon, lat);
SELECT is_empty('SELECT * FROM probe WHERE got IS DISTINCT FROM ids[1]', 'every point is where PostGIS has it');
SELECT cmp_ok(count(*), '>', 200::bigint, format('with many points in %s shapes', shapes))
FROM probe, least(cardinality(ids), 2) AS shapes GROUP BY shapes;

\ir ../include/end.sql
