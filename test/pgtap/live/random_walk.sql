-- Seeded walks through every operation, with the invariants checked after each step.
\ir ../include/begin.sql
\ir ../include/random_scenario.sql

CREATE TABLE asked (request_id text);
CREATE TABLE taken (seed integer, step text, outcome text);

-- A taxi that had set off for a cancelled job goes on from wherever that left it.
CREATE TABLE cancellation (at timestamptz);

CREATE VIEW fault AS
WITH job AS (
    SELECT t.*, f.taxi_id IS NOT NULL AS has_taxi,
        f.on_duty AND f.seats >= t.seats AND f.features @> t.needs AS is_able,
        lead(depart_at) OVER taxi AS next_depart_at,
        lead(taxi_zone, 1, f.zone_id) OVER taxi AS then_zone,
        lead(taxi_lon, 1, f.lon) OVER taxi AS then_lon,
        lead(taxi_free_at, 1, f.free_at) OVER taxi AS then_free_at,
        lag(status) OVER taxi AS previous_status
    FROM td_trip AS t LEFT JOIN td_fleet AS f USING (taxi_id)
    WHERE status IN ('assigned', 'picked_up', 'completed')
    WINDOW taxi AS (PARTITION BY taxi_id ORDER BY depart_at, dropoff_at, status = 'assigned', status,
        taxi_free_at NULLS FIRST))
SELECT fault, job::text AS detail
FROM job, LATERAL (VALUES
    ('overlap', next_depart_at < dropoff_at),
    ('times out of order',
        (requested_at <= depart_at AND depart_at <= pickup_at AND pickup_at <= dropoff_at) IS NOT TRUE),
    ('planned before the booked time', status = 'assigned' AND pickup_at < pickup_after),
    ('wrong wait', wait <> greatest('0', pickup_at - greatest(requested_at, pickup_after))),
    ('negative idle', idle < '0'),
    ('no promise', promised_pickup_at IS NULL),
    ('its taxi cannot do it', status = 'assigned' AND is_able IS NOT TRUE),
    ('behind an open job', status <> 'assigned' AND previous_status <> 'completed'),
    ('the next job, or td_fleet, does not start where this ends',
        status <> 'completed' AND has_taxi
        AND (then_zone, then_lon, then_free_at) IS DISTINCT FROM (destination, destination_lon, dropoff_at)
        AND NOT EXISTS (SELECT FROM cancellation WHERE at = then_free_at AND at >= dropoff_at))
) AS checks (fault, found)
WHERE found
UNION ALL
SELECT 'a plan without a job, or a rejection without a reason or after a promise', t::text FROM td_trip AS t
WHERE status IN ('queued', 'rejected', 'cancelled') AND num_nonnulls(depart_at, pickup_at, dropoff_at) > 0
    OR status IN ('queued', 'rejected') AND taxi_id IS NOT NULL
    OR status = 'rejected' AND (reason IS NULL OR promised_pickup_at IS NOT NULL)
UNION ALL
SELECT 'the statuses do not add up to the requests', request_id FROM asked FULL JOIN td_trip USING (request_id)
WHERE status IS NULL OR asked.request_id IS NULL;

CREATE FUNCTION any_trip(statuses text[]) RETURNS text LANGUAGE sql AS $$
    SELECT pick(array_agg(request_id ORDER BY request_id)) FROM td_trip WHERE status = ANY (statuses)
$$;

-- The first fault, with the step that caused it.
CREATE FUNCTION walk(seed integer, steps integer, has_points boolean) RETURNS text
LANGUAGE plpgsql AS $$
DECLARE
    minute constant interval := '1 minute';
    at timestamptz := random_scenario(seed, 4, 4) + 10 * minute;
    zones constant bigint[] := ARRAY(SELECT zone_id FROM td_zone ORDER BY 1);
    gone text[] := '{}';
    step text;
    taxi text;
    id text;
    problem text;
BEGIN
    DELETE FROM asked;
    DELETE FROM cancellation;
    -- Jobs that changed zone in no time at all would have no order to check.
    UPDATE td_od SET distance_km = 1 WHERE distance_km = 0 AND origin <> destination;
    UPDATE td_scenario SET max_wait = pick('{NULL,60}'::integer[]) * minute,
        boarding_time = pick('{0,1}'::integer[]) * minute, policy = pick('{nearest,h1}'::text[]);
    IF has_points THEN
        CALL scatter_points();
    END IF;
    FOR n IN 1..steps LOOP
        at := at + pick('{0,1,2,3,10}'::integer[]) * minute;
        taxi := pick(ARRAY(SELECT taxi_id FROM td_fleet ORDER BY taxi_id COLLATE "C"));
        step := pick('{call,call,call,call,book,book,tick,tick,pickup,pickup,complete,complete,complete,
            cancel,duty,refit,rename,replace,sync,traffic}'::text[]);
        id := any_trip(CASE step WHEN 'complete' THEN pick('{"{picked_up}","{assigned}"}'::text[])
            WHEN 'cancel' THEN '{queued,assigned}' ELSE '{assigned}' END::text[]);
        CONTINUE WHEN id IS NULL AND step IN ('pickup', 'complete', 'cancel');
        BEGIN
            CASE (CASE WHEN has_points AND step = 'call' AND n % 4 > 0 THEN 'ride' ELSE step END)
            WHEN 'ride' THEN
                INSERT INTO asked SELECT request_id FROM td_dispatch_ride(0.1 * random(), 0.1 * random(),
                    0.1 * random(), 0.1 * random(), at, n::text);
            WHEN 'call', 'book' THEN
                INSERT INTO asked SELECT request_id FROM td_dispatch(td_request(pick(zones), pick(zones), at,
                    n::text, CASE step WHEN 'book' THEN at + pick('{5,30,60}'::integer[]) * minute END,
                    pick('{1,1,1,5}'::integer[]), pick('{"{}","{}","{}","{ramp}"}'::text[])::text[]));
            WHEN 'tick' THEN PERFORM td_tick(at);
            WHEN 'pickup' THEN PERFORM td_pickup(id, at);
            WHEN 'complete' THEN PERFORM td_complete(id, at, CASE WHEN random() < 0.3 THEN pick(zones) END);
            WHEN 'cancel' THEN INSERT INTO cancellation SELECT at FROM td_cancel(id, at);
            WHEN 'duty' THEN UPDATE td_fleet SET on_duty = md5(taxi_id || n) < 'a' WHERE taxi_id >= taxi COLLATE "C";
            WHEN 'refit' THEN
                UPDATE td_fleet SET seats = pick('{4,6}'::integer[]), features = pick('{"{}","{ramp}"}'::text[])::text[],
                    shift_start = at + pick('{NULL,NULL,15}'::integer[]) * minute,
                    shift_end = at + pick('{NULL,NULL,30}'::integer[]) * minute
                WHERE taxi_id = taxi;
            WHEN 'rename' THEN UPDATE td_fleet SET taxi_id = 'renamed ' || n WHERE taxi_id = taxi;
            WHEN 'replace' THEN
                DELETE FROM td_fleet WHERE taxi_id = taxi;
                INSERT INTO td_fleet VALUES ('new ' || n, pick(zones));
            WHEN 'sync' THEN
                -- One taxi leaves, and the last one to leave is back.
                PERFORM td_sync_fleet(format($q$
                    SELECT taxi_id, %L::bigint AS zone_id, %s AS seats, %L::timestamptz AS free_at
                    FROM (SELECT taxi_id FROM td_fleet WHERE taxi_id <> %L UNION SELECT unnest(%L::text[])) AS t
                $q$, pick(zones), pick('{4,6}'::integer[]), at, taxi, gone));
                gone := ARRAY[taxi];
            WHEN 'traffic' THEN UPDATE td_speed SET speed_kmh = speed_kmh * ('{0.8,1.25}'::float8[])[1 + n % 2];
            END CASE;
            INSERT INTO taken VALUES (seed, step, 'done');
        EXCEPTION WHEN object_not_in_prerequisite_state THEN
            -- The one refusal that these steps may meet: another rider is on board.
            IF step NOT IN ('pickup', 'complete') OR NOT EXISTS (
                SELECT FROM td_trip AS this JOIN td_trip AS other USING (taxi_id)
                WHERE this.request_id = id AND other.request_id <> id AND other.status = 'picked_up'
            ) THEN
                RAISE;
            END IF;
            INSERT INTO taken VALUES (seed, step, 'refused');
        END;
        SELECT format('step %s, %s at %s: %s: %s', n, step, at, fault, detail) INTO problem FROM fault LIMIT 1;
        EXIT WHEN FOUND;
    END LOOP;
    INSERT INTO taken SELECT DISTINCT seed, 'end', status FROM td_trip;
    RETURN problem;
END
$$;

SELECT is(walk(seed, 120, false), NULL, 'seed ' || seed) FROM generate_series(1, 8) AS seed;
SELECT is(walk(seed, 120, true), NULL, 'with points, seed ' || seed) FROM generate_series(9, 12) AS seed;
SELECT is(count(DISTINCT step), 12::bigint, 'every kind of step was taken') FROM taken WHERE outcome = 'done';
SELECT set_eq($$SELECT outcome FROM taken WHERE step = 'end'$$,
    '{queued,assigned,picked_up,completed,cancelled,rejected}'::text[], 'and every status reached');

\ir ../include/end.sql
