-- Seeded walks through private and shared rides, with the invariants checked after each step.
\ir ../include/begin.sql
CALL pg_temp.reset_town();
INSERT INTO td_demand_rate (requests_per_hour) VALUES (6);
INSERT INTO td_demand (origin, destination) VALUES (1, 2), (3, 1);
\ir ../include/office.sql
\ir ../include/shared_office.sql

-- The open trips as they were before a shared call.
CREATE TABLE promised AS TABLE td_trip;

-- A stop that was past its limit already may stay as it was.
CREATE VIEW insertion_fault AS
SELECT fault, concat_ws(E'\n', old, new) AS detail
FROM open_trip AS new LEFT JOIN promised AS old USING (request_id), td_scenario AS rules, LATERAL (
    SELECT ride_time FROM td_quote(new.origin_lon, new.origin_lat, new.destination_lon, new.destination_lat,
        new.requested_at, via => new.via) LIMIT 1
) AS direct, LATERAL (VALUES
    ('a pickup is put past max_wait', new.pickup_at > old.pickup_at
        AND new.pickup_at > greatest(new.requested_at, new.pickup_after) + rules.max_wait),
    ('a private rider is put back', NOT new.shared AND new.pickup_at > old.pickup_at),
    ('a ride is made too long', (new.dropoff_at - new.pickup_at <= interval '1 ms' + greatest(old.dropoff_at - old.pickup_at,
        ride_time * (1 + rules.detour_share) + rules.detour_allowance)) IS NOT TRUE),
    ('arrive_by is missed', new.dropoff_at > old.dropoff_at AND new.dropoff_at > new.arrive_by)
) AS checks (fault, found)
WHERE found AND (new.pickup_at, new.dropoff_at) IS DISTINCT FROM (old.pickup_at, old.dropoff_at);

-- Each stop is at least a drive after the one before, unless the taxi has stood and may have pinged from elsewhere.
CREATE VIEW timing_fault AS
SELECT 'a stop has a wrong time' AS fault, concat_ws(E'\n', stop, drive, (
    SELECT string_agg(s::text, E'\n') FROM td_taxi_stops AS s WHERE taxi_id = stop.taxi_id)) AS detail
FROM (
    SELECT *, at - lag(at) OVER tour AS took, lag(lon) OVER tour AS from_lon, lag(lat) OVER tour AS from_lat
    FROM td_taxi_stops WINDOW tour AS (PARTITION BY taxi_id ORDER BY position)
) AS stop, td_drive_time(coalesce(from_lon, lon), coalesce(from_lat, lat), lon, lat) AS drive
WHERE from_lon <> lon AND took < drive - interval '1 ms'
    AND NOT EXISTS (SELECT FROM td_trip WHERE request_id = stop.request_id AND kind = 'pickup' AND depart_at > at - took);

-- The first fault, with the step that caused it. A tick comes before each plain
-- shared call, so that a delay is not taken for the work of the insertion.
CREATE FUNCTION walk(seed integer, rule text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    at timestamptz := timestamptz '2024-05-06 00:00Z' + seed * interval '6 hours';
    step text := 'ping';
    problem text;
BEGIN
    PERFORM setseed(seed / 1e4);
    UPDATE td_scenario SET policy = rule, offer_timeout = CASE WHEN seed % 2 = 0 THEN interval '6 minutes' END;
    DELETE FROM td_trip;
    DELETE FROM td_fleet;
    TRUNCATE called;
    INSERT INTO td_fleet (taxi_id, zone_id, seats) SELECT 't' || n, 1 + n % 3, 4 + 2 * (n % 2) FROM generate_series(1, 4) AS n;
    FOR n IN 1..300 LOOP
        at := at + interval '30 seconds';
        PERFORM set_config('office.at', at::text, true);
        IF step = 'share' THEN
            PERFORM td_tick(at);
            TRUNCATE promised;
            INSERT INTO promised TABLE open_trip;
        END IF;
        CALL shared_step(step, at, seed || '-' || n);
        SELECT format('step %s, %s at %s: %s: %s', n, step, at, fault, detail) INTO problem
        FROM (TABLE shared_fault UNION ALL TABLE timing_fault UNION ALL SELECT * FROM insertion_fault WHERE step = 'share') AS faults LIMIT 1;
        IF FOUND THEN
            RETURN problem;
        END IF;
        INSERT INTO office_outcome SELECT 'company', true FROM open_trip WHERE status = 'picked_up' GROUP BY taxi_id HAVING count(*) > 1;
        step := any_shared_step();
    END LOOP;
    RETURN NULL;
END
$$;

SELECT is(walk(seed::integer, policy), NULL, policy || ', seed ' || seed)
FROM unnest('{nearest,auto,"auto(reassign=on, reposition=on)",auto(reassign=on)}'::text[]) WITH ORDINALITY AS w (policy, seed);
SELECT is(count(DISTINCT step), 29::bigint, 'every kind of step was taken') FROM office_outcome WHERE is_done AND step <> 'company';
SELECT cmp_ok(count(*), '>', 100::bigint, 'and parties were often aboard together') FROM office_outcome WHERE step = 'company';

\ir ../include/end.sql
