# Ticks against each other, against dispatch and against cancellation. A tick never waits.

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
step tick1 { SELECT spec.show(t) FROM td_tick(spec.at('08:55')) t; }
step commit1 { COMMIT; }
step rollback1 { ROLLBACK; }

session s2
setup { BEGIN; }
step tick2 { SELECT spec.show(t) FROM td_tick(spec.at('08:56')) t; }
step tick_at_time { SELECT spec.show(t) FROM td_tick(spec.at('09:00')) t; }
step ride_y { SELECT spec.show(t) FROM td_dispatch(td_request(1, 3, spec.at('08:55'), 'Y')) t; }
step cancel { SELECT spec.show(t) FROM td_cancel('B', spec.at('08:55')) t; }
step commit2 { COMMIT; }

session s3
step only_a { DELETE FROM td_fleet WHERE taxi_id = 'b'; }
step max_wait { UPDATE td_scenario SET max_wait = '5 minutes'; }
step book { SELECT spec.ride('B', 1, 2, booked => '09:00'); }
step lock_a { BEGIN; SELECT taxi_id FROM td_fleet WHERE taxi_id = 'a' FOR UPDATE; }
step commit3 { COMMIT; }
step state { TABLE spec.state; }

# Two ticks overlap: the booking gets one taxi, from the second if the first rolls back.
permutation book tick1 tick2 commit1 tick2 commit2 state
permutation book tick1 tick2 rollback1 tick2 commit2 state

# Each takes the next best taxi, or comes after the other on the only one. A call would spare
# the taxi of a booking that it knew of, so in the first the booking is made after it.
permutation ride_y book tick1 commit1 commit2 state
permutation book tick1 ride_y commit1 commit2 state
permutation only_a book tick1 ride_y commit1 commit2 state

# A booking whose time has come is not rejected because its only taxi in reach is locked.
permutation max_wait book lock_a tick_at_time commit3 tick_at_time commit2 commit1

# A cancelled booking is left with no taxi.
permutation book cancel tick1 commit2 commit1 state
permutation book tick1 cancel commit1 commit2 state
