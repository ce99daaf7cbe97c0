# Dispatch against reports on a trip, and against changes to the fleet.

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
step ride_y { SELECT spec.ride('Y', 2, 3); }
step commit1 { COMMIT; }

session s2
setup { BEGIN; }
step cancel_x { SELECT spec.show(t) FROM td_cancel('X', spec.at('08:00')) t; }
step complete_x { SELECT spec.show(t) FROM td_complete('X', spec.at('08:15'), 3) t; }
step a_off { UPDATE td_fleet SET on_duty = false WHERE taxi_id = 'a'; }
step b_off { UPDATE td_fleet SET on_duty = false WHERE taxi_id = 'b'; }
step delete_b { DELETE FROM td_fleet WHERE taxi_id = 'b'; }
step sync_drops_b { SELECT FROM td_sync_fleet('SELECT ''a'' AS taxi_id, 1 AS zone_id'); }
step sync_moves_b { SELECT FROM td_sync_fleet('SELECT * FROM (VALUES (''a'', 1), (''b'', 1)) v (taxi_id, zone_id)'); }
step commit2 { COMMIT; }
step rollback2 { ROLLBACK; }

session s3
step only_a { DELETE FROM td_fleet WHERE taxi_id = 'b'; }
step ride_x { SELECT spec.ride('X', 1, 2); }
step pickup_x { SELECT spec.show(t) FROM td_pickup('X', spec.at('08:02')) t; }
step tick { SELECT spec.show(t) FROM td_tick(spec.at('08:01')) t; }
step state { TABLE spec.state; }

# Whichever comes first, Y follows what became of X.
permutation only_a ride_x ride_y cancel_x commit1 commit2 state
permutation only_a ride_x cancel_x ride_y commit2 commit1 state
permutation only_a ride_x cancel_x ride_y rollback2 commit1 state
permutation only_a ride_x ride_y complete_x commit1 commit2 state
permutation only_a ride_x complete_x ride_y commit2 commit1 state

# Of two reports that contradict each other, the second fails.
permutation ride_x cancel_x pickup_x commit2 commit1

# A taxi that drops out hands on the job that it was being given, or is not given it.
permutation ride_y b_off commit1 commit2 state
permutation ride_y delete_b commit1 commit2 state
permutation ride_y sync_drops_b commit1 commit2 state
permutation b_off ride_y commit2 commit1 state
permutation sync_drops_b ride_y commit2 commit1 state

# A sync does not move a taxi that got a job while it waited.
permutation ride_y sync_moves_b commit1 commit2 state

# With the other taxi held, X waits in the queue for a tick.
permutation ride_x ride_y a_off commit2 commit1 state tick

# A report follows its trip to the new taxi.
permutation ride_x a_off pickup_x commit2 commit1 state
