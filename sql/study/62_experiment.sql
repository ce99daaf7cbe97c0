-- Summaries of many runs. Their cost tells the planner that parallel workers will pay.

CREATE TYPE td_summary AS (
    policy text,
    fleet_size integer,
    runs integer,
    requests bigint,
    served bigint,
    rejected bigint,
    avg_wait_minutes float8,
    avg_wait_low_minutes float8,
    avg_wait_high_minutes float8,
    p50_wait_minutes float8,
    p95_wait_minutes float8,
    max_wait_minutes float8,
    stddev_wait_minutes float8,
    avg_idle_minutes float8,
    avg_empty_minutes float8,
    occupied_share float8,
    empty_share float8,
    idle_share float8,
    gain_percent float8,
    gain_low_percent float8,
    gain_high_percent float8
);
COMMENT ON TYPE td_summary IS 'The runs of one policy and fleet size, summed up.';

CREATE FUNCTION td_experiment(
    policies text[] DEFAULT NULL, fleet_sizes integer[] DEFAULT NULL, seeds bigint[] DEFAULT NULL,
    start_at timestamptz DEFAULT NULL, end_at timestamptz DEFAULT NULL,
    max_requests bigint DEFAULT NULL, requests text DEFAULT NULL, scenario text DEFAULT NULL
) RETURNS SETOF td_summary
AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE COST 10000000 ROWS 10;
COMMENT ON FUNCTION td_experiment IS
'Runs each policy with each fleet size on each seed, and gives a summary for each policy and size.';

CREATE FUNCTION td_summarize(
    policy text DEFAULT NULL, fleet_size integer DEFAULT NULL, seed bigint DEFAULT 1,
    start_at timestamptz DEFAULT NULL, end_at timestamptz DEFAULT NULL,
    max_requests bigint DEFAULT NULL, requests text DEFAULT NULL, scenario text DEFAULT NULL
) RETURNS SETOF td_summary
AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE COST 1000000 ROWS 1;
COMMENT ON FUNCTION td_summarize IS
'The summary of the run of td_simulate with the same arguments.';

CREATE FUNCTION td_fleet_size(
    max_wait interval, share float8 DEFAULT 0.95, policy text DEFAULT NULL,
    seeds bigint[] DEFAULT NULL, start_at timestamptz DEFAULT NULL, end_at timestamptz DEFAULT NULL,
    max_requests bigint DEFAULT NULL, requests text DEFAULT NULL, scenario text DEFAULT NULL
) RETURNS integer
AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE COST 10000000;
COMMENT ON FUNCTION td_fleet_size IS
'The smallest fleet with which this share of the requests is picked up within max_wait.';
