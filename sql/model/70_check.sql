-- td_check, and a helper for each part of a scenario.
-- Tables are compared with EXCEPT rather than joins: freshly loaded ones have no statistics,
-- and a nested loop over all pairs of zones would take minutes.

CREATE FUNCTION _td_list(items text[]) RETURNS text
LANGUAGE sql IMMUTABLE STRICT SET search_path = pg_catalog, pg_temp AS $$
    SELECT CASE WHEN cardinality(items) <= 7 THEN array_to_string(items, ', ')
        ELSE format('%s and %s more', array_to_string(items[1:5], ', '), cardinality(items) - 5)
    END
$$;
COMMENT ON FUNCTION _td_list IS 'Internal: the first few items, and how many more there are.';

CREATE FUNCTION _td_days_without_rows(given text[]) RETURNS text
LANGUAGE sql IMMUTABLE STRICT SET search_path = pg_catalog, pg_temp AS $$
    SELECT string_agg(day, ', ' ORDER BY n)
    FROM unnest('{mon,tue,wed,thu,fri,sat,sun}'::text[]) WITH ORDINALITY AS week (day, n)
    WHERE NOT given && ARRAY['all', CASE WHEN n <= 5 THEN 'weekday' ELSE 'weekend' END, day]
$$;
COMMENT ON FUNCTION _td_days_without_rows IS
'Internal: the days of the week that none of these values of days covers; NULL if there is none.';

CREATE FUNCTION _td_check_references(target text) RETURNS SETOF _td_problem
LANGUAGE sql STABLE SET search_path = pg_catalog, pg_temp AS $$
    SELECT 'error', 'td_scenario', 'no_scenario', format('Scenario "%s" has no row.', target),
        format('INSERT INTO td_scenario (scenario) VALUES (%L), or name another scenario.', target)
    WHERE NOT EXISTS (SELECT FROM @extschema@.td_scenario WHERE scenario = target)
    UNION ALL
    SELECT 'error', 'td_zone', 'no_zones', 'There are no zones.', 'Add a row for each zone.'
    WHERE NOT EXISTS (SELECT FROM @extschema@.td_zone WHERE scenario = target)
    UNION ALL
    SELECT 'error', 'td_zone', 'too_many_zones',
        format('There are %s zones, and the limit is 5000.', count(*)),
        'Merge zones, or split the city into several scenarios.'
    FROM @extschema@.td_zone WHERE scenario = target HAVING count(*) > 5000
    UNION ALL
    SELECT used.severity, used.table_name, 'unknown_zone',
        format('%s zones that are not in td_zone: %s.', used.subject, stray.zones),
        'Add the zones to td_zone, or correct these rows.'
    FROM (
        VALUES ('error', 'td_od', 'Distances are given for', ARRAY(
            SELECT origin FROM @extschema@.td_od WHERE scenario = target
            UNION SELECT destination FROM @extschema@.td_od WHERE scenario = target)
        ), ('error', 'td_od_time', 'Travel times are given for', ARRAY(
            SELECT origin FROM @extschema@.td_od_time WHERE scenario = target
            UNION SELECT destination FROM @extschema@.td_od_time WHERE scenario = target)
        ), ('error', 'td_traffic', 'Traffic is given for', ARRAY(
            SELECT DISTINCT id FROM @extschema@.td_traffic, unnest(ARRAY[origin, destination]) AS id
            WHERE scenario = target AND id IS NOT NULL)
        ), ('error', 'td_trip', 'Open trips name', ARRAY(
            SELECT DISTINCT id
            FROM @extschema@.td_trip, unnest(ARRAY[origin, destination, taxi_zone]) AS id
            WHERE scenario = target AND status IN ('queued', 'assigned', 'picked_up')
                AND id IS NOT NULL)
        ), ('error', 'td_demand', 'Demand is given for', ARRAY(
            SELECT origin FROM @extschema@.td_demand WHERE scenario = target
            UNION SELECT destination FROM @extschema@.td_demand WHERE scenario = target)
        ), ('error', 'td_fleet', 'Taxis on duty stand in', ARRAY(
            SELECT zone_id FROM @extschema@.td_fleet WHERE scenario = target AND on_duty)
        ), ('warning', 'td_rank', 'Ranks are marked in', ARRAY(SELECT @extschema@._td_ranks(target))
        ), ('warning', 'td_zone_shape', 'Shapes are given for', ARRAY(
            SELECT zone_id FROM @extschema@._td_zone_shapes(target))
        ), ('warning', 'td_fleet', 'Taxis off duty stand in', ARRAY(
            SELECT zone_id FROM @extschema@.td_fleet WHERE scenario = target AND NOT on_duty)
        )
    ) AS used (severity, table_name, subject, zones), LATERAL (
        SELECT @extschema@._td_list(array_agg(id::text ORDER BY id))
        FROM (
            SELECT unnest(used.zones)
            EXCEPT SELECT zone_id FROM @extschema@.td_zone WHERE scenario = target
        ) AS zone (id)
    ) AS stray (zones)
    WHERE stray.zones IS NOT NULL
    UNION ALL
    SELECT 'error', 'td_od', 'unknown_profile',
        format('These profiles have no rows in td_speed: %s.',
            @extschema@._td_list(array_agg('"' || profile || '"' ORDER BY profile COLLATE "C"))),
        'Add a speed for each to td_speed; one row gives a constant speed.'
    FROM (
        SELECT profile FROM @extschema@.td_od WHERE scenario = target
        EXCEPT SELECT profile FROM @extschema@.td_speed WHERE scenario = target
    ) AS stray
    HAVING count(*) > 0
    UNION ALL
    SELECT 'warning', 'td_break', 'unknown_taxi',
        format('Breaks are given for taxis that are not in td_fleet: %s.',
            @extschema@._td_list(array_agg('"' || taxi_id || '"' ORDER BY taxi_id COLLATE "C"))),
        'Add the taxis to td_fleet, or correct these rows.'
    FROM (
        SELECT taxi_id FROM @extschema@._td_breaks(target)
        EXCEPT SELECT taxi_id FROM @extschema@.td_fleet WHERE scenario = target
    ) AS stray
    HAVING count(*) > 0
$$;
COMMENT ON FUNCTION _td_check_references IS 'Internal: rows that name what does not exist.';

CREATE FUNCTION _td_check_routes(target text) RETURNS SETOF _td_problem
LANGUAGE sql STABLE SET search_path = pg_catalog, pg_temp AS $$
    WITH zone AS (
        SELECT zone_id FROM @extschema@.td_zone WHERE scenario = target
    ), route AS (
        SELECT origin, destination FROM @extschema@.td_od WHERE scenario = target
        UNION SELECT origin, destination FROM @extschema@.td_od_time WHERE scenario = target
    ), tally AS (
        -- IS TRUE keeps each IN a hashed look-up instead of a join.
        SELECT (SELECT count(*) * (count(*) - 1) FROM zone) AS pairs, count(*) AS given
        FROM route
        WHERE origin <> destination
            AND (origin IN (TABLE zone)) IS TRUE AND (destination IN (TABLE zone)) IS TRUE
    )
    SELECT 'warning', 'td_od', 'missing_pairs',
        format('No travel time is given for %s of the %s pairs of different zones.',
            pairs - given, pairs),
        'Pairs are directed, and are not chained into routes. Add each one that can be driven.'
    FROM tally WHERE given < pairs
    UNION ALL
    SELECT 'warning', 'td_od', gap.problem,
        format(gap.detail, @extschema@._td_list(gap.zones::text[])), gap.hint
    FROM (
        VALUES ('missing_within_zone',
            'A taxi cannot pick up in its own zone in these zones: %s.',
            'Add a row with origin = destination for the drive within each zone.',
            ARRAY(TABLE zone EXCEPT SELECT origin FROM route WHERE origin = destination ORDER BY 1)
        ), ('no_way_in',
            'No other zone leads to these zones: %s.',
            'Add rows with these zones as destination.',
            ARRAY(TABLE zone EXCEPT SELECT destination FROM route WHERE origin <> destination
                ORDER BY 1)
        ), ('no_way_out',
            'A taxi can never leave these zones: %s.',
            'Add rows with these zones as origin.',
            ARRAY(TABLE zone EXCEPT SELECT origin FROM route WHERE origin <> destination ORDER BY 1)
        )
    ) AS gap (problem, detail, hint, zones), tally
    WHERE gap.zones <> '{}' AND (tally.pairs > 0 OR gap.problem = 'missing_within_zone')
    UNION ALL
    SELECT 'warning', 'td_demand', 'demand_without_route',
        format('These pairs have demand but no travel time: %s.', @extschema@._td_list(
            array_agg(origin || ' to ' || destination ORDER BY origin, destination))),
        'Their requests are rejected as no_route. Add the pairs to td_od.'
    FROM (
        SELECT origin, destination FROM @extschema@.td_demand WHERE scenario = target AND weight > 0
        EXCEPT TABLE route
    ) AS stray
    HAVING count(*) > 0
$$;
COMMENT ON FUNCTION _td_check_routes IS 'Internal: places that taxis cannot get to or from.';

CREATE FUNCTION _td_check_week(target text) RETURNS SETOF _td_problem
LANGUAGE sql STABLE SET search_path = pg_catalog, pg_temp AS $$
    SELECT 'warning', 'td_speed', 'missing_days',
        format('These profiles have no rows for %s: %s.', missing,
            @extschema@._td_list(array_agg('"' || profile || '"' ORDER BY profile COLLATE "C"))),
        'The nearest earlier day with rows is used. Add rows with days = ''all''.'
    FROM (
        SELECT profile, @extschema@._td_days_without_rows(array_agg(DISTINCT days::text))
        FROM @extschema@.td_speed WHERE scenario = target GROUP BY profile
    ) AS speed (profile, missing)
    WHERE missing IS NOT NULL GROUP BY missing
    UNION ALL
    SELECT 'warning', table_name, 'missing_days', format('There are no rows for %s.', missing),
        effect || ' Add rows with days = ''all''.'
    FROM (
        VALUES ('td_demand_rate', 'Those days have no requests.', ARRAY(
            SELECT DISTINCT days::text FROM @extschema@.td_demand_rate WHERE scenario = target)
        ), ('td_demand', 'The nearest earlier day with rows is used.', ARRAY(
            SELECT DISTINCT days::text FROM @extschema@.td_demand WHERE scenario = target)
        )
    ) AS demand (table_name, effect, given), @extschema@._td_days_without_rows(given) AS missing
    WHERE given <> '{}' AND missing IS NOT NULL
$$;
COMMENT ON FUNCTION _td_check_week IS 'Internal: profiles that leave out days of the week.';

CREATE FUNCTION _td_check_demand(target text) RETURNS SETOF _td_problem
LANGUAGE sql STABLE SET search_path = pg_catalog, pg_temp AS $$
    WITH slice AS (
        SELECT days, time_of_day, max(weight) > 0 AS has_weight
        FROM @extschema@.td_demand WHERE scenario = target GROUP BY days, time_of_day
    )
    SELECT 'warning', 'td_demand_rate', 'no_demand_rate', 'The rate is never above zero.',
        'Without a rate no requests are drawn, and h1 and lookahead decide as nearest does.'
    WHERE NOT EXISTS (
        SELECT FROM @extschema@.td_demand_rate WHERE scenario = target AND requests_per_hour > 0
    )
    UNION ALL
    SELECT 'warning', 'td_demand', 'no_demand', 'No pair has a weight above zero.',
        'Without weights no requests are drawn, and h1 and lookahead decide as nearest does.'
    WHERE NOT EXISTS (SELECT FROM slice WHERE has_weight)
    UNION ALL
    SELECT 'warning', 'td_demand', 'zero_weights',
        format('Every weight is zero at: %s.', @extschema@._td_list(
            array_agg(days || ' ' || time_of_day ORDER BY days, time_of_day))),
        'No requests are drawn until the next time_of_day, whatever the rate.'
    FROM slice WHERE NOT has_weight
    HAVING count(*) > 0 AND EXISTS (SELECT FROM slice WHERE has_weight)
$$;
COMMENT ON FUNCTION _td_check_demand IS 'Internal: demand that yields no requests.';

CREATE FUNCTION _td_check_fleet(target text) RETURNS SETOF _td_problem
LANGUAGE sql STABLE SET search_path = pg_catalog, pg_temp AS $$
    SELECT 'warning', 'td_fleet', 'no_taxis', 'No taxi is on duty.',
        'Add taxis to td_fleet. A simulation can take a fleet_size instead.'
    WHERE NOT EXISTS (SELECT FROM @extschema@.td_fleet WHERE scenario = target AND on_duty)
    UNION ALL
    SELECT 'warning', 'td_fleet', 'stranded_taxis',
        format('These taxis can reach no pickup: %s.',
            @extschema@._td_list(array_agg('"' || taxi_id || '"' ORDER BY taxi_id COLLATE "C"))),
        'Add rows to td_od with their zones as origin, or move the taxis.'
    FROM @extschema@.td_fleet
    WHERE scenario = target AND on_duty AND (zone_id IN (
        SELECT zone_id FROM @extschema@.td_zone WHERE scenario = target
        EXCEPT SELECT origin FROM @extschema@.td_od WHERE scenario = target
        EXCEPT SELECT origin FROM @extschema@.td_od_time WHERE scenario = target
    )) IS TRUE
    HAVING count(*) > 0
$$;
COMMENT ON FUNCTION _td_check_fleet IS 'Internal: a fleet that cannot serve.';

CREATE FUNCTION _td_check_points(target text) RETURNS SETOF _td_problem
LANGUAGE sql STABLE SET search_path = pg_catalog, pg_temp AS $$
    SELECT 'warning', 'td_zone', 'no_centres', 'Taxis or open trips have points, but no zone has a centre.',
        'Points are placed and timed by the centres. Set lon and lat in td_zone.'
    WHERE NOT EXISTS (SELECT FROM @extschema@.td_zone WHERE scenario = target AND lon IS NOT NULL) AND (
        EXISTS (SELECT FROM @extschema@.td_fleet WHERE scenario = target AND lon IS NOT NULL)
        OR EXISTS (
            SELECT FROM @extschema@.td_trip
            WHERE scenario = target AND status IN ('queued', 'assigned', 'picked_up')
                AND (origin_lon IS NOT NULL OR destination_lon IS NOT NULL))
        OR EXISTS (SELECT FROM @extschema@._td_last_pings(target)))
$$;
COMMENT ON FUNCTION _td_check_points IS 'Internal: points that are in use but cannot be placed.';

CREATE FUNCTION _td_overtaken_rows(scenario text)
RETURNS TABLE (origin bigint, destination bigint, days text, time_of_day time)
AS 'MODULE_PATHNAME', 'td_overtaken_rows' LANGUAGE C STABLE;

CREATE FUNCTION _td_names_time_zone(time_zone text) RETURNS boolean
AS 'MODULE_PATHNAME', 'td_names_time_zone' LANGUAGE C STABLE STRICT;

-- The engine has the last word, on what SQL cannot judge: a policy, a time zone, a limit.
CREATE FUNCTION _td_check_engine(target text) RETURNS SETOF _td_problem
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    advice text;
BEGIN
    PERFORM FROM @extschema@.td_simulate(max_requests => 0, scenario => target);
    RETURN QUERY SELECT 'warning', 'td_scenario', 'time_zone',
        format('Time zone "%s" names no place, so its clock may not be the city''s.', time_zone),
        'Set time_zone to a name such as ''America/New_York''. A rule such as UTC2 means two hours west.'
    FROM @extschema@.td_scenario WHERE scenario = target AND NOT @extschema@._td_names_time_zone(time_zone);
    RETURN QUERY SELECT 'warning', 'td_od_time', 'overtaken',
        format('From %s to %s, leaving after the row for %s %s arrives earlier.%s',
            origin, destination, days, time_of_day, CASE WHEN row_number() OVER () = 1000
                THEN format(' There are %s such rows in all.', count(*) OVER ()) END),
        'The model takes the time of waiting and leaving later. Correct the row if it is a slip.'
    FROM @extschema@._td_overtaken_rows(target) LIMIT 1000;
EXCEPTION WHEN data_exception OR integrity_constraint_violation OR program_limit_exceeded THEN
    GET STACKED DIAGNOSTICS advice = PG_EXCEPTION_HINT;
    RETURN QUERY SELECT 'error', 'td_scenario', 'cannot_run',
        format('A simulation fails with: %s.', SQLERRM),
        coalesce(nullif(advice, ''), 'Correct the scenario''s row in td_scenario.');
END
$$;
COMMENT ON FUNCTION _td_check_engine IS 'Internal: what only the loaded model can tell.';

CREATE FUNCTION td_check(scenario text DEFAULT NULL)
RETURNS TABLE (severity text, table_name text, problem text, detail text, hint text)
LANGUAGE plpgsql STABLE ROWS 10 SET search_path = pg_catalog, pg_temp SET jit = off AS $$
#variable_conflict use_column
BEGIN
    -- The schema's name was written into our functions, so this cannot be left to one of them.
    IF to_regproc('@extschema@._td_relations') IS NULL THEN
        RETURN QUERY SELECT 'error', 'td_scenario', 'renamed_schema',
            'The schema of taxidispatch has been renamed, which stops td_check, td_fingerprint and td_copy_scenario.',
            'Rename it back to @extschema@. A dump and restore makes the new name work.';
        RETURN;
    END IF;

    RETURN QUERY
    WITH alteration AS (
        SELECT * FROM @extschema@._td_check_tables(coalesce(scenario, @extschema@.td_current_scenario()))
    ), chosen (target) AS (
        -- Rows that cannot be read as they were installed cannot be judged.
        SELECT coalesce(scenario, @extschema@.td_current_scenario())
        WHERE NOT EXISTS (SELECT FROM alteration WHERE severity = 'error')
    ), reference AS (
        SELECT p.* FROM chosen, @extschema@._td_check_references(target) AS p
    )
    SELECT * FROM (
        TABLE alteration
        UNION ALL
        SELECT * FROM @extschema@._td_check_dump()
        UNION ALL
        TABLE reference
        UNION ALL
        SELECT p.* FROM chosen, @extschema@._td_check_engine(target) AS p
        WHERE NOT EXISTS (SELECT FROM reference WHERE severity = 'error')
        UNION ALL
        SELECT p.* FROM chosen, LATERAL (
            SELECT * FROM @extschema@._td_check_routes(target)
            UNION ALL SELECT * FROM @extschema@._td_check_week(target)
            UNION ALL SELECT * FROM @extschema@._td_check_demand(target)
            UNION ALL SELECT * FROM @extschema@._td_check_fleet(target)
            UNION ALL SELECT * FROM @extschema@._td_check_points(target)
        ) AS p
        -- Of an empty scenario, one need not hear that each table is empty.
        WHERE NOT EXISTS (SELECT FROM reference WHERE problem = 'no_zones')
    ) AS found
    ORDER BY severity, table_name COLLATE "C", problem COLLATE "C", detail COLLATE "C";
END
$$;
COMMENT ON FUNCTION td_check IS
'A row for each problem in a scenario''s data; an error makes calls fail, or leave rows out.';
