-- What the taxis of a run do, and what that comes to.

CREATE FUNCTION td_legs(
    policy text DEFAULT NULL, fleet_size integer DEFAULT NULL, seed bigint DEFAULT 1,
    start_at timestamptz DEFAULT NULL, end_at timestamptz DEFAULT NULL,
    max_requests bigint DEFAULT NULL, requests text DEFAULT NULL, scenario text DEFAULT NULL
) RETURNS TABLE (
    taxi_id text, state text, start_at timestamptz, end_at timestamptz, from_zone bigint,
    to_zone bigint, from_lon float8, from_lat float8, to_lon float8, to_lat float8, km float8,
    riders integer, aboard text[], request_id text
)
AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE COST 1000000;
COMMENT ON FUNCTION td_legs IS
'Each drive and stand of each taxi in the run of td_simulate with the same arguments.';

CREATE FUNCTION td_compare(
    policies text[] DEFAULT NULL, fleet_sizes integer[] DEFAULT NULL, seeds bigint[] DEFAULT NULL,
    start_at timestamptz DEFAULT NULL, end_at timestamptz DEFAULT NULL,
    max_requests bigint DEFAULT NULL, requests text DEFAULT NULL, scenario text DEFAULT NULL
) RETURNS TABLE (policy text, fleet_size integer, measure text, value float8, low float8, high float8)
AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE COST 10000000 ROWS 200;
COMMENT ON FUNCTION td_compare IS
'The runs of td_experiment with the same arguments: a row a measure, with its 95% interval.';
