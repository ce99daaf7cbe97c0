-- What a dispatcher does at the desk: quoting, assigning by hand and amending.

CREATE FUNCTION td_quote(
    origin_lon float8 DEFAULT NULL, origin_lat float8 DEFAULT NULL,
    destination_lon float8 DEFAULT NULL, destination_lat float8 DEFAULT NULL,
    requested_at timestamptz DEFAULT now(), request_id text DEFAULT NULL,
    origin bigint DEFAULT NULL, destination bigint DEFAULT NULL,
    pickup_after timestamptz DEFAULT NULL, arrive_by timestamptz DEFAULT NULL, via jsonb DEFAULT NULL,
    seats integer DEFAULT 1, needs text[] DEFAULT '{}', priority integer DEFAULT 0,
    shared boolean DEFAULT false, taxi_id text DEFAULT NULL,
    policy text DEFAULT NULL, scenario text DEFAULT NULL
) RETURNS TABLE (
    shared boolean, status text, reason text, taxi_id text,
    pickup_at timestamptz, pickup_low timestamptz, pickup_high timestamptz, dropoff_at timestamptz,
    ride_time interval, ride_km float8, can_keep boolean
)
AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE COST 1000 ROWS 1;
COMMENT ON FUNCTION td_quote IS
'What td_dispatch_ride would answer, with a range for the pickup and the ride''s time and km. It writes nothing.';

CREATE FUNCTION td_assign(
    request_id text, taxi_id text, at timestamptz DEFAULT now(), scenario text DEFAULT NULL
) RETURNS SETOF td_trip
AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE COST 10000 ROWS 1;
COMMENT ON FUNCTION td_assign IS
'Gives a trip to a chosen taxi and pins it there; a NULL taxi_id lifts the pin.';

CREATE FUNCTION td_amend(
    request_id text,
    origin_lon float8 DEFAULT NULL, origin_lat float8 DEFAULT NULL,
    destination_lon float8 DEFAULT NULL, destination_lat float8 DEFAULT NULL,
    origin bigint DEFAULT NULL, destination bigint DEFAULT NULL,
    pickup_after timestamptz DEFAULT NULL, arrive_by timestamptz DEFAULT NULL, via jsonb DEFAULT NULL,
    seats integer DEFAULT NULL, needs text[] DEFAULT NULL, priority integer DEFAULT NULL,
    shared boolean DEFAULT NULL, at timestamptz DEFAULT now(), scenario text DEFAULT NULL
) RETURNS SETOF td_trip
AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE COST 10000 ROWS 1;
COMMENT ON FUNCTION td_amend IS
'Changes an open trip''s time, places, stops, seats, needs, priority or sharing; NULL leaves a field as it is.';
