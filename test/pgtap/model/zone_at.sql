-- td_zone_at. A degree of latitude is 111.2 km.
\ir ../include/begin.sql
CALL pg_temp.reset_town();
SELECT is(td_zone_at(0, 0), NULL, 'no zone has a centre');

UPDATE td_zone SET lon = 0, lat = 0 WHERE zone_id = 1;
SELECT is(ARRAY[td_zone_at(0, 0), td_zone_at(0, 0.0449), td_zone_at(0, 0.045)], '{1,1,NULL}',
    'a lone centre reaches 5 km');
UPDATE td_zone SET lon = 0, lat = 0.2 WHERE zone_id = 2;
SELECT is(ARRAY[td_zone_at(0, 0.099), td_zone_at(0, 0.101)], '{1,2}', 'the nearest centre');
SELECT is(ARRAY[td_zone_at(0, -0.199), td_zone_at(0, -0.201), td_zone_at(180, 0)], '{1,NULL,NULL}',
    'a centre reaches as far as its neighbour is');
UPDATE td_zone SET lon = 0, lat = 0 WHERE zone_id = 3;
SELECT is(td_zone_at(0, -0.199), 1::bigint, 'of two zones with one centre the lower id wins, and keeps its reach');
SELECT is(ARRAY[td_zone_at(NULL, 0), td_zone_at(0, NULL)], '{NULL,NULL}', 'no position, no zone');

SELECT pg_temp.fails_twice(format('SELECT td_zone_at(%s)', point), '22023', point)
FROM unnest(ARRAY['180.1, 0', '-180.1, 0', '0, 90.1', '0, -90.1', $$'NaN', 0$$, $$0, 'NaN'$$, $$'Infinity', 0$$]) AS point;
SELECT pg_temp.fails_twice($$SELECT td_zone_at(0, 0, 'nowhere')$$, '42704', 'an unknown scenario');

CREATE FUNCTION haversine_km(a point, b point) RETURNS float8 LANGUAGE sql IMMUTABLE
RETURN 2 * 6371.0088 * asin(sqrt(
    sind((b[1] - a[1]) / 2) ^ 2 + cosd(a[1]) * cosd(b[1]) * sind((b[0] - a[0]) / 2) ^ 2));

CREATE FUNCTION near(middle point, degrees float8) RETURNS point LANGUAGE sql AS $$
    SELECT point(lon - 360 * round(lon / 360), least(90, lat))
    FROM (SELECT middle[0] + degrees * (2 * random() - 1) / cosd(middle[1]),
        middle[1] + degrees * (2 * random() - 1)) AS drawn (lon, lat)
$$;

CREATE FUNCTION agrees(city text, middle point) RETURNS SETOF text LANGUAGE plpgsql AS $$
BEGIN
    PERFORM setseed(0.5);
    DELETE FROM td_od;
    DELETE FROM td_zone;
    INSERT INTO td_zone (zone_id, lon, lat)
    SELECT n, centre[0], centre[1] FROM (SELECT n, near(middle, 0.2) FROM generate_series(1, 20) AS n) AS z (n, centre);
    CREATE TEMP TABLE probe AS
    SELECT td_zone_at(p[0], p[1]) AS got, CASE WHEN km <= greatest(5, (
        SELECT min(haversine_km(centre, point(lon, lat))) FROM td_zone WHERE zone_id <> id)) THEN id END AS expected
    FROM (SELECT near(middle, 0.35) FROM generate_series(1, 300)) AS points (p), LATERAL (
        SELECT zone_id, point(lon, lat), haversine_km(p, point(lon, lat)) FROM td_zone ORDER BY 3 LIMIT 1
    ) AS nearest (id, centre, km);
    RETURN NEXT is_empty('SELECT * FROM probe WHERE got IS DISTINCT FROM expected', city || ': as the haversine has it');
    RETURN NEXT ok(count(got) BETWEEN 30 AND 270, city || ': with points inside and outside') FROM probe;
    DROP TABLE probe;
END
$$;
SELECT agrees(city, middle::point) FROM (VALUES ('New York', '-74, 40.7'), ('Sydney', '151.2, -33.9'),
    ('the date line', '180, -16.8'), ('Svalbard', '15.6, 78.2')) AS cities (city, middle);

-- The search stops early, so compare it with a look at every centre, on each axis of the earth.
CREATE FUNCTION misplaced(east float8, north float8) RETURNS bigint LANGUAGE sql AS $$
    CALL pg_temp.reset_town();
    INSERT INTO td_zone (zone_id, lon, lat)
    SELECT n, east + random() / 10, north + random() / 10 FROM generate_series(4, 200) AS n;
    WITH point AS MATERIALIZED (
        SELECT east + random() / 8 AS x, north + random() / 8 AS y FROM generate_series(1, 200)
    )
    SELECT count(*) FROM point WHERE td_zone_at(x, y) IS DISTINCT FROM (
        SELECT zone_id FROM td_zone WHERE scenario = td_current_scenario()
        ORDER BY sind((lat - y) / 2) ^ 2 + cosd(lat) * cosd(y) * sind((lon - x) / 2) ^ 2 LIMIT 1);
$$;
SELECT setseed(0.5) \gset
SELECT is(misplaced(east, north), 0::bigint, format('the nearest of many centres around %s, %s', east, north))
FROM (VALUES (0, 0), (90, 0), (-74, 40), (10, -80)) AS city (east, north);

\ir ../include/end.sql
