# A sync, a fit or a build of travel times that waits reads its query only when its turn has come.

setup
{
    CREATE EXTENSION taxidispatch;
    DO $$ BEGIN PERFORM td_load_example('p1', 'default'); END $$;
    CREATE TABLE source AS SELECT 10 AS n;
    CREATE VIEW taxis AS SELECT n AS taxi_id, 1 AS zone_id FROM source;
    CREATE VIEW edges AS SELECT 1 AS id, 1 AS source, 2 AS target, 60 * n AS cost FROM source;
    CREATE VIEW trips AS
    SELECT at AS pickup_at, at + '10 min' AS dropoff_at, n AS origin, n AS destination
    FROM source, generate_series(timestamp '2024-01-01', '2024-01-03', '1 hour') AS at;
    CREATE PROCEDURE sync() AS $$ SELECT td_sync_fleet('TABLE taxis') $$ LANGUAGE sql;
    CREATE PROCEDURE fit() AS $$ SELECT count(*) FROM td_fit('TABLE trips') $$ LANGUAGE sql;
    CREATE PROCEDURE build() AS $$
        SELECT td_build_travel_times('TABLE edges', 'SELECT i zone_id, i node FROM generate_series(1, 2) i')
    $$ LANGUAGE sql;
}
teardown
{
    SET client_min_messages = warning;
    DROP PROCEDURE sync, fit, build;
    DROP TABLE source CASCADE;
    DROP EXTENSION taxidispatch;
}

session s1
setup { BEGIN; }
step sync1 { CALL sync(); }
step fit1 { CALL fit(); }
step build1 { CALL build(); }
step change { UPDATE source SET n = 20; }
step commit1 { COMMIT; }

session s2
step sync2 { CALL sync(); }
step fit2 { CALL fit(); }
step build2 { CALL build(); }
step repeatable { BEGIN ISOLATION LEVEL REPEATABLE READ; }
step rollback2 { ROLLBACK; }
step fleet { SELECT taxi_id FROM td_fleet; }
step demand { SELECT DISTINCT origin FROM td_demand; }
step drive { SELECT extract(minute FROM td_travel_time(1, 2, '2006-01-02 03:00Z')) AS minutes; }

permutation sync1 sync2 change sync1 commit1 fleet
permutation fit1 fit2 change fit1 commit1 demand
permutation build1 build2 change build1 commit1 drive

# An old snapshot cannot be renewed.
permutation sync1 repeatable sync2 change sync1 commit1 rollback2 fleet
