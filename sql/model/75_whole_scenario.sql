-- Copying, dropping and comparing whole scenarios.

CREATE FUNCTION _td_require_scenario(name text) RETURNS void
LANGUAGE plpgsql STABLE PARALLEL SAFE SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF to_regproc('@extschema@._td_relations') IS NULL THEN
        RAISE 'the schema of taxidispatch has been renamed'
            USING ERRCODE = 'object_not_in_prerequisite_state', HINT = 'Rename it back to @extschema@.';
    END IF;
    IF NOT EXISTS (SELECT FROM @extschema@.td_scenario WHERE scenario = name) THEN
        RAISE 'scenario % does not exist', coalesce('"' || name || '"', 'NULL')
            USING ERRCODE = 'undefined_object', HINT = 'td_scenario lists the scenarios.';
    END IF;
END
$$;

CREATE FUNCTION td_drop_scenario(scenario text DEFAULT NULL) RETURNS text
AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE COST 100;
COMMENT ON FUNCTION td_drop_scenario IS 'Deletes every row of a scenario, its trips too.';

CREATE FUNCTION td_copy_scenario(source text, scenario text DEFAULT NULL) RETURNS text
AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE COST 100;
COMMENT ON FUNCTION td_copy_scenario IS
'Makes a new scenario with the model, rules and fleet of source, but not its trips.';

-- The settings fix how values are written, and a sum does not depend on the order of the rows.
CREATE FUNCTION td_fingerprint(with_fleet boolean DEFAULT false, scenario text DEFAULT NULL)
RETURNS text LANGUAGE plpgsql STABLE PARALLEL SAFE COST 1000000
SET search_path = pg_catalog, pg_temp SET TimeZone = 'UTC' SET DateStyle = 'ISO'
SET IntervalStyle = 'postgres' SET extra_float_digits = 1 AS $$
#variable_conflict use_column
DECLARE
    target text;
BEGIN
    IF to_regproc('@extschema@._td_relations') IS NULL THEN
        RAISE 'the schema of taxidispatch has been renamed'
            USING ERRCODE = 'object_not_in_prerequisite_state', HINT = 'Rename it back to @extschema@.';
    END IF;
    target := coalesce(scenario, @extschema@.td_current_scenario());
    PERFORM @extschema@._td_require_whole(with_fleet IS TRUE, false, target);
    PERFORM @extschema@._td_require_scenario(target);
    RETURN (SELECT md5(sum(hashtextextended(line COLLATE "C", 0))::text) FROM (
        SELECT ('scenario', time_zone, policy, max_wait, start_at, end_at, max_requests,
            demand_multiplier, boarding_time, alighting_time, tick_interval, booking_margin,
            give_up_after, finish_within_shift, refuse_uncovered, arrive_by_quantile, rider_patience,
            no_show_share, no_show_wait, decline_share, idle_drivers, idle_after, fleet_by_hour, warm_up,
            base_fare, fare_per_km, fare_per_minute, cost_per_km, cost_per_hour,
            detour_share, detour_allowance, shared_share)::text
        FROM @extschema@.td_scenario WHERE scenario = target
        UNION ALL SELECT ('zone', zone_id)::text
            || CASE WHEN lon IS NULL THEN '' ELSE (lon, lat)::text END
        FROM @extschema@.td_zone WHERE scenario = target
        UNION ALL SELECT ('shape', zone_id, geometry)::text FROM @extschema@._td_zone_shapes(target)
        UNION ALL SELECT ('rank', zone_id)::text FROM @extschema@._td_ranks(target)
        UNION ALL SELECT ('od', origin, destination, distance_km, profile)::text
        FROM @extschema@.td_od WHERE scenario = target
        UNION ALL SELECT ('speed', profile, days, time_of_day, speed_kmh)::text
        FROM @extschema@.td_speed WHERE scenario = target
        UNION ALL SELECT ('time', origin, destination, days, time_of_day, travel_time)::text
        FROM @extschema@.td_od_time WHERE scenario = target
        UNION ALL SELECT @extschema@._td_drive_rows(target)
        UNION ALL SELECT ('traffic', origin, destination, during, speed_factor)::text
        FROM @extschema@.td_traffic WHERE scenario = target
        UNION ALL SELECT ('rate', days, time_of_day, requests_per_hour)::text
        FROM @extschema@.td_demand_rate WHERE scenario = target
        UNION ALL SELECT ('demand', days, time_of_day, origin, destination, weight)::text
        FROM @extschema@.td_demand WHERE scenario = target
        UNION ALL SELECT
            ('taxi', taxi_id, zone_id, free_at, on_duty, seats, features, shift_start, shift_end)::text
            || CASE WHEN lon IS NULL THEN '' ELSE (lon, lat)::text END
        FROM @extschema@.td_fleet WHERE scenario = target AND with_fleet
        UNION ALL SELECT ('break', taxi_id, during)::text FROM @extschema@._td_breaks(target) WHERE with_fleet
        UNION ALL SELECT ('ping', taxi_id, lon, lat, at, entered_at)::text
        FROM @extschema@._td_last_pings(target) WHERE with_fleet
    ) AS model (line));
END
$$;
COMMENT ON FUNCTION td_fingerprint IS
'A digest of all the rows that a simulation depends on; of td_fleet only if with_fleet.';
