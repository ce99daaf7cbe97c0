-- The feed of what has changed.

CREATE FUNCTION _td_announce_trip() RETURNS trigger
AS 'MODULE_PATHNAME', 'td_announce_trip' LANGUAGE C;

CREATE FUNCTION _td_announce_move() RETURNS trigger
AS 'MODULE_PATHNAME', 'td_announce_move' LANGUAGE C;

CREATE FUNCTION _td_announce_truncation() RETURNS trigger
AS 'MODULE_PATHNAME', 'td_announce_truncation' LANGUAGE C;

-- Their names put them before users' triggers, which may make a later change.
CREATE TRIGGER _announce AFTER INSERT OR UPDATE OR DELETE ON td_trip
FOR EACH ROW EXECUTE FUNCTION _td_announce_trip();
CREATE TRIGGER _announce AFTER INSERT OR UPDATE ON td_move
FOR EACH ROW EXECUTE FUNCTION _td_announce_move();
CREATE TRIGGER _announce_truncation BEFORE TRUNCATE ON td_trip
FOR EACH STATEMENT EXECUTE FUNCTION _td_announce_truncation();

CREATE FUNCTION td_events(after text DEFAULT NULL, scenario text DEFAULT NULL)
RETURNS TABLE (
    cursor text, event_id bigint, recorded_at timestamptz, kind text, request_id text, taxi_id text,
    status text, reason text, origin bigint, destination bigint, depart_at timestamptz,
    pickup_at timestamptz, dropoff_at timestamptz, answer_by timestamptz, origin_lon float8,
    origin_lat float8, destination_lon float8, destination_lat float8
)
AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL SAFE COST 1000 ROWS 100;
COMMENT ON FUNCTION td_events IS
'The next events after a cursor, with none missed. Pass the last row''s cursor to the next call.';

CREATE FUNCTION td_prune_events(before timestamptz, scenario text DEFAULT NULL) RETURNS bigint
AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE COST 10000;
COMMENT ON FUNCTION td_prune_events IS 'Deletes the events that were recorded before a time, and returns how many.';
