# Ticks that reassign and reposition, against each other and against dispatch.

# Three zones in a row, 10 minutes apart and 2 across, with all demand in zone 1. A tick should swap
# the jobs A and B between the taxis a and b, and send c, which is too small for them, to zone 1.
setup
{
    CREATE EXTENSION taxidispatch;
    INSERT INTO td_scenario (policy) VALUES ('auto(reassign=on, reposition=on)');
    INSERT INTO td_zone (zone_id) VALUES (1), (2), (3);
    INSERT INTO td_od SELECT o.zone_id, d.zone_id, greatest(2, 10 * abs(o.zone_id - d.zone_id))
    FROM td_zone o, td_zone d;
    INSERT INTO td_speed (speed_kmh) VALUES (60);
    INSERT INTO td_demand_rate (requests_per_hour) VALUES (6);
    INSERT INTO td_demand (origin, destination) VALUES (1, 2);

    CREATE SCHEMA spec;
    CREATE FUNCTION spec.at(time) RETURNS timestamptz RETURN date '2024-05-06' + $1;
    CREATE FUNCTION spec.show(t anyelement) RETURNS text LANGUAGE sql AS $$
        SELECT concat_ws(' ', t.request_id, t.status, t.taxi_id, 'from', t.taxi_zone,
            to_char(t.depart_at, 'HH24:MI-') || to_char(t.dropoff_at, 'HH24:MI')) $$;
    CREATE FUNCTION spec.ride(id text, zone int, at time, seats int) RETURNS text
    RETURN (SELECT spec.show(t)
        FROM td_dispatch(td_request(zone, zone, spec.at(at), id, seats => seats), 'nearest') t);
    CREATE VIEW spec.state AS
    SELECT spec.show(t) COLLATE "C" AS state FROM td_trip t UNION ALL
    SELECT concat_ws(' ', taxi_id, 'in', zone_id, to_char(free_at, 'HH24:MI')) FROM td_fleet UNION ALL
    SELECT concat_ws(' ', taxi_id, 'moved to', destination) FROM td_move
    ORDER BY 1;

    INSERT INTO td_fleet (taxi_id, zone_id, free_at, seats)
    VALUES ('a', 1, spec.at('08:05'), 4), ('b', 3, spec.at('08:05'), 4), ('c', 3, spec.at('07:00'), 1);
}
setup { DO $$ BEGIN PERFORM spec.ride('A', 2, '08:00', 2), spec.ride('B', 1, '08:00', 2); END $$; }
teardown { SET client_min_messages = warning; DROP SCHEMA spec CASCADE; DROP EXTENSION taxidispatch; }

session s1
setup { BEGIN; }
step tick1 { SELECT spec.show(t) FROM td_tick(spec.at('08:01')) t; }
step commit1 { COMMIT; }
step rollback1 { ROLLBACK; }

session s2
step tick2 { SELECT spec.show(t) FROM td_tick(spec.at('08:02')) t; }

session s3
step begin3 { BEGIN; }
step ride_one { SELECT spec.ride('Y', 3, '08:01', 1); }
step ride_two { SELECT spec.ride('Y', 2, '08:01', 2); }
step commit3 { COMMIT; }
step state { TABLE spec.state; }

# The swap and the move are made once, by the second tick if the first rolls back.
permutation tick1 tick2 commit1 tick2 state
permutation tick1 tick2 rollback1 tick2 state

# A dispatch that must wait for a tick plans from where that leaves the taxis, and turns c round.
permutation tick1 ride_one tick2 commit1 state

# A taxi that is being dispatched is not moved, and its jobs stay until a later tick.
permutation begin3 ride_one tick1 tick2 commit3 commit1 state
permutation begin3 ride_two tick1 commit3 commit1 tick2 state
