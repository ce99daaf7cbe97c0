-- A trip or move that is changed by hand reaches each connection's copy of the fleet.

CREATE FUNCTION _td_note_edit() RETURNS trigger
AS 'MODULE_PATHNAME', 'td_note_edit' LANGUAGE C;

CREATE TRIGGER note_edit
AFTER DELETE OR TRUNCATE OR UPDATE OF status, taxi_id, depart_at, pickup_at, dropoff_at ON td_trip
FOR EACH STATEMENT EXECUTE FUNCTION _td_note_edit();
CREATE TRIGGER note_edit AFTER DELETE OR TRUNCATE OR UPDATE ON td_move
FOR EACH STATEMENT EXECUTE FUNCTION _td_note_edit();
