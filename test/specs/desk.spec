# Assigning by hand, amending, and calls that displace others.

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
    CREATE FUNCTION spec.assign(id text, taxi text) RETURNS text
    RETURN (SELECT spec.show(t) FROM td_assign(id, taxi, spec.at('08:00')) t);
    CREATE VIEW spec.state AS
    SELECT spec.show(t) COLLATE "C" AS state FROM td_trip t UNION ALL
    SELECT concat_ws(' ', taxi_id, 'in', zone_id, to_char(free_at, 'HH24:MI')) FROM td_fleet
    ORDER BY 1;
}
teardown { SET client_min_messages = warning; DROP SCHEMA spec CASCADE; DROP EXTENSION taxidispatch; }

session s1
setup { BEGIN; }
step assign_x_to_b { SELECT spec.assign('X', 'b'); }
step amend_x { SELECT spec.show(t) FROM td_amend('X', destination => 3, at => spec.at('08:00')) t; }
step hail_a { SELECT spec.show(t) FROM td_dispatch_ride(origin => 1, destination => 1, taxi_id => 'a', request_id => 'H', requested_at => spec.at('08:00')) t; }
step urgent { SELECT spec.show(t) FROM td_dispatch_ride(origin => 2, destination => 2, priority => 1, request_id => 'U', requested_at => spec.at('08:00')) t; }
step quote { SELECT taxi_id, to_char(pickup_at, 'HH24:MI') FROM td_quote(origin => 1, destination => 1, taxi_id => 'a', requested_at => spec.at('08:00')); }
step book_v { SELECT spec.ride('V', 1, 2, '09:00'); }
step commit1 { COMMIT; }

session s2
setup { BEGIN; }
step ride_y { SELECT spec.ride('Y', 2, 3); }
step assign_z_to_a { SELECT spec.assign('Z', 'a'); }
step pickup_x { SELECT spec.show(t) FROM td_pickup('X', spec.at('08:02')) t; }
step cancel_x { SELECT spec.show(t) FROM td_cancel('X', spec.at('08:00')) t; }
step tick { SELECT spec.show(t) FROM td_tick(spec.at('08:55')) t; }
step hold_a { SELECT FROM td_fleet WHERE taxi_id = 'a' FOR UPDATE; }
step hold_b { SELECT FROM td_fleet WHERE taxi_id = 'b' FOR UPDATE; }
step book_w { SELECT spec.ride('W', 1, 2, '09:00'); }
step commit2 { COMMIT; }

session s3
step only_a { DELETE FROM td_fleet WHERE taxi_id = 'b'; }
step ride_x { SELECT spec.ride('X', 1, 2); }
step ride_z { SELECT spec.ride('Z', 2, 3); }
step book_x { SELECT spec.ride('X', 1, 2, '09:00'); }
step refuse { UPDATE td_scenario SET refuse_uncovered = true; }
step state { TABLE spec.state; }

# An assignment waits for a dispatch to its taxi, and then displaces that job.
permutation ride_x ride_y assign_x_to_b commit2 commit1 state
permutation ride_x assign_x_to_b ride_y commit1 commit2 state

# While it waits for one taxi it does not hold the other.
permutation ride_x hold_b assign_x_to_b hold_a commit2 commit1 state

# Two that swap the taxis take turns.
permutation ride_x ride_z assign_x_to_b assign_z_to_a commit1 commit2 state

# A pickup that comes first stands.
permutation ride_x pickup_x assign_x_to_b commit2 commit1 state
permutation ride_x assign_x_to_b cancel_x commit1 commit2 state

# A tick does not give away a booking that is being pinned, and one that it has given is taken back.
permutation book_x assign_x_to_b tick commit1 tick commit2 state
permutation book_x tick assign_x_to_b commit2 commit1 state

# An amendment does not revive a cancelled trip, and a cancellation frees the amended taxi.
permutation ride_x cancel_x amend_x commit2 commit1 state
permutation ride_x amend_x cancel_x commit1 commit2 state
permutation book_x cancel_x amend_x commit2 commit1 state
permutation book_x amend_x cancel_x commit1 commit2 state

# A hail waits for its own taxi, and a quote for nobody.
permutation hold_a quote hail_a commit2 commit1 state

# An urgent call waits if its only taxi is held, and then passes the job that came meanwhile.
permutation only_a ride_x ride_y urgent commit2 commit1 state

# Under refuse_uncovered, two bookings cannot both count on the only taxi.
permutation only_a refuse book_v book_w commit1 commit2 state
