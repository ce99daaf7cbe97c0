-- Requests, and live dispatch.

CREATE TYPE td_request AS (
    origin bigint,
    destination bigint,
    requested_at timestamptz,
    request_id text,
    pickup_after timestamptz,
    seats integer,
    needs text[]
);
COMMENT ON TYPE td_request IS 'A request for a taxi.';

CREATE TYPE td_assignment AS (
    request_id text,
    status text,
    reason text,
    taxi_id text,
    origin bigint,
    destination bigint,
    requested_at timestamptz,
    taxi_zone bigint,
    depart_at timestamptz,
    pickup_at timestamptz,
    dropoff_at timestamptz,
    wait interval,
    idle interval
);
COMMENT ON TYPE td_assignment IS 'The answer to a request.';

CREATE FUNCTION td_request(
    origin bigint, destination bigint, requested_at timestamptz DEFAULT now(),
    request_id text DEFAULT NULL, pickup_after timestamptz DEFAULT NULL,
    seats integer DEFAULT 1, needs text[] DEFAULT '{}'
) RETURNS td_request
AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION td_request IS 'Builds a request.';

CREATE FUNCTION td_dispatch(
    request td_request, policy text DEFAULT NULL, scenario text DEFAULT NULL
) RETURNS SETOF td_assignment
AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE COST 1000 ROWS 1;
COMMENT ON FUNCTION td_dispatch IS
'Gives a request to a taxi, updates td_fleet and records the trip in td_trip.';

-- Volatile although it writes nothing: it must see the fleet as td_dispatch would.
CREATE FUNCTION td_candidates(
    request td_request, policy text DEFAULT NULL, scenario text DEFAULT NULL
) RETURNS TABLE (
    rank integer, taxi_id text, taxi_zone bigint, depart_at timestamptz, pickup_at timestamptz,
    dropoff_at timestamptz, wait interval, busy_minutes float8, drive_minutes float8,
    future_minutes float8, score float8, scored_by text
)
AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE COST 10000 ROWS 100;
COMMENT ON FUNCTION td_candidates IS
'The taxis that could take a request, best first; score is the sum of the three columns in minutes.';
