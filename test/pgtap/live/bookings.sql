-- Bookings and td_tick, where the simulator does not go: odd ticks and a changing fleet.
\ir ../include/begin.sql
\ir ../include/story.sql

-- The taxi needs 10 minutes, and aims to be 5 early.
CREATE PROCEDURE booked_for_nine() LANGUAGE sql AS $$
    CALL pg_temp.reset_town();
    INSERT INTO td_fleet VALUES ('a', 1);
    SELECT ask('A', 2, 3, '08:00', '09:00');
$$;

CALL booked_for_nine();
SELECT row_versions() AS before \gset
SELECT is(ticks('08:00', '08:44') || trips() || ', ' || fleet(), 'A queued, a 1', 'a booking blocks no taxi');
SELECT is(row_versions(), :'before', 'and idle ticks write nothing');
SELECT is(tick('08:45'), 'A assigned a 1 08:45 09:00 09:10', 'the last tick that is early enough assigns it');
SELECT row_versions() AS before \gset
SELECT is(tick('08:45') || tick('08:30') || ticks('08:46', '09:15'), '', 'repeated, stale and later ticks do nothing');
SELECT is(row_versions(), :'before', 'and write nothing');
SELECT is(pickup('A', '08:56'), 'A picked_up a 1 08:45 08:56 09:06', 'a rider may board early');
SELECT is(actual_wait, '0', 'which is no negative wait') FROM td_trip_wait;

CALL booked_for_nine();
SELECT is(tick('08:49'), 'A assigned a 1 08:49 09:00 09:10', 'the margin makes up for a few missed ticks');
CALL booked_for_nine();
SELECT is(tick('11:00'), 'A assigned a 1 11:00 11:10 11:20', 'after many the booking is late, but served');
CALL booked_for_nine();
UPDATE td_scenario SET max_wait = '30 min';
SELECT is(tick('09:21'), 'A assigned a 1 09:21 09:31 09:41', 'missed ticks do not count toward max_wait');
CALL booked_for_nine();
UPDATE td_scenario SET max_wait = '30 min';
UPDATE td_fleet SET free_at = '2024-01-01 09:25';
SELECT is(tick('09:00'), 'A rejected max_wait', 'a busy fleet does');

CALL booked_for_nine();
SELECT is(ask('B', 1, 3, '08:30') || ', ' || ticks('08:30', '09:00'),
    'B assigned a 1 08:30 08:32 08:52, 08:30: A assigned a 3 08:52 09:02 09:12',
    'a booking claims its taxi as soon as another ride leaves no slack');
SELECT is(complete('B', '08:40') || ', ' || trips('A'),
    'B completed a 1 08:30 08:32 08:40, A assigned a 3 08:40 09:00 09:10',
    'and is not brought forward past its time');

CALL booked_for_nine();
UPDATE td_fleet SET on_duty = false;
SELECT is(ask('B', 1, 2, '08:00', '10:00'), 'B queued', 'a booking is taken with nobody on duty');
SELECT is(ticks('08:40', '09:05'), '09:00: A rejected no_taxi', 'and rejected only when its time has come');
UPDATE td_fleet SET on_duty = true;
SELECT is(ticks('09:50', '10:00'), '09:53: B assigned a 1 09:53 10:00 10:10', 'so a driver can turn up');

CALL booked_for_nine();
INSERT INTO td_fleet VALUES ('b', 3);
SELECT tick('08:45') \gset
DELETE FROM td_fleet WHERE taxi_id = 'a';
SELECT is(tick('08:46'), 'A assigned b 3 08:46 09:00 09:10', 'a booking that loses its taxi gets another');

CALL booked_for_nine();
INSERT INTO td_zone VALUES (4);
SELECT is(concat_ws(', ', ask('B', 1, 2, '08:00', '12:00', 5), ask('C', 1, 2, '08:00', '12:00', 1, '{ramp}'),
        ask('D', 1, 4, '08:00', '12:00')),
    'B rejected seats, C rejected needs, D rejected no_route', 'a hopeless booking is rejected at once');
SELECT is(ask('E', 2, 1, '08:45', '09:00'), 'E assigned a 1 08:45 09:00 09:10', 'a close one is assigned at once');

CALL pg_temp.reset_town();
INSERT INTO td_fleet VALUES ('a', 1);
SELECT FROM td_dispatch(td_request(2, 3, t('08:00'), 'A', '2025-01-01 09:00')) \gset
SELECT is(pg_temp.rows_of($$
    SELECT depart_at FROM td_simulate(requests => $q$SELECT * FROM td_request(2, 3, t('08:00'), 'A', '2025-01-01 09:00')$q$)
    UNION ALL SELECT d.depart_at
    FROM unnest('{2024-06-01, 2025-01-01 08:44, 2025-01-01 08:45}'::timestamptz[]) AS at, td_tick(at) AS d
$$), '("2025-01-01 08:45:00+00") ("2025-01-01 08:45:00+00")', 'a booking a year ahead, simulated and live');

SELECT pg_temp.fails_twice('SELECT ' || call, code, call) FROM (VALUES
    ('td_tick(NULL)', '22004'),
    ($$td_tick('-infinity')$$, '22008'),
    ($$td_tick(policy => 'psychic')$$, '22023'),
    ($$td_tick(scenario => 'nowhere')$$, '42704'),
    ($$td_dispatch((1, 2, now(), 'X', 'infinity', 1, '{}'))$$, '22008'),
    ($$td_dispatch((1, 2, now(), 'X', NULL, 0, '{}'))$$, '22023'),
    ($$td_dispatch((1, 2, now(), 'X', NULL, 1, '{NULL}'))$$, '22004')
) AS cases (call, code);

\ir ../include/end.sql
