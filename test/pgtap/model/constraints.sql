-- Seats, needs, shifts, max_wait, boarding and bookings: each story is told live and simulated.
\ir ../include/begin.sql
\ir ../include/story.sql
\ir ../include/live.sql

CREATE TABLE calls (
    request_id text, origin bigint, destination bigint, at time, booked time,
    seats integer DEFAULT 1, needs text[] DEFAULT '{}');
CREATE VIEW requests AS SELECT *, t(at) AS requested_at, t(booked) AS pickup_after FROM calls;

-- Taxi a starts in zone 1, with four seats.
CREATE FUNCTION story(what text, setup text, call_rows text, expected text) RETURNS SETOF text
LANGUAGE plpgsql AS $$
BEGIN
    CALL pg_temp.reset_town();
    DELETE FROM calls;
    INSERT INTO td_fleet VALUES ('a', 1);
    EXECUTE setup;
    EXECUTE 'INSERT INTO calls VALUES ' || call_rows;
    RETURN QUERY SELECT is(string_agg(brief(s), ', ' ORDER BY request_id), expected, what || ': simulated')
    FROM td_simulate('nearest', requests => 'TABLE requests') AS s;
    CALL feed_live('TABLE requests', 'nearest');
    RETURN NEXT is(trips(), expected, what || ': live');
END
$$;

SELECT story('a party of six is rejected and delays nobody', '',
    $$('A', 1, 3, '08:00', NULL, 6), ('B', 1, 2, '08:00', NULL, 4)$$,
    'A rejected seats, B assigned a 1 08:00 08:02 08:12');
SELECT story('a van comes from further away', $$INSERT INTO td_fleet (taxi_id, zone_id, seats) VALUES ('van', 3, 6)$$,
    $$('A', 1, 2, '08:00', NULL, 5)$$, 'A assigned van 3 08:00 08:20 08:30');
SELECT story('one taxi must have the seats and all the needs', $$
        INSERT INTO td_fleet (taxi_id, zone_id, seats, features)
        VALUES ('b', 2, 6, '{ramp}'), ('c', 3, 4, '{pet,ramp}')$$,
    $$('A', 1, 2, '08:00', NULL, 1, '{ramp,pet}'), ('B', 1, 2, '08:00', NULL, 6, '{pet}'),
        ('C', 1, 2, '08:00', NULL, 1, '{Ramp}')$$,
    'A assigned c 3 08:00 08:20 08:30, B rejected needs, C rejected needs');
SELECT story('a ride may end after the shift, but not begin', $$UPDATE td_fleet SET shift_end = t('08:03')$$,
    $$('A', 1, 3, '08:00'), ('B', 3, 1, '08:01')$$, 'A assigned a 1 08:00 08:02 08:22, B rejected shift');
SELECT story('nor begin as it ends', $$UPDATE td_fleet SET shift_end = t('08:02')$$,
    $$('A', 1, 3, '08:00')$$, 'A rejected shift');
SELECT story('a taxi that starts later takes a waiting call', $$
        UPDATE td_fleet SET shift_start = t('08:15'); INSERT INTO td_fleet VALUES ('b', 3)$$,
    $$('A', 1, 2, '08:00')$$, 'A assigned a 1 08:15 08:17 08:27');
SELECT story('max_wait counts the job before', $$UPDATE td_scenario SET max_wait = '13 min'$$,
    $$('A', 1, 2, '08:00'), ('B', 2, 1, '08:00'), ('C', 2, 1, '08:01')$$,
    'A assigned a 1 08:00 08:02 08:12, B rejected max_wait, C assigned a 2 08:12 08:14 08:24');
SELECT story('boarding and alighting lengthen the ride, not the wait',
    $$UPDATE td_scenario SET boarding_time = '3 min', alighting_time = '1 min', max_wait = '18 min'$$,
    $$('A', 1, 2, '08:00'), ('B', 2, 1, '08:00')$$,
    'A assigned a 1 08:00 08:02 08:16, B assigned a 2 08:16 08:18 08:32');
SELECT is(pickup('A', '08:04'), 'A picked_up a 1 08:00 08:04 08:18', 'a reported pickup counts them too');

SELECT story('one taxi, a booking in two hours and a short ride now', '',
    $$('A', 1, 3, '08:00', '10:00'), ('B', 1, 2, '08:01', NULL)$$,
    'A assigned a 2 09:45 10:00 10:20, B assigned a 1 08:01 08:03 08:13');
SELECT story('booked for 09:00, with the taxi there at 08:55', '',
    $$('A', 2, 3, '07:00', '09:00')$$, 'A assigned a 1 08:45 09:00 09:10');
SELECT is(pg_temp.rows_of('SELECT wait, promised_wait FROM td_trip JOIN td_trip_wait USING (request_id)'),
    '(00:00:00,00:00:00)', 'the wait is zero');
SELECT story('a late booking', '', $$('A', 3, 2, '08:55', '09:00')$$, 'A assigned a 1 08:55 09:15 09:25');
SELECT is(wait, '15 min', 'waits from the booked time') FROM td_trip;
SELECT story('a booked time in the past is a call for now', '',
    $$('A', 1, 2, '08:00', '07:00')$$, 'A assigned a 1 08:00 08:02 08:12');
SELECT is(wait, '2 min', 'and waits from the call') FROM td_trip;
SELECT story('other ticks and margins', $$UPDATE td_scenario SET tick_interval = '15 min', booking_margin = '0'$$,
    $$('A', 3, 2, '08:00', '09:00')$$, 'A assigned a 1 08:30 09:00 09:10');
SELECT story('a booking waits for a shift', $$UPDATE td_fleet SET shift_start = t('08:30')$$,
    $$('A', 1, 2, '08:00', '09:00')$$, 'A assigned a 1 08:53 09:00 09:10');
SELECT story('or comes after it', $$UPDATE td_fleet SET shift_end = t('08:59')$$,
    $$('A', 1, 2, '08:00', '09:00')$$, 'A rejected shift');

SELECT story('two bookings for the same time, and two taxis', $$INSERT INTO td_fleet VALUES ('b', 3)$$,
    $$('A', 1, 2, '08:00', '09:00'), ('B', 1, 2, '08:01', '09:00')$$,
    'A assigned a 1 08:53 09:00 09:10, B assigned b 3 08:35 09:00 09:10');
SELECT story('with one taxi, which they do not block meanwhile', '',
    $$('A', 1, 2, '07:00', '09:00'), ('B', 1, 2, '07:01', '09:00'), ('C', 1, 1, '08:00', NULL)$$,
    'A assigned a 1 08:53 09:00 09:10, B assigned a 2 09:10 09:20 09:30, C assigned a 1 08:00 08:02 08:04');
SELECT story('nor do bookings back to back', '',
    $$('A', 1, 2, '07:00', '09:00'), ('B', 2, 1, '07:01', '09:13'), ('C', 1, 1, '08:00', NULL)$$,
    'A assigned a 1 08:53 09:00 09:10, B assigned a 2 09:10 09:13 09:23, C assigned a 1 08:00 08:02 08:04');
SELECT story('the second is rejected if it would wait too long', $$UPDATE td_scenario SET max_wait = '19 min'$$,
    $$('A', 1, 2, '08:00', '09:00'), ('B', 1, 2, '08:01', '09:00')$$,
    'A assigned a 1 08:53 09:00 09:10, B rejected max_wait');

\ir ../include/end.sql
