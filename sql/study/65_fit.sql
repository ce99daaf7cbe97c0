-- Learning a model from trip records.

CREATE FUNCTION td_fit(trips text, time_zone text DEFAULT NULL, scenario text DEFAULT NULL)
RETURNS TABLE (item text, value float8)
AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE COST 1000000 ROWS 15;
COMMENT ON FUNCTION td_fit IS
'Replaces a scenario''s travel times and demand with those learnt from trips, or its demand from requests, and reports.';
