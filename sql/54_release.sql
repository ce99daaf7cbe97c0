-- A taxi that can no longer do its unstarted jobs gives them up.

CREATE FUNCTION _td_redispatch(request_ids text[], at timestamptz, scenario text) RETURNS void
AS 'MODULE_PATHNAME', 'td_redispatch' LANGUAGE C VOLATILE STRICT;

CREATE FUNCTION _td_requeue(request_ids text[], target text) RETURNS void
LANGUAGE sql STRICT SET search_path = pg_catalog, pg_temp AS $$
    UPDATE @extschema@.td_trip
    SET status = 'queued', taxi_id = NULL, taxi_zone = NULL, taxi_free_at = NULL, depart_at = NULL,
        pickup_at = NULL, dropoff_at = NULL, wait = NULL, idle = NULL
    WHERE request_id = ANY (request_ids) AND scenario = target
$$;

-- A plan made for an empty td_trip would scan it, and go on doing so as it fills.
CREATE FUNCTION _td_release_jobs() RETURNS trigger
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp SET enable_seqscan = off SET jit = off AS $$
DECLARE
    stays constant boolean := TG_OP = 'UPDATE' AND NEW.scenario = OLD.scenario;
    first_lost @extschema@.td_trip;
    lost text[];
    at timestamptz;
BEGIN
    IF stays AND NEW.taxi_id <> OLD.taxi_id THEN
        UPDATE @extschema@.td_trip SET taxi_id = NEW.taxi_id
        WHERE scenario = OLD.scenario AND status IN ('assigned', 'picked_up')
            AND taxi_id = OLD.taxi_id;
    END IF;

    SELECT * INTO first_lost FROM @extschema@.td_trip
    WHERE scenario = OLD.scenario AND status = 'assigned'
        AND taxi_id = CASE WHEN stays THEN NEW.taxi_id ELSE OLD.taxi_id END
        AND NOT (stays AND NEW.on_duty AND NEW.seats >= seats AND NEW.features @> needs
            AND (NEW.shift_end IS NOT DISTINCT FROM OLD.shift_end
                OR pickup_at < coalesce(NEW.shift_end, 'infinity'))
            AND (NEW.shift_start IS NOT DISTINCT FROM OLD.shift_start
                OR depart_at >= coalesce(NEW.shift_start, '-infinity')))
    ORDER BY depart_at, dropoff_at LIMIT 1;
    IF NOT FOUND THEN
        RETURN NULL;
    END IF;

    -- The later jobs were planned from the end of this one, so they go too. If the trips are
    -- from another time than the clock's, as in a rehearsal, their own time is the present.
    SELECT array_agg(request_id), greatest(max(requested_at),
        CASE WHEN now() < max(dropoff_at) + interval '24 hours' THEN now() END)
    INTO lost, at FROM @extschema@.td_trip
    WHERE scenario = OLD.scenario AND status = 'assigned' AND taxi_id = first_lost.taxi_id
        AND depart_at >= first_lost.depart_at;
    PERFORM @extschema@._td_requeue(lost, OLD.scenario);

    IF stays THEN
        UPDATE @extschema@.td_fleet
        SET zone_id = CASE WHEN NEW.zone_id = OLD.zone_id THEN first_lost.taxi_zone ELSE zone_id END,
            free_at = CASE WHEN NEW.free_at IS NOT DISTINCT FROM OLD.free_at
                THEN first_lost.taxi_free_at ELSE free_at END
        WHERE taxi_id = NEW.taxi_id AND scenario = NEW.scenario;
    END IF;

    -- A broken or half-deleted model must not keep a driver from going home.
    BEGIN
        PERFORM @extschema@._td_redispatch(lost, at, OLD.scenario);
    EXCEPTION WHEN undefined_object OR foreign_key_violation OR data_exception
            OR program_limit_exceeded THEN
        RAISE WARNING 'the jobs of taxi "%" stay queued: %', OLD.taxi_id, SQLERRM
            USING HINT = 'Once that is corrected, td_tick dispatches them.';
    END;
    RETURN NULL;
END
$$;

-- Dispatch sets none of these columns, so it does not pay for the trigger.
CREATE TRIGGER release_on_update
AFTER UPDATE OF taxi_id, on_duty, seats, features, shift_start, shift_end, scenario ON td_fleet
FOR EACH ROW EXECUTE FUNCTION _td_release_jobs();
CREATE TRIGGER release_on_delete AFTER DELETE ON td_fleet
FOR EACH ROW EXECUTE FUNCTION _td_release_jobs();

CREATE FUNCTION _td_release_all_jobs() RETURNS trigger
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    PERFORM @extschema@._td_requeue(array_agg(request_id), scenario)
    FROM @extschema@.td_trip WHERE status = 'assigned' GROUP BY scenario;
    RETURN NULL;
END
$$;

CREATE TRIGGER release_on_truncate AFTER TRUNCATE ON td_fleet
EXECUTE FUNCTION _td_release_all_jobs();
