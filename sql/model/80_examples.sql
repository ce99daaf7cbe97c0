-- The two test problems of Wong and Bell (2006): nine zones in a strip.

CREATE FUNCTION td_load_example(name text, scenario text DEFAULT NULL) RETURNS text
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    example constant text := name;
    target constant text := coalesce(scenario, name);
    opening constant timestamptz := timestamptz '2006-01-02 07:00+00';
BEGIN
    IF example IS NULL OR example NOT IN ('p1', 'p2') THEN
        RAISE 'unknown example %', coalesce('"' || example || '"', 'NULL')
            USING ERRCODE = 'invalid_parameter_value', HINT = 'The examples are p1 and p2.';
    END IF;
    IF target = '' THEN
        RAISE 'scenario name "" is empty'
            USING ERRCODE = 'invalid_parameter_value',
                HINT = 'Give a name, or leave it out to use the name of the example.';
    END IF;

    PERFORM @extschema@._td_erase(target);

    INSERT INTO @extschema@.td_scenario (time_zone, start_at, max_requests, scenario)
    VALUES ('UTC', opening, 220, target);

    INSERT INTO @extschema@.td_zone (zone_id, name, scenario)
    SELECT i, 'Zone ' || i, target FROM generate_series(1, 9) AS i;

    -- Table 1. From end to end it has 30 km, where its pattern would give 29.
    INSERT INTO @extschema@.td_od (origin, destination, distance_km, scenario)
    SELECT i, j, CASE abs(i - j) WHEN 8 THEN 30 ELSE 5 + 3 * abs(i - j) END, target
    FROM generate_series(1, 9) AS i, generate_series(1, 9) AS j;

    -- Figure 2, reconstructed: the extremes are the paper's, the shape of the peaks is fitted.
    WITH figure (time_of_day, speed_kmh, requests_per_hour) AS (
        VALUES (time '06:00', 40, 10), ('08:00', 20, 30), ('10:00', 40, 10),
               ('16:00', 40, 10), ('18:00', 20, 30), ('20:00', 40, 10)
    ), speed AS (
        INSERT INTO @extschema@.td_speed (time_of_day, speed_kmh, scenario)
        SELECT time_of_day, speed_kmh, target FROM figure
    )
    INSERT INTO @extschema@.td_demand_rate (time_of_day, requests_per_hour, scenario)
    SELECT time_of_day, requests_per_hour, target FROM figure;

    -- Table 2a, whose percentages are 9, 8, ... 1 over 609. P2 turns to its mirror image, 2b.
    INSERT INTO @extschema@.td_demand (time_of_day, origin, destination, weight, scenario)
    SELECT tide.since, i, j, 9 - greatest(0, tide.direction * (i - j)), target
    FROM (VALUES (time '00:00', 1), ('14:00', -1)) AS tide (since, direction),
        generate_series(1, 9) AS i, generate_series(1, 9) AS j
    WHERE tide.direction = 1 OR example = 'p2';

    -- Where fleet_size => 10 puts them, so that live dispatch repeats the paper's run.
    INSERT INTO @extschema@.td_fleet (taxi_id, zone_id, free_at, scenario)
    SELECT to_char(k, 'FM00'), zone, opening, target
    FROM unnest('{1,2,2,3,4,5,6,7,8,9}'::bigint[]) WITH ORDINALITY AS taxi (zone, k);

    RETURN target;
END
$$;
COMMENT ON FUNCTION td_load_example IS
'Replaces a scenario, by default the one of the same name, with the example p1 or p2.';
