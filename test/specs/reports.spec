# Drivers' reports against each other, against a tick's time-out and against the office.

# Three zones in a row, 10 minutes apart and 1 minute across. Taxi a is in zone 1, and b in 2.
# X is offered to a until 08:01.
setup
{
    CREATE EXTENSION taxidispatch;
    INSERT INTO td_scenario (offer_timeout) VALUES ('1 minute');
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
    CREATE FUNCTION spec.report(step text, at time) RETURNS text LANGUAGE sql AS $$
        SELECT spec.show(t) FROM td_report('X', 'a', step, spec.at(at)) t $$;
    CREATE VIEW spec.state AS
    SELECT concat_ws(' ', spec.show(t), declined_by) COLLATE "C" AS state FROM td_trip t UNION ALL
    SELECT concat_ws(' ', taxi_id, 'in', zone_id, to_char(free_at, 'HH24:MI')) FROM td_fleet
    ORDER BY 1;
    DO $$ BEGIN PERFORM td_dispatch(td_request(1, 3, spec.at('08:00'), 'X')); END $$;
}
teardown { SET client_min_messages = warning; DROP SCHEMA spec CASCADE; DROP EXTENSION taxidispatch; }

session driver
setup { BEGIN; }
step accept { SELECT spec.report('accepted', '08:01'); }
step decline { SELECT spec.report('declined', '08:01'); }
step pick_up { SELECT spec.report('picked_up', '08:02'); }
step commit1 { COMMIT; }

session other
setup { BEGIN; }
step tick { SELECT spec.show(t) FROM td_tick(spec.at('08:01')) t; }
step cancel { SELECT spec.show(t) FROM td_cancel('X', spec.at('08:01')) t; }
step decline_again { SELECT spec.report('declined', '08:02'); }
step pick_up_again { SELECT spec.report('picked_up', '08:03'); }
step correct { SELECT spec.show(t) FROM td_correct('X', 'picked_up', spec.at('08:01')) t; }
step hold_b { SELECT taxi_id FROM td_fleet WHERE taxi_id = 'b' FOR UPDATE; }
step commit2 { COMMIT; }
step rollback2 { ROLLBACK; }

session observer
step state { TABLE spec.state; }

# An acceptance and a time-out: whichever has the taxi first wins, and the job has one driver.
permutation accept tick commit1 tick commit2 state
permutation tick accept commit2 commit1 state
permutation tick accept rollback2 commit1 state

# A retry waits for the first report, and then changes nothing.
permutation pick_up pick_up_again commit1 commit2 state
permutation decline decline_again commit1 commit2 state
permutation pick_up decline_again commit1 commit2 state

# A repeat of what is committed waits for nothing, and undoes no correction.
permutation pick_up commit1 correct pick_up commit2 state

# A cancellation follows the job to its new taxi, and a cancelled job is not passed on.
permutation decline cancel commit1 commit2 state
permutation cancel decline commit2 commit1 state

# A decline waits for no other taxi, and does not count one that is held as refusing.
permutation hold_b decline commit1 tick commit2 state
