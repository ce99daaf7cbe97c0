-- The arguments of each function in the catalogue, with values that work in the town of odd_calls.sql.
SELECT FROM td_dispatch(td_request(1, 1, '2024-05-06 07:00', 'over')) AS d, td_complete(d.request_id, d.dropoff_at) \gset
SELECT FROM td_dispatch(td_request(1, 2, '2024-05-06 08:00', 'open')) \gset
CREATE TABLE point_ride AS
SELECT pickup_at AS requested_at, pickup_at, dropoff_at, origin / 10::float8 AS origin_lon, 0.001::float8 AS origin_lat,
    destination / 10::float8 AS destination_lon, 0.002::float8 AS destination_lat, 'a' AS taxi_id
FROM ride;

-- A valid value for each argument, field or column, by its name or else its type.
CREATE TABLE usual (name text, value text);
INSERT INTO usual VALUES ('text', 'default'), ('integer', '2'), ('bigint', '1'), ('boolean', 'true'),
    ('double precision', '0.1'), ('timestamp with time zone', '2024-05-06 08:05'), ('interval', '1 hour'),
    ('text[]', '{ramp}'), ('integer[]', '{2}'), ('bigint[]', '{1}'), ('boolean[]', '{true}'),
    ('timestamp with time zone[]', '{2024-05-06}'),
    ('jsonb', '[]'), ('arrive_by', NULL), ('priority', '0'), ('shared', 'false'),
    ('td_dispatch_ride.taxi_id', NULL), ('td_ride_candidates.taxi_id', NULL), ('td_dispatch_ride.request_id', 'new'),
    ('td_report.taxi_id', 'a'), ('td_report.step', 'completed'), ('td_correct.step', 'completed'), ('td_take_back.step', 'completed'),
    ('td_report.lon', NULL), ('td_report.lat', NULL),
    ('td_correct.request_id', 'over'), ('td_correct.lon', NULL), ('td_correct.lat', NULL), ('td_take_back.request_id', 'over'),
    ('after', NULL), ('geometry', '{"type": "Polygon", "coordinates": [[[0, 0], [0, 1], [1, 0], [0, 0]]]}'),
    ('td_quote.taxi_id', NULL), ('td_assign.taxi_id', 'b'),
    ('td_amend.origin_lat', '0'), ('td_amend.destination_lat', '0'),
    ('td_request', '(1,2,2024-05-06 08:05,new,,1,{ramp})'),
    ('destination', '2'), ('td_route.target', '3'), ('request_id', 'open'), ('request_ids', '{open}'),
    ('end_at', '2024-05-06 09:00'), ('max_requests', '8'), ('policy', 'auto'), ('policies', '{h1}'),
    ('td_fleet', (SELECT f::text FROM td_fleet AS f WHERE (taxi_id, scenario) = ('a', 'default'))),
    ('time_zone', 'UTC'), ('td_load_example.name', 'p1'),
    ('td_copy_scenario.scenario', 'copy'), ('requests', NULL), ('edges', 'TABLE road'),
    ('trips', 'TABLE ride'), ('taxis', 'TABLE td_fleet LIMIT 1'),
    ('zone_nodes', 'SELECT n AS zone_id, n AS node FROM generate_series(1, 3) AS n');

CREATE FUNCTION usual(owner text, item text, type regtype) RETURNS text
RETURN (SELECT format('%L::%s', value, type)
    FROM usual, array_position(ARRAY[owner || '.' || item, item, type::text], name) AS rank
    WHERE rank IS NOT NULL ORDER BY rank LIMIT 1);

CREATE TABLE argument AS
SELECT proname::text AS function, n, name, type::regtype, usual(proname, name, type)
FROM pg_proc AS p JOIN pg_depend ON classid = 'pg_proc'::regclass AND objid = p.oid AND deptype = 'e'
    JOIN pg_extension AS e ON e.oid = refobjid AND extname = 'taxidispatch',
    unnest(proargtypes::oid[], proargnames[:pronargs]) WITH ORDINALITY AS a (type, name, n)
WHERE type NOT IN ('internal'::regtype, 'record'::regtype);  -- neither can be written as a literal

CREATE FUNCTION call_with(name text, place bigint, expression text) RETURNS text
RETURN (SELECT format('SELECT %I(%s)', function,
        string_agg(CASE WHEN n = place THEN expression ELSE usual END, ', ' ORDER BY n))
    FROM argument WHERE function = call_with.name GROUP BY function);
