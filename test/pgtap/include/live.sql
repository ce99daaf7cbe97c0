-- Does live what td_simulate does with a requests query, which must give each request an id:
-- requests in order of time and id, and a tick on each multiple of tick_interval, after the
-- requests of that instant, until nothing is queued. The answers are left in td_trip.
CREATE PROCEDURE feed_live(requests text, policy text)
LANGUAGE plpgsql AS $$
DECLARE
    step constant interval := tick_interval FROM td_scenario WHERE scenario = td_current_scenario();
    next_tick timestamptz;
    r td_request;
BEGIN
    FOR r IN EXECUTE format($q$
        SELECT r.* FROM (%s) AS q, jsonb_populate_record(NULL::td_request, to_jsonb(q)) AS r
        ORDER BY r.requested_at, r.request_id COLLATE "C"$q$, requests)
    LOOP
        next_tick := coalesce(next_tick, date_bin(step, r.requested_at, '2000-01-01Z'));
        WHILE next_tick < r.requested_at LOOP
            PERFORM td_tick(next_tick, policy);
            next_tick := next_tick + step;
        END LOOP;
        PERFORM td_dispatch(r, policy);
    END LOOP;
    WHILE EXISTS (SELECT FROM td_trip WHERE scenario = td_current_scenario() AND status = 'queued') LOOP
        ASSERT next_tick < r.requested_at + interval '7 days', 'a request is still queued after a week';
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
