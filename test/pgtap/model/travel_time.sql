-- td_travel_time against hand calculation.
\ir ../include/begin.sql

-- The drive from zone 1 to zone 2, with this distance and these (days, time, km/h) rows.
-- 2024-01-01 is a Monday.
CREATE FUNCTION drive(km float8, depart_at timestamptz, speeds text, clock text DEFAULT 'UTC')
RETURNS interval
LANGUAGE plpgsql AS $$
BEGIN
    CALL pg_temp.reset_town();
    UPDATE td_scenario SET time_zone = clock;
    UPDATE td_od SET distance_km = km WHERE (origin, destination) = (1, 2);
    DELETE FROM td_speed;
    EXECUTE 'INSERT INTO td_speed (days, time_of_day, speed_kmh) VALUES ' || speeds;
    RETURN td_travel_time(1, 2, depart_at);
END
$$;

\set steady '$$(''all'', ''09:00'', 70)$$'
SELECT is(drive(35, '2024-01-01 03:00', :steady), '30 min', 'one row is a constant speed');
SELECT is(drive(0, '2024-01-01 03:00', :steady), '0', 'no distance takes no time');
SELECT is(drive(1, '2024-01-01', :steady), '51.428571 s', '3600/70 s rounds down to a microsecond');
SELECT is(drive(2, '2024-01-01', :steady), '102.857143 s', '7200/70 s rounds up');
SELECT is(drive(35, '0001-01-01 12:00', :steady), '30 min', 'in the year 1');
SELECT is(drive(35, '9999-12-31 12:00', :steady), '30 min', 'in the year 9999');

-- Under a linear speed, distance is time by the mean of the speeds at the two ends.
\set peak '$$(''all'', ''06:00'', 40), (''all'', ''08:00'', 20), (''all'', ''10:00'', 40)$$'
SELECT is(drive(35, '2024-01-01 06:00', :peak), '1 hour', 'slowing from 40 to 30');
SELECT is(drive(25, '2024-01-01 08:00', :peak), '1 hour', 'speeding up from 20 to 30');
SELECT is(drive(22.5, '2024-01-01 07:30', :peak), '1 hour', 'through the peak: 25, 20, 25');
SELECT is(drive(200, '2024-01-01 05:00', :peak), '6 hours', 'over every row: 40 + 60 + 60 + 40');
-- 20 x + 5 x^2 = 5 has the root sqrt(5) - 2 hours.
SELECT is(drive(5, '2024-01-01 08:00', :peak), '849.844719 s', 'an irrational time');
-- A day covers 20 * 40 + 120 = 920 km.
SELECT is(drive(920 * 15 + 35, '2024-01-01 06:00', :peak), '361 hours', 'a ride of over two weeks');
SELECT is(drive(35, '1969-07-20 06:00', :peak), '1 hour', 'before 1970');
SELECT is(drive(35, '2024-01-01 00:15+00', :peak, 'Asia/Kathmandu'), '1 hour',
    'the profile follows the scenario''s clock');

SELECT is(drive(80, '2024-01-01 23:00', $$('all', '02:00', 60), ('all', '22:00', 20)$$), '2 hours',
    'across midnight the last row leads to the first: 30 to 50');
SELECT is(drive(80, '2024-01-01 22:00', $$('all', '00:00', 20), ('all', '22:00', 20),
    ('all', '24:00', 60)$$), '2 hours', 'a row at 24:00 ends the day: 20 to 60');
SELECT is(drive(100, '2024-01-01 22:00', $$('all', '00:00', 20), ('all', '22:00', 20),
    ('all', '24:00', 60)$$), '3 hours', 'and the next day starts from its own row');

\set week '$$(''all'', ''00:00'', 10), (''weekday'', ''12:00'', 30), (''wed'', ''05:00'', 20), (''sun'', ''00:00'', 60)$$'
SELECT is(drive(10, '2024-01-02 00:00', :week), '20 min', 'weekday overrides all');
SELECT is(drive(10, '2024-01-03 12:00', :week), '30 min', 'wed overrides weekday');
SELECT is(drive(10, '2024-01-06 12:00', :week), '60 min', 'all covers what is left');
SELECT is(drive(20, '2024-01-05 23:30', :week), '60 min', 'into the weekend: 15 + 5');
SELECT is(drive(60, '2024-01-07 23:30', :week), '90 min', 'across the end of the week: 30 + 30');

\set gaps '$$(''tue'', ''00:00'', 20), (''fri'', ''00:00'', 60)$$'
SELECT is(drive(10, '2024-01-04 12:00', :gaps), '30 min', 'Thursday borrows from Tuesday');
SELECT is(drive(10, '2024-01-01 12:00', :gaps), '10 min', 'Monday borrows from the Friday before');

\set night '$$(''all'', ''00:00'', 20), (''all'', ''01:00'', 20), (''all'', ''02:00'', 60), (''all'', ''03:00'', 30), (''all'', ''12:00'', 30)$$'
SELECT is(drive(70, '2023-03-12 01:00-05', :night, 'America/New_York'), '2 hours',
    'the skipped hour is not driven: 40 + 30');
SELECT is(drive(125, '2023-11-05 01:00-04', :night, 'America/New_York'), '3 hours',
    'the repeated hour is driven twice: 40 + 40 + 45');
SELECT is(drive(85, '2023-11-05 01:00-05', :night, 'America/New_York'), '2 hours',
    'setting off in its second pass: 40 + 45');
SELECT is(drive(70, '2123-03-14 01:00-05', :night, 'America/New_York'), '2 hours',
    'clocks still change a century on');
-- Lord Howe goes back from 02:00 to 01:30.
SELECT is(drive(65, '2024-04-07 01:00+11', :night, 'Australia/Lord_Howe'), '90 min',
    'a clock change of half an hour: 40 + 25');

SET TimeZone = 'America/New_York';
SELECT is(drive(35, '2024-01-01 06:00+00', :peak), '1 hour', 'the connection''s TimeZone is ignored');
SELECT is(t + drive(70 * 30, t, :steady), t + '30 hours',
    'a long ride is in hours, so adding it is right across the connection''s clock change')
FROM (VALUES (timestamptz '2023-03-11 12:00')) AS v (t);
SET TimeZone = 'UTC';

CALL pg_temp.reset_town();
INSERT INTO td_speed (profile, speed_kmh) VALUES ('lane', 15);
UPDATE td_od SET profile = 'lane' WHERE (origin, destination) = (2, 1);
DELETE FROM td_od WHERE (origin, destination) IN ((1, 3), (2, 2));
SELECT is(td_travel_time(1, 2), '10 min', 'each direction has its own profile: out');
SELECT is(td_travel_time(2, 1), '40 min', 'and back');
SELECT is(td_travel_time(1, 3), NULL, 'a missing pair is unreachable, though 1-2-3 exists');
SELECT is(td_travel_time(2, 2), NULL, 'so is a missing drive within a zone');

\ir ../include/end.sql
