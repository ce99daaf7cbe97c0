\echo Use "ALTER EXTENSION taxidispatch UPDATE" to load this file. \quit
-- make expands each \ir into that topic's text, replacing the functions, views and triggers in it.

-- Every call locks this table first, so calls wait here and not while they hold another.
LOCK _td_token;

-- Replacing a function resets what its owner has set on it, which the end of this script puts back.
-- Our own settings may change, but a SECURITY DEFINER function is safe only with its search_path.
CREATE TABLE _td_function_before AS
SELECT p.oid AS function, prosecdef AS is_definer, ARRAY(
    SELECT setting FROM unnest(proconfig) AS setting
    WHERE lanname = 'c' OR (prosecdef AND setting ~ '^search_path=') OR setting !~
        '^(search_path|TimeZone|DateStyle|IntervalStyle|extra_float_digits|jit|enable_seqscan|plan_cache_mode)='
) AS settings
FROM pg_proc AS p JOIN pg_language AS l ON l.oid = prolang
WHERE pronamespace = '@extschema@'::regnamespace AND proname ~ '^_?td_';

-- PostgreSQL refuses a new column with a default while a user's table has a column of our table's row
-- type. Then the rows are filled in one by one, which is slower, and without the user's triggers.
CREATE PROCEDURE _td_add_filled(relation text, name text, type text, filling text)
LANGUAGE plpgsql SET session_replication_role = replica AS $$
BEGIN
    EXECUTE format('ALTER TABLE %I ADD %I %s NOT NULL DEFAULT %s', relation, name, type, filling);
EXCEPTION WHEN feature_not_supported THEN
    EXECUTE format('ALTER TABLE %1$I ADD %2$I %3$s; ALTER TABLE %1$I ALTER %2$I SET DEFAULT %4$s;'
        ' UPDATE %1$I SET %2$I = DEFAULT; ALTER TABLE %1$I ALTER %2$I SET NOT NULL', relation, name, type, filling);
END
$$;

ALTER TABLE td_fleet ADD lon float8, ADD lat float8, ADD last_pickup_at timestamptz;
ALTER TABLE td_trip
    ALTER origin DROP NOT NULL, ALTER destination DROP NOT NULL,
    ADD origin_lon float8, ADD origin_lat float8, ADD destination_lon float8, ADD destination_lat float8,
    ADD taxi_lon float8, ADD taxi_lat float8,
    ADD CONSTRAINT "origin and destination are known inside the city" CHECK (
        origin IS NOT NULL AND destination IS NOT NULL
        OR status = 'rejected' AND reason IS NOT DISTINCT FROM 'outside_city'
    );
CALL _td_add_filled('td_trip', 'taxi_changes', 'integer', '0');
ALTER TABLE td_trip ADD arrive_by timestamptz, ADD via jsonb;
CALL _td_add_filled('td_trip', 'priority', 'integer', '0');
ALTER TABLE td_trip
    ADD pinned_to text, ADD answer_by timestamptz, ADD accepted_at timestamptz, ADD arrived_at timestamptz;
CALL _td_add_filled('td_trip', 'via_done', 'integer', '0');
ALTER TABLE td_trip ADD declined_by text[], ADD stopped_at timestamptz, ADD dropoff_lon float8, ADD dropoff_lat float8;
CALL _td_add_filled('td_trip', 'shared', 'boolean', 'false');
ALTER TABLE td_trip ADD stages jsonb, ADD overtaken_at timestamptz;

ALTER TABLE td_scenario ADD offer_timeout interval, ADD ping_timeout interval, ADD give_up_after interval;
CALL _td_add_filled('td_scenario', 'finish_within_shift', 'boolean', 'false');
CALL _td_add_filled('td_scenario', 'refuse_uncovered', 'boolean', 'false');
CALL _td_add_filled('td_scenario', 'arrive_by_quantile', 'float8', '0.9');
CALL _td_add_filled('td_scenario', 'keep_events', 'boolean', 'false');
CALL _td_add_filled('td_scenario', 'slip_threshold', 'interval', $$'2 minutes'$$);
ALTER TABLE td_scenario ADD rider_patience interval;
CALL _td_add_filled('td_scenario', 'no_show_share', 'float8', '0');
CALL _td_add_filled('td_scenario', 'no_show_wait', 'interval', $$'5 minutes'$$);
CALL _td_add_filled('td_scenario', 'decline_share', 'float8', '0');
CALL _td_add_filled('td_scenario', 'idle_drivers', 'text', $$'stay'$$);
CALL _td_add_filled('td_scenario', 'idle_after', 'interval', $$'10 minutes'$$);
ALTER TABLE td_scenario ADD fleet_by_hour float8[];
CALL _td_add_filled('td_scenario', 'warm_up', 'interval', $$'0'$$);
ALTER TABLE td_scenario
    ADD base_fare float8 CONSTRAINT "base_fare is 0 to 1e9" CHECK (base_fare BETWEEN 0 AND 1e9),
    ADD fare_per_km float8 CONSTRAINT "fare_per_km is 0 to 1e9" CHECK (fare_per_km BETWEEN 0 AND 1e9),
    ADD fare_per_minute float8 CONSTRAINT "fare_per_minute is 0 to 1e9" CHECK (fare_per_minute BETWEEN 0 AND 1e9),
    ADD cost_per_km float8 CONSTRAINT "cost_per_km is 0 to 1e9" CHECK (cost_per_km BETWEEN 0 AND 1e9),
    ADD cost_per_hour float8 CONSTRAINT "cost_per_hour is 0 to 1e9" CHECK (cost_per_hour BETWEEN 0 AND 1e9);
CALL _td_add_filled('td_scenario', 'detour_share', 'float8', '0.4');
CALL _td_add_filled('td_scenario', 'detour_allowance', 'interval', $$'2 minutes'$$);
CALL _td_add_filled('td_scenario', 'shared_share', 'float8', '0');
DROP PROCEDURE _td_add_filled;
ALTER TABLE td_scenario
    ADD CONSTRAINT "detour_share is 0 to 10" CHECK (detour_share BETWEEN 0 AND 10),
    ADD CONSTRAINT "detour_allowance is 0 to 1 day" CHECK (detour_allowance BETWEEN '0' AND '1 day'),
    ADD CONSTRAINT "shared_share is 0 to 1" CHECK (shared_share BETWEEN 0 AND 1),
    ADD CONSTRAINT "rider_patience is 1 second to 1 day" CHECK (rider_patience BETWEEN '1 second' AND '1 day'),
    ADD CONSTRAINT "no_show_share is 0 to 1" CHECK (no_show_share BETWEEN 0 AND 1),
    ADD CONSTRAINT "no_show_wait is 0 to 1 hour" CHECK (no_show_wait BETWEEN '0' AND '1 hour'),
    ADD CONSTRAINT "decline_share is 0 to 1" CHECK (decline_share BETWEEN 0 AND 1),
    ADD CONSTRAINT "idle_drivers is stay, drift or rank" CHECK (idle_drivers IN ('stay', 'drift', 'rank')),
    ADD CONSTRAINT "idle_after is 1 second to 1 day" CHECK (idle_after BETWEEN '1 second' AND '1 day'),
    ADD CONSTRAINT "fleet_by_hour is 24 or 168 shares of 0 to 1" CHECK (
        fleet_by_hour IS NULL OR cardinality(fleet_by_hour) IN (24, 168)
        AND (0 <= ALL (fleet_by_hour) AND 1 >= ALL (fleet_by_hour)) IS TRUE
    ),
    ADD CONSTRAINT "warm_up is 0 to 1 year" CHECK (warm_up BETWEEN '0' AND '1 year');
ALTER TABLE td_scenario
    ADD CONSTRAINT "offer_timeout is 1 second to 1 hour" CHECK (offer_timeout BETWEEN '1 second' AND '1 hour'),
    ADD CONSTRAINT "ping_timeout is 1 second to 1 day" CHECK (ping_timeout BETWEEN '1 second' AND '1 day'),
    ADD CONSTRAINT "give_up_after is 1 second to 1 year" CHECK (give_up_after BETWEEN '1 second' AND '1 year'),
    ADD CONSTRAINT "arrive_by_quantile is 0.01 to 0.99" CHECK (arrive_by_quantile BETWEEN 0.01 AND 0.99),
    ADD CONSTRAINT "slip_threshold is 0 to 1 day" CHECK (slip_threshold BETWEEN '0' AND '1 day');
ALTER TABLE td_move
    ADD origin_lon float8, ADD origin_lat float8, ADD destination_lon float8, ADD destination_lat float8;
\ir ../live/44_locate.sql
COMMENT ON FUNCTION td_fit IS
'Replaces a scenario''s travel times and demand with those learnt from trips, or its demand from requests, and reports.';
COMMENT ON TYPE td_request IS 'A request for a taxi.';
COMMENT ON TABLE td_fleet IS 'Each taxi, with where and when its last trip ends.';
COMMENT ON VIEW td_taxi_queue IS 'Each taxi''s open trips, in the order in which it will do them.';
COMMENT ON FUNCTION td_complete IS
'Reports the end of a ride, by default in its destination; the taxi''s later trips follow.';
COMMENT ON FUNCTION td_cancel IS
'Cancels a request before its pickup, or reports a no-show; the taxi''s later trips follow.';
COMMENT ON FUNCTION td_sync_fleet IS
'Makes td_fleet match a query over your own tables, without losing trips.';
COMMENT ON FUNCTION td_zone_at IS
'The zone whose shape has the point, or else with the nearest centre; NULL far outside the city.';
\ir ../model/44_shapes.sql
\ir ../model/45_shifts.sql
-- Each gets the grants of the table that it goes with, and under row security shows the same rows.
DO $$
DECLARE
    command text;
BEGIN
    FOR command IN
        SELECT step FROM (VALUES ('td_break', 'td_fleet', 'taxi_id'), ('td_rank', 'td_zone', 'zone_id'),
            ('td_zone_shape', 'td_zone', 'zone_id'))
            AS pair (added, older, key) JOIN pg_class ON oid = older::regclass, LATERAL (
            SELECT format('GRANT %s ON %I TO %s', privilege_type, added,
                CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END)
            FROM aclexplode(relacl) WHERE grantee <> relowner
            UNION ALL
            SELECT format('ALTER TABLE %1$I ENABLE ROW LEVEL SECURITY; CREATE POLICY as_%2$s ON %1$I FOR SELECT'
                ' USING (EXISTS (SELECT FROM %2$I AS o WHERE (o.scenario, o.%3$I) = (%1$I.scenario, %1$I.%3$I)))',
                added, older, key)
            WHERE relrowsecurity
        ) AS steps (step)
    LOOP
        EXECUTE command;
    END LOOP;
END
$$;
\ir ../live/51_ride.sql
\ir ../live/46_position.sql
\ir ../live/58_ping.sql
\ir ../live/53_report.sql
\ir ../live/55_desk.sql
-- Positions are as private as the fleet. A policy on a column that they lack passes none of them.
DO $$
DECLARE
    command text;
BEGIN
    FOR command IN
        SELECT format('GRANT %s ON td_position TO %s', privilege_type,
            CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END)
        FROM pg_class, aclexplode(relacl) WHERE oid = 'td_fleet'::regclass
        UNION ALL
        SELECT 'GRANT INSERT ON td_position TO ' || CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END
        FROM pg_class, aclexplode(relacl) WHERE oid = 'td_fleet'::regclass AND privilege_type = 'UPDATE'
        UNION ALL
        SELECT 'ALTER TABLE td_position ENABLE ROW LEVEL SECURITY'
        FROM pg_class WHERE oid = 'td_fleet'::regclass AND relrowsecurity
    LOOP
        EXECUTE command;
    END LOOP;
END
$$;
DO $$
DECLARE
    rule record;
BEGIN
    FOR rule IN
        SELECT qual, with_check, format('CREATE POLICY %I ON td_position AS %s FOR %s TO %s', policyname, permissive, cmd,
            (SELECT string_agg(quote_ident(name), ', ') FROM unnest(roles) AS name)) AS head
        FROM pg_policies WHERE quote_ident(schemaname) = '@extschema@' AND tablename = 'td_fleet'
    LOOP
        BEGIN
            EXECUTE rule.head || regexp_replace(
                concat(' USING (' || rule.qual || ')', ' WITH CHECK (' || rule.with_check || ')'),
                '\mtd_fleet\.(scenario|taxi_id)\M', 'td_position.\1', 'g');
        EXCEPTION WHEN undefined_column OR undefined_table THEN
            EXECUTE rule.head || CASE WHEN rule.qual IS NULL THEN ' WITH CHECK (false)' ELSE ' USING (false)' END;
        END;
    END LOOP;
END
$$;

\ir ../live/47_event.sql
\ir ../live/59_events.sql
\ir ../live/61_screen.sql
\ir ../live/57_stops.sql
CREATE OR REPLACE VIEW td_taxi_queue WITH (security_invoker) AS
SELECT taxi_id,
    row_number() OVER (
        PARTITION BY scenario, taxi_id
        ORDER BY status <> 'picked_up', CASE status WHEN 'picked_up' THEN dropoff_at END,
            depart_at, dropoff_at, taxi_free_at NULLS FIRST, requested_at, request_id
    )::integer AS position,
    request_id, status, origin, destination, depart_at, pickup_at, dropoff_at, scenario
FROM td_trip WHERE status IN ('assigned', 'picked_up');
-- Calls go by the rights to td_trip. Whoever could dump that table can dump these, and no tenant reads them.
DO $$
DECLARE
    command text;
BEGIN
    FOR command IN
        SELECT 'GRANT SELECT ON td_event, _td_event_pruned, td_taxi_state, td_alert, td_taxi_stops TO '
            || CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END
        FROM pg_class, aclexplode(relacl)
        WHERE oid = 'td_trip'::regclass AND grantee <> relowner AND privilege_type = 'SELECT'
        UNION ALL
        SELECT 'ALTER TABLE td_event ENABLE ROW LEVEL SECURITY; ALTER TABLE _td_event_pruned ENABLE ROW LEVEL SECURITY'
        FROM pg_class WHERE oid = 'td_trip'::regclass AND relrowsecurity
    LOOP
        EXECUTE command;
    END LOOP;
END
$$;

-- Whatever writes is in C, so that users' triggers run under their caller's settings.
\ir ../live/54_release.sql
\ir ../live/55_deleted_trips.sql
\ir ../live/55_shifts.sql
\ir ../model/75_whole_scenario.sql
\ir ../model/77_geojson.sql
\ir ../model/80_examples.sql
\ir ../support/90_retired.sql

\ir ../study/63_measures.sql
\ir ../study/66_validate.sql
\ir ../study/68_planning.sql

\ir ../model/43_drives.sql
-- These tables go with td_od. They get its grants, and under row security show the scenarios that it shows.
DO $$
DECLARE
    added name;
    command text;
BEGIN
    FOREACH added IN ARRAY '{td_distance_time, td_od_line, td_od_road, td_approach, td_spot, td_demand_point}'::name[] LOOP
        FOR command IN
            SELECT format('GRANT %s ON %I TO %s', privilege_type, added,
                CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END)
            FROM pg_class, aclexplode(relacl) WHERE oid = 'td_od'::regclass AND grantee <> relowner
            UNION ALL
            SELECT format('ALTER TABLE %1$I ENABLE ROW LEVEL SECURITY; CREATE POLICY as_td_od ON %1$I FOR SELECT'
                ' USING (EXISTS (SELECT FROM td_od WHERE td_od.scenario = %1$I.scenario))', added)
            FROM pg_class WHERE oid = 'td_od'::regclass AND relrowsecurity
        LOOP
            EXECUTE command;
        END LOOP;
    END LOOP;
END
$$;

-- Until this script ends the library expects 0.1.0's tokens, so no cached table may be written after this.
ALTER TABLE _td_token ADD scope bigint NOT NULL DEFAULT 0;
CREATE INDEX _td_token_scope ON _td_token (scope);
DO $$
DECLARE
    relation regclass;
BEGIN
    FOR relation IN
        SELECT tgrelid FROM pg_trigger WHERE tgname = 'token_replica' AND tgfoid = '_td_renew_token'::regproc
    LOOP
        EXECUTE format('DROP TRIGGER token_replica ON %s', relation);
    END LOOP;
END
$$;
\ir ../model/48_watch.sql
\ir ../live/49_edits.sql

\ir ../model/42_guard.sql
-- Any ALTER TABLE sets off the event trigger, which mends what an earlier ENABLE TRIGGER ALL did.
DO $$
DECLARE
    disarmed record;
BEGIN
    FOR disarmed IN
        SELECT tgrelid::regclass AS relation, tgname FROM pg_trigger
        WHERE tgenabled = 'O' AND tgfoid IN ('_td_renew_token'::regproc, '_td_stamp_taxi'::regproc)
    LOOP
        EXECUTE format('ALTER TABLE %s ENABLE TRIGGER %I', disarmed.relation, disarmed.tgname);
    END LOOP;
END
$$;
\ir ../model/69_check_tables.sql
\ir ../model/70_check.sql

-- What follows stays last: it must see every function that this script replaces or adds.
DO $$
DECLARE
    command text;
BEGIN
    FOR command IN
        SELECT format('ALTER FUNCTION %s SECURITY DEFINER', oid::regprocedure)
        FROM _td_function_before JOIN pg_proc ON oid = function WHERE is_definer AND NOT prosecdef
        UNION ALL
        -- A search_path is stored as a list of quoted names.
        SELECT format('ALTER FUNCTION %s SET %I = %s', oid::regprocedure, name,
            CASE WHEN name <> 'search_path' THEN quote_literal(value)
                WHEN value = '""' THEN quote_literal('') ELSE value END)
        FROM _td_function_before JOIN pg_proc ON oid = function, unnest(settings) AS setting,
            split_part(setting, '=', 1) AS name, substr(setting, length(name) + 2) AS value
        WHERE (setting = ANY (proconfig)) IS NOT TRUE
        UNION ALL
        -- Default privileges must not keep a role from the new helpers of functions that it may call.
        SELECT format('GRANT EXECUTE ON FUNCTION %s TO PUBLIC', oid::regprocedure) FROM pg_proc
        WHERE pronamespace = '@extschema@'::regnamespace AND proname ~ '^_td_'
            AND oid NOT IN (SELECT function FROM _td_function_before)
            AND NOT has_function_privilege('public', oid, 'EXECUTE')
    LOOP
        EXECUTE command;
    END LOOP;
END
$$;
DROP TABLE _td_function_before;
