-- A time zone is a name from pg_timezone_names, and means the same clock everywhere.
\ir ../include/begin.sql
SELECT td_load_example('p1', 'default') \gset

CREATE FUNCTION summer_noon(clock text) RETURNS time LANGUAGE sql AS $f$
    UPDATE td_scenario SET time_zone = clock;
    SELECT requested_at::time FROM td_simulate('nearest',
        requests => $$SELECT 1 AS origin, 2 AS destination, '2024-07-01 12:00' AS requested_at$$);
$f$;
-- Some systems leave out the old names, which must not then be taken for abbreviations.
SELECT CASE WHEN clock ~ '/' OR lower(clock) IN (SELECT lower(name) FROM pg_timezone_names)
    THEN is(summer_noon(clock), utc::time, 'noon in July in ' || clock)
    ELSE throws_ok(format('SELECT summer_noon(%L)', clock), '22023', NULL, clock || ' is refused where it is no name') END
FROM (VALUES ('Europe/Paris', '10:00'), ('CET', '10:00'), ('cet', '10:00'), ('EET', '09:00'), ('WET', '11:00'),
    ('EST', '17:00'), ('EST5EDT', '16:00'), ('Etc/GMT+2', '14:00'), ('GMT+0', '12:00')) AS zone (clock, utc);

SELECT throws_ok(format(statement, clock), '22023', format('time zone "%s" is not recognised', clock),
    format(statement, clock))
FROM unnest('{UTC2,UTC+2,+02,CEST,XXX3YYY,Europe/Paris2,:CET,localtime,posixrules,Factory,FACTORY}'::text[]) AS clock, unnest(ARRAY[
    'UPDATE td_scenario SET time_zone = %L',
    $$INSERT INTO td_scenario (time_zone, scenario) VALUES (%L, 'new')$$,
    $$SELECT td_fit('SELECT', %L)$$]) AS statement;

-- As a dump of 0.1.0 brings it back.
DELETE FROM td_scenario;
SET LOCAL check_function_bodies = off;
INSERT INTO td_scenario (time_zone) VALUES ('UTC2');
RESET check_function_bodies;
SELECT lives_ok($$UPDATE td_scenario SET policy = 'h1'$$, 'a scenario with a stored POSIX rule can be edited');
SELECT is(severity, 'warning', 'td_check warns of it') FROM (SELECT) AS one LEFT JOIN td_check() ON problem = 'time_zone';
SELECT is(summer_noon('UTC2'), '14:00', 'and keeps its clock');
SELECT lives_ok($f$SELECT td_fit($$
    SELECT at AS pickup_at, at + '10 min' AS dropoff_at, 1 AS origin, 2 AS destination
    FROM generate_series(timestamp '2024-01-01', '2024-01-03', '1 hour') AS at$$)$f$, 'and can be fitted again');

\ir ../include/end.sql
