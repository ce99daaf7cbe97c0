-- Setting a model beside trip records.

CREATE FUNCTION td_validate(
    trips text, policy text DEFAULT NULL, fleet_size integer DEFAULT NULL, seed bigint DEFAULT 1,
    scenario text DEFAULT NULL
) RETURNS TABLE (
    measure text, hour integer, zone_id bigint, recorded float8, model float8, low float8,
    high float8, flagged boolean
)
AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE COST 1000000 ROWS 300;
COMMENT ON FUNCTION td_validate IS
'A row for each measure of recorded trips beside the model''s, flagged if it is far off.';

CREATE FUNCTION td_min_fleet(trips text, max_gap interval DEFAULT NULL, scenario text DEFAULT NULL)
RETURNS integer
AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE COST 1000000;
COMMENT ON FUNCTION td_min_fleet IS
'The fewest taxis that could have served these trips, with full foresight and no wait.';
