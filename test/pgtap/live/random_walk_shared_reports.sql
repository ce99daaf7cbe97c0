-- Seeded walks in which most riders share and drivers report in any order.
\ir ../include/begin.sql
\ir ../include/random_scenario.sql

CREATE TABLE taken (step text, outcome text);

CREATE VIEW fault AS
WITH stop AS (
    SELECT s.*, t.shared, t.seats, f.seats AS taxi_seats, f.zone_id AS end_zone, f.free_at,
        lead(position) OVER tour IS NULL AS is_last,
        max(at) OVER (PARTITION BY taxi_id) AS end_at,
        lead(at) OVER tour < at AND lead(s.zone_id) OVER tour <> s.zone_id AS is_after_next
    FROM td_taxi_stops AS s JOIN td_trip AS t USING (request_id, taxi_id) JOIN td_fleet AS f USING (taxi_id)
    WINDOW tour AS (PARTITION BY taxi_id ORDER BY position))
SELECT fault, stop::text AS detail
FROM stop, LATERAL (VALUES
    ('too many riders', riders > taxi_seats),
    ('a private rider has company', NOT shared AND riders <> CASE kind WHEN 'dropoff' THEN 0 ELSE seats END),
    ('a stop comes after the next', is_after_next),
    ('td_fleet is not where the tour ends', is_last AND (riders > 0 OR free_at < end_at OR free_at = end_at AND zone_id <> end_zone))
) AS checks (fault, found)
WHERE found
UNION ALL
SELECT fault, t::text FROM td_trip AS t, LATERAL (VALUES
    ('times out of order', NOT (requested_at <= depart_at AND depart_at <= pickup_at AND pickup_at <= dropoff_at)),
    ('stages without a shared plan, or the reverse', (stages IS NOT NULL) <> (shared AND pickup_at IS NOT NULL)),
    ('a promise was broken', status = 'rejected' AND promised_pickup_at IS NOT NULL AND reason <> 'declined')
) AS checks (fault, found)
WHERE found;

-- The first fault, with the step that caused it. With `edits`, stages are changed by hand, and only errors count.
CREATE FUNCTION walk(seed integer, edits boolean) RETURNS text
LANGUAGE plpgsql AS $$
DECLARE
    minute constant interval := '1 minute';
    at timestamptz := random_scenario(seed, 4, 3) + 10 * minute;
    zones constant bigint[] := ARRAY(SELECT zone_id FROM td_zone ORDER BY 1);
    step text;
    trip td_trip;
    problem text;
BEGIN
    UPDATE td_od SET distance_km = 1 WHERE distance_km = 0 AND origin <> destination;
    UPDATE td_scenario SET max_wait = pick('{NULL,60}'::integer[]) * minute, detour_share = 1, keep_events = true,
        boarding_time = pick('{0,1}'::integer[]) * minute, alighting_time = pick('{0,0.5}'::float8[]) * minute,
        offer_timeout = pick('{NULL,NULL,5}'::integer[]) * minute, policy = pick('{nearest,auto(reassign=on)}'::text[]);
    FOR n IN 1..100 LOOP
        at := at + pick('{0,0,1,2,3,10}'::integer[]) * minute;
        step := pick('{call,call,call,call,call,tick,tick,accepted,declined,arrived,picked_up,picked_up,picked_up,
            stopped,completed,completed,completed,no_show,cancel}'::text[]);
        SELECT * INTO trip FROM td_trip WHERE request_id = (
            SELECT pick(array_agg(request_id ORDER BY request_id)) FROM td_trip
            WHERE (status = 'assigned' OR status = 'picked_up' AND step IN ('stopped', 'completed'))
                AND (step <> 'stopped' OR via IS NOT NULL) AND (step <> 'no_show' OR pickup_after IS NULL));
        CONTINUE WHEN trip.request_id IS NULL AND step NOT IN ('call', 'tick');
        IF edits THEN
            UPDATE td_trip SET stages = CASE WHEN random() < 0.8 THEN jsonb_set(stages,
                ARRAY[pick('{0,1}'::text[]), pick('{turn,set_off_at,arrive_at}'::text[])],
                to_jsonb(to_char((at + pick('{-100000,-30,0,30,100000}'::integer[]) * minute) AT TIME ZONE 'UTC',
                    'YYYY-MM-DD"T"HH24:MI:SS.US"Z"'))) END
            WHERE request_id = trip.request_id AND random() < 0.5;
        END IF;
        BEGIN
            CASE step
            WHEN 'call' THEN
                PERFORM td_dispatch_ride(requested_at => at, request_id => n::text, origin => pick(zones), destination => pick(zones),
                    pickup_after => at + pick('{NULL,NULL,NULL,NULL,20}'::integer[]) * minute, seats => pick('{1,1,2,3}'::integer[]),
                    via => CASE WHEN random() < 0.2 THEN jsonb_build_array(jsonb_build_object('zone', pick(zones))) END,
                    shared => random() < 0.8);
            WHEN 'tick' THEN PERFORM td_tick(at);
            WHEN 'cancel' THEN PERFORM td_cancel(trip.request_id, at);
            ELSE PERFORM td_report(trip.request_id, trip.taxi_id, step, at);
            END CASE;
            INSERT INTO taken VALUES (step, 'done');
        EXCEPTION WHEN object_not_in_prerequisite_state OR invalid_parameter_value THEN
            IF SQLERRM !~ 'still carrying|too few seats' AND NOT (edits AND SQLERRM ~ 'long after') THEN
                RAISE;
            END IF;
        END;
        SELECT format('step %s, %s of %s at %s: %s: %s', n, step, trip.request_id, at, fault, detail) INTO problem FROM fault LIMIT 1;
        IF FOUND AND NOT edits THEN
            RETURN problem;
        END IF;
        INSERT INTO taken SELECT 'together', 'done' FROM td_trip WHERE status = 'picked_up' GROUP BY taxi_id HAVING count(*) > 1;
    END LOOP;
    RETURN NULL;
END
$$;

SELECT is(walk(seed, false), NULL, 'seed ' || seed) FROM generate_series(11, 18) AS seed;
SELECT is(walk(seed, true), NULL, 'with edited stages, seed ' || seed) FROM generate_series(101, 103) AS seed;
SELECT is(count(DISTINCT step), 11::bigint, 'every kind of step was taken, and riders were aboard together') FROM taken;

\ir ../include/end.sql
