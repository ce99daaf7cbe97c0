-- A taxi that can no longer do its unstarted jobs gives them up.

CREATE FUNCTION _td_redispatch(request_ids text[], at timestamptz, scenario text) RETURNS void
AS 'MODULE_PATHNAME', 'td_redispatch' LANGUAGE C VOLATILE STRICT;

-- For each taxi. A released job is queued but still names its taxi, until the statement ends.
-- A scan planned while the tables were small would make a change of the whole fleet quadratic.
CREATE FUNCTION _td_release_jobs() RETURNS trigger
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
SET enable_seqscan = off SET plan_cache_mode = force_generic_plan SET jit = off AS $$
DECLARE
    stays constant boolean := TG_OP = 'UPDATE' AND NEW.scenario = OLD.scenario;
    first_lost @extschema@.td_trip;
    open_status text;
BEGIN
    IF stays AND NEW.taxi_id <> OLD.taxi_id THEN
        FOREACH open_status IN ARRAY '{assigned,picked_up}'::text[] LOOP
            UPDATE @extschema@.td_trip SET taxi_id = NEW.taxi_id
            WHERE scenario = OLD.scenario AND status = open_status AND taxi_id = OLD.taxi_id
                AND status = ANY ('{queued,assigned,picked_up}');  -- lets td_trip_open serve
        END LOOP;
    END IF;

    SELECT * INTO first_lost FROM @extschema@.td_trip
    WHERE scenario = OLD.scenario AND status = 'assigned'
        AND taxi_id = CASE WHEN stays THEN NEW.taxi_id ELSE OLD.taxi_id END
        AND NOT (stays AND NEW.on_duty AND NEW.seats >= seats AND NEW.features @> needs
            AND (NEW.shift_end IS NOT DISTINCT FROM OLD.shift_end
                OR pickup_at < coalesce(NEW.shift_end, 'infinity'))
            AND (NEW.shift_start IS NOT DISTINCT FROM OLD.shift_start
                OR depart_at >= coalesce(NEW.shift_start, '-infinity')))
    ORDER BY depart_at, dropoff_at, taxi_free_at NULLS FIRST LIMIT 1;
    IF NOT FOUND THEN
        RETURN NULL;
    END IF;

    -- The later jobs were planned from the end of this one, so they go too.
    UPDATE @extschema@.td_trip SET status = 'queued'
    WHERE scenario = OLD.scenario AND status = 'assigned' AND taxi_id = first_lost.taxi_id
        AND depart_at >= first_lost.depart_at;

    IF stays THEN
        UPDATE @extschema@.td_fleet
        SET zone_id = CASE WHEN NEW.zone_id = OLD.zone_id THEN first_lost.taxi_zone ELSE zone_id END,
            free_at = CASE WHEN NEW.free_at IS NOT DISTINCT FROM OLD.free_at
                THEN first_lost.taxi_free_at ELSE free_at END
        WHERE taxi_id = NEW.taxi_id AND scenario = NEW.scenario;
    END IF;
    RETURN NULL;
END
$$;

-- Once for the statement, so that the fleet is read once and the most urgent rider goes first.
-- A scan planned while td_trip was empty would go on to read every finished trip.
CREATE FUNCTION _td_dispatch_released() RETURNS trigger
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp SET enable_seqscan = off SET jit = off AS $$
DECLARE
    target text := '';
    lost text[];
    at timestamptz;
BEGIN
    IF TG_OP = 'TRUNCATE' THEN
        UPDATE @extschema@.td_trip SET status = 'queued' WHERE status = 'assigned';
    END IF;
    LOOP
        -- The index of open trips starts with the scenario, so step from one to the next.
        SELECT min(scenario) INTO target FROM @extschema@.td_trip
        WHERE scenario > target AND status = ANY ('{queued,assigned,picked_up}');
        EXIT WHEN target IS NULL;

        -- If the trips are from another time than the clock's, as in a rehearsal, their own
        -- time is the present.
        SELECT array_agg(request_id), greatest(max(requested_at),
            CASE WHEN now() < max(dropoff_at) + interval '24 hours' THEN now() END)
        INTO lost, at FROM @extschema@.td_trip
        WHERE scenario = target AND status = 'queued' AND taxi_id IS NOT NULL;
        CONTINUE WHEN lost IS NULL;

        UPDATE @extschema@.td_trip
        SET taxi_id = NULL, taxi_zone = NULL, taxi_free_at = NULL, depart_at = NULL,
            pickup_at = NULL, dropoff_at = NULL, wait = NULL, idle = NULL
        WHERE scenario = target AND status = 'queued' AND taxi_id IS NOT NULL;
        CONTINUE WHEN TG_OP = 'TRUNCATE';

        -- A broken or half-deleted model must not keep a driver from going home.
        BEGIN
            PERFORM @extschema@._td_redispatch(lost, at, target);
        EXCEPTION WHEN undefined_object OR foreign_key_violation OR data_exception
                OR program_limit_exceeded THEN
            RAISE WARNING 'jobs that lost their taxi stay queued: %', SQLERRM
                USING HINT = 'Once that is corrected, td_tick dispatches them.';
        END;
    END LOOP;
    RETURN NULL;
END
$$;

-- Dispatch sets none of these columns, so it does not pay for the triggers.
CREATE TRIGGER release_jobs
AFTER DELETE OR UPDATE OF taxi_id, on_duty, seats, features, shift_start, shift_end, scenario
ON td_fleet FOR EACH ROW EXECUTE FUNCTION _td_release_jobs();
CREATE TRIGGER dispatch_released
AFTER DELETE OR TRUNCATE
    OR UPDATE OF taxi_id, on_duty, seats, features, shift_start, shift_end, scenario
ON td_fleet FOR EACH STATEMENT EXECUTE FUNCTION _td_dispatch_released();
