-- Simulation.

CREATE FUNCTION td_generate_requests(
    seed bigint DEFAULT 1, start_at timestamptz DEFAULT NULL, end_at timestamptz DEFAULT NULL,
    max_requests bigint DEFAULT NULL, scenario text DEFAULT NULL
) RETURNS SETOF td_request
AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE COST 10000;
COMMENT ON FUNCTION td_generate_requests IS
'The requests that td_simulate draws from the demand tables for this seed and window.';

CREATE FUNCTION td_simulate(
    policy text DEFAULT NULL, fleet_size integer DEFAULT NULL, seed bigint DEFAULT 1,
    start_at timestamptz DEFAULT NULL, end_at timestamptz DEFAULT NULL,
    max_requests bigint DEFAULT NULL, requests text DEFAULT NULL, scenario text DEFAULT NULL
) RETURNS SETOF td_assignment
AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE COST 1000000;
COMMENT ON FUNCTION td_simulate IS
'Dispatches drawn or recorded requests on a copy of the fleet: a row a request; writes nothing.';

CREATE FUNCTION td_timeline(
    policy text DEFAULT NULL, fleet_size integer DEFAULT NULL, seed bigint DEFAULT 1,
    start_at timestamptz DEFAULT NULL, end_at timestamptz DEFAULT NULL,
    max_requests bigint DEFAULT NULL, requests text DEFAULT NULL, scenario text DEFAULT NULL
) RETURNS TABLE (
    taxi_id text, state text, start_at timestamptz, end_at timestamptz, from_zone bigint,
    to_zone bigint, request_id text
)
AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE COST 1000000;
COMMENT ON FUNCTION td_timeline IS
'What each taxi does through the run of td_simulate with the same arguments: a row a spell.';
