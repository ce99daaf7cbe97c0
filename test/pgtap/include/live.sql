-- Does live what td_simulate does with a requests query, which must give each request an id:
-- requests in order of time and id, and a tick on each multiple of tick_interval, after the
-- requests of that instant, from the first request until a tick could change no more jobs.
-- The answers are left in td_trip and td_move.
CREATE PROCEDURE feed_live(requests text, policy text)
LANGUAGE plpgsql AS $$
DECLARE
    step constant interval := tick_interval FROM td_scenario WHERE scenario = td_current_scenario();
    reassigns constant boolean := policy ~* 'reassign\s*=\s*on';
    next_tick timestamptz;
    r td_trip;
BEGIN
    FOR r IN EXECUTE format($q$
        SELECT r.* FROM (%s) AS q, jsonb_populate_record(NULL::td_trip, to_jsonb(q)) AS r
        ORDER BY r.requested_at, r.request_id COLLATE "C"$q$, requests)
    LOOP
        next_tick := coalesce(next_tick, date_bin(step, r.requested_at - interval '1 microsecond', '2000-01-01Z') + step);
        WHILE next_tick < r.requested_at LOOP
            PERFORM td_tick(next_tick, policy);
            next_tick := next_tick + step;
        END LOOP;
        IF r.origin_lon IS NULL AND r.destination_lon IS NULL AND r.shared IS NULL THEN
            PERFORM td_dispatch(td_request(r.origin, r.destination, r.requested_at, r.request_id, r.pickup_after,
                r.seats, r.needs), policy);
        ELSE
            PERFORM td_dispatch_ride(r.origin_lon, r.origin_lat, r.destination_lon, r.destination_lat, r.requested_at,
                r.request_id, r.origin, r.destination, r.pickup_after, r.arrive_by, r.via, r.seats, r.needs,
                shared => r.shared, policy => policy);
        END IF;
    END LOOP;
    WHILE EXISTS (
        SELECT FROM td_trip WHERE scenario = td_current_scenario()
            AND (status = 'queued' OR reassigns AND depart_at > greatest(requested_at, next_tick - step))
    ) LOOP
        ASSERT next_tick < r.requested_at + interval '7 days', 'a request is still open after a week';
        PERFORM td_tick(next_tick, policy);
        next_tick := next_tick + step;
    END LOOP;
END
$$;

-- The rows on which the two disagree. td_trip must start empty, and is left with the live rows.
CREATE FUNCTION live_against_simulated(requests text, policy text)
RETURNS TABLE (simulated td_assignment, live td_assignment)
LANGUAGE plpgsql AS $$
DECLARE
    expected constant td_assignment[] := ARRAY(SELECT s FROM td_simulate(policy, requests => requests) AS s);
BEGIN
    CALL feed_live(requests, policy);
    RETURN QUERY
    SELECT s, l FROM unnest(expected) AS s FULL JOIN unnest(ARRAY(
        SELECT jsonb_populate_record(NULL::td_assignment, to_jsonb(trip))
        FROM td_trip AS trip WHERE scenario = td_current_scenario()
    )) AS l ON l.request_id = s.request_id
    WHERE s::text IS DISTINCT FROM l::text;
END
$$;

-- A timeline leaves out what takes no time, so both of these do.
CREATE FUNCTION simulated_moves(requests text, policy text, until timestamptz DEFAULT 'infinity') RETURNS text
LANGUAGE sql AS $$
    SELECT string_agg((taxi_id, from_zone, to_zone, start_at, end_at)::text, E'\n' ORDER BY start_at, taxi_id)
    FROM td_timeline(policy, requests => requests) WHERE state = 'repositioning' AND start_at <= until
$$;

CREATE FUNCTION live_moves() RETURNS text
LANGUAGE sql AS $$
    SELECT string_agg((taxi_id, origin, destination, depart_at, arrive_at)::text, E'\n' ORDER BY depart_at, taxi_id)
    FROM td_move WHERE scenario = td_current_scenario() AND arrive_at > depart_at
$$;
