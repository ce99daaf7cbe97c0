# Above READ COMMITTED a call decides on its snapshot, and never on a taxi that has changed since.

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
step repeatable { BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT FROM td_zone LIMIT 0; }
step serializable { BEGIN ISOLATION LEVEL SERIALIZABLE; SELECT FROM td_zone LIMIT 0; }
step ride_y { SELECT spec.ride('Y', 1, 3); }
step retry_x { SELECT spec.ride('X', 1, 2); }
step cancel_x { SELECT spec.show(t) FROM td_cancel('X', spec.at('08:00')) t; }
step a_off { UPDATE td_fleet SET on_duty = false WHERE taxi_id = 'a'; }
step tick1 { SELECT spec.show(t) FROM td_tick(spec.at('08:56')) t; }
step end1 { COMMIT; }

session s2
step begin2 { BEGIN; }
step serializable2 { BEGIN ISOLATION LEVEL SERIALIZABLE; }
step only_a { DELETE FROM td_fleet WHERE taxi_id = 'b'; }
step ride_x { SELECT spec.ride('X', 1, 2); }
step ride_z { SELECT spec.ride('Z', 2, 3); }
step book { SELECT spec.ride('B', 1, 2, booked => '09:00'); }
step tick2 { SELECT spec.show(t) FROM td_tick(spec.at('08:55')) t; }
step commit2 { COMMIT; }
step rollback2 { ROLLBACK; }
step state { TABLE spec.state; }

# A changed taxi is passed over. With no other, the call fails, and works when run again.
permutation repeatable ride_x ride_y end1 state
permutation only_a repeatable ride_x ride_y end1 ride_y
permutation only_a serializable ride_x ride_y end1 ride_y
permutation only_a repeatable begin2 ride_x ride_y rollback2 end1

# A retry that cannot see the first answer makes no second one.
permutation repeatable ride_x retry_x end1 retry_x
permutation serializable ride_x retry_x end1 retry_x

# Nothing is done to a taxi whose jobs the snapshot does not show.
permutation only_a ride_x repeatable ride_z cancel_x end1
permutation repeatable ride_x a_off end1
permutation book repeatable tick2 tick1 end1 state

# Each call read the taxi that the other took, so SERIALIZABLE lets only one commit.
permutation serializable serializable2 ride_y ride_z end1 commit2 state
