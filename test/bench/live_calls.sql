-- What lib/live.sh adds to a city, after live.sql. The city brings `call`, a table of 4,096 rides
-- numbered from 0, and `pace`, which has the length of a job and the fleet that its demand suits.

-- pgbench has no arrays, so a call's field is found by a tree of CASE. A lookup on the server
-- would add to the floor's time, and flatter the ratio.
CREATE FUNCTION as_tree(items text[], first integer DEFAULT 0) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    half integer := cardinality(items) / 2;
BEGIN
    RETURN CASE half WHEN 0 THEN items[1] ELSE format('CASE WHEN :call < %s THEN %s ELSE %s END',
        first + half, as_tree(items[:half], first), as_tree(items[half + 1:], first + half)) END;
END
$$;
CREATE TABLE pgbench_line AS
SELECT key AS field, format('\set %s %s', key, as_tree(array_agg(value ORDER BY n))) AS line
FROM call, json_each_text(to_json(call)) WHERE key <> 'n' GROUP BY key;

CREATE TABLE point_taxi (taxi_id text PRIMARY KEY, lon float8, lat float8, free_at timestamptz);
CREATE TABLE point_trip (
    trip_id bigserial PRIMARY KEY, taxi_id text, origin_lon float8, origin_lat float8,
    destination_lon float8, destination_lat float8,
    requested_at timestamptz, pickup_at timestamptz, dropoff_at timestamptz
);

-- The floor on points.
CREATE FUNCTION write_points(chosen text, x1 float8, y1 float8, x2 float8, y2 float8, at timestamptz)
RETURNS void LANGUAGE plpgsql AS $$
BEGIN
    UPDATE point_taxi SET lon = x2, lat = y2, free_at = at WHERE taxi_id = chosen;
    INSERT INTO point_trip VALUES (DEFAULT, chosen, x1, y1, x2, y2, at, at, at);
END
$$;

-- The fleet starts as it would be after some hours: where rides end, and busy by the share `load`.
-- No two taxis share a point.
CREATE PROCEDURE start_fleet(taxis integer, load float8, has_points boolean, at timestamptz)
LANGUAGE plpgsql AS $$
BEGIN
    TRUNCATE td_trip, td_move, td_fleet, taxi, trip, point_taxi, point_trip;
    PERFORM setseed(0);
    INSERT INTO point_taxi
    SELECT number, destination_lon + (random() - 0.5) / 1000, destination_lat + (random() - 0.5) / 1000,
        at + (random() - 1 + load) / load * job_seconds * interval '1 second'
    FROM generate_series(1, taxis) AS number JOIN call ON n = number % 4096, pace ORDER BY number;
    INSERT INTO taxi SELECT taxi_id, destination, free_at FROM point_taxi JOIN call ON n = taxi_id::integer % 4096;
    IF has_points THEN
        INSERT INTO td_fleet (taxi_id, lon, lat, free_at) TABLE point_taxi;
    ELSE
        INSERT INTO td_fleet (taxi_id, zone_id, free_at) TABLE taxi;
    END IF;
    UPDATE td_scenario SET demand_multiplier = taxis / usual_taxis FROM pace;
END
$$;
