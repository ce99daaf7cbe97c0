-- Live dispatch between points.

CREATE FUNCTION td_dispatch_ride(
    origin_lon float8 DEFAULT NULL, origin_lat float8 DEFAULT NULL,
    destination_lon float8 DEFAULT NULL, destination_lat float8 DEFAULT NULL,
    requested_at timestamptz DEFAULT now(), request_id text DEFAULT NULL,
    origin bigint DEFAULT NULL, destination bigint DEFAULT NULL,
    pickup_after timestamptz DEFAULT NULL, arrive_by timestamptz DEFAULT NULL, via jsonb DEFAULT NULL,
    seats integer DEFAULT 1, needs text[] DEFAULT '{}', priority integer DEFAULT 0,
    shared boolean DEFAULT false, taxi_id text DEFAULT NULL,
    policy text DEFAULT NULL, scenario text DEFAULT NULL
) RETURNS SETOF td_trip
AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE COST 1000 ROWS 1;
COMMENT ON FUNCTION td_dispatch_ride IS
'Gives a ride between points or zones to a taxi, and returns its row of td_trip.';

CREATE FUNCTION td_ride_candidates(
    origin_lon float8 DEFAULT NULL, origin_lat float8 DEFAULT NULL,
    destination_lon float8 DEFAULT NULL, destination_lat float8 DEFAULT NULL,
    requested_at timestamptz DEFAULT now(), request_id text DEFAULT NULL,
    origin bigint DEFAULT NULL, destination bigint DEFAULT NULL,
    pickup_after timestamptz DEFAULT NULL, arrive_by timestamptz DEFAULT NULL, via jsonb DEFAULT NULL,
    seats integer DEFAULT 1, needs text[] DEFAULT '{}', priority integer DEFAULT 0,
    shared boolean DEFAULT false, taxi_id text DEFAULT NULL,
    policy text DEFAULT NULL, scenario text DEFAULT NULL
) RETURNS TABLE (
    rank integer, taxi_id text, taxi_zone bigint, depart_at timestamptz, pickup_at timestamptz,
    dropoff_at timestamptz, wait interval, busy_minutes float8, drive_minutes float8,
    future_minutes float8, score float8, scored_by text, taxi_lon float8, taxi_lat float8
)
AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE COST 10000 ROWS 100;
COMMENT ON FUNCTION td_ride_candidates IS
'As td_candidates, for the arguments of td_dispatch_ride, and with the point from which each taxi would set off.';
