-- A trip that is written by hand reaches the connection's copy of the fleet.
\ir ../include/begin.sql

INSERT INTO td_scenario DEFAULT VALUES;
INSERT INTO td_zone (zone_id, lon, lat) VALUES (1, 0, 51), (2, 0.1, 51), (3, -0.1, 51);
INSERT INTO td_od (origin, destination, distance_km)
SELECT a.zone_id, b.zone_id, 1 + 70 * abs(a.lon - b.lon) FROM td_zone AS a, td_zone AS b;
INSERT INTO td_speed (speed_kmh) VALUES (30);

CREATE FUNCTION quoted() RETURNS timestamptz
RETURN (SELECT pickup_at FROM td_quote(origin => 2, destination => 1, requested_at => '2024-01-08 08:10Z'));

-- Another taxi that comes and goes has the fleet read afresh.
CREATE FUNCTION is_noticed(edit text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    before timestamptz;
    warm timestamptz;
BEGIN
    TRUNCATE td_trip, td_fleet;
    INSERT INTO td_fleet (taxi_id, zone_id) VALUES ('cab', 1);
    PERFORM td_dispatch_ride(origin => 1, destination => 2, requested_at => '2024-01-08 08:00Z', request_id => 'A');
    PERFORM td_ping('cab', 0.03, 51, '2024-01-08 08:10Z');
    before := quoted();
    EXECUTE edit;
    warm := quoted();
    INSERT INTO td_fleet (taxi_id, zone_id) VALUES ('other', 1);
    DELETE FROM td_fleet WHERE taxi_id = 'other';
    RETURN ok(warm = quoted() AND warm <> before, edit);
END
$$;

SELECT is_noticed(edit) FROM unnest(ARRAY[
    $$UPDATE td_trip SET arrived_at = '2024-01-08 08:09Z'$$,
    'UPDATE td_trip SET origin = 3',
    'UPDATE td_trip SET taxi_zone = 3',
    $$INSERT INTO td_trip (request_id, status, taxi_id, origin, destination, requested_at, taxi_zone, depart_at,
        pickup_at, dropoff_at)
    SELECT 'B', 'picked_up', taxi_id, 1, 3, requested_at, 1, depart_at, depart_at, pickup_at FROM td_trip$$]) AS edit;

ALTER TABLE td_trip ENABLE TRIGGER ALL;
SELECT is(tgenabled, 'R', tgname || ' still serves only a replica after ENABLE TRIGGER ALL')
FROM pg_trigger WHERE tgrelid = 'td_trip'::regclass AND tgname ~ '^replica_';

SELECT bag_eq($$SELECT attname::text FROM pg_attribute JOIN pg_trigger ON tgrelid = attrelid
    WHERE attrelid = 'td_trip'::regclass AND tgname = 'note_edit' AND attnum > 0 AND attnum <> ALL (tgattr)$$,
    '{reason,wait,dropoff_zone,dropoff_lon,dropoff_lat}'::text[], 'only what records an outcome goes unwatched');

\ir ../include/end.sql
