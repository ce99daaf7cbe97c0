# One request_id from two connections.

# Three zones in a row, 10 minutes apart and 1 minute across. Taxi a is in zone 1, and b in 2.
setup
{
    CREATE EXTENSION taxidispatch;
    INSERT INTO td_scenario DEFAULT VALUES;
    INSERT INTO td_zone (zone_id) VALUES (1), (2), (3);
    INSERT INTO td_od SELECT o.zone_id, d.zone_id, greatest(1, 10 * abs(o.zone_id - d.zone_id))
    FROM td_zone o, td_zone d;
    INSERT INTO td_speed (speed_kmh) VALUES (60);
    INSERT INTO td_fleet VALUES ('a', 1), ('b', 2);

    CREATE SCHEMA spec;
    CREATE FUNCTION spec.at(time) RETURNS timestamptz RETURN date '2024-05-06' + $1;
    CREATE FUNCTION spec.show(t anyelement) RETURNS text LANGUAGE sql AS $$
        SELECT concat_ws(' ', t.request_id, t.status, t.reason, t.taxi_id,
            to_char(t.pickup_at, 'HH24:MI-') || to_char(t.dropoff_at, 'HH24:MI')) $$;
    CREATE FUNCTION spec.ride(id text, o int, d int, booked time DEFAULT NULL) RETURNS text
    RETURN (SELECT spec.show(t)
        FROM td_dispatch(td_request(o, d, spec.at('08:00'), id, spec.at(booked))) t);
    CREATE VIEW spec.state AS
    SELECT spec.show(t) COLLATE "C" AS state FROM td_trip t UNION ALL
    SELECT concat_ws(' ', taxi_id, 'in', zone_id, to_char(free_at, 'HH24:MI')) FROM td_fleet
    ORDER BY 1;
}
teardown { SET client_min_messages = warning; DROP SCHEMA spec CASCADE; DROP EXTENSION taxidispatch; }

session s1
setup { BEGIN; }
step first { SELECT spec.ride('X', 1, 2); }
step commit1 { COMMIT; }
step rollback1 { ROLLBACK; }

session s2
step begin2 { BEGIN; }
step again { SELECT spec.ride('X', 1, 2); }
step other_details { SELECT spec.ride('X', 1, 3); }
step commit2 { COMMIT; }

session s3
step move_b { UPDATE td_fleet SET zone_id = 1 WHERE taxi_id = 'b'; }
step a_is_late { UPDATE td_fleet SET free_at = spec.at('08:05') WHERE taxi_id = 'a'; }
step lock_free { SELECT taxi_id FROM td_fleet ORDER BY 1 FOR NO KEY UPDATE SKIP LOCKED; }
step state { TABLE spec.state; }

# Stops a call after it has chosen its taxi, and before its row is there to be seen.
step close_gate
{
    CREATE FUNCTION spec.gate() RETURNS trigger LANGUAGE plpgsql
    AS 'BEGIN PERFORM pg_advisory_xact_lock_shared(1); RETURN NEW; END';
    CREATE TRIGGER gate BEFORE INSERT ON td_trip FOR EACH ROW EXECUTE FUNCTION spec.gate();
    SELECT FROM pg_advisory_lock(1);
}
step open_gate { SELECT FROM pg_advisory_unlock(1); }

# The second gets the first answer, or makes the trip itself if the first rolls back.
permutation first again commit1 state
permutation first again rollback1 state
permutation first other_details commit1 state

# Having waited, it decides on the fleet as it is by then.
permutation a_is_late first again move_b rollback1

# Both arrive together. The second takes no taxi, while it waits or afterwards.
permutation close_gate first begin2 again open_gate lock_free commit1 lock_free commit2 state
