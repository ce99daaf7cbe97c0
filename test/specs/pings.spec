# Pings wait for nothing and hold up nothing. A dispatch waits briefly for a taxi that is worth it.

# Three zones from south to north, 10 minutes apart and 1 minute across. Taxi a is in 1, and b in 2.
setup
{
    CREATE EXTENSION taxidispatch;
    INSERT INTO td_scenario (policy) VALUES ('nearest');
    INSERT INTO td_zone (zone_id, lon, lat) VALUES (1, 10, 50), (2, 10, 50.1), (3, 10, 50.2);
    INSERT INTO td_od SELECT o.zone_id, d.zone_id, greatest(1, 10 * abs(o.zone_id - d.zone_id))
    FROM td_zone o, td_zone d;
    INSERT INTO td_speed (speed_kmh) VALUES (60);
    INSERT INTO td_fleet VALUES ('a', 1), ('b', 2);

    CREATE SCHEMA spec;
    CREATE FUNCTION spec.at(time) RETURNS timestamptz RETURN date '2024-05-06' + $1;
    CREATE FUNCTION spec.ping(id text, zone int, sent time) RETURNS bigint
    RETURN (SELECT count(*) FROM td_ping(id, 10, 49.9 + zone / 10.0, spec.at(sent)));
    CREATE FUNCTION spec.ride(origin int) RETURNS text
    RETURN (SELECT taxi_id || taxi_zone FROM td_dispatch(td_request(origin, 2, spec.at('08:00'))));
    CREATE FUNCTION spec.believed() RETURNS text
    RETURN (SELECT string_agg(taxi_id || taxi_zone, ' ' ORDER BY taxi_id)
        FROM td_candidates(td_request(1, 2, spec.at('08:00'))));

    -- The tester cannot see a wait that takes no lock, so a session commits on seeing it.
    CREATE PROCEDURE spec.hold_until_awaited() LANGUAGE plpgsql AS $$
    BEGIN
        UPDATE td_fleet SET seats = 5 WHERE taxi_id = 'a';
        PERFORM pg_advisory_unlock(1);
        WHILE NOT EXISTS (SELECT FROM pg_stat_activity
            WHERE datname = current_database() AND wait_event = 'Extension' AND query ~ 'spec.ride')
        LOOP
            PERFORM pg_sleep(0.002), pg_stat_clear_snapshot();
        END LOOP;
    END $$;
}
teardown { SET client_min_messages = warning; DROP SCHEMA spec CASCADE; DROP EXTENSION taxidispatch; }

session s1
step begin1 { BEGIN; }
step repeatable1 { BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT FROM td_zone LIMIT 0; }
step serializable1 { BEGIN ISOLATION LEVEL SERIALIZABLE; }
step a1 { SELECT spec.ping('a', 3, '07:20'); }
step b1 { SELECT spec.ping('b', 3, '07:20'); }
step believed1 { SELECT spec.believed(); }
step hold_a { UPDATE td_fleet SET seats = 5 WHERE taxi_id = 'a'; }
step close_gate { SELECT pg_advisory_lock(1); }
step hold_a_briefly { CALL spec.hold_until_awaited(); }
step commit1 { COMMIT; }
step rollback1 { ROLLBACK; }

session s2
setup { SET lock_timeout = 0; SET statement_timeout = 0; }
step begin2 { BEGIN; }
step serializable2 { BEGIN ISOLATION LEVEL SERIALIZABLE; }
step a2 { SELECT spec.ping('a', 2, '07:10'); }
step b2 { SELECT spec.ping('b', 1, '07:30'); }
step ride2 { SELECT spec.ride(1); }
step ride_after_gate { DO $$ BEGIN PERFORM pg_advisory_xact_lock(1); END $$; SELECT spec.ride(1); }
step impatient { SET lock_timeout = '1ms'; }
step hurried { SET statement_timeout = '100ms'; }
step remove_a { DELETE FROM td_fleet WHERE taxi_id = 'a'; }
step commit2 { COMMIT; }

session s3
step first { SELECT spec.ping('a', 1, '07:00'), spec.ping('b', 2, '07:00'); }
step again { SELECT spec.ping('a', 1, '07:50'), spec.ping('b', 2, '07:50'); }
step believed { SELECT spec.believed(); }
step rows { SELECT taxi_id, count(*) FROM td_position GROUP BY 1 ORDER BY 1; }

# Batches in opposite orders: the newest ping of each taxi counts, and the next merges the rows.
permutation first believed begin1 begin2 a1 b2 b1 a2 commit1 believed commit2 believed rows again rows believed
permutation begin1 begin2 a1 b2 b1 a2 commit2 commit1 believed
permutation first serializable1 serializable2 a1 b2 b1 a2 commit1 commit2 believed

# A ping that is rolled back was never seen, and the one that it overlapped stands.
permutation first believed begin1 a1 believed1 a2 believed rollback1 believed believed1

# An old snapshot neither fails on a newer ping nor sees it.
permutation first repeatable1 a2 b2 believed1 a1 b1 believed1 commit1 believed1

# An open ping hides no taxi from a dispatch or a DELETE, and an open dispatch holds up no ping.
permutation first begin1 a1 ride2 commit1
permutation first begin1 a1 remove_a commit1 believed
permutation first begin2 ride2 a1 commit2

# Taxi a is 9 minutes nearer than b. It is waited for, but not for ever, and not on a lock.
permutation close_gate ride_after_gate hold_a_briefly(ride_after_gate)
permutation begin1 hold_a impatient ride2 commit1
permutation begin1 hold_a hurried ride2 commit1
