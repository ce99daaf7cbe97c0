-- A call leaves a queued booking the taxi that it needs, and refuse_uncovered.
\ir ../include/begin.sql
\ir ../include/story.sql
\ir ../include/desk.sql

-- Only the van, in zone 1, suits a booking there at 10:00. A call at 09:45 would take it away until 10:07.
CREATE FUNCTION call_before_booking(rule text, booking text, call text) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    CALL pg_temp.reset_town();
    UPDATE td_scenario SET policy = rule;
    INSERT INTO td_fleet (taxi_id, zone_id, seats, features) VALUES ('van', 1, 8, '{ramp}'), ('cab', 2, 4, '{}');
    PERFORM book('B', 1, 2, '09:00', $q$pickup_after => t('10:00'), $q$ || booking);
    PERFORM book('C', 1, 3, '09:45', call);
    PERFORM ticks('09:45', '10:00');
    RETURN (SELECT string_agg(concat_ws(' ', request_id, taxi_id, to_char(pickup_at, 'HH24:MI')), ', ' ORDER BY request_id)
        FROM td_trip);
END
$$;
SELECT is(call_before_booking(policy, booking, call), 'B van 10:00, C cab 09:55', concat_ws('; ', policy, booking, call))
FROM unnest('{auto, nearest, nearest_idle, value, lookahead, h1, rollout, batch, nearest(reassign=on)}'::text[]) AS policy,
    (VALUES ($$needs => '{ramp}'$$, NULL), ('seats => 7', NULL), ($$taxi_id => 'van'$$, NULL), ('seats => 7', 'priority => 1'))
    AS kind (booking, call);
SELECT is(call_before_booking('nearest', 'seats => 7', 'seats => 6'), 'B van 10:27, C van 09:47',
    'a call that no other taxi would do for gets the van');

CALL pg_temp.reset_town();
INSERT INTO td_fleet (taxi_id, zone_id, seats) VALUES ('van', 1, 8), ('cab', 2, 4);
SELECT ask('B', 1, 2, '09:00', '10:00', 7) \gset
SELECT is(ask('C', 1, 1, '09:45'), 'C assigned van 1 09:45 09:47 09:49', 'a ride that is over in time may have it');
INSERT INTO td_zone (zone_id) VALUES (4);
INSERT INTO td_od VALUES (4, 4, 1);
SELECT ask('X', 4, 4, '09:45', '11:00') \gset
DELETE FROM td_od WHERE origin = 4;
DELETE FROM td_zone WHERE zone_id = 4;
SELECT is(ask('D', 2, 2, '09:46'), 'D assigned cab 2 09:46 09:48 09:50', 'a booking in a zone that is gone stops no call');

CALL pg_temp.reset_town();
UPDATE td_scenario SET refuse_uncovered = true;
INSERT INTO td_fleet (taxi_id, zone_id, shift_end) VALUES ('a', 1, t('14:00'));
SELECT is(ask('A', 1, 2, '08:00', '10:00'), 'A queued', 'a booking that the shift covers is taken');
SELECT is(ask('B', 1, 2, '08:01', '10:19'), 'B rejected uncovered', 'one before the taxi can be back is not');
SELECT is(ask('C', 1, 2, '08:02', '10:20'), 'C queued', 'a minute later it is');
SELECT is(ask('D', 1, 2, '08:03', '09:45'), 'D rejected uncovered', 'nor one that would make an earlier promise late');
SELECT is(ask('E', 1, 2, '08:04', '14:00'), 'E rejected uncovered', 'nor one after the shift');
SELECT throws_like($$SELECT amend('C', '08:05', 'pickup_after => t(''10:10'')')$$, '%(uncovered)', 'nor such an amendment');
SELECT is(amend('C', '08:05', $$pickup_after => t('10:25')$$), 'C queued', 'a booking does not stand in its own way');

CALL pg_temp.reset_town();
INSERT INTO td_fleet (taxi_id, zone_id, seats) VALUES ('van', 1, 8), ('cab', 3, 4);
SELECT ask('plain', 1, 3, '08:00', '09:00'), ask('party', 1, 2, '08:00', '09:15', 7) \gset
SELECT is(ticks('08:01', '09:15'),
    '08:35: plain assigned cab 3 08:35 09:00 09:20, 09:08: party assigned van 1 09:08 09:15 09:25',
    'a booking that must leave the nearest taxi to another is timed by the one that it gets');

CALL pg_temp.reset_town();
UPDATE td_scenario SET refuse_uncovered = true;
INSERT INTO td_fleet (taxi_id, zone_id) VALUES ('a', 1);
INSERT INTO td_break (taxi_id, during) VALUES ('a', tstzrange(t('12:00'), t('12:30')));
SELECT is(ask('before', 1, 2, '08:00', '11:45'), 'before queued', 'a booking before a break waits');
SELECT is(ask('after', 2, 3, '08:00', '12:35'), 'after queued', 'and so does one just after it');
SELECT is(ask('call', 1, 1, '08:05'), 'call assigned a 1 08:05 08:07 08:09', 'so the morning is free for calls');
SELECT is(ticks('11:30', '12:35'),
    '11:38: before assigned a 1 11:38 11:45 11:55, 12:29: after assigned a 2 12:30 12:35 12:45', 'and both are kept');
INSERT INTO td_break (taxi_id, during) VALUES ('a', tstzrange(t('13:00'), NULL));
SELECT is(ask('late', 1, 2, '13:05'), 'late rejected no_taxi', 'a break without an end is like going off duty');

CALL pg_temp.reset_town();
UPDATE td_scenario SET refuse_uncovered = true, ping_timeout = '5 minutes';
INSERT INTO td_fleet (taxi_id, zone_id, shift_start) VALUES ('a', 1, t('18:00'));
SELECT is(ask('A', 1, 2, '08:00', '20:00'), 'A queued', 'the evening shift covers a booking before it has pinged');
SELECT is(ask('B', 1, 2, '18:01'), 'B rejected no_taxi', 'but is silent once it has begun');

\ir ../include/end.sql
