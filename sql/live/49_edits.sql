-- A trip or move that is changed by hand reaches each connection's copy of the fleet.

CREATE FUNCTION _td_note_edit() RETURNS trigger
AS 'MODULE_PATHNAME', 'td_note_edit' LANGUAGE C;

CREATE TRIGGER note_edit
AFTER TRUNCATE OR UPDATE OF status, taxi_id, depart_at, pickup_at, dropoff_at ON td_trip
FOR EACH STATEMENT EXECUTE FUNCTION _td_note_edit();
CREATE TRIGGER note_edit AFTER TRUNCATE OR UPDATE ON td_move
FOR EACH STATEMENT EXECUTE FUNCTION _td_note_edit();

-- A deletion concerns only its own scenarios, and no copy holds the trips that are pruned.
CREATE TRIGGER note_deletion AFTER DELETE ON td_trip
FOR EACH ROW WHEN (CASE WHEN OLD.status = ANY ('{assigned,picked_up}') THEN _td_is_first_of_scenario(OLD) END)
EXECUTE FUNCTION _td_note_edit();
CREATE TRIGGER note_deletion AFTER DELETE ON td_move
FOR EACH ROW WHEN (_td_is_first_of_scenario(OLD)) EXECUTE FUNCTION _td_note_edit();
