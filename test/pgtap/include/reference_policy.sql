-- Equations 1 to 13 of Wong and Bell (2006), written out with no thought for speed.
-- The arrays a and d are the paper's a(k) and d(k), c is td_travel_time, and costs are in
-- microseconds. An unreachable zone makes c, and so w, NULL.

\ir reference_profile.sql

CREATE FUNCTION microseconds(span interval) RETURNS float8
LANGUAGE sql IMMUTABLE AS $$ SELECT round(date_part('epoch', span) * 1e6) $$;

-- h(t); NULL while the rate is zero.
CREATE FUNCTION headway(t timestamptz) RETURNS interval
LANGUAGE sql STABLE AS $$
    SELECT round(3600e6 / nullif(curve_at('rate', t), 0)) * interval '1 microsecond'
$$;

-- Eq. 1
CREATE FUNCTION w(t timestamptz, a timestamptz, d bigint, i bigint) RETURNS interval
LANGUAGE sql STABLE AS $$ SELECT (greatest(a, t) - t) + td_travel_time(d, i, greatest(a, t)) $$;

-- Eq. 4 and 8
CREATE FUNCTION delivery(t timestamptz, wait interval, i bigint, j bigint) RETURNS timestamptz
LANGUAGE sql STABLE AS $$ SELECT t + wait + td_travel_time(i, j, t + wait) $$;

-- Eq. 5 and 9 to 11: one taxi changes and the others stay.
CREATE FUNCTION replaced(items anyarray, k integer, item anyelement) RETURNS anyarray
LANGUAGE sql IMMUTABLE AS $$ SELECT items[:k - 1] || item || items[k + 1:] $$;

-- Eq. 6, 7 and 12 as Bellman's recursion: the least expected wait of requests at t, t + h, ...
CREATE FUNCTION future_cost(steps integer, t timestamptz, h interval, a timestamptz[], d bigint[])
RETURNS float8
LANGUAGE plpgsql STABLE AS $$
DECLARE
    r record;
    wait interval;
    best float8;
    total float8;
BEGIN
    IF steps = 0 OR h IS NULL THEN
        RETURN 0;
    END IF;
    FOR r IN SELECT * FROM demand_at(t) LOOP
        best := NULL;
        IF td_travel_time(r.i, r.j, t) IS NULL THEN
            best := future_cost(steps - 1, t + h, h, a, d);
        ELSE
            FOR k IN 1 .. cardinality(a) LOOP
                wait := w(t, a[k], d[k], r.i);
                CONTINUE WHEN wait IS NULL;
                best := least(best, microseconds(wait) + future_cost(steps - 1, t + h, h,
                    replaced(a, k, delivery(t, wait, r.i, r.j)), replaced(d, k, r.j)));
            END LOOP;
            best := coalesce(best, microseconds('24 hours') + future_cost(steps - 1, t + h, h, a, d));
        END IF;
        total := coalesce(total, 0) + r.p * best;
    END LOOP;
    RETURN coalesce(total, future_cost(steps - 1, t + h, h, a, d));
END
$$;

-- The sum in Eq. 13, over the origins that this taxi can reach.
CREATE FUNCTION next_wait(t timestamptz, a timestamptz, d bigint) RETURNS float8
LANGUAGE sql STABLE AS $$
    SELECT CASE WHEN t IS NULL OR count(*) = 0 THEN 0 ELSE coalesce(
        sum(p * microseconds(wait)) / sum(p) FILTER (WHERE wait IS NOT NULL),
        microseconds(greatest(a, t) - t))
    END
    FROM demand_at(t), w(t, a, d, i) AS wait
$$;

-- What Eq. 2, 12 or 13 minimises, for taxi k.
CREATE FUNCTION score(policy text, r td_request, k integer, a timestamptz[], d bigint[])
RETURNS float8
LANGUAGE plpgsql STABLE AS $$
DECLARE
    t constant timestamptz := r.requested_at;
    h constant interval := headway(t);
    wait constant interval := w(t, a[k], d[k], r.origin);
    parameter constant float8 := substring(policy FROM '\((.*)\)');
BEGIN
    IF wait IS NULL OR td_travel_time(r.origin, r.destination, t) IS NULL THEN
        RETURN NULL;
    END IF;
    RETURN microseconds(wait) + CASE split_part(policy, '(', 1)
        WHEN 'nearest' THEN 0
        WHEN 'h1' THEN -parameter * next_wait(t + h, a[k], d[k])
        WHEN 'lookahead' THEN future_cost(parameter::integer, t + h, h,
            replaced(a, k, delivery(t, wait, r.origin, r.destination)),
            replaced(d, k, r.destination))
    END;
END
$$;

-- Dispatches the requests in turn on a copy of td_fleet. Beside each decision are the taxis
-- that could have served, best first, and their scores.
CREATE FUNCTION reference_run(policy text, requests td_request[])
RETURNS TABLE (decision td_assignment, ranking text[], scores float8[])
LANGUAGE plpgsql STABLE AS $$
DECLARE
    id text[];
    a timestamptz[];
    d bigint[];
    r td_request;
    t timestamptz;
    k integer;
    wait interval;
BEGIN
    SELECT array_agg(taxi_id), array_agg(free_at), array_agg(zone_id) INTO id, a, d
    FROM td_fleet WHERE scenario = td_current_scenario() AND on_duty;

    FOREACH r IN ARRAY requests LOOP
        t := r.requested_at;
        SELECT array_agg(id[n]), array_agg(s) INTO ranking, scores
        FROM (
            SELECT n, s FROM generate_subscripts(id, 1) AS n, score(policy, r, n, a, d) AS s
            WHERE s IS NOT NULL
            ORDER BY floor(s + 0.503), a[n] NULLS FIRST, id[n] COLLATE "C"
        ) AS ranked;

        IF ranking IS NULL THEN
            decision := ROW(r.request_id, 'rejected',
                CASE WHEN td_travel_time(r.origin, r.destination, t) IS NULL
                    THEN 'no_route' ELSE 'unreachable' END,
                NULL, r.origin, r.destination, t, NULL, NULL, NULL, NULL, NULL, NULL);
        ELSE
            k := array_position(id, ranking[1]);
            wait := w(t, a[k], d[k], r.origin);
            decision := ROW(r.request_id, 'assigned', NULL, id[k], r.origin, r.destination, t,
                d[k], greatest(a[k], t), t + wait, delivery(t, wait, r.origin, r.destination), wait,
                t - least(a[k], t));  -- Eq. 3
            a[k] := decision.dropoff_at;
            d[k] := r.destination;
        END IF;
        RETURN NEXT;
    END LOOP;
END
$$;
