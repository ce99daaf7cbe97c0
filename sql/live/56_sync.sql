-- Keeping td_fleet in line with the operator's own table.

CREATE FUNCTION td_sync_fleet(taxis text, scenario text DEFAULT NULL)
RETURNS TABLE (added integer, updated integer, removed integer, without_zone integer)
AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE COST 100000 ROWS 1;
COMMENT ON FUNCTION td_sync_fleet IS
'Makes td_fleet match a query over your own tables, without losing jobs.';

-- It is called for each taxi, so it must use the index whatever the statistics say.
-- With a list of statuses, the planner may walk all the scenario's open trips.
CREATE FUNCTION _td_is_engaged(taxi text, target text) RETURNS boolean
LANGUAGE plpgsql STABLE STRICT SET search_path = pg_catalog, pg_temp
SET enable_seqscan = off SET plan_cache_mode = force_generic_plan AS $$
BEGIN
    RETURN EXISTS (
        SELECT FROM @extschema@.td_trip
        WHERE scenario = target AND status = 'assigned' AND taxi_id = taxi
        UNION ALL SELECT FROM @extschema@.td_trip
        WHERE scenario = target AND status = 'picked_up' AND taxi_id = taxi
        UNION ALL SELECT FROM @extschema@.td_move
        WHERE scenario = target AND taxi_id = taxi AND arrive_at > now());
END
$$;

-- The row that a taxi should have. Its jobs, or a move, decide where and when it is free.
CREATE FUNCTION _td_synced(old td_fleet, new td_fleet, given text[]) RETURNS td_fleet
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    result @extschema@.td_fleet := old;
BEGIN
    result.zone_id := coalesce(new.zone_id, old.zone_id);
    IF 'free_at' = ANY (given) THEN result.free_at := new.free_at; END IF;
    IF (result.zone_id, result.free_at) IS DISTINCT FROM (old.zone_id, old.free_at)
            AND @extschema@._td_is_engaged(old.taxi_id, old.scenario) THEN
        result := old;
    END IF;
    IF 'on_duty' = ANY (given) THEN result.on_duty := new.on_duty; END IF;
    IF 'seats' = ANY (given) THEN result.seats := new.seats; END IF;
    IF 'features' = ANY (given) THEN result.features := new.features; END IF;
    IF 'shift_start' = ANY (given) THEN result.shift_start := new.shift_start; END IF;
    IF 'shift_end' = ANY (given) THEN result.shift_end := new.shift_end; END IF;
    RETURN result;
END
$$;

-- Plans are made anew each time, as the arrays can have any length.
CREATE FUNCTION _td_merge_fleet(
    ids text[], zone_ids bigint[], free_ats timestamptz[], on_duties boolean[],
    seat_counts integer[], feature_lists text[], shift_starts timestamptz[],
    shift_ends timestamptz[], given text[], target text,
    OUT added integer, OUT updated integer, OUT removed integer, OUT without_zone integer
) LANGUAGE plpgsql STRICT
SET search_path = pg_catalog, pg_temp SET plan_cache_mode = force_custom_plan SET jit = off AS $$
DECLARE
    wanted constant @extschema@.td_fleet[] := ARRAY(
        SELECT (id, zone, free, coalesce(duty, true), coalesce(seats, 4),
            coalesce(features::text[], '{}'), since, until, target, 0)::@extschema@.td_fleet
        FROM unnest(ids, zone_ids, free_ats, on_duties, seat_counts, feature_lists, shift_starts,
            shift_ends) AS t (id, zone, free, duty, seats, features, since, until));
    twice constant text := (SELECT id FROM unnest(ids) AS id GROUP BY id HAVING count(*) > 1 LIMIT 1);
    newcomers @extschema@.td_fleet[];
    changed @extschema@.td_fleet[];
    leaving text[];
    touched text[];
    new_ids text[];
BEGIN
    IF twice IS NOT NULL THEN
        RAISE 'the taxis query gives taxi "%" more than once', twice
            USING ERRCODE = 'unique_violation', HINT = 'Give one row for each taxi.';
    END IF;
    PERFORM pg_advisory_xact_lock(hashtext('td_sync_fleet'), hashtext(target));

    SELECT array_agg(w) FILTER (WHERE f.taxi_id IS NULL AND w.zone_id IS NOT NULL),
        array_agg(w) FILTER (
            WHERE f.taxi_id = w.taxi_id AND f.taxi <> @extschema@._td_synced(f.taxi, w, given)),
        array_agg(f.taxi_id) FILTER (WHERE w.taxi_id IS NULL),
        count(w.taxi_id) FILTER (WHERE w.zone_id IS NULL)
    INTO newcomers, changed, leaving, without_zone
    FROM unnest(wanted) AS w
    FULL JOIN (SELECT taxi_id, t FROM @extschema@.td_fleet AS t WHERE scenario = target) AS f (taxi_id, taxi)
        ON f.taxi_id = w.taxi_id;

    added := coalesce(cardinality(newcomers), 0);
    updated := coalesce(cardinality(changed), 0);
    removed := coalesce(cardinality(leaving), 0);

    -- Locked first, so that the next statement sees every job that these taxis were given.
    -- In a variable, the list is a constant to the planner, which hashes it.
    touched := leaving || ARRAY(SELECT taxi_id FROM unnest(changed));
    PERFORM FROM @extschema@.td_fleet WHERE scenario = target AND taxi_id = ANY (touched)
    ORDER BY taxi_id FOR NO KEY UPDATE;

    -- An INSERT or a DELETE makes every connection read the fleet again, even if it finds no row.
    IF added > 0 THEN
        -- A taxi that was removed with a rider on board may be back before that ride has ended.
        new_ids := ARRAY(SELECT taxi_id FROM unnest(newcomers));
        WITH ride AS MATERIALIZED (
            SELECT taxi_id, destination, dropoff_at FROM @extschema@.td_trip
            WHERE scenario = target AND status = 'picked_up' AND taxi_id = ANY (new_ids)
            FOR SHARE)
        INSERT INTO @extschema@.td_fleet
        SELECT DISTINCT ON (taxi_id) taxi_id, coalesce(destination, zone_id),
            coalesce(dropoff_at, free_at), on_duty, seats, features, shift_start, shift_end, scenario
        FROM unnest(newcomers) FULL JOIN ride USING (taxi_id)
        ORDER BY taxi_id, dropoff_at DESC;
    END IF;

    -- Leavers go off duty in the same statement, so that none is given the jobs of another.
    -- The scenario is joined on: as a filter it can be taken to leave one row, and get a nested loop.
    IF updated + removed > 0 THEN
        UPDATE @extschema@.td_fleet AS f
        SET (zone_id, free_at, on_duty, seats, features, shift_start, shift_end) = (
            SELECT zone_id, free_at, on_duty AND NOT w.leaves, seats, features, shift_start, shift_end
            FROM @extschema@._td_synced(f, w.taxi, CASE WHEN w.leaves THEN '{}' ELSE given END))
        FROM (
            SELECT c.taxi_id, c.scenario, c, false FROM unnest(changed) AS c
            UNION ALL SELECT id, target, NULL, true FROM unnest(leaving) AS id
        ) AS w (taxi_id, scenario, taxi, leaves)
        WHERE f.taxi_id = w.taxi_id AND f.scenario = w.scenario;
    END IF;
    IF removed > 0 THEN
        DELETE FROM @extschema@.td_fleet WHERE scenario = target AND taxi_id = ANY (leaving);
    END IF;
END
$$;
