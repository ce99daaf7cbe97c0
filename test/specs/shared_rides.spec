# Shared riders who call at the same time as each other, and as a driver's report.

# Three zones in a row, 10 minutes apart and 1 minute across. Taxi a, in zone 1, has rider X for zone 3.
setup
{
    CREATE EXTENSION taxidispatch;
    INSERT INTO td_scenario (policy, max_wait) VALUES ('nearest', '15 minutes');
    INSERT INTO td_zone (zone_id) VALUES (1), (2), (3);
    INSERT INTO td_od SELECT o.zone_id, d.zone_id, greatest(1, 10 * abs(o.zone_id - d.zone_id))
    FROM td_zone o, td_zone d;
    INSERT INTO td_speed (speed_kmh) VALUES (60);
    INSERT INTO td_fleet VALUES ('a', 1);

    CREATE SCHEMA spec;
    CREATE FUNCTION spec.at(time) RETURNS timestamptz RETURN date '2024-05-06' + $1;
    CREATE FUNCTION spec.share(id text, o int, party int) RETURNS text
    RETURN (SELECT concat_ws(' ', request_id, status, reason, taxi_id, to_char(pickup_at, 'HH24:MI'))
        FROM td_dispatch_ride(requested_at => spec.at('08:00'), request_id => id, origin => o, destination => 3,
            seats => party, shared => true));
    SELECT FROM spec.share('X', 1, 1);
}
teardown { SET client_min_messages = warning; DROP SCHEMA spec CASCADE; DROP EXTENSION taxidispatch; }

session s1
setup { BEGIN; }
step two_y { SELECT spec.share('Y', 2, 2); }
step pickup_x { SELECT status FROM td_pickup('X', spec.at('08:03')); }
step commit1 { COMMIT; }
step rollback1 { ROLLBACK; }

session s2
step one_z { SELECT spec.share('Z', 2, 1); }
step two_z { SELECT spec.share('Z', 2, 2); }
step again_y { SELECT spec.share('Y', 2, 2); }

session s3
step add_b { INSERT INTO td_fleet VALUES ('b', 3); }
step full_taxis { SELECT taxi_id, max(riders) FROM td_taxi_stops GROUP BY 1 ORDER BY 1; }

# The second caller waits for the only taxi, and gets the seats that are left.
permutation two_y one_z full_taxis commit1 full_taxis
permutation two_y two_z commit1 full_taxis
permutation two_y two_z rollback1 full_taxis
permutation two_y again_y commit1 full_taxis
permutation pickup_x one_z commit1

# Another taxi that is as good is taken at once.
permutation add_b two_y one_z commit1 full_taxis
