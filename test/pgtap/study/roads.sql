-- td_route and td_build_travel_times, by hand and against pgRouting.
\ir ../include/begin.sql
CREATE EXTENSION pgrouting CASCADE;
CALL pg_temp.reset_town();
INSERT INTO td_zone (zone_id) SELECT generate_series(4, 20);

CREATE TABLE road (id integer, source integer, target integer, cost float8, reverse_cost float8);
CREATE FUNCTION agrees_with_pgrouting(seed integer) RETURNS SETOF text LANGUAGE plpgsql AS $$
BEGIN
    PERFORM setseed(seed / 100.0);
    TRUNCATE road;
    INSERT INTO road
    SELECT id, island + floor(random() * 10), island + floor(random() * 10),
        greatest(0, random() * 900 - 100), CASE WHEN random() < 0.5 THEN -1 ELSE random() * 900 END
    FROM generate_series(1, 40) AS id, coalesce(1 + id % 2 * 10) AS island;
    SET LOCAL client_min_messages = error;
    PERFORM td_build_travel_times('TABLE road', 'SELECT zone_id, zone_id AS node FROM td_zone');
    RETURN NEXT is_empty($q$
        WITH reference AS (
            SELECT start_vid AS origin, end_vid AS destination, agg_cost
            FROM pgr_dijkstraCost('TABLE road', ARRAY(SELECT zone_id FROM td_zone), ARRAY(SELECT zone_id FROM td_zone))
        ), routed AS (
            SELECT a AS origin, b AS destination, max(arrive_at) - now() AS span
            FROM generate_series(1, 20) AS a, generate_series(1, 20) AS b, td_route('TABLE road', a, b)
            GROUP BY a, b
        )
        SELECT * FROM reference FULL JOIN routed USING (origin, destination)
        FULL JOIN (SELECT * FROM td_od_time WHERE origin <> destination) AS built USING (origin, destination)
        WHERE (abs(date_part('epoch', span) - agg_cost) < 1e-5 AND travel_time - span BETWEEN '-0.00001' AND '0.00001') IS NOT TRUE
    $q$, format('network %s: the same pairs and costs', seed));
END
$$;
SELECT agrees_with_pgrouting(seed) FROM generate_series(1, 6) AS seed;
SELECT is(count(*), count(DISTINCT (origin, destination)), 'constant speeds need a row a pair') FROM td_od_time;

-- A motorway that takes 10 minutes, or 40 at the weekday peak, and side streets that take 15.
TRUNCATE td_od_time;
INSERT INTO td_speed (profile, days, time_of_day, speed_kmh) VALUES
    ('motorway', 'weekday', '06:30', 100), ('motorway', 'weekday', '07:00', 25),
    ('motorway', 'weekday', '09:00', 25), ('motorway', 'weekday', '09:30', 100), ('motorway', 'weekend', '00:00', 100);
CREATE TABLE street (id, source, target, cost, reverse_cost, profile) AS
VALUES (1, 100, 200, 600, -1, 'motorway'), (2, 100, 150, 400, 400, NULL), (3, 200, 150, 500, 500, NULL);
CREATE VIEW zone_node (zone_id, node) AS VALUES (1, 100), (2, 200);
CREATE FUNCTION route(at timestamptz) RETURNS text RETURN pg_temp.rows_of(format(
    $$SELECT seq, edge, source, target, arrive_at::time FROM td_route('TABLE street', 100, 200, %L)$$, at));
SELECT is(route('2024-01-01 05:00'), '(1,1,100,200,05:10:00)', 'off the peak, the motorway');
SELECT is(route('2024-01-01 08:00'), '(1,2,100,150,08:06:40) (2,3,150,200,08:15:00)', 'at the peak, the streets');

SELECT is(td_build_travel_times('TABLE street', 'TABLE zone_node'), 14::bigint, 'the number of rows');
SELECT is(pg_temp.rows_of($$
    SELECT days, time_of_day, travel_time FROM td_od_time WHERE (origin, destination) = (1, 2) ORDER BY 1, 2$$),
    '(weekday,00:00:00,00:10:00) (weekday,06:00:00,00:10:00) (weekday,07:00:00,00:15:00) '
    '(weekday,09:00:00,00:15:00) (weekday,10:00:00,00:10:00) (weekend,00:00:00,00:10:00)',
    'rows only where the time changes');
SELECT is(td_travel_time(2, 2), '7.5 minutes', 'within a zone, half the drive to the nearest other');

SELECT is(pg_temp.rows_of($q$SELECT edge, arrive_at - depart_at FROM td_route($$
    SELECT 7 AS gid, 1 AS source, 2 AS target, 0.01 AS cost, 0.01 AS reverse_cost, 90 AS cost_s, 60 AS reverse_cost_s
    $$, 2, 1)$q$), '(7,00:01:00)', 'osm2pgrouting''s columns');
SELECT throws_ok(format('SELECT td_route(%L, 2, 1)', 'SELECT 1 AS id, 1 AS source, 2 AS target, 0.01 AS cost, ' || costs),
    '42702', NULL, 'costs that may be in two units: ' || costs)
FROM unnest(ARRAY['0.01 AS reverse_cost, 90 AS cost_s', '60 AS reverse_cost_s']) AS costs;
SELECT is_empty($$SELECT * FROM td_route('SELECT 1 id, 1 source, 2 target, 0.01 AS cost, 90 cost_s', 2, 1)$$,
    'cost_s alone is one way');
SELECT is_empty($$SELECT * FROM td_route('TABLE street', 100, 100)$$, 'staying put takes no edge');
SELECT is_empty($$SELECT * FROM td_route('SELECT * FROM street WHERE false', 1, 2)$$, 'no edges, no route');

SELECT pg_temp.fails_twice(statement, code, what) FROM (VALUES
    ($$SELECT td_route('SELECT id, source, target, ''NaN''::float8 AS cost FROM street', 1, 2)$$, '22023', 'a NaN cost'),
    ($$SELECT td_route('SELECT id, source, target, cost, ''x'' AS profile FROM street', 1, 2)$$, '23503', 'an unknown profile'),
    ($$SELECT td_route('SELECT id, source, NULL AS target, cost FROM street', 1, 2)$$, '22004', 'a loose end'),
    ($$SELECT td_route('SELECT id FROM street', 1, 2)$$, '42703', 'missing columns'),
    ($$SELECT td_build_travel_times('TABLE street', 'TABLE zone_node', '0')$$, '22023', 'no step'),
    ($$SELECT td_build_travel_times('TABLE street', 'SELECT 99 AS zone_id, 100 AS node')$$, '22023', 'an unknown zone'),
    ($$SELECT td_build_travel_times('TABLE street', 'TABLE zone_node UNION ALL TABLE zone_node')$$, '23505', 'a zone twice')
) AS bad (statement, code, what);
INSERT INTO td_zone (zone_id) SELECT generate_series(21, 2000);
SELECT pg_temp.fails_twice($$SELECT td_build_travel_times('TABLE street', 'SELECT zone_id, 100 AS node FROM td_zone')$$,
    '54000', 'too many rows');
SELECT is(count(*), 14::bigint, 'failures leave the rows alone') FROM td_od_time;

\ir ../include/end.sql
