-- Makes a scenario that is just large enough to be shared, with rows in the tables that can be large.
-- It has 256 zones on a grid. From zone 1 to zone 2 it is 2 km, at 60 km/h.
CREATE PROCEDURE large_town(town text) LANGUAGE sql AS $$
    INSERT INTO td_scenario (scenario) VALUES (town);
    INSERT INTO td_zone SELECT n + 1, NULL, n % 16 * 0.01, n / 16 * 0.01, town FROM generate_series(0, 255) AS n;
    INSERT INTO td_zone_shape
    SELECT zone_id, jsonb_build_object('type', 'Polygon', 'coordinates', ARRAY[ARRAY[
        ARRAY[lon - 0.005, lat - 0.005], ARRAY[lon + 0.005, lat - 0.005], ARRAY[lon + 0.005, lat + 0.005],
        ARRAY[lon - 0.005, lat + 0.005], ARRAY[lon - 0.005, lat - 0.005]]]), town
    FROM td_zone WHERE scenario = town;
    INSERT INTO td_speed (speed_kmh, scenario) VALUES (60, town);
    INSERT INTO td_od (origin, destination, distance_km, scenario)
    SELECT a + 1, b + 1, 1 + abs(a % 16 - b % 16) + abs(a / 16 - b / 16), town
    FROM generate_series(0, 255) AS a, generate_series(0, 255) AS b
    WHERE abs(a % 16 - b % 16) + abs(a / 16 - b / 16) <= 4;
    INSERT INTO td_od_time (origin, destination, time_of_day, travel_time, scenario)
    SELECT origin, destination, make_time(hour, 0, 0), (distance_km + hour / 6) * interval '1 minute', town
    FROM td_od, generate_series(6, 18, 12) AS hour WHERE scenario = town AND origin % 8 = 0;
    INSERT INTO td_demand_rate (requests_per_hour, scenario) VALUES (200, town);
    INSERT INTO td_demand (origin, destination, weight, scenario)
    SELECT origin, destination, 1 + origin % 5, town FROM td_od WHERE scenario = town AND destination % 4 = 0;
    INSERT INTO td_demand_point
    SELECT lon + 0.002, lat, lon, lat - 0.003, 1, town FROM td_zone WHERE scenario = town;
    INSERT INTO td_fleet (taxi_id, zone_id, scenario) SELECT n, 4 * n, town FROM generate_series(1, 64) AS n;
$$;

CREATE FUNCTION minutes(town text DEFAULT NULL) RETURNS integer LANGUAGE sql STABLE PARALLEL SAFE
RETURN date_part('minute', td_travel_time(1, 2, '2024-05-06 08:00Z', town));

-- Whether a statement reads a table's rows.
CREATE FUNCTION reads(statement text, relation regclass DEFAULT 'td_demand', at_least integer DEFAULT 1000)
RETURNS boolean LANGUAGE plpgsql AS $$
DECLARE
    count_rows CONSTANT text := 'SELECT seq_tup_read + idx_tup_fetch FROM pg_stat_xact_all_tables WHERE relid = $1';
    before bigint;
    after bigint;
BEGIN
    EXECUTE count_rows INTO before USING relation;
    EXECUTE statement;
    EXECUTE count_rows INTO after USING relation;
    RETURN after - before >= at_least;
END
$$;

CREATE FUNCTION loads(town text DEFAULT NULL) RETURNS boolean LANGUAGE sql
RETURN reads(format('SELECT minutes(%L)', town));
