-- Keeping td_fleet in line with the operator's own table.

CREATE FUNCTION td_sync_fleet(taxis text, scenario text DEFAULT NULL)
RETURNS TABLE (added integer, updated integer, removed integer, without_zone integer)
AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE COST 100000 ROWS 1;
COMMENT ON FUNCTION td_sync_fleet IS
'Makes td_fleet match a query over your own tables, without losing trips.';
