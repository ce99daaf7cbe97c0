-- A small town with something in every table, and a way to try a call and undo it.
CALL pg_temp.reset_town();
UPDATE td_scenario SET start_at = '2024-05-06 08:00', end_at = '2024-05-06 09:00', max_requests = 8;
UPDATE td_zone SET lon = zone_id / 10.0, lat = 0;
INSERT INTO td_od_time (origin, destination, travel_time) VALUES (3, 1, '25 min');
INSERT INTO td_traffic VALUES (1, 3, '(,)', 0.5);
INSERT INTO td_demand_rate (requests_per_hour) VALUES (12);
INSERT INTO td_demand (origin, destination) VALUES (1, 2), (2, 3), (3, 1);
INSERT INTO td_fleet (taxi_id, zone_id, features) VALUES ('a', 1, '{ramp}'), ('b', 2, '{}');
CREATE TABLE road AS
SELECT n AS id, n AS source, n + 1 AS target, 60.0 AS cost, 60.0 AS reverse_cost, 'default' AS profile
FROM generate_series(1, 2) AS n;
CREATE TABLE ride AS
SELECT at AS pickup_at, at + '10 min' AS dropoff_at, 1 + n % 3 AS origin, 1 + n / 3 % 3 AS destination,
    5.0 AS distance_km
FROM generate_series(1, 40) AS n, coalesce(timestamptz '2024-05-06' + n * interval '1 hour') AS at;

-- NULL if the statement works, or else its error.
CREATE FUNCTION error_of(statement text) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE statement;
    RAISE SQLSTATE 'UNDO0';
EXCEPTION
    WHEN SQLSTATE 'UNDO0' THEN RETURN NULL;
    WHEN OTHERS OR query_canceled THEN RETURN SQLSTATE || ' ' || SQLERRM;
END
$$;

-- Not internal, not out of memory, and not a hang that met the timeout.
CREATE FUNCTION is_clean(error text) RETURNS boolean
RETURN error IS NULL OR error !~ '^(XX|53|57|58)';

CREATE TABLE attempt (statement text, error text);

-- Each is a statement of its own under \gexec, so that each has its own timeout.
CREATE FUNCTION attempt(statement text) RETURNS text
RETURN format('INSERT INTO attempt VALUES (%1$L, error_of(%1$L))', statement);

SET client_min_messages = error;
\ir hang_guard.sql
