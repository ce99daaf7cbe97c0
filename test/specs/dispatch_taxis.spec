# Calls that want the same taxi.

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
step ride_x { SELECT spec.ride('X', 1, 2); }
step lock_a { SELECT taxi_id FROM td_fleet WHERE taxi_id = 'a' FOR UPDATE; }
step lock_a_softly { SELECT taxi_id FROM td_fleet WHERE taxi_id = 'a' FOR NO KEY UPDATE; }
step save { SAVEPOINT s; }
step undo { ROLLBACK TO s; }
step ride_w { SELECT spec.ride('W', 1, 3); }
step commit1 { COMMIT; }
step rollback1 { ROLLBACK; }

session s2
step begin2 { BEGIN; }
step ride_y { SELECT spec.ride('Y', 1, 3); }
step party { SELECT spec.show(t) FROM td_dispatch(td_request(1, 2, spec.at('08:00'), 'P', seats => 6)) t; }
step commit2 { COMMIT; }

session s3
step only_a { DELETE FROM td_fleet WHERE taxi_id = 'b'; }
step max_wait { UPDATE td_scenario SET max_wait = '5 minutes'; }
step add_taxi { INSERT INTO td_fleet VALUES ('0', 1); }
step lock_free { SELECT taxi_id FROM td_fleet ORDER BY 1 FOR NO KEY UPDATE SKIP LOCKED; }
step state { TABLE spec.state; }

# What a foreign key from the operator's own table does.
session s4
step refer_to_a { BEGIN; SELECT taxi_id FROM td_fleet WHERE taxi_id = 'a' FOR KEY SHARE; }
step commit4 { COMMIT; }

# One taxi and two calls: the second queues behind the first, or takes its place.
permutation only_a ride_x ride_y commit1 state
permutation only_a ride_x ride_y rollback1 state

# An open transaction holds its own taxi and no other, and Y takes the next best at once.
permutation ride_x lock_free ride_y commit1 state

# Only a is within max_wait. A mere lock on it delays Y; a job for it rejects Y.
permutation max_wait lock_a ride_y commit1
permutation max_wait ride_x ride_y commit1

# A call that the held taxi could not serve does not wait for it.
permutation ride_x party commit1

# A savepoint gives the taxi back, to others and to its own connection's cache.
permutation only_a save ride_x ride_y undo commit1 state
permutation save ride_x undo ride_w commit1 state

# A foreign key's lock does not hold a taxi.
permutation refer_to_a ride_x commit1 commit4

# Y waits for a, which two transactions have locked, and then prefers a new taxi: it must not keep a.
permutation max_wait refer_to_a lock_a_softly begin2 ride_y add_taxi commit1 lock_free commit2 commit4
