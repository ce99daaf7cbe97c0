SET TimeZone = 'UTC';
SET client_min_messages = warning;
SET jit = off;
SELECT * FROM no_plan();

-- A first failure must leave nothing behind that changes the second.
CREATE FUNCTION pg_temp.fails_twice(statement text, code char(5), what text) RETURNS SETOF text
LANGUAGE sql AS $$
    SELECT throws_ok(statement, code, NULL, what || suffix)
    FROM unnest(ARRAY['', ', again']) AS suffix
$$;

-- The rows of a query on one line, such as '(a,1) (b,2)'.
CREATE FUNCTION pg_temp.rows_of(query text) RETURNS text
LANGUAGE plpgsql AS $$
DECLARE
    result text;
BEGIN
    EXECUTE format($q$SELECT coalesce(string_agg(r::text, ' '), '') FROM (%s) AS r$q$, query)
    INTO result;
    RETURN result;
END
$$;

CREATE FUNCTION pg_temp.gives_twice(query text, expected text, what text) RETURNS SETOF text
LANGUAGE sql AS $$
    SELECT is(pg_temp.rows_of(query), expected, what || suffix)
    FROM unnest(ARRAY['', ', again']) AS suffix
$$;

-- Resets the current scenario to zones 1, 2 and 3 in a row, driven at a kilometre a minute:
-- 2 minutes within a zone, 10 to a neighbour, 20 from end to end. It has no taxis and no demand.
CREATE PROCEDURE pg_temp.reset_town()
LANGUAGE sql AS $$
    DELETE FROM td_trip WHERE scenario = td_current_scenario();
    DELETE FROM td_move WHERE scenario = td_current_scenario();
    DELETE FROM td_fleet WHERE scenario = td_current_scenario();
    DELETE FROM td_demand WHERE scenario = td_current_scenario();
    DELETE FROM td_demand_rate WHERE scenario = td_current_scenario();
    DELETE FROM td_speed WHERE scenario = td_current_scenario();
    DELETE FROM td_od WHERE scenario = td_current_scenario();
    DELETE FROM td_zone WHERE scenario = td_current_scenario();
    DELETE FROM td_scenario WHERE scenario = td_current_scenario();
    INSERT INTO td_scenario DEFAULT VALUES;
    INSERT INTO td_zone (zone_id) VALUES (1), (2), (3);
    INSERT INTO td_od (origin, destination, distance_km)
    SELECT i, j, greatest(2, 10 * abs(i - j))
    FROM generate_series(1, 3) AS i, generate_series(1, 3) AS j;
    INSERT INTO td_speed (speed_kmh) VALUES (60);
$$;
