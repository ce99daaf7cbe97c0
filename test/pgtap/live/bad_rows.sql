-- A row that names what does not exist is left out, and a deleted trip frees its taxi.
\ir ../include/begin.sql
SET client_min_messages = error;

CREATE FUNCTION t(clock text) RETURNS timestamptz RETURN ('2024-05-06 ' || clock)::timestamptz;
CREATE PROCEDURE start() LANGUAGE sql AS $$
    TRUNCATE td_traffic, td_od_time, td_rank, td_zone_shape, td_break, td_od_line, td_approach;
    CALL pg_temp.reset_town();
    UPDATE td_scenario SET policy = 'nearest';
    INSERT INTO td_fleet (taxi_id, zone_id, free_at) VALUES ('a', 1, t('07:00'));
$$;
CREATE FUNCTION ride(id text, origin int, destination int, clock text) RETURNS text RETURN (
    SELECT concat_ws(' ', taxi_id, to_char(pickup_at, 'HH24:MI'), to_char(dropoff_at, 'HH24:MI'))
    FROM td_dispatch(td_request(origin, destination, t(clock), id)));
CREATE FUNCTION taxi() RETURNS text RETURN (
    SELECT zone_id || to_char(free_at, ' HH24:MI') FROM td_fleet WHERE taxi_id = 'a');

CREATE FUNCTION survives(tab text, bad_row text) RETURNS SETOF text LANGUAGE plpgsql AS $$
BEGIN
    CALL start();
    EXECUTE format('INSERT INTO %I %s', tab, bad_row);
    RETURN NEXT is((SELECT pickup_at FROM td_simulate(
        requests => $q$SELECT 1 AS origin, 2 AS destination, t('08:00') AS requested_at$q$)), t('08:02'),
        format('a simulation runs with %s %s', tab, bad_row));
    RETURN NEXT is(ride('1', 1, 2, '08:00'), 'a 08:02 08:12', '... a call is served');
    RETURN NEXT lives_ok($q$SELECT td_tick(t('08:01'), 'auto(reposition=on,reassign=on)')$q$, '... a tick runs');
    RETURN NEXT is(ARRAY(SELECT table_name FROM td_check() WHERE problem ~ '^unknown_'), ARRAY[tab],
        '... and td_check names the table');
END
$$;
SELECT survives(tab, bad_row) FROM (VALUES
    ('td_fleet', $$VALUES ('x', 99)$$),
    ('td_traffic', $$VALUES (99, NULL, '(,)', 0.5)$$),
    ('td_traffic', $$VALUES (1, 99, '(,)', 0.5)$$),
    ('td_demand', '(origin, destination) VALUES (99, 1)'),
    ('td_od', 'VALUES (1, 99, 5)'),
    ('td_od_time', $$VALUES (99, 2, 'all', '00:00', '1 minute')$$),
    ('td_rank', 'VALUES (99)'),
    ('td_zone_shape', $$VALUES (99, '{"type": "Polygon", "coordinates": [[[1, 1], [2, 1], [2, 2], [1, 1]]]}')$$),
    ('td_break', $$VALUES ('x', '(,)')$$),
    ('td_trip', $$(request_id, status, origin, destination, requested_at) VALUES ('x', 'queued', 1, 99, t('07:00'))$$)
) AS bad (tab, bad_row);

CALL start();
INSERT INTO td_od_line VALUES (1, 99, 5);
INSERT INTO td_approach VALUES (99, 5);
UPDATE td_od SET profile = 'ring' WHERE (origin, destination) = (3, 1);
SELECT is(td_travel_time(3, 1), NULL, 'a pair with an unknown profile has no way');
SELECT is(ride('1', 1, 2, '08:00'), 'a 08:02 08:12', 'and the others serve');
INSERT INTO td_fleet (taxi_id, zone_id) VALUES ('x', 99);
SELECT is(ride('2', 1, 1, '08:00'), 'a 08:22 08:24', 'a taxi in an unknown zone gets no job');
UPDATE td_fleet SET zone_id = 1 WHERE taxi_id = 'x';
SELECT is(ride('3', 1, 1, '08:00'), 'x 08:02 08:04', 'until it is corrected');
UPDATE td_fleet SET zone_id = 99 WHERE taxi_id = 'x';
SELECT lives_ok($$SELECT td_tick(t('08:01'), 'auto(reassign=on)')$$, 'a tick runs if such a taxi has a job');
SELECT is(status, 'completed', 'which it can finish') FROM td_complete('3', t('08:05'));

CALL start();
INSERT INTO td_fleet (taxi_id, zone_id) VALUES ('b', 2);
SELECT ride('1', 1, 3, '08:00'), ride('2', 2, 1, '08:00') \gset
DELETE FROM td_zone WHERE zone_id = 3;
SELECT lives_ok($$SELECT td_tick(t('08:01'), 'auto(reassign=on)')$$, 'a tick runs when the zone of an open trip is gone');
SELECT is(status, 'completed', 'other trips go on') FROM td_complete('2', t('08:12'));
SELECT throws_ok($$SELECT td_complete('1', t('08:22'))$$, '23503', NULL, 'a report on that trip says what is wrong');
DELETE FROM td_trip WHERE request_id = '1';
SELECT is(taxi(), '1 07:00', 'and deleting it brings its taxi back');

-- a drives 1 to 2 until 08:12, 2 to 3 until 08:24, and 3 to 2 until 08:36.
CREATE PROCEDURE three_jobs() LANGUAGE sql AS $$
    CALL start();
    SELECT ride('1', 1, 2, '08:00'), ride('2', 2, 3, '08:00'), ride('3', 3, 2, '08:00');
$$;
CALL three_jobs();
DELETE FROM td_trip WHERE request_id = '3';
SELECT is(taxi(), '3 08:24', 'deleting the last job frees the taxi after the one before');
CALL three_jobs();
DELETE FROM td_trip WHERE request_id = '2';
SELECT td_tick(t('08:01')) \gset
SELECT is(taxi(), '2 08:32', 'after one in the middle, a tick brings the next forward');
CALL three_jobs();
DELETE FROM td_trip;
SELECT is(taxi(), '1 07:00', 'deleting them all puts the taxi back');
CALL three_jobs();
TRUNCATE td_trip;
SELECT is(taxi(), '1 07:00', 'as does TRUNCATE');
CALL three_jobs();
SELECT td_pickup('1', t('08:03')) \gset
DELETE FROM td_trip;
SELECT is(taxi(), '1 08:03', 'a taxi with a rider is left at the pickup');
CALL three_jobs();
UPDATE td_fleet SET zone_id = 1, free_at = t('09:00');
DELETE FROM td_trip;
SELECT is(taxi(), '1 09:00', 'a taxi that was put elsewhere stays there');
CALL three_jobs();
INSERT INTO td_fleet (taxi_id, zone_id) VALUES ('b', 1);
SELECT ride('4', 1, 1, '12:00') \gset
DELETE FROM td_trip WHERE dropoff_at < t('11:00');
SELECT is(taxi(), '2 08:36', 'pruning trips that are over but were never reported moves no taxi');

CALL three_jobs();
CREATE ROLE regress_pruner;
GRANT DELETE ON td_trip TO regress_pruner;
SET ROLE regress_pruner;
DELETE FROM td_trip;
RESET ROLE;
SELECT is(taxi(), '1 07:00', 'the right to delete trips is enough');

\ir ../include/end.sql
