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

\ir ../include/end.sql
