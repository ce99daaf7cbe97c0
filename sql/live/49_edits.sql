-- A trip or move that is changed by hand reaches each connection's copy of the fleet.

CREATE FUNCTION _td_note_edit() RETURNS trigger
AS 'MODULE_PATHNAME', 'td_note_edit' LANGUAGE C;

-- The columns are named so that a user's own can be changed for nothing.
CREATE TRIGGER note_edit
AFTER INSERT OR TRUNCATE OR UPDATE OF request_id, status, taxi_id, origin, destination, requested_at, taxi_zone,
    depart_at, pickup_at, dropoff_at, idle, pickup_after, seats, needs, promised_pickup_at, taxi_free_at, scenario,
    origin_lon, origin_lat, destination_lon, destination_lat, taxi_lon, taxi_lat, taxi_changes, arrive_by, via,
    priority, pinned_to, answer_by, accepted_at, arrived_at, via_done, declined_by, stopped_at, shared, stages,
    overtaken_at
ON td_trip
FOR EACH STATEMENT EXECUTE FUNCTION _td_note_edit();
CREATE TRIGGER note_edit AFTER INSERT OR TRUNCATE OR UPDATE ON td_move
FOR EACH STATEMENT EXECUTE FUNCTION _td_note_edit();

-- A deletion concerns only its own scenarios, and no copy holds the trips that are pruned.
CREATE TRIGGER note_deletion AFTER DELETE ON td_trip
FOR EACH ROW WHEN (CASE WHEN OLD.status = ANY ('{assigned,picked_up}') THEN _td_is_first_of_scenario(OLD) END)
EXECUTE FUNCTION _td_note_edit();
CREATE TRIGGER note_deletion AFTER DELETE ON td_move
FOR EACH ROW WHEN (_td_is_first_of_scenario(OLD)) EXECUTE FUNCTION _td_note_edit();

-- Logical replication fires none of those, and does not say which rows were changed by hand.
CREATE TRIGGER replica_row AFTER INSERT OR UPDATE OR DELETE ON td_trip FOR EACH ROW EXECUTE FUNCTION _td_note_edit();
CREATE TRIGGER replica_row AFTER INSERT OR UPDATE OR DELETE ON td_move FOR EACH ROW EXECUTE FUNCTION _td_note_edit();
CREATE TRIGGER replica_truncation AFTER TRUNCATE ON td_trip EXECUTE FUNCTION _td_note_edit();
CREATE TRIGGER replica_truncation AFTER TRUNCATE ON td_move EXECUTE FUNCTION _td_note_edit();
ALTER TABLE td_trip ENABLE REPLICA TRIGGER replica_row, ENABLE REPLICA TRIGGER replica_truncation;
ALTER TABLE td_move ENABLE REPLICA TRIGGER replica_row, ENABLE REPLICA TRIGGER replica_truncation;
