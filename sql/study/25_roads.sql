-- Travel times from a road network.

CREATE FUNCTION td_route(
    edges text, source bigint, target bigint, depart_at timestamptz DEFAULT now(),
    scenario text DEFAULT NULL
) RETURNS TABLE (
    seq integer, edge bigint, source bigint, target bigint, depart_at timestamptz,
    arrive_at timestamptz
)
AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE COST 100000 ROWS 100;
COMMENT ON FUNCTION td_route IS
'The quickest way from one node to another when setting off at depart_at: a row an edge.';

CREATE FUNCTION td_build_travel_times(
    edges text, zone_nodes text, step interval DEFAULT '1 hour', scenario text DEFAULT NULL
) RETURNS bigint
AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE COST 1000000;
COMMENT ON FUNCTION td_build_travel_times IS
'Fills td_od_time for all pairs of the given zones by routing, and returns the number of rows.';
