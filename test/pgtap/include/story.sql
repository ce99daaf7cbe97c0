-- Shorthand for stories that take place in reset_town(), on one day.

CREATE FUNCTION t(clock time) RETURNS timestamptz
LANGUAGE sql RETURN (date '2024-01-01' + clock) AT TIME ZONE 'UTC';

-- 'A assigned a 1 08:00 08:02 08:12': id, status, reason, taxi, and the taxi's zone, departure,
-- pickup and drop-off. What is NULL is left out.
CREATE FUNCTION brief(trip anyelement) RETURNS text
LANGUAGE plpgsql STABLE AS $$
BEGIN
    RETURN concat_ws(' ', trip.request_id, trip.status, trip.reason, trip.taxi_id, trip.taxi_zone,
        to_char(trip.depart_at, 'HH24:MI'), to_char(trip.pickup_at, 'HH24:MI'),
        to_char(trip.dropoff_at, 'HH24:MI'));
END
$$;

CREATE FUNCTION ask(
    id text, origin bigint, destination bigint, at time, booked time DEFAULT NULL,
    seats integer DEFAULT 1, needs text[] DEFAULT '{}'
) RETURNS text LANGUAGE sql AS $$
    SELECT brief(d)
    FROM td_dispatch(td_request(origin, destination, t(at), id, t(booked), seats, needs)) AS d
$$;

CREATE FUNCTION pickup(id text, at time) RETURNS text
LANGUAGE sql AS $$ SELECT brief(d) FROM td_pickup(id, t(at)) AS d $$;

CREATE FUNCTION complete(id text, at time, zone bigint DEFAULT NULL) RETURNS text
LANGUAGE sql AS $$ SELECT brief(d) FROM td_complete(id, t(at), zone) AS d $$;

CREATE FUNCTION cancel(id text, at time) RETURNS text
LANGUAGE sql AS $$ SELECT brief(d) FROM td_cancel(id, t(at)) AS d $$;

CREATE FUNCTION tick(at time) RETURNS text
LANGUAGE sql AS $$ SELECT coalesce(string_agg(brief(d), ', '), '') FROM td_tick(t(at)) AS d $$;

-- A tick each minute: '09:53: A assigned ...' for each trip that one changed.
CREATE FUNCTION ticks(first time, last time) RETURNS text
LANGUAGE sql AS $$
    SELECT coalesce(string_agg(to_char(at, 'HH24:MI: ') || brief(d), ', '), '')
    FROM generate_series(t(first), t(last), '1 minute') AS at, td_tick(at) AS d
$$;

-- These two are volatile, so that they see the steps taken earlier in the same statement.
CREATE FUNCTION trips(ids text DEFAULT '.') RETURNS text
LANGUAGE sql AS $$
    SELECT string_agg(brief(r), ', ' ORDER BY request_id) FROM td_trip AS r
    WHERE scenario = td_current_scenario() AND request_id ~ ids
$$;

CREATE FUNCTION fleet() RETURNS text
LANGUAGE sql AS $$
    SELECT string_agg(concat_ws(' ', taxi_id, zone_id, to_char(free_at, 'HH24:MI'),
        CASE WHEN NOT on_duty THEN 'off' END), ', ' ORDER BY taxi_id)
    FROM td_fleet WHERE scenario = td_current_scenario()
$$;

-- Every write to a row changes its place.
CREATE FUNCTION row_versions() RETURNS text
LANGUAGE sql AS $$
    SELECT md5(string_agg(place::text, ' ' ORDER BY tableoid, place)) FROM (
        SELECT tableoid, ctid FROM td_fleet UNION ALL SELECT tableoid, ctid FROM td_trip
        UNION ALL SELECT tableoid, ctid FROM _td_token) AS version (tableoid, place)
$$;

-- Taxi a, free in zone 1 since 07:00, and its three jobs:
--   A from 1 to 2: sets off 08:00, pickup 08:02, drop-off 08:12
--   B from 3 to 2: sets off 08:12, pickup 08:22, drop-off 08:32
--   C from 2 to 1: sets off 08:32, pickup 08:34, drop-off 08:44
CREATE PROCEDURE three_jobs()
LANGUAGE sql AS $$
    CALL pg_temp.reset_town();
    INSERT INTO td_fleet VALUES ('a', 1, t('07:00'));
    SELECT ask('A', 1, 2, '08:00'), ask('B', 3, 2, '08:00'), ask('C', 2, 1, '08:01');
$$;

-- The town's centres on the equator at longitudes 0, 0.1 and 0.2, so that 0.01 degrees is a minute.
CREATE PROCEDURE town_with_points()
LANGUAGE sql AS $$
    CALL pg_temp.reset_town();
    UPDATE td_zone SET lon = (zone_id - 1) / 10.0, lat = 0 WHERE scenario = td_current_scenario();
$$;

CREATE FUNCTION ride(id text, origin_lon float8, destination_lon float8, at time) RETURNS text
LANGUAGE sql AS $$
    SELECT brief(d) FROM td_dispatch_ride(origin_lon, 0, destination_lon, 0, t(at), id) AS d
$$;

-- 'a 1 0.02': each taxi's zone and longitude.
CREATE FUNCTION places() RETURNS text
LANGUAGE sql AS $$
    SELECT string_agg(concat_ws(' ', taxi_id, zone_id, round(lon::numeric, 4)::float8), ', ' ORDER BY taxi_id)
    FROM td_fleet WHERE scenario = td_current_scenario()
$$;

CREATE FUNCTION report(id text, taxi text, step text, at time, lon float8 DEFAULT NULL) RETURNS text
LANGUAGE sql AS $$ SELECT brief(d) FROM td_report(id, taxi, step, t(at), lon, 0 * lon) AS d $$;
