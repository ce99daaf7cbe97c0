-- Points off the earth, and points with their axes swapped, wherever the catalogue has a longitude.
\ir ../include/begin.sql
\ir ../include/odd_calls.sql
\ir ../include/usual_calls.sql

-- The last is the centre of zone 3, swapped, which lies 35 km from the town.
CREATE TABLE odd (lon float8, lat float8, is_on_earth boolean DEFAULT false);
INSERT INTO odd VALUES ('NaN', 0), (0.1, 'NaN'), ('Infinity', 0), ('-Infinity', 0), (0.1, 'Infinity'),
    (0.1, '-Infinity'), (180.0000001, 0), (-180.0000001, 0), (0.1, 90.0000001), (0.1, -90.0000001), (360.1, 0), (37, -122);
INSERT INTO odd VALUES (0, 0.3, true);

-- In `call`, %1$L is the longitude and %2$L the latitude.
CREATE TABLE site (name text, call text);

CREATE FUNCTION call_given(name text, given jsonb) RETURNS text
RETURN (SELECT format('%I(%s)', function, string_agg(coalesce(given ->> argument.name, usual), ', ' ORDER BY n))
    FROM argument WHERE function = call_given.name GROUP BY function);
CREATE FUNCTION lat_of(lon text) RETURNS text RETURN regexp_replace(lon, 'lon$', 'lat');

-- What to show of each function's rows.
CREATE FUNCTION showing(function text, call text) RETURNS text
RETURN format('SELECT %s FROM %s AS r', CASE
    WHEN function IN ('td_dispatch_ride', 'td_amend', 'td_quote', 'td_simulate') THEN 'status, reason'
    WHEN function IN ('td_summarize', 'td_experiment') THEN 'min(served)'
    WHEN function IN ('td_legs', 'td_timeline') THEN 'count(request_id)'
    WHEN function = 'td_ping' THEN 'lon, reason'
    WHEN function = 'td_fit' THEN $$string_agg(item || ' ' || value, '') FILTER (WHERE item ~ '^set_aside' AND value > 0)$$
    WHEN function = 'td_validate' THEN $$max(recorded) FILTER (WHERE measure = 'rides')$$
    WHEN function = 'td_compare' THEN 'count(*) > 0'
    WHEN function = 'td_ride_candidates' THEN 'rank'
    ELSE 'r::text' END, call);

UPDATE argument SET usual = $$'a'$$ WHERE (function, name) = ('td_ping', 'taxi_id');
INSERT INTO site
SELECT function || '.' || name, showing(function, call_given(function,
    (SELECT coalesce(jsonb_object_agg(name, CASE WHEN name ~ '_lat$' THEN '0' WHEN name ~ '_lon$' THEN '0.1' ELSE 'NULL' END), '{}')
        FROM argument WHERE function = a.function AND name ~ '^(origin|destination)')
    || jsonb_build_object(name, '%1$L', lat_of(name), '%2$L')))
FROM argument AS a WHERE name ~ 'lon$' AND function ~ '^td_';

-- JSON has no NaN or infinity, so they arrive as text.
INSERT INTO site
SELECT function || '.via', showing(function, call_given(function, jsonb_build_object('origin_lon', 'NULL', 'origin_lat', 'NULL',
    'destination_lon', 'NULL', 'destination_lat', 'NULL',
    'via', $$jsonb_build_array(jsonb_build_object('lon', %1$L::float8, 'lat', %2$L::float8))$$)))
FROM argument WHERE name = 'via' AND function ~ '^td_';

-- A query of requests has one odd row, and a query of trips has it among 40 good ones.
CREATE FUNCTION rides(kind text, ride_end text, lon float8, lat float8) RETURNS text
RETURN format($$SELECT (jsonb_populate_record(r, %L)).* FROM (SELECT r FROM point_ride AS r LIMIT 1) AS first$$,
        jsonb_build_object(ride_end || '_lon', lon, ride_end || '_lat', lat, 'taxi_id', NULL))
    || CASE kind WHEN 'trips' THEN ' UNION ALL TABLE point_ride' ELSE '' END;
INSERT INTO site
SELECT format('%s.%s.%s', function, name, ride_end), showing(function, call_given(function, jsonb_build_object(
    'start_at', 'NULL', 'end_at', 'NULL', name, format('rides(%L, %L, %%1$L, %%2$L)', name, ride_end))))
FROM argument, unnest('{origin,destination}'::text[]) AS ride_end WHERE name IN ('requests', 'trips') AND function ~ '^td_';

INSERT INTO site VALUES
    ('td_sync_fleet.taxis', $$SELECT added, without_zone
        FROM td_sync_fleet($q$SELECT 'new' AS taxi_id, %1$L::float8 AS lon, %2$L::float8 AS lat$q$)$$),
    ('td_geojson.rows', $$SELECT td_geojson(jsonb_build_array(jsonb_build_object('lon', %1$L::float8, 'lat', %2$L::float8)))
        #>> '{features,0,geometry,type}'$$),
    ('td_zone_shape.geometry', $$INSERT INTO td_zone_shape VALUES (1, jsonb_build_object('type', 'Polygon', 'coordinates',
        ARRAY[[[0, 0], [1, 0], [%1$L, %2$L], [0, 0]]]::float8[])) RETURNING 'stored'$$);

-- A table that takes an odd point must still serve the calls that read it.
UPDATE td_scenario SET keep_events = true;
INSERT INTO td_spot (ride_end, size, lon, lat) VALUES ('origin', 0, 0.1, 0);
INSERT INTO td_demand_point VALUES (0.1, 0, 0.2, 0);
INSERT INTO td_move VALUES ('b', 1, 2, '2024-05-06 08:00', '2024-05-06 08:10');
SELECT FROM td_ping('b', 0.2, 0, '2024-05-06 07:00'), td_dispatch_ride(0.1, 0, 0.2, 0, '2024-05-06 08:01') \gset
CREATE FUNCTION store(change text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    changed bigint;
BEGIN
    EXECUTE change;
    GET DIAGNOSTICS changed = ROW_COUNT;
    ASSERT changed > 0, 'give this table a row above';
    PERFORM td_taxi_states('2024-05-06 08:05'), td_events(), td_alerts('2024-05-06 08:05'), td_simulate();
    PERFORM FROM td_taxi_stops;
    PERFORM td_ping('b', 0.2, 0, '2024-05-06 08:05'), td_tick('2024-05-06 08:05', 'auto(reassign=on, reposition=on)');
    PERFORM td_dispatch_ride(0.1, 0, 0.3, 0, '2024-05-06 08:06'), td_cancel('open', '2024-05-06 08:06');
    RETURN 'stored';
END
$$;
INSERT INTO site
SELECT relname || '.' || attname,
    format('SELECT store($q$UPDATE %I SET %I = %%1$L, %I = %%2$L$q$)', relname, attname, lat_of(attname))
FROM pg_class JOIN pg_attribute ON attrelid = pg_class.oid WHERE relkind = 'r' AND relname ~ '^_?td_' AND attname ~ 'lon$';

-- The rows, or the SQLSTATE of an error. An error should show the value, and a hint or a constraint's name.
CREATE FUNCTION outcome(call text, point odd) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    value constant text := CASE WHEN point.lon IN (0, 0.1) THEN point.lat ELSE point.lon END;
    answer text;
    detail text;
    advice text;
    rule text;
BEGIN
    EXECUTE format($q$WITH r AS (%s) SELECT coalesce(string_agg(r::text, ' '), 'no row') FROM r$q$,
        format(call, point.lon, point.lat)) INTO answer;
    RAISE SQLSTATE 'UNDO0';
EXCEPTION
    WHEN SQLSTATE 'UNDO0' THEN RETURN answer;
    WHEN OTHERS THEN
        GET STACKED DIAGNOSTICS detail = PG_EXCEPTION_DETAIL, advice = PG_EXCEPTION_HINT, rule = CONSTRAINT_NAME;
        RETURN SQLSTATE || CASE WHEN advice || rule = '' THEN ' with no advice' ELSE '' END
            || CASE WHEN strpos(SQLERRM || detail, value) = 0 THEN ' with no value' ELSE '' END;
END
$$;

CREATE TABLE seen AS
SELECT name, string_agg(DISTINCT answer, ' | ') FILTER (WHERE NOT is_on_earth) AS off_earth,
    min(answer) FILTER (WHERE is_on_earth) AS swapped
FROM site, odd, outcome(call, odd) AS answer GROUP BY name;

-- A new function or column fails until a pattern here says what it should answer.
CREATE TABLE expected (pattern text, off_earth text, swapped text);
INSERT INTO expected VALUES
    ('td_(zone_at|drive_time|ride_candidates|fleet_size)', '22023', 'no row'),
    ('td_(dispatch_ride|quote|simulate)', '22023', '(rejected,outside_city)'),
    ('td_(summarize|experiment|legs|timeline)', '22023', '(0)'),
    ('td_compare', '22023', '(t)'),
    ('td_amend', '22023', '55000'),
    ('td_(report|correct|fleet)', '22023', '22023'),
    -- A feed or a file of records is not stopped by one bad row.
    ('td_ping', '(,bad_point)', '(,outside_city)'),
    ('td_sync_fleet', '(0,1)', '(0,1)'),
    ('td_fit', '("set_aside_missing_value 1")', '("set_aside_outside_city 1")'),
    ('td_min_fleet', '1', '1'),
    ('td_validate', '(40)', '(41)'),  -- a ride outside the model is still a ride
    ('td_geojson', '()', '(Point)'),
    ('td_(zone|zone_shape|spot|demand_point|position(?=.lon))', '23514', '(stored)'),
    -- The extension writes these. A bad point that is put in by hand counts as missing: see spoilt_points.sql.
    ('td_(trip|move|event|position(?=.rival))', '(stored)', '(stored)');
SELECT is(ARRAY[seen.off_earth, seen.swapped], ARRAY[expected.off_earth, expected.swapped], name)
FROM seen LEFT JOIN expected ON name ~ ('^' || pattern || '\.') ORDER BY name;
SELECT is_empty($$SELECT pattern FROM expected WHERE NOT EXISTS (SELECT FROM seen WHERE name ~ ('^' || pattern || '\.'))$$,
    'the sweep reached everything that is listed');

\ir ../include/end.sql
