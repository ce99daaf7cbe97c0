-- A trip's life, and periodic work.

CREATE FUNCTION td_pickup(request_id text, at timestamptz DEFAULT now(), scenario text DEFAULT NULL)
RETURNS SETOF td_assignment
AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE COST 1000 ROWS 1;
COMMENT ON FUNCTION td_pickup IS 'Reports that the rider is on board; later times follow.';

CREATE FUNCTION td_complete(
    request_id text, at timestamptz DEFAULT now(), zone_id bigint DEFAULT NULL,
    scenario text DEFAULT NULL
) RETURNS SETOF td_assignment
AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE COST 1000 ROWS 1;
COMMENT ON FUNCTION td_complete IS
'Reports the end of a ride, by default in its destination; the taxi''s later trips follow.';

CREATE FUNCTION td_cancel(request_id text, at timestamptz DEFAULT now(), scenario text DEFAULT NULL)
RETURNS SETOF td_assignment
AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE COST 1000 ROWS 1;
COMMENT ON FUNCTION td_cancel IS
'Cancels a request before its pickup, or reports a no-show; the taxi''s later trips follow.';

CREATE FUNCTION td_tick(
    at timestamptz DEFAULT now(), policy text DEFAULT NULL, scenario text DEFAULT NULL
) RETURNS SETOF td_assignment
AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE COST 100000 ROWS 100;
COMMENT ON FUNCTION td_tick IS 'Does all periodic work, and returns what it changed.';
