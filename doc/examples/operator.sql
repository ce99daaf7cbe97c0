-- Wires taxidispatch to a database that already has districts, vehicles and bookings.
-- Try it with: make psql, then \i doc/examples/operator.sql. Only the districts need PostGIS.

CREATE EXTENSION IF NOT EXISTS postgis;
CREATE EXTENSION IF NOT EXISTS taxidispatch;

-- What the operator has. None of it changes.

CREATE SCHEMA app;
CREATE TABLE app.districts (id integer PRIMARY KEY, name text, area geometry(Polygon, 4326) NOT NULL);
CREATE TABLE app.vehicles (
    id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
    plate text NOT NULL,
    position geometry(Point, 4326),
    capacity integer NOT NULL DEFAULT 4,
    equipment text[] NOT NULL DEFAULT '{}',
    signed_on boolean NOT NULL DEFAULT true
);
CREATE TABLE app.bookings (
    id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
    pickup geometry(Point, 4326) NOT NULL,
    dropoff geometry(Point, 4326) NOT NULL,
    wanted_at timestamptz,
    passengers integer NOT NULL DEFAULT 1,
    requires text[] NOT NULL DEFAULT '{}',
    state text NOT NULL DEFAULT 'open' CHECK (state IN ('open', 'riding', 'done', 'cancelled'))
);

INSERT INTO app.districts VALUES
    (1, 'West', ST_MakeEnvelope(-0.20, 51.48, -0.12, 51.54, 4326)),
    (2, 'East', ST_MakeEnvelope(-0.12, 51.48, 0.02, 51.54, 4326));
INSERT INTO app.vehicles (plate, position, capacity, equipment) VALUES
    ('CAB 1', ST_Point(-0.15, 51.51, 4326), 4, '{}'),
    ('VAN 2', ST_Point(-0.03, 51.50, 4326), 7, '{ramp}');

-- The city: a zone for each district, and roads a third longer than the straight line.

INSERT INTO td_scenario (time_zone, max_wait, notify_channel) VALUES ('Europe/London', '45 minutes', 'drivers');
INSERT INTO td_zone (zone_id, name, lon, lat)
SELECT id, name, ST_X(ST_Centroid(area)), ST_Y(ST_Centroid(area)) FROM app.districts;
INSERT INTO td_od (origin, destination, distance_km)
SELECT a.id, b.id, greatest(1.5, 1.33 * ST_DistanceSphere(ST_Centroid(a.area), ST_Centroid(b.area)) / 1000)
FROM app.districts AS a, app.districts AS b;
INSERT INTO td_speed (speed_kmh) VALUES (30);

-- The district around a point; just outside them all, the nearest; far outside, NULL.
CREATE FUNCTION app.zone_of(place geometry) RETURNS bigint LANGUAGE sql STABLE
RETURN coalesce((SELECT min(id) FROM app.districts WHERE ST_Covers(area, place)),
    td_zone_at(ST_X(place), ST_Y(place)));

-- The fleet. Every minute, from pg_cron or a loop, run app.sync_fleet() and then td_tick().

CREATE FUNCTION app.sync_fleet() RETURNS void LANGUAGE sql AS $$
    SELECT FROM td_sync_fleet('
        SELECT id AS taxi_id, app.zone_of(position) AS zone_id, capacity AS seats,
            equipment AS features, signed_on AS on_duty
        FROM app.vehicles')
$$;
SELECT app.sync_fleet();

-- A booking and its dispatch commit or fail together.

-- A rejected request has nothing to cancel. A ride that has begun cannot be cancelled, and raises.
CREATE FUNCTION app.cancel_trip(booking uuid) RETURNS void LANGUAGE sql AS $$
    SELECT FROM td_cancel(booking::text) WHERE EXISTS (SELECT FROM td_trip
        WHERE request_id = booking::text AND scenario = td_current_scenario() AND status <> 'rejected')
$$;

-- All that the extension knows of a booking.
CREATE FUNCTION app.request_of(b app.bookings) RETURNS td_request LANGUAGE sql STABLE
RETURN td_request(app.zone_of(b.pickup), app.zone_of(b.dropoff), request_id => b.id::text,
    pickup_after => b.wanted_at, seats => b.passengers, needs => b.requires);

CREATE FUNCTION app.dispatch_booking() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
    destination constant bigint := app.zone_of(NEW.dropoff);
BEGIN
    IF TG_OP = 'DELETE' THEN
        IF OLD.state <> 'done' THEN
            PERFORM app.cancel_trip(OLD.id);
        END IF;
    ELSIF NEW.state = 'open' THEN
        IF app.zone_of(NEW.pickup) IS NULL OR destination IS NULL THEN
            RAISE check_violation USING MESSAGE = 'this ride is outside the service area';
        END IF;
        -- A request cannot be edited. So it is cancelled, removed to free its id, and made anew.
        IF TG_OP = 'UPDATE' AND (OLD.state <> 'open' OR app.request_of(OLD) IS DISTINCT FROM app.request_of(NEW)) THEN
            PERFORM app.cancel_trip(OLD.id);
            DELETE FROM td_trip WHERE request_id = OLD.id::text AND scenario = td_current_scenario();
        END IF;
        PERFORM td_dispatch(app.request_of(NEW));
    ELSIF NEW.state = 'riding' THEN
        PERFORM td_pickup(NEW.id::text);
    ELSIF NEW.state = 'done' THEN
        PERFORM td_complete(NEW.id::text, zone_id => destination);
    ELSE
        PERFORM app.cancel_trip(NEW.id);
    END IF;
    RETURN NULL;
END
$$;
CREATE TRIGGER dispatch AFTER INSERT OR UPDATE OR DELETE ON app.bookings
FOR EACH ROW EXECUTE FUNCTION app.dispatch_booking();

-- The answers are joined, not copied: a tick or a driver who signs off can change them.

CREATE VIEW app.booking_status AS
SELECT b.id, t.status, t.reason, v.plate, t.pickup_at
FROM app.bookings AS b
JOIN td_trip AS t ON t.request_id = b.id::text AND t.scenario = td_current_scenario()
LEFT JOIN app.vehicles AS v ON v.id = t.taxi_id::uuid;

INSERT INTO app.bookings (pickup, dropoff, requires)
VALUES (ST_Point(-0.13, 51.52, 4326), ST_Point(-0.02, 51.50, 4326), '{ramp}');
SELECT status, plate, pickup_at FROM app.booking_status;
