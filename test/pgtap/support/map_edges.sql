-- One city, laid across the antimeridian and over each pole, works as it does in the middle of the map.
\ir ../include/begin.sql

CREATE TABLE city (name text, lon float8, lat float8);
INSERT INTO city VALUES ('inland', 20, -17), ('antimeridian', 180, -17), ('north pole', 0, 90), ('south pole', 0, -90),
    ('beside a pole', 180, 89.96);

-- The point so many km east and north of the city's middle, by turning the globe.
CREATE FUNCTION spot(c city, east float8, north float8, OUT lon float8, OUT lat float8) LANGUAGE sql AS $$
    SELECT turned - 360 * round(turned / 360), atan2d(z, sqrt(x * x + east * east))
    FROM (SELECT 6371.0088 * cosd(c.lat) - north * sind(c.lat), 6371.0088 * sind(c.lat) + north * cosd(c.lat)) AS p (x, z),
        coalesce(c.lon + atan2d(east, x)) AS turned
$$;
CREATE FUNCTION t(minutes float8) RETURNS timestamptz RETURN timestamptz '2024-05-06 08:00' + minutes * interval '1 min';

SELECT setseed(0.25) \gset
CREATE TABLE centre (zone_id, east, north) AS VALUES (1, -4, 0), (2, 0, 0), (3, 4, 0), (4, 0, 4);
CREATE TABLE cab AS SELECT 'cab ' || n AS taxi_id, 10 * random() - 5 AS east, 6 * random() - 2 AS north
FROM generate_series(1, 200) AS n;
CREATE TABLE ride AS SELECT n, 10 * random() - 5 AS east, 6 * random() - 2 AS north,
    10 * random() - 5 AS to_east, 6 * random() - 2 AS to_north
FROM generate_series(1, 300) AS n;
CREATE VIEW call AS
SELECT name, n, n::text AS request_id, t(n / 10.0) AS requested_at, o.lon AS origin_lon, o.lat AS origin_lat,
    d.lon AS destination_lon, d.lat AS destination_lat, point(east, north) <-> point(to_east, to_north) AS km
FROM city, ride, spot(city, east, north) AS o, spot(city, to_east, to_north) AS d
WHERE name = td_current_scenario();

-- Every drive takes a minute for each km of straight line.
CREATE FUNCTION build(c city) RETURNS void LANGUAGE sql AS $$
    SELECT set_config('taxidispatch.scenario', c.name, true);
    SELECT td_drop_scenario() FROM td_scenario WHERE scenario = c.name;
    INSERT INTO td_scenario (policy) VALUES ('nearest');
    INSERT INTO td_zone (zone_id, lon, lat) SELECT zone_id, lon, lat FROM centre, spot(c, east, north);
    INSERT INTO td_od SELECT a.zone_id, b.zone_id, greatest(1, point(a.east, a.north) <-> point(b.east, b.north))
    FROM centre AS a, centre AS b;
    INSERT INTO td_speed (speed_kmh) VALUES (60);
$$;
CREATE FUNCTION park(c city, id text, east float8, north float8) RETURNS void LANGUAGE sql AS $$
    INSERT INTO td_fleet (taxi_id, zone_id, lon, lat) SELECT id, td_zone_at(lon, lat), lon, lat FROM spot(c, east, north)
$$;
CREATE FUNCTION ping(c city, east float8, north float8, minutes float8) RETURNS text
RETURN (SELECT coalesce(CASE WHEN p.at <> t(minutes) THEN reason END, 'taken')
    FROM spot(c, east, north) AS s, td_ping('a', s.lon, s.lat, t(minutes)) AS p);
CREATE FUNCTION send(c city, id text, east float8, to_east float8, shared boolean DEFAULT false) RETURNS td_trip
RETURN (SELECT trip FROM spot(c, east, 0.1) AS o, spot(c, to_east, 0.1) AS d,
    td_dispatch_ride(o.lon, o.lat, d.lon, d.lat, t(0), id, shared => shared) AS trip);
CREATE FUNCTION minutes(at timestamptz) RETURNS numeric RETURN round(extract(epoch FROM at - t(0)) / 60, 1);

CREATE FUNCTION by_hand(c city) RETURNS SETOF text LANGUAGE plpgsql AS $$
BEGIN
    PERFORM build(c);
    RETURN NEXT is(ARRAY(SELECT td_zone_at(lon, lat) FROM unnest('{-2.1,-1.9,0,1.9,2.1,8.9,9.1}'::float8[]) AS east, spot(c, east, 0)),
        '{1,2,2,2,3,3,NULL}', c.name || ': zones');
    RETURN NEXT is_empty($q$SELECT n FROM call, td_drive_time(origin_lon, origin_lat, destination_lon, destination_lat) AS drive
        WHERE (abs(extract(epoch FROM drive) / 60 - km) < 0.02) IS NOT TRUE$q$, c.name || ': drives take the straight line');

    -- In 30 seconds a taxi may go 0.5 + 250 / 120 = 2.58 km.
    PERFORM park(c, 'a', -1, 0.1);
    RETURN NEXT is(ARRAY[ping(c, -1.2, 0.1, -9), ping(c, 1.3, 0.1, -8.5), ping(c, -1.4, 0.1, -8), ping(c, 0, 0, -7),
        ping(c, 2.7, 0, -6.5), ping(c, 20, 0, -3), ping(c, -1, 0.1, -1)],
        '{taken,taken,jump,taken,jump,outside_city,taken}', c.name || ': pings');
    PERFORM park(c, 'b', 3.5, 0.1);
    RETURN NEXT is((taxi_id, minutes(pickup_at), minutes(dropoff_at))::text, '(a,2.0,6.0)', c.name || ': the nearer taxi crosses over')
    FROM send(c, 'over', 1, -3);

    PERFORM build(c), park(c, 'a', -4, 0.1);
    PERFORM send(c, 'long', -3, 4, true), send(c, 'short', -1, 1, true);
    RETURN NEXT is(string_agg(concat_ws(' ', request_id, minutes(pickup_at), minutes(dropoff_at)), ', ' ORDER BY request_id),
        'long 1.0 8.0, short 3.0 5.0', c.name || ': a shared ride on the way') FROM td_trip WHERE scenario = c.name;

    PERFORM build(c), park(c, 'a', -4, 0);
    INSERT INTO td_demand_rate (requests_per_hour) VALUES (6);
    INSERT INTO td_demand (origin, destination) VALUES (3, 1);
    PERFORM td_tick(t(0), 'nearest(reposition=on)');
    RETURN NEXT is(string_agg((origin, destination, minutes(arrive_at))::text, ' '), '(1,3,8.0)', c.name || ': a move to the demand')
    FROM td_move WHERE scenario = c.name;
    RETURN NEXT is(minutes(pickup_at), 8.0, c.name || ': which a call at its end does not hasten')
    FROM spot(c, 4, 0) AS o, td_quote(o.lon, o.lat, destination => 1, requested_at => t(2));
END
$$;
SELECT by_hand(city) FROM city;

-- A search passes over taxis by boxes and cells, while td_ride_candidates looks at each.
CREATE TABLE outcome (name text, what text, result text);
CREATE FUNCTION with_a_fleet(c city) RETURNS SETOF text LANGUAGE plpgsql AS $$
DECLARE
    calls constant text := 'SELECT * FROM call WHERE n <= 60';
    r record;
    best text;
    misses text := '';
BEGIN
    PERFORM build(c);
    PERFORM park(c, taxi_id, east, north) FROM cab;
    INSERT INTO outcome
    SELECT c.name, 'simulated ' || policy, string_agg(taxi_id, ',' ORDER BY request_id)
    FROM unnest('{nearest,nearest_idle,batch}'::text[]) AS policy, td_simulate(policy, requests => calls) GROUP BY policy;
    FOR r IN EXECUTE calls LOOP
        best := taxi_id FROM td_ride_candidates(r.origin_lon, r.origin_lat, r.destination_lon, r.destination_lat, r.requested_at)
            WHERE rank = 1;
        misses := misses || CASE WHEN taxi_id = best THEN '' ELSE ' ' || r.n END
        FROM td_dispatch_ride(r.origin_lon, r.origin_lat, r.destination_lon, r.destination_lat, r.requested_at, r.request_id);
    END LOOP;
    RETURN NEXT is(misses, '', c.name || ': dispatch takes the first candidate');
    INSERT INTO outcome SELECT c.name, 'live', string_agg(taxi_id, ',' ORDER BY request_id) FROM td_trip WHERE scenario = c.name;
    RETURN NEXT cmp_ok(max(abs((line #>> '{0,0}')::float8 - (line #>> '{1,0}')::float8)), '<=', 180::float8,
        c.name || ': lines in GeoJSON go the short way round')
    FROM json_array_elements((SELECT td_geojson(jsonb_agg(trip)) FROM td_trip AS trip WHERE scenario = c.name) -> 'features') AS f,
        coalesce(f #> '{geometry,coordinates}') AS line;

    PERFORM td_fit($q$SELECT *, t(n * 30) AS pickup_at, t(n * 30 + 2 * km) AS dropoff_at FROM call WHERE km > 1$q$, 'UTC');
    RETURN NEXT cmp_ok(avg(abs(extract(epoch FROM td_drive_time(origin_lon, origin_lat, destination_lon, destination_lat, t(0)))
        / 120 / km - 1)), '<', 0.03::float8, c.name || ': td_fit learns two minutes a km') FROM call WHERE km > 1;
    RETURN NEXT is(count(*) FILTER (WHERE status = 'rejected') || ' of ' || count(*), '0 of 20', c.name || ': and its demand is served')
    FROM td_simulate('auto(reposition=on)', 5, start_at => t(0), max_requests => 20);
END
$$;
SELECT with_a_fleet(city) FROM city;
SELECT is(edge.result, inland.result, format('%s: the same taxis as inland, %s', edge.name, what))
FROM outcome AS edge JOIN outcome AS inland USING (what) WHERE inland.name = 'inland' AND edge.name <> 'inland';

-- Shapes that reach beyond the centres: one cut in two at the antimeridian, and a cap on the pole.
SELECT build(city) FROM city WHERE name = 'antimeridian' \gset
INSERT INTO td_zone_shape VALUES
    (1, '{"type": "MultiPolygon", "coordinates": [[[[179, -18], [180, -18], [180, -16], [179, -16], [179, -18]]],
        [[[-180, -18], [-179, -18], [-179, -16], [-180, -16], [-180, -18]]]]}'),
    (3, '{"type": "Polygon", "coordinates": [[[-180, 89], [180, 89], [180, 90], [-180, 90], [-180, 89]]]}'),
    (4, '{"type": "Polygon", "coordinates": [[[-180, -89], [180, -89], [180, -90], [-180, -90], [-180, -89]]]}');
SELECT is(ARRAY(SELECT td_zone_at(lon, -17.5) FROM unnest('{178.9,179.1,180,-180,-179.1,-178.9,0}'::float8[]) AS lon),
    '{NULL,1,1,1,1,NULL,NULL}', 'a shape that is cut in two has the meridian under both its names');
SELECT is(ARRAY[td_zone_at(0, 88.9), td_zone_at(0, 89.5), td_zone_at(180, 89.5), td_zone_at(-180, 89.5), td_zone_at(7, 90),
    td_zone_at(7, -90)], '{NULL,3,3,3,3,4}', 'a cap has its pole');

\ir ../include/end.sql
