-- The operations of the load test. Each advances a shared clock by 30 seconds, so that the traffic
-- is the same on a fast machine as on a slow one.
INSERT INTO td_fleet SELECT 't' || n, 1 + n % 3 FROM generate_series(1, 16) AS n;
DELETE FROM td_fleet WHERE taxi_id IN ('a', 'b');
UPDATE td_scenario SET max_wait = '25 minutes', notify_channel = 'drivers';

CREATE SEQUENCE operations;
CREATE FUNCTION clock() RETURNS timestamptz
RETURN timestamptz '2024-05-06 00:00Z' + nextval('operations') * interval '30 seconds';
CREATE FUNCTION any_of(n int) RETURNS int RETURN 1 + floor(random() * n);

-- The operator's own record of what each caller was told.
CREATE TABLE answer (
    request_id text, status text, pickup_at timestamptz, scenario text DEFAULT 'default',
    FOREIGN KEY (request_id, scenario) REFERENCES td_trip
);

CREATE PROCEDURE ride(id text, booked_ahead interval DEFAULT NULL) LANGUAGE sql AS $$
    INSERT INTO answer
    SELECT request_id, status, pickup_at
    FROM clock() AS now, abs(hashtext(id) / 2) AS h,
        td_dispatch(td_request(1 + h % 3, 1 + h / 3 % 3, now, id, now + booked_ahead,
            CASE WHEN h / 9 % 10 = 0 THEN 6 ELSE 1 END))
$$;

-- Clients that come here at about the same time use the same id.
CREATE PROCEDURE retry() LANGUAGE plpgsql AS $$
DECLARE
    id constant text := (SELECT 'shared-' || last_value / 40 FROM operations);
BEGIN
    CALL ride(id);
END
$$;

CREATE TABLE cancellation (taxi_id text, at timestamptz, PRIMARY KEY (taxi_id, at));

-- Another client may get to the trip first, which makes the step impossible or its time too early.
CREATE PROCEDURE report(step text) LANGUAGE plpgsql AS $$
DECLARE
    id text;
BEGIN
    IF step = 'cancel' THEN
        SELECT request_id INTO id FROM td_trip WHERE status IN ('queued', 'assigned')
        ORDER BY random() LIMIT 1;
    ELSE
        SELECT request_id INTO id FROM td_taxi_queue
        WHERE position = 1 AND (step = 'complete' OR status = 'assigned')
        ORDER BY CASE step WHEN 'pickup' THEN pickup_at ELSE dropoff_at END
            + random() * interval '2 hours' LIMIT 1;
    END IF;
    IF id IS NOT NULL AND step = 'cancel' THEN
        INSERT INTO cancellation
        SELECT taxi_id, at FROM clock() AS at, td_cancel(id, at) WHERE taxi_id IS NOT NULL;
    ELSIF id IS NOT NULL THEN
        EXECUTE format('SELECT FROM td_%s($1, $2)', step) USING id, clock();
    END IF;
EXCEPTION WHEN object_not_in_prerequisite_state OR invalid_parameter_value THEN
    IF SQLERRM NOT LIKE 'cannot % request %' THEN
        RAISE;
    END IF;
END
$$;

CREATE PROCEDURE duty() LANGUAGE sql AS $$
    UPDATE td_fleet SET on_duty = random() < 0.8
    WHERE taxi_id = (SELECT 't' || any_of(16) FROM clock())
$$;

-- Moves some taxis, changes some seats, and replaces a relief taxi with a new one.
CREATE PROCEDURE sync() LANGUAGE sql AS $$
    SELECT FROM td_sync_fleet(format($q$
        SELECT 't' || n AS taxi_id, CASE WHEN random() < 0.3 THEN any_of(3) END AS zone_id,
            CASE WHEN random() < 0.2 THEN 6 ELSE 4 END AS seats
        FROM generate_series(1, 16) AS n
        UNION ALL SELECT %L, 2, 4$q$, 'relief ' || clock()))
$$;

-- Where and when a job ends is where and when the next one, or else td_fleet, has the taxi free,
-- unless the taxi has since set off for a job that was cancelled.
CREATE VIEW open_fault AS
WITH job AS (
    SELECT t.*, row_number() OVER queue AS position, f.on_duty AND f.seats >= t.seats AS is_able,
        lead(depart_at) OVER queue AS next_depart_at,
        lead(taxi_zone, 1, f.zone_id) OVER queue AS then_zone,
        lead(taxi_free_at, 1, f.free_at) OVER queue AS then_free_at
    FROM td_trip AS t LEFT JOIN td_fleet AS f USING (taxi_id)
    WHERE status IN ('assigned', 'picked_up')
    WINDOW queue AS (PARTITION BY taxi_id ORDER BY depart_at, dropoff_at))
SELECT fault, job::text
FROM job, LATERAL (VALUES
    ('overlap', least(next_depart_at, then_free_at) < dropoff_at),
    ('rider on board is not first', status = 'picked_up' AND position > 1),
    ('taxi cannot do it', status = 'assigned' AND is_able IS NOT TRUE),
    ('taxi is not where the job leaves it', then_zone IS NOT NULL AND  -- a ride outlasts its taxi's row
        (then_zone, then_free_at) IS DISTINCT FROM (destination, dropoff_at) AND NOT EXISTS (
            SELECT FROM cancellation c WHERE c.taxi_id = job.taxi_id AND c.at = then_free_at))
) AS checks (fault, found)
WHERE found;

-- Run as part of the load, since a later report would repair a queue that had gone wrong.
CREATE TABLE seen_fault AS TABLE open_fault;
