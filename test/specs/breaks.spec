# A new break, or the deletion of a trip, takes turns with a call that gives the taxi a job.

setup
{
    CREATE EXTENSION taxidispatch;
    INSERT INTO td_scenario (policy) VALUES ('nearest');
    INSERT INTO td_zone (zone_id) VALUES (1), (2);
    INSERT INTO td_od (origin, destination, distance_km) VALUES (1, 1, 2), (1, 2, 10), (2, 1, 10), (2, 2, 2);
    INSERT INTO td_speed (speed_kmh) VALUES (60);
    INSERT INTO td_fleet (taxi_id, zone_id) VALUES ('a', 1);
    CREATE PROCEDURE ride(id text) AS $$
        SELECT td_dispatch(td_request(1, 2, '2024-05-06 08:00Z', id))
    $$ LANGUAGE sql;
}
teardown
{
    DROP PROCEDURE ride;
    DROP EXTENSION taxidispatch;
}

session s1
setup { SET TimeZone = 'UTC'; }
step earlier { CALL ride('earlier'); }
step begin1 { BEGIN; }
step ride1 { CALL ride('new'); }
step commit1 { COMMIT; }
step tick { DO $$ BEGIN PERFORM td_tick('2024-05-06 08:00Z'); END $$; }
step trips { SELECT request_id, taxi_id, pickup_at::time FROM td_trip; }

session s2
step begin2 { BEGIN; }
step pause2 { INSERT INTO td_break VALUES ('a', '[2024-05-06 08:05Z, 2024-05-06 08:30Z)'); }
step delete2 { DELETE FROM td_trip WHERE request_id = 'earlier'; }
step commit2 { COMMIT; }

# Whichever comes first, the rider is picked up after the break, at 08:32.
permutation begin1 ride1 pause2 commit1 trips
permutation begin2 pause2 ride1 commit2 trips

# Whichever comes first, the rider does not wait for the deleted trip, and is picked up at 08:02.
permutation earlier begin1 ride1 delete2 commit1 tick trips
permutation earlier begin2 delete2 ride1 commit2 trips
