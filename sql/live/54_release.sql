-- A taxi that can no longer do its unstarted jobs gives them up.

CREATE FUNCTION _td_redispatch(request_ids text[], at timestamptz, scenario text) RETURNS void
AS 'MODULE_PATHNAME', 'td_redispatch' LANGUAGE C VOLATILE STRICT;

-- A shared taxi has lost stops, and would have set off for the first from this place.
CREATE FUNCTION _td_close_gap(
    taxi_id text, zone_id bigint, lon float8, lat float8, free_at timestamptz, set_off_at timestamptz,
    at timestamptz, scenario text
) RETURNS void
AS 'MODULE_PATHNAME', 'td_close_gap' LANGUAGE C VOLATILE;

CREATE FUNCTION _td_release_jobs() RETURNS trigger
AS 'MODULE_PATHNAME', 'td_release_jobs' LANGUAGE C;

CREATE FUNCTION _td_dispatch_released() RETURNS trigger
AS 'MODULE_PATHNAME', 'td_dispatch_released' LANGUAGE C;

-- Dispatch sets none of these columns, so it does not pay for the triggers.
CREATE TRIGGER release_jobs
AFTER DELETE OR UPDATE OF taxi_id, on_duty, seats, features, shift_start, shift_end, scenario
ON td_fleet FOR EACH ROW EXECUTE FUNCTION _td_release_jobs();
CREATE TRIGGER dispatch_released
AFTER DELETE OR TRUNCATE
    OR UPDATE OF taxi_id, on_duty, seats, features, shift_start, shift_end, scenario
ON td_fleet FOR EACH STATEMENT EXECUTE FUNCTION _td_dispatch_released();
