-- td_od_time and td_traffic, with times worked out by hand.
\ir ../include/begin.sql
CALL pg_temp.reset_town();

-- 2024-01-01 is a Monday.
CREATE FUNCTION drive(origin bigint, destination bigint, at text) RETURNS interval
RETURN td_travel_time(origin, destination, ('2024-01-' || at)::timestamptz);

INSERT INTO td_od_time (origin, destination, days, time_of_day, travel_time) VALUES
    (1, 2, 'all', '06:00', '20 min'), (1, 2, 'all', '08:00', '40 min'), (1, 2, 'all', '18:00', '32 min'),
    (1, 2, 'sat', '00:00', '5 min 0.000001 s');
SELECT is(drive(1, 2, '01 07:00'), '30 min', 'linear between rows, in place of the distance');
SELECT is(drive(1, 2, '01 00:00'), '26 min', 'the night is interpolated');
SELECT is(drive(1, 2, '06 07:00'), '5 min 0.000001 s', 'the most specific day applies, to the microsecond');
SELECT is(drive(2, 1, '01 07:00'), '10 min', 'the way back keeps its distance');
SELECT is(drive(1, 2, '05 23:50'), '15 min 0.000001 s', 'late on Friday it is quicker to wait for Saturday');

INSERT INTO td_od_time (origin, destination, time_of_day, travel_time) VALUES
    (2, 3, '08:00', '10 min'), (2, 3, '09:00', '70 min'), (2, 3, '09:10', '10 min');
SELECT is(drive(2, 3, '01 09:00'), '20 min', 'no trip takes longer than leaving later');
SELECT is(drive(2, 3, '01 08:20'), '30 min', 'earlier trips are as given');
SELECT bag_eq($$SELECT detail FROM td_check() WHERE problem = 'overtaken'$$, ARRAY[
    'From 2 to 3, leaving after the row for all 09:00:00 arrives earlier.',
    'From 1 to 2, leaving after the row for all 18:00:00 arrives earlier.'], 'td_check lists those rows');
DELETE FROM td_od_time WHERE origin = 1;

INSERT INTO td_traffic (origin, destination, during, speed_factor)
VALUES (1, 3, '[2024-01-01 12:00, 2024-01-01 13:00)', 0.5);
SELECT is(drive(1, 3, '01 11:40'), '20 min', 'a trip that ends as the incident starts is spared');
SELECT is(drive(1, 3, '01 11:50'), '30 min', 'one that runs into it slows from then on');
SELECT is(drive(1, 3, '01 12:50'), '25 min', 'and speeds up when it ends');
SELECT is(drive(3, 1, '01 12:00'), '20 min', 'the other direction is clear');

INSERT INTO td_traffic (origin, destination, during, speed_factor) VALUES
    (NULL, NULL, '[2024-01-01 12:00, infinity)', 0.8), (NULL, 3, '[2024-01-01 12:10, 2024-01-01 12:30)', 0.25),
    (3, NULL, '(,)', 2), (NULL, NULL, 'empty', 0.01);
SELECT is(drive(1, 3, '01 12:00'), '50 min', 'the lowest factor counts: 5 km, 5 km and 10 km');
SELECT is(drive(2, 3, '01 12:26'), '15 min 15 s', 'on measured times too: one minute''s way, then nine');
SELECT is(drive(3, 1, '01 08:00'), '10 min', 'a factor above one is faster');

TRUNCATE td_traffic;
INSERT INTO td_fleet (taxi_id, zone_id) VALUES ('near', 2), ('far', 3);
INSERT INTO td_traffic VALUES (2, 1, '[2024-01-01 12:00, 2024-01-01 13:00)', 0.25);
SELECT is(pg_temp.rows_of($$
    SELECT taxi_id FROM unnest('{11:00,12:00,13:00}'::time[]) AS at,
        td_candidates(td_request(1, 1, date '2024-01-01' + at)) WHERE rank = 1 ORDER BY at$$),
    '(near) (far) (near)', 'an incident changes the taxi until it ends');

DELETE FROM td_fleet WHERE taxi_id = 'far';
SELECT FROM td_dispatch(td_request(1, 3, '2024-01-02 08:00', 'a')), td_dispatch(td_request(3, 3, '2024-01-02 08:01', 'b')) AS b \gset
INSERT INTO td_traffic VALUES (NULL, NULL, '[2024-01-02 08:05, 2024-01-02 08:25)', 0.5);
SELECT is(pg_temp.rows_of($$SELECT request_id, pickup_at::time, dropoff_at::time FROM td_tick('2024-01-02 08:06')$$),
    '(a,08:15:00,08:40:00) (b,08:42:00,08:44:00)', 'a tick refreshes a job under way, and the next');
SELECT is(free_at::time, '08:44', 'and the taxi') FROM td_fleet;
SELECT is_empty($$SELECT * FROM td_tick('2024-01-02 08:07')$$, 'once');

CREATE FUNCTION model_scans() RETURNS bigint
RETURN (SELECT seq_scan + idx_scan FROM pg_stat_xact_user_tables WHERE relname = 'td_od');
SELECT model_scans() AS scans \gset
UPDATE td_traffic SET speed_factor = 0.1;
SELECT is(drive(1, 1, '02 08:05'), '20 min', 'an update is seen at once');
SELECT is(model_scans(), :scans::bigint, 'without the model being read again');
SAVEPOINT incident;
DELETE FROM td_traffic;
SELECT drive(1, 1, '02 08:05') AS cleared \gset
ROLLBACK TO incident;
SELECT is(ARRAY[:'cleared', drive(1, 1, '02 08:05')], '{2 min,20 min}', 'and so is its rollback');

SELECT pg_temp.fails_twice(format('INSERT INTO td_traffic (speed_factor) VALUES (%L)', factor), '23514', 'factor ' || factor)
FROM unnest('{0,-1,NaN,Infinity}'::text[]) AS factor;
SELECT pg_temp.fails_twice($$INSERT INTO td_od_time VALUES (1, 1, 'all', '00:00', '-1 s')$$, '23514', 'a negative time');
INSERT INTO td_traffic (origin, speed_factor) VALUES (9, 1);
SELECT lives_ok('SELECT td_travel_time(1, 1)', 'traffic in an unknown zone is left out');
SELECT is(table_name, 'td_traffic', 'which td_check finds') FROM td_check() WHERE severity = 'error';

\ir ../include/end.sql
