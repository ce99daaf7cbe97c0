-- Learning a model from trip records.

CREATE FUNCTION td_fit(trips text, time_zone text DEFAULT NULL, scenario text DEFAULT NULL)
RETURNS TABLE (item text, value float8)
AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE COST 1000000 ROWS 15;
COMMENT ON FUNCTION td_fit IS
'Replaces a scenario''s travel times and demand with those learnt from a query, and reports.';

-- The scenario's row comes first: its lock makes two fits take turns.
CREATE FUNCTION _td_clear_model(target text, clock text) RETURNS void
LANGUAGE sql STRICT SET search_path = pg_catalog, pg_temp AS $$
    INSERT INTO @extschema@.td_scenario (scenario, time_zone) VALUES (target, clock)
    ON CONFLICT (scenario) DO UPDATE SET time_zone = clock;
    -- Profiles that no pair uses may be those of a road network.
    DELETE FROM @extschema@.td_speed
    WHERE scenario = target AND (profile ~ '^(default|fitted_[0-9]+)$'
        OR profile = ANY (ARRAY(SELECT DISTINCT profile FROM @extschema@.td_od WHERE scenario = target)));
    DELETE FROM @extschema@.td_od WHERE scenario = target;
    DELETE FROM @extschema@.td_od_time WHERE scenario = target;
    DELETE FROM @extschema@.td_demand_rate WHERE scenario = target;
    DELETE FROM @extschema@.td_demand WHERE scenario = target;
$$;
