\echo Use "ALTER EXTENSION taxidispatch UPDATE" to load this file. \quit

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
-- A taxi's zone and point stay in step when only one of them is set.

CREATE OR REPLACE FUNCTION _td_locate_taxi() RETURNS trigger
AS 'MODULE_PATHNAME', 'td_locate_taxi' LANGUAGE C;

-- A list of columns here would keep ALTER TABLE from rewriting them.
CREATE OR REPLACE TRIGGER locate BEFORE INSERT OR UPDATE ON td_fleet
FOR EACH ROW EXECUTE FUNCTION _td_locate_taxi();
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
-- The outlines of zones.

CREATE OR REPLACE FUNCTION _td_require_shape(zone_id bigint, geometry jsonb) RETURNS boolean
AS 'MODULE_PATHNAME', 'td_require_shape' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _td_require_shape IS 'Internal: fails unless this is a GeoJSON Polygon or MultiPolygon.';

CREATE TABLE td_zone_shape (
    zone_id bigint,
    geometry jsonb NOT NULL,
    scenario text DEFAULT td_current_scenario(),
    PRIMARY KEY (scenario, zone_id),
    CONSTRAINT "geometry is a Polygon or MultiPolygon" CHECK (_td_require_shape(zone_id, geometry))
);
COMMENT ON TABLE td_zone_shape IS 'A zone''s outline in GeoJSON. A point inside it belongs to the zone.';
SELECT pg_extension_config_dump('td_zone_shape', '');

CREATE OR REPLACE FUNCTION _td_zone_shapes(scenario text) RETURNS TABLE (zone_id bigint, geometry jsonb)
AS 'MODULE_PATHNAME', 'td_zone_shapes' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _td_zone_shapes IS 'Internal: the rows of td_zone_shape, for whoever may read td_zone.';
-- Drivers' breaks, and the zones that are ranks.

CREATE TABLE td_break (
    taxi_id text NOT NULL,
    during tstzrange NOT NULL DEFAULT tstzrange(now(), NULL),
    scenario text NOT NULL DEFAULT td_current_scenario()
);
CREATE INDEX td_break_taxi ON td_break (scenario, taxi_id);
ALTER TABLE td_break REPLICA IDENTITY FULL;
COMMENT ON TABLE td_break IS 'When a taxi takes no trip. A break without an end lasts until it is given one.';
SELECT pg_extension_config_dump('td_break', '');

CREATE TABLE td_rank (
    zone_id bigint,
    scenario text DEFAULT td_current_scenario(),
    PRIMARY KEY (scenario, zone_id)
);
COMMENT ON TABLE td_rank IS 'The zones whose idle taxis are served in the order of their arrival.';
SELECT pg_extension_config_dump('td_rank', '');

CREATE OR REPLACE FUNCTION _td_breaks(scenario text) RETURNS TABLE (taxi_id text, during tstzrange)
AS 'MODULE_PATHNAME', 'td_breaks' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _td_breaks IS 'Internal: the rows of td_break, for whoever may read td_fleet.';

CREATE OR REPLACE FUNCTION _td_ranks(scenario text) RETURNS TABLE (zone_id bigint)
AS 'MODULE_PATHNAME', 'td_ranks' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _td_ranks IS 'Internal: the rows of td_rank, for whoever may read td_zone.';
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
-- Live dispatch between points.

CREATE OR REPLACE FUNCTION td_dispatch_ride(
    origin_lon float8 DEFAULT NULL, origin_lat float8 DEFAULT NULL,
    destination_lon float8 DEFAULT NULL, destination_lat float8 DEFAULT NULL,
    requested_at timestamptz DEFAULT now(), request_id text DEFAULT NULL,
    origin bigint DEFAULT NULL, destination bigint DEFAULT NULL,
    pickup_after timestamptz DEFAULT NULL, arrive_by timestamptz DEFAULT NULL, via jsonb DEFAULT NULL,
    seats integer DEFAULT 1, needs text[] DEFAULT '{}', priority integer DEFAULT 0,
    shared boolean DEFAULT false, taxi_id text DEFAULT NULL,
    policy text DEFAULT NULL, scenario text DEFAULT NULL
) RETURNS SETOF td_trip
AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE COST 1000 ROWS 1;
COMMENT ON FUNCTION td_dispatch_ride IS
'Gives a ride between points or zones to a taxi, and returns its row of td_trip.';

CREATE OR REPLACE FUNCTION td_ride_candidates(
    origin_lon float8 DEFAULT NULL, origin_lat float8 DEFAULT NULL,
    destination_lon float8 DEFAULT NULL, destination_lat float8 DEFAULT NULL,
    requested_at timestamptz DEFAULT now(), request_id text DEFAULT NULL,
    origin bigint DEFAULT NULL, destination bigint DEFAULT NULL,
    pickup_after timestamptz DEFAULT NULL, arrive_by timestamptz DEFAULT NULL, via jsonb DEFAULT NULL,
    seats integer DEFAULT 1, needs text[] DEFAULT '{}', priority integer DEFAULT 0,
    shared boolean DEFAULT false, taxi_id text DEFAULT NULL,
    policy text DEFAULT NULL, scenario text DEFAULT NULL
) RETURNS TABLE (
    rank integer, taxi_id text, taxi_zone bigint, depart_at timestamptz, pickup_at timestamptz,
    dropoff_at timestamptz, wait interval, busy_minutes float8, drive_minutes float8,
    future_minutes float8, score float8, scored_by text, taxi_lon float8, taxi_lat float8
)
AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE COST 10000 ROWS 100;
COMMENT ON FUNCTION td_ride_candidates IS
'As td_candidates, for the arguments of td_dispatch_ride, and with the point from which each taxi would set off.';
-- Where each taxi was last seen: see src/pg/live/position_table.c.

-- A page has room for a new version of each of its rows.
CREATE TABLE td_position (
    taxi_id text,
    lon float8 CONSTRAINT "lon is from -180 to 180" CHECK (lon BETWEEN -180 AND 180),
    lat float8 CONSTRAINT "lat is from -90 to 90" CHECK (lat BETWEEN -90 AND 90),
    at timestamptz CONSTRAINT "at is finite" CHECK (isfinite(at)),
    set_aside bigint NOT NULL DEFAULT 0,
    reason text,
    set_aside_at timestamptz,
    rival_lon float8,
    rival_lat float8,
    rival_at timestamptz,
    rival_pings integer NOT NULL DEFAULT 0,
    entered_zone bigint,
    entered_at timestamptz,
    scenario text DEFAULT td_current_scenario(),
    branch bigint DEFAULT 0,
    revision bigint NOT NULL DEFAULT 0,
    PRIMARY KEY (taxi_id, scenario, branch)
) WITH (fillfactor = 45, autovacuum_vacuum_cost_delay = 0);
CREATE INDEX td_position_revision ON td_position (revision);
COMMENT ON TABLE td_position IS 'Where each taxi last pinged, and how many of its pings were set aside.';
COMMENT ON COLUMN td_position.entered_at IS
'When the taxi came into entered_zone, which gives its place in a rank. Kept only where there are ranks.';
COMMENT ON COLUMN td_position.branch IS
'Tells apart the rows of a taxi that overlapping transactions pinged. Its next ping merges them.';
COMMENT ON COLUMN td_position.revision IS
'Kept by the extension, so that a connection rereads only the positions that have changed.';
SELECT pg_extension_config_dump('td_position', '');

CREATE OR REPLACE FUNCTION _td_stamp_position() RETURNS trigger
AS 'MODULE_PATHNAME', 'td_stamp_position' LANGUAGE C;

CREATE OR REPLACE TRIGGER stamp BEFORE INSERT OR UPDATE ON td_position
FOR EACH ROW EXECUTE FUNCTION _td_stamp_position();
ALTER TABLE td_position ENABLE ALWAYS TRIGGER stamp;
-- Recording where taxis are.

CREATE OR REPLACE FUNCTION td_ping(
    taxi_id text, lon float8, lat float8, at timestamptz DEFAULT now(), scenario text DEFAULT NULL
) RETURNS SETOF td_position
AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE COST 10 ROWS 1;
COMMENT ON FUNCTION td_ping IS
'Records where a taxi is, or sets a wild ping aside. It gives no row for a late or repeated one.';

CREATE OR REPLACE FUNCTION _td_last_pings(scenario text)
RETURNS TABLE (taxi_id text, lon float8, lat float8, at timestamptz, entered_at timestamptz)
AS 'MODULE_PATHNAME', 'td_last_pings' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _td_last_pings IS 'Internal: where each taxi last pinged, for whoever may read td_fleet.';

CREATE OR REPLACE FUNCTION _td_follow_taxi() RETURNS trigger
AS 'MODULE_PATHNAME', 'td_follow_taxi' LANGUAGE C;

-- Their names put them before the triggers that hand a taxi's jobs on.
CREATE OR REPLACE TRIGGER carry_position AFTER DELETE OR UPDATE OF taxi_id, scenario ON td_fleet
FOR EACH ROW EXECUTE FUNCTION _td_follow_taxi();
CREATE OR REPLACE TRIGGER clear_positions AFTER TRUNCATE ON td_fleet
FOR EACH STATEMENT EXECUTE FUNCTION _td_follow_taxi();
-- What drivers say, and putting it right.

CREATE OR REPLACE FUNCTION td_report(
    request_id text, taxi_id text, step text, at timestamptz DEFAULT now(),
    lon float8 DEFAULT NULL, lat float8 DEFAULT NULL, scenario text DEFAULT NULL
) RETURNS SETOF td_trip
AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE COST 1000 ROWS 1;
COMMENT ON FUNCTION td_report IS
'Takes a driver''s step: accepted, declined, arrived, picked_up, stopped, completed or no_show.';

CREATE OR REPLACE FUNCTION td_correct(
    request_id text, step text, at timestamptz DEFAULT NULL,
    lon float8 DEFAULT NULL, lat float8 DEFAULT NULL, scenario text DEFAULT NULL
) RETURNS SETOF td_trip
AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE COST 1000 ROWS 1;
COMMENT ON FUNCTION td_correct IS
'Corrects the time of a pickup, or the time or place of a completion.';

CREATE OR REPLACE FUNCTION td_take_back(
    request_id text, step text, at timestamptz DEFAULT now(), scenario text DEFAULT NULL
) RETURNS SETOF td_trip
AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE COST 1000 ROWS 1;
COMMENT ON FUNCTION td_take_back IS
'Undoes an arrival, pickup, completion or no-show that did not happen, with the steps after it.';
-- What a dispatcher does at the desk: quoting, assigning by hand and amending.

CREATE OR REPLACE FUNCTION td_quote(
    origin_lon float8 DEFAULT NULL, origin_lat float8 DEFAULT NULL,
    destination_lon float8 DEFAULT NULL, destination_lat float8 DEFAULT NULL,
    requested_at timestamptz DEFAULT now(), request_id text DEFAULT NULL,
    origin bigint DEFAULT NULL, destination bigint DEFAULT NULL,
    pickup_after timestamptz DEFAULT NULL, arrive_by timestamptz DEFAULT NULL, via jsonb DEFAULT NULL,
    seats integer DEFAULT 1, needs text[] DEFAULT '{}', priority integer DEFAULT 0,
    shared boolean DEFAULT false, taxi_id text DEFAULT NULL,
    policy text DEFAULT NULL, scenario text DEFAULT NULL
) RETURNS TABLE (
    shared boolean, status text, reason text, taxi_id text,
    pickup_at timestamptz, pickup_low timestamptz, pickup_high timestamptz, dropoff_at timestamptz,
    ride_time interval, ride_km float8, can_keep boolean
)
AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE COST 1000 ROWS 1;
COMMENT ON FUNCTION td_quote IS
'What td_dispatch_ride would answer, with a range for the pickup and the ride''s time and km. It writes nothing.';

CREATE OR REPLACE FUNCTION td_assign(
    request_id text, taxi_id text, at timestamptz DEFAULT now(), scenario text DEFAULT NULL
) RETURNS SETOF td_trip
AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE COST 10000 ROWS 1;
COMMENT ON FUNCTION td_assign IS
'Gives a trip to a chosen taxi and pins it there; a NULL taxi_id lifts the pin.';

CREATE OR REPLACE FUNCTION td_amend(
    request_id text,
    origin_lon float8 DEFAULT NULL, origin_lat float8 DEFAULT NULL,
    destination_lon float8 DEFAULT NULL, destination_lat float8 DEFAULT NULL,
    origin bigint DEFAULT NULL, destination bigint DEFAULT NULL,
    pickup_after timestamptz DEFAULT NULL, arrive_by timestamptz DEFAULT NULL, via jsonb DEFAULT NULL,
    seats integer DEFAULT NULL, needs text[] DEFAULT NULL, priority integer DEFAULT NULL,
    shared boolean DEFAULT NULL, at timestamptz DEFAULT now(), scenario text DEFAULT NULL
) RETURNS SETOF td_trip
AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE COST 10000 ROWS 1;
COMMENT ON FUNCTION td_amend IS
'Changes an open trip''s time, places, stops, seats, needs, priority or sharing; NULL leaves a field as it is.';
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

-- The rows behind td_events: see src/pg/live/announce.c and event_cursor.h.

CREATE SEQUENCE td_event_id_seq;
GRANT SELECT ON td_event_id_seq TO PUBLIC;
SELECT pg_extension_config_dump('td_event_id_seq', '');

CREATE TABLE td_event (
    event_id bigint,
    recorded_at timestamptz NOT NULL,
    kind text NOT NULL,
    request_id text,
    taxi_id text,
    status text,
    reason text,
    origin bigint,
    destination bigint,
    depart_at timestamptz,
    pickup_at timestamptz,
    dropoff_at timestamptz,
    answer_by timestamptz,
    origin_lon float8,
    origin_lat float8,
    destination_lon float8,
    destination_lat float8,
    scenario text,
    writer bigint NOT NULL,
    next_writer bigint NOT NULL,
    PRIMARY KEY (scenario, event_id)
);
CREATE INDEX td_event_trip ON td_event (request_id, scenario, event_id);
CREATE INDEX td_event_writer ON td_event (writer);
COMMENT ON TABLE td_event IS
'What has happened to trips and moves. Follow it with td_events, as rows commit out of the order of event_id.';
COMMENT ON COLUMN td_event.writer IS 'The transaction that wrote the row.';
COMMENT ON COLUMN td_event.next_writer IS 'No transaction from this one on has written a lower event_id.';
SELECT pg_extension_config_dump('td_event', '');

CREATE TABLE _td_event_pruned (
    last_event_id bigint NOT NULL,
    writers int8multirange NOT NULL,
    scenario text PRIMARY KEY
);
COMMENT ON TABLE _td_event_pruned IS 'Internal: what td_prune_events has deleted, so that a reader who missed it can be told.';
SELECT pg_extension_config_dump('_td_event_pruned', '');
-- The feed of what has changed.

CREATE OR REPLACE FUNCTION _td_announce_trip() RETURNS trigger
AS 'MODULE_PATHNAME', 'td_announce_trip' LANGUAGE C;

CREATE OR REPLACE FUNCTION _td_announce_move() RETURNS trigger
AS 'MODULE_PATHNAME', 'td_announce_move' LANGUAGE C;

CREATE OR REPLACE FUNCTION _td_announce_truncation() RETURNS trigger
AS 'MODULE_PATHNAME', 'td_announce_truncation' LANGUAGE C;

-- Their names put them before users' triggers, which may make a later change.
CREATE OR REPLACE TRIGGER _announce AFTER INSERT OR UPDATE OR DELETE ON td_trip
FOR EACH ROW EXECUTE FUNCTION _td_announce_trip();
CREATE OR REPLACE TRIGGER _announce AFTER INSERT OR UPDATE ON td_move
FOR EACH ROW EXECUTE FUNCTION _td_announce_move();
CREATE OR REPLACE TRIGGER _announce_truncation BEFORE TRUNCATE ON td_trip
FOR EACH STATEMENT EXECUTE FUNCTION _td_announce_truncation();

CREATE OR REPLACE FUNCTION td_events(after text DEFAULT NULL, scenario text DEFAULT NULL)
RETURNS TABLE (
    cursor text, event_id bigint, recorded_at timestamptz, kind text, request_id text, taxi_id text,
    status text, reason text, origin bigint, destination bigint, depart_at timestamptz,
    pickup_at timestamptz, dropoff_at timestamptz, answer_by timestamptz, origin_lon float8,
    origin_lat float8, destination_lon float8, destination_lat float8
)
AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE COST 1000 ROWS 100;
COMMENT ON FUNCTION td_events IS
'The next events after a cursor, with none missed. Pass the last row''s cursor to the next call.';

CREATE OR REPLACE FUNCTION td_prune_events(before timestamptz, scenario text DEFAULT NULL) RETURNS bigint
AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE COST 10000;
COMMENT ON FUNCTION td_prune_events IS 'Deletes the events that were recorded before a time, and returns how many.';
-- What a dispatcher's screen shows.

CREATE OR REPLACE FUNCTION td_taxi_states(at timestamptz DEFAULT now(), scenario text DEFAULT NULL)
RETURNS TABLE (
    taxi_id text, state text, zone_id bigint, lon float8, lat float8, pinged_at timestamptz,
    request_id text, next_request_id text, next_pickup_at timestamptz, free_at timestamptz
)
AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE COST 10000 ROWS 100;
COMMENT ON FUNCTION td_taxi_states IS 'What each taxi is believed to be doing, where, and what it does next.';

CREATE OR REPLACE FUNCTION td_alerts(
    at timestamptz DEFAULT now(), tolerance interval DEFAULT '5 minutes', scenario text DEFAULT NULL
) RETURNS TABLE (problem text, request_id text, taxi_id text, due_at timestamptz, delay interval)
AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE COST 100000 ROWS 10;
COMMENT ON FUNCTION td_alerts IS 'The trips and taxis that need a dispatcher''s attention.';

CREATE OR REPLACE VIEW td_taxi_state WITH (security_invoker) AS
SELECT taxi.*, scenario FROM td_scenario AS s, td_taxi_states(now(), s.scenario) AS taxi;
COMMENT ON VIEW td_taxi_state IS 'td_taxi_states at present, for each scenario.';

CREATE OR REPLACE VIEW td_alert WITH (security_invoker) AS
SELECT alert.*, scenario FROM td_scenario AS s, td_alerts(scenario => s.scenario) AS alert;
COMMENT ON VIEW td_alert IS 'td_alerts at present, for each scenario.';
-- Each driver's stops.

CREATE OR REPLACE FUNCTION _td_stops_of_taxi(taxi_id text, scenario text)
RETURNS TABLE (
    "position" integer, request_id text, kind text, zone_id bigint, lon float8, lat float8,
    at timestamptz, riders bigint
)
AS 'MODULE_PATHNAME', 'td_stops_of_taxi' LANGUAGE C VOLATILE COST 1000 ROWS 4;

CREATE OR REPLACE VIEW td_taxi_stops WITH (security_invoker) AS
SELECT taxi_id, stop.*, scenario
FROM (SELECT DISTINCT taxi_id, scenario FROM td_trip WHERE status IN ('assigned', 'picked_up')) AS busy,
    _td_stops_of_taxi(taxi_id, scenario) AS stop;
COMMENT ON VIEW td_taxi_stops IS 'Each taxi''s pickups, stops on the way and drop-offs, in the order in which it will make them.';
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
-- A taxi that can no longer do its unstarted jobs gives them up.

CREATE OR REPLACE FUNCTION _td_redispatch(request_ids text[], at timestamptz, scenario text) RETURNS void
AS 'MODULE_PATHNAME', 'td_redispatch' LANGUAGE C VOLATILE STRICT;

-- A shared taxi has lost stops, and would have set off for the first from this place.
CREATE OR REPLACE FUNCTION _td_close_gap(
    taxi_id text, zone_id bigint, lon float8, lat float8, free_at timestamptz, set_off_at timestamptz,
    at timestamptz, scenario text
) RETURNS void
AS 'MODULE_PATHNAME', 'td_close_gap' LANGUAGE C VOLATILE;

CREATE OR REPLACE FUNCTION _td_release_jobs() RETURNS trigger
AS 'MODULE_PATHNAME', 'td_release_jobs' LANGUAGE C;

CREATE OR REPLACE FUNCTION _td_dispatch_released() RETURNS trigger
AS 'MODULE_PATHNAME', 'td_dispatch_released' LANGUAGE C;

-- Dispatch sets none of these columns, so it does not pay for the triggers.
CREATE OR REPLACE TRIGGER release_jobs
AFTER DELETE OR UPDATE OF taxi_id, on_duty, seats, features, shift_start, shift_end, scenario
ON td_fleet FOR EACH ROW EXECUTE FUNCTION _td_release_jobs();
CREATE OR REPLACE TRIGGER dispatch_released
AFTER DELETE OR TRUNCATE
    OR UPDATE OF taxi_id, on_duty, seats, features, shift_start, shift_end, scenario
ON td_fleet FOR EACH STATEMENT EXECUTE FUNCTION _td_dispatch_released();
-- Deleting an open trip frees its taxi.

CREATE OR REPLACE FUNCTION _td_free_taxis() RETURNS trigger
AS 'MODULE_PATHNAME', 'td_free_taxis' LANGUAGE C;

CREATE OR REPLACE TRIGGER free_taxis AFTER DELETE ON td_trip REFERENCING OLD TABLE AS deleted
FOR EACH STATEMENT EXECUTE FUNCTION _td_free_taxis();
CREATE OR REPLACE TRIGGER free_all_taxis BEFORE TRUNCATE ON td_trip
FOR EACH STATEMENT EXECUTE FUNCTION _td_free_taxis();
-- What breaks and ranks do to the fleet.

CREATE OR REPLACE FUNCTION _td_take_break() RETURNS trigger
AS 'MODULE_PATHNAME', 'td_take_break' LANGUAGE C;

CREATE OR REPLACE TRIGGER release_jobs AFTER INSERT OR UPDATE OF during ON td_break
FOR EACH ROW EXECUTE FUNCTION _td_take_break();
CREATE OR REPLACE TRIGGER dispatch_released AFTER INSERT OR UPDATE OF during ON td_break
FOR EACH STATEMENT EXECUTE FUNCTION _td_dispatch_released();

CREATE OR REPLACE FUNCTION _td_carry_breaks() RETURNS trigger
AS 'MODULE_PATHNAME', 'td_carry_breaks' LANGUAGE C;

-- Their names put them before the triggers that hand a taxi's jobs on.
CREATE OR REPLACE TRIGGER carry_breaks AFTER DELETE OR UPDATE OF taxi_id, scenario ON td_fleet
FOR EACH ROW EXECUTE FUNCTION _td_carry_breaks();
CREATE OR REPLACE TRIGGER clear_breaks AFTER TRUNCATE ON td_fleet
FOR EACH STATEMENT EXECUTE FUNCTION _td_carry_breaks();

CREATE OR REPLACE FUNCTION _td_join_rank() RETURNS trigger
AS 'MODULE_PATHNAME', 'td_join_rank' LANGUAGE C;

CREATE OR REPLACE TRIGGER join_rank AFTER INSERT ON td_fleet
FOR EACH ROW EXECUTE FUNCTION _td_join_rank();

CREATE OR REPLACE FUNCTION _td_ranked_taxis(at timestamptz, scenario text)
RETURNS TABLE (zone_id bigint, "position" integer, taxi_id text, since timestamptz)
AS 'MODULE_PATHNAME', 'td_ranked_taxis' LANGUAGE C VOLATILE STRICT ROWS 100;
COMMENT ON FUNCTION _td_ranked_taxis IS 'Internal: the queues of a scenario''s ranks at a time.';

CREATE OR REPLACE VIEW td_rank_queue WITH (security_invoker) AS
SELECT q.zone_id, q.position, q.taxi_id, q.since, s.scenario
FROM (SELECT scenario FROM td_scenario WHERE EXISTS (SELECT FROM _td_ranks(scenario))) AS s,
    _td_ranked_taxis(now(), s.scenario) AS q;
COMMENT ON VIEW td_rank_queue IS 'The taxis that stand in each rank, in the order in which they get trips.';
-- Copying, dropping and comparing whole scenarios.

CREATE OR REPLACE FUNCTION _td_require_scenario(name text) RETURNS void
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

CREATE OR REPLACE FUNCTION td_drop_scenario(scenario text DEFAULT NULL) RETURNS text
AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE COST 100;
COMMENT ON FUNCTION td_drop_scenario IS 'Deletes every row of a scenario, its trips too.';

CREATE OR REPLACE FUNCTION td_copy_scenario(source text, scenario text DEFAULT NULL) RETURNS text
AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE COST 100;
COMMENT ON FUNCTION td_copy_scenario IS
'Makes a new scenario with the model, rules and fleet of source, but not its trips.';

-- The settings fix how values are written, and a sum does not depend on the order of the rows.
CREATE OR REPLACE FUNCTION td_fingerprint(with_fleet boolean DEFAULT false, scenario text DEFAULT NULL)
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
-- Rows as GeoJSON, for people's own maps.

-- NULL unless both are numbers on the earth.
CREATE OR REPLACE FUNCTION _td_position(lon jsonb, lat jsonb) RETURNS float8[]
LANGUAGE sql IMMUTABLE PARALLEL SAFE SET search_path = pg_catalog, pg_temp AS $$
    SELECT CASE WHEN lon BETWEEN '-180' AND '180' AND lat BETWEEN '-90' AND '90'
        THEN ARRAY[round(lon::numeric, 7), round(lat::numeric, 7)]::float8[] END
$$;

CREATE OR REPLACE FUNCTION td_geojson(rows jsonb, scenario text DEFAULT NULL)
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
-- The two test problems of Wong and Bell (2006): nine zones in a strip.

CREATE OR REPLACE FUNCTION td_load_example(name text, scenario text DEFAULT NULL) RETURNS text
AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE COST 100;
COMMENT ON FUNCTION td_load_example IS
'Replaces a scenario, by default the one of the same name, with the example p1 or p2.';
-- Internal functions of 0.1.0 whose work moved to C. Nothing calls them, but their signatures must
-- stay: a dump names each function whose grants were changed, and fails on one that is missing.

CREATE OR REPLACE FUNCTION _td_clear_model(target text, clock text) RETURNS void
AS 'MODULE_PATHNAME', 'td_retired' LANGUAGE C;

CREATE OR REPLACE FUNCTION _td_erase(target text) RETURNS void
AS 'MODULE_PATHNAME', 'td_retired' LANGUAGE C;

CREATE OR REPLACE FUNCTION _td_has_rows(target text) RETURNS boolean
AS 'MODULE_PATHNAME', 'td_retired' LANGUAGE C;

CREATE OR REPLACE FUNCTION _td_is_engaged(taxi text, target text) RETURNS boolean
AS 'MODULE_PATHNAME', 'td_retired' LANGUAGE C;

CREATE OR REPLACE FUNCTION _td_merge_fleet(
    ids text[], zone_ids bigint[], free_ats timestamptz[], on_duties boolean[],
    seat_counts integer[], feature_lists text[], shift_starts timestamptz[],
    shift_ends timestamptz[], given text[], target text,
    OUT added integer, OUT updated integer, OUT removed integer, OUT without_zone integer
) AS 'MODULE_PATHNAME', 'td_retired' LANGUAGE C;

CREATE OR REPLACE FUNCTION _td_synced(old td_fleet, new td_fleet, given text[]) RETURNS td_fleet
AS 'MODULE_PATHNAME', 'td_retired' LANGUAGE C;

-- What the taxis of a run do, and what that comes to.

CREATE OR REPLACE FUNCTION td_legs(
    policy text DEFAULT NULL, fleet_size integer DEFAULT NULL, seed bigint DEFAULT 1,
    start_at timestamptz DEFAULT NULL, end_at timestamptz DEFAULT NULL,
    max_requests bigint DEFAULT NULL, requests text DEFAULT NULL, scenario text DEFAULT NULL
) RETURNS TABLE (
    taxi_id text, state text, start_at timestamptz, end_at timestamptz, from_zone bigint,
    to_zone bigint, from_lon float8, from_lat float8, to_lon float8, to_lat float8, km float8,
    riders integer, aboard text[], request_id text
)
AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE COST 1000000;
COMMENT ON FUNCTION td_legs IS
'Each drive and stand of each taxi in the run of td_simulate with the same arguments.';

CREATE OR REPLACE FUNCTION td_compare(
    policies text[] DEFAULT NULL, fleet_sizes integer[] DEFAULT NULL, seeds bigint[] DEFAULT NULL,
    start_at timestamptz DEFAULT NULL, end_at timestamptz DEFAULT NULL,
    max_requests bigint DEFAULT NULL, requests text DEFAULT NULL, scenario text DEFAULT NULL
) RETURNS TABLE (policy text, fleet_size integer, measure text, value float8, low float8, high float8)
AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE COST 10000000 ROWS 200;
COMMENT ON FUNCTION td_compare IS
'The runs of td_experiment with the same arguments: a row a measure, with its 95% interval.';
-- Setting a model beside trip records.

CREATE OR REPLACE FUNCTION td_validate(
    trips text, policy text DEFAULT NULL, fleet_size integer DEFAULT NULL, seed bigint DEFAULT 1,
    scenario text DEFAULT NULL
) RETURNS TABLE (
    measure text, hour integer, zone_id bigint, recorded float8, model float8, low float8,
    high float8, flagged boolean
)
AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE COST 1000000 ROWS 300;
COMMENT ON FUNCTION td_validate IS
'A row for each measure of recorded trips beside the model''s, flagged if it is far off.';

CREATE OR REPLACE FUNCTION td_min_fleet(trips text, max_gap interval DEFAULT NULL, scenario text DEFAULT NULL)
RETURNS integer
AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE COST 1000000;
COMMENT ON FUNCTION td_min_fleet IS
'The fewest taxis that could have served these trips, with full foresight and no wait.';
-- A call whose query might read a temporary table must stay out of parallel workers.

CREATE OR REPLACE FUNCTION _td_plan_query_argument(internal) RETURNS internal
AS 'MODULE_PATHNAME', 'td_plan_query_argument' LANGUAGE C STRICT;

ALTER FUNCTION td_route SUPPORT _td_plan_query_argument;
ALTER FUNCTION td_simulate SUPPORT _td_plan_query_argument;
ALTER FUNCTION td_timeline SUPPORT _td_plan_query_argument;
ALTER FUNCTION td_legs SUPPORT _td_plan_query_argument;
ALTER FUNCTION td_experiment SUPPORT _td_plan_query_argument;
ALTER FUNCTION td_compare SUPPORT _td_plan_query_argument;
ALTER FUNCTION td_summarize SUPPORT _td_plan_query_argument;
ALTER FUNCTION td_fleet_size SUPPORT _td_plan_query_argument;
ALTER FUNCTION td_validate SUPPORT _td_plan_query_argument;
ALTER FUNCTION td_min_fleet SUPPORT _td_plan_query_argument;

-- What times between points need beside the zones' times.

CREATE TABLE td_distance_time (
    straight_km float8
        CONSTRAINT "straight_km is 0 to 20000" CHECK (straight_km BETWEEN 0 AND 20000),
    travel_time interval NOT NULL
        CONSTRAINT "travel_time is 1 second to 7 days" CHECK (travel_time BETWEEN '1 second' AND '7 days'),
    low_ratio float8 NOT NULL DEFAULT 1
        CONSTRAINT "low_ratio is 0.1 to 1" CHECK (low_ratio BETWEEN 0.1 AND 1),
    high_ratio float8 NOT NULL DEFAULT 1
        CONSTRAINT "high_ratio is 1 to 5" CHECK (high_ratio BETWEEN 1 AND 5),
    scenario text DEFAULT td_current_scenario(),
    PRIMARY KEY (scenario, straight_km)
);
COMMENT ON TABLE td_distance_time IS
'How a drive''s median time, and its 10% and 90% points over that, change with the straight line.';
SELECT pg_extension_config_dump('td_distance_time', '');

CREATE TABLE td_od_line (
    origin bigint,
    destination bigint,
    straight_km float8 NOT NULL
        CONSTRAINT "straight_km is 0.001 to 20000" CHECK (straight_km BETWEEN 0.001 AND 20000),
    scenario text DEFAULT td_current_scenario(),
    PRIMARY KEY (scenario, origin, destination),
    CONSTRAINT "origin is not the destination" CHECK (origin <> destination)
);
COMMENT ON TABLE td_od_line IS
'The straight line that a row of td_od stands for, where it is not that between the centres.';
SELECT pg_extension_config_dump('td_od_line', '');

CREATE TABLE td_od_road (
    origin bigint,
    destination bigint,
    road_km float8 CONSTRAINT "road_km is 0 to 20000" CHECK (road_km BETWEEN 0 AND 20000),
    straight_km float8
        CONSTRAINT "straight_km is 0.001 to 20000" CHECK (straight_km BETWEEN 0.001 AND 20000),
    scenario text DEFAULT td_current_scenario(),
    PRIMARY KEY (scenario, origin, destination)
);
COMMENT ON TABLE td_od_road IS
'The mean length of the recorded rides between two zones, by road and in a straight line.';
SELECT pg_extension_config_dump('td_od_road', '');

CREATE TABLE td_approach (
    zone_id bigint,
    distance_km float8 NOT NULL
        CONSTRAINT "distance_km is 0 to 20000" CHECK (distance_km BETWEEN 0 AND 20000),
    straight_km float8
        CONSTRAINT "straight_km is 0.001 to 20000" CHECK (straight_km BETWEEN 0.001 AND 20000),
    in_place_of_km float8,
    scenario text DEFAULT td_current_scenario(),
    PRIMARY KEY (scenario, zone_id)
);
COMMENT ON TABLE td_approach IS
'The empty drive to a rider within a zone, where the zone''s own row in td_od is that of paid rides.';
SELECT pg_extension_config_dump('td_approach', '');

CREATE TABLE td_spot (
    ride_end text
        CONSTRAINT "ride_end is origin or destination" CHECK (ride_end IN ('origin', 'destination')),
    size integer CONSTRAINT "size is 0 to 3" CHECK (size BETWEEN 0 AND 3),
    lon float8 CONSTRAINT "lon is -180 to 180" CHECK (lon BETWEEN -180 AND 180),
    lat float8 CONSTRAINT "lat is -90 to 90" CHECK (lat BETWEEN -90 AND 90),
    base float8 NOT NULL DEFAULT 0 CONSTRAINT "base is -1 to 1" CHECK (base BETWEEN -1 AND 1),
    east float8 NOT NULL DEFAULT 0 CONSTRAINT "east is -1 to 1" CHECK (east BETWEEN -1 AND 1),
    north float8 NOT NULL DEFAULT 0 CONSTRAINT "north is -1 to 1" CHECK (north BETWEEN -1 AND 1),
    east_west float8 NOT NULL DEFAULT 0 CONSTRAINT "east_west is -1 to 1" CHECK (east_west BETWEEN -1 AND 1),
    diagonal float8 NOT NULL DEFAULT 0 CONSTRAINT "diagonal is -1 to 1" CHECK (diagonal BETWEEN -1 AND 1),
    scenario text DEFAULT td_current_scenario(),
    cos3 float8 NOT NULL DEFAULT 0 CONSTRAINT "cos3 is -1 to 1" CHECK (cos3 BETWEEN -1 AND 1),
    sin3 float8 NOT NULL DEFAULT 0 CONSTRAINT "sin3 is -1 to 1" CHECK (sin3 BETWEEN -1 AND 1),
    cos4 float8 NOT NULL DEFAULT 0 CONSTRAINT "cos4 is -1 to 1" CHECK (cos4 BETWEEN -1 AND 1),
    sin4 float8 NOT NULL DEFAULT 0 CONSTRAINT "sin4 is -1 to 1" CHECK (sin4 BETWEEN -1 AND 1),
    base_growth float8 NOT NULL DEFAULT 0 CONSTRAINT "base_growth is -1 to 1" CHECK (base_growth BETWEEN -1 AND 1),
    east_growth float8 NOT NULL DEFAULT 0 CONSTRAINT "east_growth is -1 to 1" CHECK (east_growth BETWEEN -1 AND 1),
    north_growth float8 NOT NULL DEFAULT 0 CONSTRAINT "north_growth is -1 to 1" CHECK (north_growth BETWEEN -1 AND 1),
    PRIMARY KEY (scenario, ride_end, size, lat, lon)
);
COMMENT ON TABLE td_spot IS
'What starting or ending in a small square does to the logarithm of a ride''s time, by its heading and length.';
SELECT pg_extension_config_dump('td_spot', '');

CREATE TABLE td_demand_point (
    origin_lon float8 CONSTRAINT "origin_lon is -180 to 180" CHECK (origin_lon BETWEEN -180 AND 180),
    origin_lat float8 CONSTRAINT "origin_lat is -90 to 90" CHECK (origin_lat BETWEEN -90 AND 90),
    destination_lon float8 CONSTRAINT "destination_lon is -180 to 180" CHECK (destination_lon BETWEEN -180 AND 180),
    destination_lat float8 CONSTRAINT "destination_lat is -90 to 90" CHECK (destination_lat BETWEEN -90 AND 90),
    weight float8 NOT NULL DEFAULT 1 CONSTRAINT "weight is 0 to 1e12" CHECK (weight BETWEEN 0 AND 1e12),
    scenario text DEFAULT td_current_scenario(),
    PRIMARY KEY (scenario, origin_lon, origin_lat, destination_lon, destination_lat)
);
COMMENT ON TABLE td_demand_point IS
'Rides whose ends give a drawn request its points, within the zones that td_demand gave it.';
SELECT pg_extension_config_dump('td_demand_point', '');

CREATE OR REPLACE FUNCTION td_drive_time(
    origin_lon float8, origin_lat float8, destination_lon float8, destination_lat float8,
    depart_at timestamptz DEFAULT now(), quantile float8 DEFAULT 0.5, scenario text DEFAULT NULL
) RETURNS interval
AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE COST 200;
COMMENT ON FUNCTION td_drive_time IS
'The drive between two points when setting off at depart_at; NULL outside the city or if there is no way.';

CREATE OR REPLACE FUNCTION _td_drive_rows(scenario text) RETURNS SETOF text
AS 'MODULE_PATHNAME', 'td_drive_rows' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _td_drive_rows IS
'Internal: the rows of these tables as text, for a role that may read td_od.';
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
-- The triggers that renew the tokens of the scenarios that a statement changes: see
-- src/pg/model/token_triggers.c. They are row triggers, which logical replication also fires.

CREATE OR REPLACE FUNCTION _td_is_first_of_scenario(written record) RETURNS boolean
AS 'MODULE_PATHNAME', 'td_is_first_of_scenario' LANGUAGE C VOLATILE STRICT;
COMMENT ON FUNCTION _td_is_first_of_scenario IS
'Internal: false if this statement has already passed it a row of the same scenario.';

-- The writes that are not listed for td_fleet and td_position stamp their rows instead.
DO $$
DECLARE
    name text;
    events text[];
    event text;
BEGIN
    FOR name, events IN
        SELECT unnest(ARRAY['td_scenario', 'td_zone', 'td_zone_shape', 'td_rank', 'td_od', 'td_speed',
            'td_od_time', 'td_traffic', 'td_demand_rate', 'td_demand', 'td_demand_point', 'td_distance_time',
            'td_od_line', 'td_od_road', 'td_approach', 'td_spot', 'td_break']), ARRAY['insert', 'update', 'delete']
        UNION ALL VALUES ('td_fleet', ARRAY['insert', 'delete']), ('td_position', ARRAY['delete'])
    LOOP
        EXECUTE format(
            'CREATE OR REPLACE TRIGGER token_before BEFORE TRUNCATE ON %1$I EXECUTE FUNCTION _td_renew_token();
             CREATE OR REPLACE TRIGGER token_after AFTER TRUNCATE ON %1$I EXECUTE FUNCTION _td_renew_token();
             ALTER TABLE %1$I ENABLE ALWAYS TRIGGER token_before, ENABLE ALWAYS TRIGGER token_after', name);
        FOREACH event IN ARRAY events LOOP
            EXECUTE format(
                'CREATE TRIGGER token_%2$s AFTER %2$s ON %1$I
                     FOR EACH ROW WHEN (%3$s) EXECUTE FUNCTION _td_renew_token();
                 ALTER TABLE %1$I ENABLE ALWAYS TRIGGER token_%2$s',
                name, event, CASE event
                    WHEN 'insert' THEN '_td_is_first_of_scenario(NEW)'
                    WHEN 'delete' THEN '_td_is_first_of_scenario(OLD)'
                    -- Unlike OR, this looks at both rows.
                    ELSE 'greatest(_td_is_first_of_scenario(OLD), _td_is_first_of_scenario(NEW))' END);
        END LOOP;
    END LOOP;
END
$$;
-- A trip or move that is changed by hand reaches each connection's copy of the fleet.

CREATE OR REPLACE FUNCTION _td_note_edit() RETURNS trigger
AS 'MODULE_PATHNAME', 'td_note_edit' LANGUAGE C;

-- The columns are named so that a user's own can be changed for nothing.
CREATE OR REPLACE TRIGGER note_edit
AFTER INSERT OR TRUNCATE OR UPDATE OF request_id, status, taxi_id, origin, destination, requested_at, taxi_zone,
    depart_at, pickup_at, dropoff_at, idle, pickup_after, seats, needs, promised_pickup_at, taxi_free_at, scenario,
    origin_lon, origin_lat, destination_lon, destination_lat, taxi_lon, taxi_lat, taxi_changes, arrive_by, via,
    priority, pinned_to, answer_by, accepted_at, arrived_at, via_done, declined_by, stopped_at, shared, stages,
    overtaken_at
ON td_trip
FOR EACH STATEMENT EXECUTE FUNCTION _td_note_edit();
CREATE OR REPLACE TRIGGER note_edit AFTER INSERT OR TRUNCATE OR UPDATE ON td_move
FOR EACH STATEMENT EXECUTE FUNCTION _td_note_edit();

-- A deletion concerns only its own scenarios, and no copy holds the trips that are pruned.
CREATE OR REPLACE TRIGGER note_deletion AFTER DELETE ON td_trip
FOR EACH ROW WHEN (CASE WHEN OLD.status = ANY ('{assigned,picked_up}') THEN _td_is_first_of_scenario(OLD) END)
EXECUTE FUNCTION _td_note_edit();
CREATE OR REPLACE TRIGGER note_deletion AFTER DELETE ON td_move
FOR EACH ROW WHEN (_td_is_first_of_scenario(OLD)) EXECUTE FUNCTION _td_note_edit();

-- Logical replication fires none of those, and does not say which rows were changed by hand.
CREATE OR REPLACE TRIGGER replica_row AFTER INSERT OR UPDATE OR DELETE ON td_trip FOR EACH ROW EXECUTE FUNCTION _td_note_edit();
CREATE OR REPLACE TRIGGER replica_row AFTER INSERT OR UPDATE OR DELETE ON td_move FOR EACH ROW EXECUTE FUNCTION _td_note_edit();
CREATE OR REPLACE TRIGGER replica_truncation AFTER TRUNCATE ON td_trip EXECUTE FUNCTION _td_note_edit();
CREATE OR REPLACE TRIGGER replica_truncation AFTER TRUNCATE ON td_move EXECUTE FUNCTION _td_note_edit();
ALTER TABLE td_trip ENABLE REPLICA TRIGGER replica_row, ENABLE REPLICA TRIGGER replica_truncation;
ALTER TABLE td_move ENABLE REPLICA TRIGGER replica_row, ENABLE REPLICA TRIGGER replica_truncation;

-- What keeps calls right when a table's owner adds row security or switches its triggers.

CREATE OR REPLACE FUNCTION _td_require_whole(with_fleet boolean, for_live_calls boolean, scenario text) RETURNS void
AS 'MODULE_PATHNAME', 'td_require_whole_scenario' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _td_require_whole IS
'Internal: fails if a table was altered, or if row security can hide part of the scenario.';

-- ENABLE TRIGGER ALL, which pg_restore --disable-triggers runs, makes our triggers ordinary ones.
-- Those miss what a replica writes, so the table could no longer be cached.
CREATE OR REPLACE FUNCTION _td_rearm_triggers() RETURNS event_trigger
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    command text;
BEGIN
    FOR command IN
        SELECT format('ALTER TABLE %s %s', tgrelid::regclass, string_agg(format('ENABLE %s TRIGGER %I', firing, tgname), ', '))
        FROM pg_trigger JOIN pg_proc AS p ON p.oid = tgfoid, LATERAL (
            SELECT 'ALWAYS' WHERE proname IN ('_td_renew_token', '_td_stamp_taxi', '_td_stamp_position')
            UNION ALL
            SELECT 'REPLICA' WHERE proname = '_td_note_edit' AND tgname ~ '^replica_'
        ) AS installed (firing)
        WHERE tgrelid = ANY (ARRAY(
                SELECT objid FROM pg_event_trigger_ddl_commands() WHERE classid = 'pg_class'::regclass))
            AND tgenabled = 'O' AND probin = 'MODULE_PATHNAME'
        GROUP BY tgrelid
    LOOP
        EXECUTE command;
    END LOOP;
END
$$;

CREATE EVENT TRIGGER taxidispatch_rearm ON ddl_command_end WHEN TAG IN ('ALTER TABLE')
EXECUTE FUNCTION _td_rearm_triggers();
ALTER EVENT TRIGGER taxidispatch_rearm ENABLE ALWAYS;
COMMENT ON EVENT TRIGGER taxidispatch_rearm IS
'After ENABLE TRIGGER, lets the triggers that keep the caches fresh fire on a replica again.';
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
-- The part of td_check that looks at the tables themselves: see src/pg/support/layout.c.

CREATE OR REPLACE FUNCTION _td_relations() RETURNS TABLE (
    relation oid, table_name text, column_names text[], index_names text, watched boolean,
    fault text, remedy text
)
AS 'MODULE_PATHNAME', 'td_relations' LANGUAGE C STABLE ROWS 20;
COMMENT ON FUNCTION _td_relations IS 'Internal: each table and type as installed, and what is wrong with it.';

-- The defaults listed are those of required columns that our own statements leave out.
CREATE OR REPLACE FUNCTION _td_check_writes() RETURNS SETOF _td_problem
LANGUAGE sql STABLE SET search_path = pg_catalog, pg_temp AS $$
    WITH ours AS (
        SELECT * FROM @extschema@._td_relations() WHERE fault IS NULL
    ), required AS (
        SELECT ours.*, attname FROM ours JOIN pg_attribute ON attrelid = relation
            JOIN pg_type AS t ON t.oid = atttypid
        WHERE attnum > 0 AND attnotnull AND NOT atthasdef AND attidentity = '' AND typdefault IS NULL
    )
    SELECT CASE WHEN attname = 'revision' OR table_name = 'td_trip' THEN 'error' ELSE 'warning' END,
        table_name, 'missing_default',
        format('Column "%s" has lost its default, so calls that add rows can fail.', attname),
        format('Run ALTER TABLE %s ALTER %I SET DEFAULT %L.', relation::regclass, attname, value)
    FROM required JOIN (VALUES
        ('td_scenario', 'policy', 'auto'), ('td_scenario', 'demand_multiplier', '1'),
        ('td_scenario', 'boarding_time', '0'), ('td_scenario', 'alighting_time', '0'),
        ('td_scenario', 'tick_interval', '1 minute'), ('td_scenario', 'booking_margin', '5 minutes'),
        ('td_scenario', 'finish_within_shift', 'false'), ('td_scenario', 'refuse_uncovered', 'false'),
        ('td_scenario', 'arrive_by_quantile', '0.9'), ('td_scenario', 'keep_events', 'false'),
        ('td_scenario', 'slip_threshold', '2 minutes'),
        ('td_scenario', 'no_show_share', '0'), ('td_scenario', 'no_show_wait', '5 minutes'),
        ('td_scenario', 'decline_share', '0'), ('td_scenario', 'idle_drivers', 'stay'),
        ('td_scenario', 'idle_after', '10 minutes'), ('td_scenario', 'warm_up', '0'),
        ('td_scenario', 'detour_share', '0.4'), ('td_scenario', 'detour_allowance', '2 minutes'),
        ('td_scenario', 'shared_share', '0'),
        ('td_od', 'profile', 'default'), ('td_speed', 'profile', 'default'), ('td_speed', 'days', 'all'),
        ('td_demand_rate', 'days', 'all'), ('td_demand', 'days', 'all'), ('td_fleet', 'on_duty', 'true'),
        ('td_fleet', 'seats', '4'), ('td_fleet', 'features', '{}'), ('td_fleet', 'revision', '0'),
        ('td_trip', 'taxi_changes', '0'), ('td_trip', 'priority', '0'), ('td_trip', 'via_done', '0'),
        ('td_trip', 'shared', 'false')
    ) AS installed (table_name, attname, value) USING (table_name, attname)
    UNION ALL
    SELECT CASE WHEN table_name IN ('td_trip', 'td_move') THEN 'error' ELSE 'warning' END, table_name,
        'missing_default', format('Column "%s" needs a value, so calls that add rows fail.', attname),
        'Give it a default, or let it be NULL.'
    FROM required
    WHERE attname <> ALL (column_names) AND NOT EXISTS (
        -- The bits of BEFORE INSERT FOR EACH ROW: such a trigger of the user's may fill it in.
        SELECT FROM pg_trigger JOIN pg_proc AS p ON p.oid = tgfoid
        WHERE tgrelid = relation AND tgtype & 7 = 7 AND proname !~ '^_td_')
    UNION ALL
    SELECT 'warning', table_name, 'rule',
        format('Rule "%s" can make td_copy_scenario, td_fit and td-import fail.', rulename),
        'Drop the rule. A trigger can refuse or record a change.'
    FROM ours JOIN pg_rewrite ON ev_class = relation
    -- 2 is UPDATE and 3 is INSERT.
    WHERE (ev_type = '3' AND table_name <> 'td_move') OR (ev_type = '2' AND table_name IN ('td_scenario', 'td_zone'))
    UNION ALL
    SELECT 'warning', table_name, 'missing_trigger',
        format('Trigger "%s" has been dropped, so %s.', name, harm),
        format('Run CREATE TRIGGER %s %s ON %s %s EXECUTE FUNCTION @extschema@.%s().',
            name, events, relation::regclass, scope, function)
    FROM ours JOIN (VALUES
        ('td_scenario', 'validate', 'BEFORE INSERT OR UPDATE OF time_zone, policy', 'FOR EACH ROW',
            '_td_validate_scenario', 'a wrong policy or time zone fails only in a later call'),
        ('td_break', 'release_jobs', 'AFTER INSERT OR UPDATE OF during', 'FOR EACH ROW',
            '_td_take_break', 'a taxi keeps the trips that fall in a new break'),
        ('td_break', 'dispatch_released', 'AFTER INSERT OR UPDATE OF during', 'FOR EACH STATEMENT',
            '_td_dispatch_released', 'the trips that a break displaces are not handed on'),
        ('td_fleet', 'carry_breaks', 'AFTER DELETE OR UPDATE OF taxi_id, scenario', 'FOR EACH ROW',
            '_td_carry_breaks', 'breaks do not follow their taxi'),
        ('td_fleet', 'join_rank', 'AFTER INSERT', 'FOR EACH ROW',
            '_td_join_rank', 'a new taxi can jump the queue of a rank'),
        ('td_trip', 'free_taxis', 'AFTER DELETE', 'REFERENCING OLD TABLE AS deleted FOR EACH STATEMENT',
            '_td_free_taxis', 'deleting an open trip leaves its taxi busy'),
        ('td_trip', '_announce', 'AFTER INSERT OR UPDATE OR DELETE', 'FOR EACH ROW',
            '_td_announce_trip', 'td_events misses changes to trips'),
        ('td_move', '_announce', 'AFTER INSERT OR UPDATE', 'FOR EACH ROW',
            '_td_announce_move', 'td_events misses moves')
    ) AS installed (table_name, name, events, scope, function, harm) USING (table_name)
    WHERE NOT EXISTS (
        -- 32 is the bit of TRUNCATE, for which another trigger calls the same function.
        SELECT FROM pg_trigger JOIN pg_proc AS p ON p.oid = tgfoid
        WHERE tgrelid = relation AND proname = function AND tgtype & 32 = 0)
$$;
COMMENT ON FUNCTION _td_check_writes IS 'Internal: changes to the tables that matter only when rows are written.';

CREATE OR REPLACE FUNCTION _td_check_tables(target text) RETURNS SETOF _td_problem
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    advice text;
BEGIN
    RETURN QUERY
    SELECT 'warning', table_name, 'not_cached',
        'Its triggers can miss a change, so every statement reads it again.',
        format('Run ALTER TABLE %s ENABLE TRIGGER ALL, and let it inherit from no table. '
            'If a trigger was dropped, create it again as in the install script.', relation::regclass)
    FROM @extschema@._td_relations() WHERE NOT watched AND fault IS NULL
    UNION ALL
    SELECT 'warning', table_name, 'disabled_trigger',
        format('Trigger "%s" does not fire.', tgname),
        format('Run ALTER TABLE %s ENABLE TRIGGER %I.', relation::regclass, tgname)
    FROM @extschema@._td_relations() JOIN pg_trigger ON tgrelid = relation JOIN pg_proc AS p ON p.oid = tgfoid
    WHERE (tgenabled = 'D' OR (tgenabled = 'R' AND tgname !~ '^replica_')) AND proname ~ '^_td_'
        AND proname NOT IN ('_td_renew_token', '_td_stamp_taxi', '_td_stamp_position')
    UNION ALL
    SELECT 'warning', table_name, 'missing_index',
        format('Index "%s" is missing or invalid, so live calls read more rows.', index_name),
        'Create it again as in the install script of the extension.'
    FROM @extschema@._td_relations(), unnest(index_names::text[]) AS index_name
    WHERE fault IS NULL AND NOT EXISTS (
        SELECT FROM pg_index JOIN pg_class AS c ON c.oid = indexrelid
        WHERE indrelid = relation AND indisvalid AND relname = index_name);

    RETURN QUERY SELECT 'error', table_name, 'altered', format('Calls fail with: %s.', fault), remedy
    FROM @extschema@._td_relations() WHERE fault IS NOT NULL;
    IF FOUND THEN
        RETURN;
    END IF;
    RETURN QUERY SELECT * FROM @extschema@._td_check_writes();

    BEGIN
        PERFORM @extschema@._td_require_whole(true, true, target);
    EXCEPTION WHEN insufficient_privilege THEN
        GET STACKED DIAGNOSTICS advice = PG_EXCEPTION_HINT;
        RETURN QUERY SELECT 'error', coalesce(substring(SQLERRM FROM '\mtd_\w+'), 'td_scenario'),
            'row_security', format('Calls fail with: %s.', SQLERRM), advice;
    END;
END
$$;
COMMENT ON FUNCTION _td_check_tables IS 'Internal: changes to the tables that stop or slow calls.';

-- pg_dump saves the rows and grants of an extension's table, and nothing else about it.
-- Our own CHECK constraints are told by their names, which start with the column that they rule.
CREATE OR REPLACE FUNCTION _td_check_dump() RETURNS SETOF _td_problem
LANGUAGE sql STABLE SET search_path = pg_catalog, pg_temp AS $$
    WITH ours AS (
        SELECT * FROM @extschema@._td_relations() WHERE fault IS NULL
    )
    SELECT 'warning', table_name, 'added_column',
        format('Column "%s" is not in a dump, and the table''s rows cannot be restored without it.', attname),
        'Restore the extension first, add the column, and then restore the rest.'
    FROM ours JOIN pg_attribute ON attrelid = relation
    WHERE attnum > 0 AND NOT attisdropped AND attname <> ALL (column_names) AND attgenerated = ''
    UNION ALL
    SELECT 'warning', table_name, 'replaced',
        'It is not the extension''s own table, so a restore fails on it, and the views may read another.',
        'Move its rows into the table that was installed, and give that its name back.'
    FROM ours JOIN pg_class AS c ON c.oid = relation WHERE relkind = 'r' AND NOT EXISTS (
        SELECT FROM pg_depend WHERE classid = 'pg_class'::regclass AND objid = relation AND deptype = 'e')
    UNION ALL
    SELECT 'warning', table_name, 'not_dumped', format('%s is not in a dump.', attached),
        'Keep the statement that makes it in a procedure, which is dumped, and call that after a restore.'
    FROM ours, LATERAL (
        SELECT 'ENABLE ROW LEVEL SECURITY' FROM pg_class WHERE oid = relation AND relrowsecurity
        UNION ALL
        SELECT 'SET UNLOGGED' FROM pg_class WHERE oid = relation AND relpersistence = 'u'
        UNION ALL
        SELECT format('Generated column "%s"', attname) FROM pg_attribute
        WHERE attrelid = relation AND NOT attisdropped AND attgenerated <> ''
        UNION ALL
        SELECT format('Policy "%s"', polname) FROM pg_policy WHERE polrelid = relation
        UNION ALL
        SELECT format('Rule "%s"', rulename) FROM pg_rewrite WHERE ev_class = relation
        UNION ALL
        SELECT format('Trigger "%s"', tgname) FROM pg_trigger JOIN pg_proc AS p ON p.oid = tgfoid
        WHERE tgrelid = relation AND NOT tgisinternal AND proname !~ '^_td_'
        UNION ALL
        SELECT format('Index "%s"', relname) FROM pg_index JOIN pg_class AS c ON c.oid = indexrelid
        WHERE indrelid = relation AND relname <> ALL (index_names::text[]) AND NOT EXISTS (
            SELECT FROM pg_constraint WHERE conrelid = relation AND conindid = indexrelid AND contype <> 'f')
        UNION ALL
        SELECT format('Constraint "%s"', conname) FROM pg_constraint
        WHERE conrelid = relation AND contype IN ('c', 'f', 'u', 'x') AND conname <> 'td_trip_status_check'
            AND NOT (contype = 'c' AND conname ~ ' ' AND split_part(conname, ' ', 1) = ANY (column_names))
    ) AS found (attached)
    UNION ALL
    SELECT 'warning', table_name, 'foreign_key',
        format('pg_restore -j can check foreign key "%s" of %s before this table has its rows, and lose it.',
            conname, conrelid::regclass),
        'Restore without -j, or restore --section=post-data in a run of its own.'
    FROM ours JOIN pg_constraint ON confrelid = relation
    WHERE conparentid = 0 AND conrelid NOT IN (SELECT relation FROM ours)
$$;
COMMENT ON FUNCTION _td_check_dump IS 'Internal: what users have attached to the tables that a restore can lose.';
-- td_check, and a helper for each part of a scenario.
-- Tables are compared with EXCEPT rather than joins: freshly loaded ones have no statistics,
-- and a nested loop over all pairs of zones would take minutes.

CREATE OR REPLACE FUNCTION _td_list(items text[]) RETURNS text
LANGUAGE sql IMMUTABLE STRICT SET search_path = pg_catalog, pg_temp AS $$
    SELECT CASE WHEN cardinality(items) <= 7 THEN array_to_string(items, ', ')
        ELSE format('%s and %s more', array_to_string(items[1:5], ', '), cardinality(items) - 5)
    END
$$;
COMMENT ON FUNCTION _td_list IS 'Internal: the first few items, and how many more there are.';

CREATE OR REPLACE FUNCTION _td_days_without_rows(given text[]) RETURNS text
LANGUAGE sql IMMUTABLE STRICT SET search_path = pg_catalog, pg_temp AS $$
    SELECT string_agg(day, ', ' ORDER BY n)
    FROM unnest('{mon,tue,wed,thu,fri,sat,sun}'::text[]) WITH ORDINALITY AS week (day, n)
    WHERE NOT given && ARRAY['all', CASE WHEN n <= 5 THEN 'weekday' ELSE 'weekend' END, day]
$$;
COMMENT ON FUNCTION _td_days_without_rows IS
'Internal: the days of the week that none of these values of days covers; NULL if there is none.';

CREATE OR REPLACE FUNCTION _td_check_references(target text) RETURNS SETOF _td_problem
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

CREATE OR REPLACE FUNCTION _td_check_routes(target text) RETURNS SETOF _td_problem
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

CREATE OR REPLACE FUNCTION _td_check_week(target text) RETURNS SETOF _td_problem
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

CREATE OR REPLACE FUNCTION _td_check_demand(target text) RETURNS SETOF _td_problem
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

CREATE OR REPLACE FUNCTION _td_check_fleet(target text) RETURNS SETOF _td_problem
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

CREATE OR REPLACE FUNCTION _td_check_points(target text) RETURNS SETOF _td_problem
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

CREATE OR REPLACE FUNCTION _td_overtaken_rows(scenario text)
RETURNS TABLE (origin bigint, destination bigint, days text, time_of_day time)
AS 'MODULE_PATHNAME', 'td_overtaken_rows' LANGUAGE C STABLE;

CREATE OR REPLACE FUNCTION _td_names_time_zone(time_zone text) RETURNS boolean
AS 'MODULE_PATHNAME', 'td_names_time_zone' LANGUAGE C STABLE STRICT;

-- The engine has the last word, on what SQL cannot judge: a policy, a time zone, a limit.
CREATE OR REPLACE FUNCTION _td_check_engine(target text) RETURNS SETOF _td_problem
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

CREATE OR REPLACE FUNCTION td_check(scenario text DEFAULT NULL)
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
