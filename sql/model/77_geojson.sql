-- Rows as GeoJSON, for people's own maps.

-- NULL unless both are numbers on the earth.
CREATE FUNCTION _td_position(lon jsonb, lat jsonb) RETURNS float8[]
LANGUAGE sql IMMUTABLE PARALLEL SAFE SET search_path = pg_catalog, pg_temp AS $$
    SELECT CASE WHEN lon BETWEEN '-180' AND '180' AND lat BETWEEN '-90' AND '90'
        THEN ARRAY[round(lon::numeric, 7), round(lat::numeric, 7)]::float8[] END
$$;

CREATE FUNCTION td_geojson(rows jsonb, scenario text DEFAULT NULL)
RETURNS json LANGUAGE plpgsql STABLE PARALLEL SAFE COST 100000
SET search_path = pg_catalog, pg_temp SET extra_float_digits = 1 SET jit = off AS $$
#variable_conflict use_column
DECLARE
    target text := coalesce(td_geojson.scenario, @extschema@.td_current_scenario());
    given jsonb := coalesce(td_geojson.rows, '[]');
BEGIN
    PERFORM @extschema@._td_require_scenario(target);
    IF jsonb_typeof(given) <> 'array' OR given @? 'strict $[*] ? (@.type() != "object")' THEN
        RAISE 'rows must be an array of objects, not %', left(given::text, 60)
            USING ERRCODE = 'invalid_parameter_value',
            HINT = 'Gather them with jsonb_agg, as in SELECT td_geojson(jsonb_agg(taxi)) FROM td_taxi_states() AS taxi.';
    END IF;
    RETURN (
        WITH zone AS MATERIALIZED (
            SELECT to_jsonb(zone_id) AS id, @extschema@._td_position(to_jsonb(lon), to_jsonb(lat)) AS centre, geometry
            FROM @extschema@.td_zone LEFT JOIN @extschema@._td_zone_shapes(target) USING (zone_id)
            WHERE scenario = target
        ), placed AS MATERIALIZED (
            SELECT place, fields, CASE WHEN NOT (is_way OR fields ? 'taxi_id') THEN start_zone.geometry END AS shape,
                coalesce(@extschema@._td_position(fields -> (start_prefix || 'lon'), fields -> (start_prefix || 'lat')),
                    start_zone.centre) AS start,
                coalesce(@extschema@._td_position(fields -> (end_prefix || 'lon'), fields -> (end_prefix || 'lat')),
                    end_zone.centre) AS finish
            FROM jsonb_array_elements(given) WITH ORDINALITY AS element (fields, place)
            CROSS JOIN LATERAL (
                SELECT start_key, start_prefix, end_key, end_prefix, end_key IS NOT NULL AS is_way
                FROM (VALUES (1, 'from_zone', 'from_', 'to_zone', 'to_'),
                    (2, 'origin', 'origin_', 'destination', 'destination_'),
                    (3, 'zone_id', '', NULL, NULL)) AS kind (turn, start_key, start_prefix, end_key, end_prefix)
                WHERE end_key IS NULL OR fields ?| ARRAY[start_key, start_prefix || 'lon']
                ORDER BY turn LIMIT 1
            ) AS kind
            LEFT JOIN zone AS start_zone ON start_zone.id = fields -> start_key
            LEFT JOIN zone AS end_zone ON end_zone.id = fields -> end_key
        )
        SELECT json_build_object('type', 'FeatureCollection', 'features', coalesce(json_agg(
            json_build_object('type', 'Feature', 'properties', fields, 'geometry', CASE
                WHEN shape IS NOT NULL THEN shape::json
                -- A line across the antimeridian goes the short way round.
                WHEN start <> finish THEN json_build_object('type', 'LineString', 'coordinates', ARRAY[start,
                    ARRAY[finish[1] + 360 * round((start[1] - finish[1]) / 360), finish[2]]])
                WHEN coalesce(start, finish) IS NOT NULL
                    THEN json_build_object('type', 'Point', 'coordinates', coalesce(start, finish))
            END) ORDER BY place), '[]'))
        FROM placed);
END
$$;
COMMENT ON FUNCTION td_geojson IS 'Rows of zones, legs, taxis or trips, gathered with jsonb_agg, as a GeoJSON FeatureCollection.';
