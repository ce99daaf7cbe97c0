-- A call whose query might read a temporary table must stay out of parallel workers.

CREATE FUNCTION _td_plan_query_argument(internal) RETURNS internal
AS 'MODULE_PATHNAME', 'td_plan_query_argument' LANGUAGE C STRICT;

ALTER FUNCTION td_route SUPPORT _td_plan_query_argument;
ALTER FUNCTION td_simulate SUPPORT _td_plan_query_argument;
ALTER FUNCTION td_timeline SUPPORT _td_plan_query_argument;
ALTER FUNCTION td_legs SUPPORT _td_plan_query_argument;
ALTER FUNCTION td_experiment SUPPORT _td_plan_query_argument;
ALTER FUNCTION td_compare SUPPORT _td_plan_query_argument;
ALTER FUNCTION td_summarize SUPPORT _td_plan_query_argument;
ALTER FUNCTION td_fleet_size SUPPORT _td_plan_query_argument;
ALTER FUNCTION td_validate SUPPORT _td_plan_query_argument;
ALTER FUNCTION td_min_fleet SUPPORT _td_plan_query_argument;
