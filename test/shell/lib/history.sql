-- Finished trips of the town's own taxis. Without autovacuum, plans stay as they were first made.
ALTER TABLE td_trip SET (autovacuum_enabled = false);
CREATE PROCEDURE add_history(trips int) LANGUAGE sql AS $$
    INSERT INTO td_trip (request_id, status, taxi_id, origin, destination, requested_at, taxi_zone,
        depart_at, pickup_at, dropoff_at, wait, idle, promised_pickup_at, dropoff_zone)
    SELECT gen_random_uuid(), 'completed', CASE n % 2 WHEN 0 THEN 'a' ELSE 'b' END, 1, 2, at, 1,
        at, at, at, '0', '0', at, 2
    FROM generate_series(1, trips) AS n,
        LATERAL (SELECT timestamptz '2024-01-01 00:00Z' - n * interval '1 minute') AS t (at)
$$;
