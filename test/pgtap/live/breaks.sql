-- Breaks and finish_within_shift, live and simulated.
\ir ../include/begin.sql
\ir ../include/live.sql

CREATE FUNCTION t(clock text) RETURNS timestamptz RETURN ('2024-05-06 ' || clock)::timestamptz;
CREATE PROCEDURE start() LANGUAGE sql AS $$
    CALL pg_temp.reset_town();
    UPDATE td_scenario SET policy = 'nearest';
    INSERT INTO td_fleet (taxi_id, zone_id) VALUES ('a', 1), ('b', 3);
$$;
CREATE FUNCTION ride(id text, origin int, destination int, clock text) RETURNS text RETURN (
    SELECT concat_ws(' ', status, taxi_id, to_char(pickup_at, 'HH24:MI'))
    FROM td_dispatch(td_request(origin, destination, t(clock), id)));
CREATE FUNCTION trips() RETURNS text RETURN (
    SELECT string_agg(concat_ws(' ', request_id, taxi_id, to_char(pickup_at, 'HH24:MI')), ', ' ORDER BY request_id)
    FROM td_trip);

CALL start();
INSERT INTO td_break VALUES ('a', tstzrange(t('08:12'), t('08:20')));
SELECT is(ride('1', 1, 2, '08:00'), 'assigned a 08:02', 'a ride may end as a break begins');
SELECT is(ride('2', 1, 1, '08:01'), 'assigned b 08:21', 'the next goes to another taxi, as a would come at 08:30');
SELECT is(ride('3', 2, 2, '08:02'), 'assigned a 08:22', 'or is begun after the break');

CALL start();
SELECT is_empty('TABLE td_break', 'breaks go with their taxis');
INSERT INTO td_break VALUES ('a', tstzrange(t('08:11'), t('08:15'))), ('a', tstzrange(t('08:14'), t('08:16'))),
    ('a', 'empty');
SELECT is(ride('1', 1, 2, '08:00'), 'assigned a 08:18', 'a ride that would run into breaks waits for the last to end');

CALL start();
INSERT INTO td_break VALUES ('a', tstzrange(t('07:00'), NULL));
SELECT is(ride('1', 1, 2, '08:00'), 'assigned b 08:20', 'a break without an end keeps a taxi out');
UPDATE td_fleet SET taxi_id = 'c' WHERE taxi_id = 'a';
SELECT is(taxi_id, 'c', 'it follows a new id') FROM td_break;
UPDATE td_fleet SET on_duty = false WHERE taxi_id = 'b';
SELECT is(ride('2', 1, 2, '08:01'), 'rejected', 'nobody is promised that taxi');
UPDATE td_break SET during = tstzrange(lower(during), t('08:02'));
SELECT is(ride('3', 1, 1, '08:02'), 'assigned c 08:04', 'until the break is ended');
TRUNCATE td_fleet;
SELECT is_empty('TABLE td_break', 'TRUNCATE of the fleet takes the breaks too');

CALL start();
SELECT ride('1', 1, 1, '08:00'), ride('2', 1, 2, '08:01') \gset
SELECT is(trips(), '1 a 08:02, 2 a 08:06', 'a has two jobs');
INSERT INTO td_break VALUES ('a', tstzrange(t('08:16'), t('08:20')));
SELECT is(trips(), '1 a 08:02, 2 a 08:06', 'a break after them changes nothing');
UPDATE td_trip SET accepted_at = t('08:01');
INSERT INTO td_break VALUES ('a', tstzrange(t('08:01'), t('09:00')));
SELECT is(trips(), '1 a 08:02, 2 b 08:21', 'a new break hands on the job that has not been begun');
SELECT is(pg_temp.rows_of('SELECT request_id FROM td_trip WHERE accepted_at IS NOT NULL'), '(1)',
    'which its new driver has not accepted');
SELECT is((zone_id, free_at), (1::bigint, t('08:04')), 'and frees the taxi') FROM td_fleet WHERE taxi_id = 'a';

CALL start();
SELECT ride('1', 1, 2, '08:00') \gset
UPDATE td_fleet SET shift_end = t('08:11') WHERE taxi_id = 'a';
SELECT is(trips(), '1 a 08:02', 'by default only the pickup must be within the shift');
UPDATE td_scenario SET finish_within_shift = true;
UPDATE td_fleet SET shift_end = t('08:12') WHERE taxi_id = 'a';
SELECT is(trips(), '1 a 08:02', 'under finish_within_shift a ride may end with the shift');
UPDATE td_fleet SET shift_end = t('08:11') WHERE taxi_id = 'a';
SELECT is(trips(), '1 b 08:20', 'but is handed on when the shift is cut shorter');
SELECT is(ride('2', 1, 2, '08:00'), 'assigned b 08:40', 'and a new one is not given to that taxi');

CALL start();
SELECT ride('1', 1, 2, '08:00') \gset
UPDATE td_trip SET pinned_to = 'a', declined_by = '{b}';
UPDATE td_fleet SET taxi_id = taxi_id || '2';
SELECT is(concat_ws(' ', taxi_id, pinned_to, declined_by), 'a2 a2 {b2}', 'pins and refusals follow a new id') FROM td_trip;
UPDATE td_trip SET declined_by = NULL;
UPDATE td_fleet SET on_duty = false WHERE taxi_id = 'a2';
SELECT is(concat_ws(' ', status, taxi_id, pinned_to), 'assigned b2', 'a pinned rider gets another taxi when theirs goes home')
FROM td_trip;
UPDATE td_fleet SET on_duty = true;
UPDATE td_trip SET pinned_to = 'b2';
DELETE FROM td_fleet WHERE taxi_id = 'b2';
SELECT is(concat_ws(' ', status, taxi_id, pinned_to), 'assigned a2', 'or is deleted') FROM td_trip;

CALL start();
UPDATE td_scenario SET finish_within_shift = true;
UPDATE td_fleet SET shift_end = t('08:30') WHERE taxi_id = 'b';
INSERT INTO td_break VALUES ('a', tstzrange(t('08:15'), t('08:45')));
\set requests 'SELECT * FROM (VALUES (''1'', 1, 2, t(''08:00'')), (''2'', 3, 1, t(''08:10''))) AS r (request_id, origin, destination, requested_at)'
SELECT is(pg_temp.rows_of(format($$
    SELECT state, to_char(start_at, 'HH24:MI') FROM td_timeline(requests => %L) WHERE taxi_id = 'a' ORDER BY start_at
$$, :'requests')), '(to_pickup,08:00) (occupied,08:02) (idle,08:12) (off_duty,08:15) (to_pickup,08:45) (occupied,08:55)',
    'a timeline shows the break, and the ride that b could not finish by 08:30');
SELECT is_empty(format('SELECT * FROM live_against_simulated(%L, ''nearest'')', :'requests'), 'live calls do the same');
SELECT is(trips(), '1 a 08:02, 2 a 08:55', 'at the same times');

\ir ../include/end.sql
