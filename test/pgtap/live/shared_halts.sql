-- A shared taxi that is at a halt, or overdue at one.
\ir ../include/begin.sql
\ir ../include/story.sql
\ir ../include/desk.sql
\ir ../include/shared.sql

CALL pg_temp.reset_town();
INSERT INTO td_fleet VALUES ('a', 1, t('07:00'));
SELECT share('A', 2, 3, '08:00'), share('B', 2, 3, '08:00'), report('A', 'a', 'arrived', '08:11') \gset
SELECT is(trips(), 'A assigned a 1 08:00 08:11 08:21, B assigned a 1 08:00 08:11 08:21',
    'an arrival leaves where and when the taxi set off, for all who board there');
SELECT pickup('A', '08:12'), pickup('B', '08:13') \gset
SELECT is(trips(), 'A picked_up a 1 08:00 08:12 08:23, B picked_up a 1 08:00 08:13 08:23', 'and so do late pickups');

-- Taxi a has set A down in zone 2 at 08:12, where B is yet to board or to alight.
CREATE FUNCTION at_halt(origin bigint, destination bigint, change text) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    CALL pg_temp.reset_town();
    INSERT INTO td_fleet VALUES ('a', 1, t('07:00'));
    PERFORM share('A', 1, 2, '08:00'), share('B', origin, destination, '08:00'), pickup('A', '08:02');
    PERFORM pickup('B', '08:02') WHERE origin = 1;
    PERFORM complete('A', '08:12');
    EXECUTE change;
    RETURN fleet();
END
$$;

SELECT is(at_halt(origin, destination, change), expected, what) FROM (VALUES
    (2, 3, 'UPDATE td_fleet SET on_duty = false', 'a 2 08:12 off', 'a taxi that goes off duty at a halt stays there'),
    (2, 3, $$UPDATE td_fleet SET shift_end = t('08:12')$$, 'a 2 08:12', 'as does one whose shift ends'),
    (2, 3, $$DELETE FROM td_trip WHERE request_id = 'B'$$, 'a 2 08:12', 'or whose last trip is deleted'),
    (1, 2, $$DELETE FROM td_trip WHERE request_id = 'B'$$, 'a 2 08:12', 'also with its rider aboard'),
    (2, 3, $$SELECT cancel('B', '08:13')$$, 'a 2 08:13', 'or is cancelled'),
    (2, 3, $$SELECT report('B', 'a', 'arrived', '08:14'); UPDATE td_fleet SET on_duty = false$$, 'a 2 08:14 off',
        'a reported arrival counts too'),
    (2, 3, $$UPDATE td_trip SET stages = '[1]'; UPDATE td_fleet SET on_duty = false$$, 'a 1 08:02 off',
        'damaged stages tell nothing, and stop nobody going home')
) AS cases (origin, destination, change, expected, what);

-- B was due out in zone 2 at 08:12. By 08:40 that is 28 minutes late, so it takes 14 more at least.
CREATE PROCEDURE overdue() LANGUAGE sql AS $$
    CALL nested_riders();
    SELECT pickup('A', '08:02'), pickup('B', '08:02');
$$;

CALL overdue();
SELECT tick('08:40') \gset
SELECT ask('P', 3, 2, '08:40') AS after_tick \gset
CALL overdue();
SELECT is(ask('P', 3, 2, '08:40'), :'after_tick', 'a private call behind an overdue tour needs no tick to allow for it');
SELECT cmp_ok(depart_at, '>=', t('09:04'), 'it waits for both riders to get out') FROM td_trip WHERE request_id = 'P';
SELECT share('C', 2, 3, '08:40'), tick('08:40') \gset
SELECT is(trips('P'), :'after_tick', 'and a shared caller does not take that delay for room ahead of it');
CALL overdue();
INSERT INTO td_fleet VALUES ('b', 2, t('07:00'));
SELECT is(ask('P', 3, 2, '08:40'), 'P assigned b 2 08:40 08:50 09:00', 'so a free taxi further off gets it');
CALL overdue();
UPDATE td_fleet SET free_at = t('08:45');
SELECT is(ask('P', 3, 2, '08:40'), 'P assigned a 3 08:45 08:47 08:57', 'an operator''s word overrules that');
CALL overdue();
SELECT share('C', 2, 3, '08:13') \gset
SELECT matches(stops(), '\+C .* -A ', 'a late tour still takes shared riders');

\ir ../include/end.sql
