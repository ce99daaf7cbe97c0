-- Recording where taxis are.

CREATE FUNCTION td_ping(
    taxi_id text, lon float8, lat float8, at timestamptz DEFAULT now(), scenario text DEFAULT NULL
) RETURNS SETOF td_position
AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE COST 10 ROWS 1;
COMMENT ON FUNCTION td_ping IS
'Records where a taxi is, or sets a wild ping aside. It gives no row for a late or repeated one.';

CREATE FUNCTION _td_last_pings(scenario text)
RETURNS TABLE (taxi_id text, lon float8, lat float8, at timestamptz, entered_at timestamptz)
AS 'MODULE_PATHNAME', 'td_last_pings' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _td_last_pings IS 'Internal: where each taxi last pinged, for whoever may read td_fleet.';

CREATE FUNCTION _td_follow_taxi() RETURNS trigger
AS 'MODULE_PATHNAME', 'td_follow_taxi' LANGUAGE C;

-- Their names put them before the triggers that hand a taxi's jobs on.
CREATE TRIGGER carry_position AFTER DELETE OR UPDATE OF taxi_id, scenario ON td_fleet
FOR EACH ROW EXECUTE FUNCTION _td_follow_taxi();
CREATE TRIGGER clear_positions AFTER TRUNCATE ON td_fleet
FOR EACH STATEMENT EXECUTE FUNCTION _td_follow_taxi();
