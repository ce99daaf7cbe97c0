-- What live.sh measures td_dispatch against, on plain tables of its own.
CREATE TABLE taxi (taxi_id text PRIMARY KEY, zone_id bigint NOT NULL, free_at timestamptz);
CREATE TABLE trip (
    trip_id bigserial PRIMARY KEY, taxi_id text, origin bigint, destination bigint,
    requested_at timestamptz, pickup_at timestamptz, dropoff_at timestamptz
);
CREATE TABLE distance AS SELECT origin, destination, distance_km * interval '2 minutes' AS drive FROM td_od;
ALTER TABLE distance ADD PRIMARY KEY (destination, origin);

-- The floor: the two writes, with the taxi given.
CREATE FUNCTION write_only(chosen text, pickup bigint, dropoff bigint, at timestamptz) RETURNS void
LANGUAGE plpgsql AS $$
BEGIN
    UPDATE taxi SET zone_id = dropoff, free_at = at WHERE taxi_id = chosen;
    INSERT INTO trip VALUES (DEFAULT, chosen, pickup, dropoff, at, at, at);
END
$$;

CREATE FUNCTION by_join(pickup bigint, dropoff bigint, at timestamptz) RETURNS void
LANGUAGE plpgsql AS $$
DECLARE
    best record;
    done timestamptz;
BEGIN
    SELECT taxi_id, greatest(free_at, at) + drive AS arrival INTO best
    FROM taxi JOIN distance ON origin = zone_id AND destination = pickup
    ORDER BY arrival LIMIT 1 FOR UPDATE OF taxi SKIP LOCKED;
    SELECT best.arrival + drive INTO done FROM distance WHERE origin = pickup AND destination = dropoff;
    UPDATE taxi SET zone_id = dropoff, free_at = done WHERE taxi_id = best.taxi_id;
    INSERT INTO trip VALUES (DEFAULT, best.taxi_id, pickup, dropoff, at, best.arrival, done);
END
$$;

-- Demand keeps about half of the fleet busy.
CREATE PROCEDURE start_afresh(taxis integer) LANGUAGE sql AS $$
    TRUNCATE td_trip, td_move, td_fleet, taxi, trip;
    INSERT INTO td_fleet (taxi_id, zone_id) SELECT n, n * 37 % 256 FROM generate_series(1, taxis) AS n;
    INSERT INTO taxi SELECT taxi_id, zone_id FROM td_fleet;
    UPDATE td_scenario SET demand_multiplier = taxis / 500.0;
$$;
