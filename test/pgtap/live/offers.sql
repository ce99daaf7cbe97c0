-- Offers, silent taxis and riders who give up. A drive takes 2 minutes in a zone, and 10 to the next.
\ir ../include/begin.sql
\ir ../include/story.sql

CREATE FUNCTION answer(id text) RETURNS text LANGUAGE sql AS $$
    SELECT concat_ws(' ', to_char(answer_by, 'HH24:MI'), declined_by) FROM td_trip WHERE request_id = id
$$;
CREATE PROCEDURE three_taxis(timeout interval) LANGUAGE sql AS $$
    CALL pg_temp.reset_town();
    UPDATE td_scenario SET offer_timeout = timeout;
    INSERT INTO td_fleet VALUES ('a', 1), ('b', 2), ('c', 3);
$$;

CALL three_taxis('2 minutes');
SELECT is(ask('A', 1, 2, '08:00') || ', ' || answer('A'), 'A assigned a 1 08:00 08:02 08:12, 08:02', 'a job starts as an offer');
SELECT is(report('A', 'a', 'declined', '08:01') || ', ' || answer('A') || ', ' || fleet(),
    'A assigned b 2 08:01 08:11 08:21, 08:03 {a}, a 1, b 2 08:21, c 3', 'a decline passes it on at once');
SELECT row_versions() AS before \gset
SELECT is(report('A', 'a', 'declined', '08:02'), 'A assigned b 2 08:01 08:11 08:21', 'a repeat gives the trip as it stands');
SELECT is(tick('08:02') || row_versions(), :'before', 'and nothing is written before the time is up');
SELECT is(tick('08:03') || ', ' || answer('A'), 'A assigned c 3 08:03 08:23 08:33, 08:05 {a,b}', 'then a tick passes it on');
SELECT throws_ok($$SELECT report('A', 'b', 'accepted', '08:03')$$, '55000', 'taxi "b" cannot accept request "A": taxi "c" has it');
SELECT is(report('A', 'c', 'declined', '08:04') || ', ' || fleet(), 'A rejected declined, a 1, b 2, c 3', 'all have refused');
SELECT is(report('A', 'c', 'declined', '08:05'), 'A rejected declined', 'the last may repeat it too');
SELECT throws_ok($$SELECT report('A', 'c', 'accepted', '08:05')$$, '55000',
    'taxi "c" cannot accept request "A": it is rejected, and no taxi has it');

CALL three_taxis('2 minutes');
SELECT ask('A', 1, 2, '08:00') \gset
SELECT is(report('A', 'a', 'accepted', '08:01') || answer('A'), 'A assigned a 1 08:01 08:03 08:13', 'a driver sets off on accepting');
SELECT is(tick('08:02'), '', 'and keeps the job');
SELECT is(report('A', 'a', 'declined', '08:03') || ', ' || fleet(), 'A assigned b 2 08:03 08:13 08:23, a 1 08:03, b 2 08:23, c 3',
    'but may give it up on the way');
SELECT is(pickup('A', '08:04') || answer('A'), 'A picked_up b 2 08:03 08:04 08:14{a}', 'td_pickup answers an offer too');

CALL three_taxis('2 minutes');
SELECT ask('A', 1, 2, '08:00') \gset
SELECT is(tick('09:00'), 'A assigned b 2 09:00 09:10 09:20', 'an offer lapses, however long ago the ride should have ended');
SELECT is(cancel('A', '09:11') || ', ' || fleet(), 'A cancelled b, a 1, b 2, c 3', 'nobody has left for an offer, so there is no no-show');

CALL three_taxis('2 minutes');
SELECT ask('A', 1, 2, '08:00'), report('A', 'a', 'arrived', '08:00') \gset
UPDATE td_fleet SET on_duty = false WHERE taxi_id = 'a';
SELECT is((taxi_id, answer_by, accepted_at, arrived_at)::text, ('b', t('08:02'), NULL, NULL)::text,
    'a job that its taxi gives up is a new offer') FROM td_trip;

CALL three_jobs();
INSERT INTO td_fleet VALUES ('b', 3);
SELECT is(report('B', 'a', 'declined', '08:01') || ', ' || trips('C') || ', ' || answer('B'),
    'B assigned b 3 08:01 08:03 08:13, C assigned a 2 08:12 08:14 08:24, {a}', 'without offers a decline works too, and later jobs move up');

-- The only van is needed at 08:30, and a plain ride would keep it until 08:31.
CALL three_taxis(NULL);
UPDATE td_fleet SET seats = 8 WHERE taxi_id = 'b';
SELECT ask('V', 2, 1, '07:00', '08:30', seats => 8), ask('A', 1, 3, '08:00') \gset
SELECT is(report('A', 'a', 'declined', '08:01'), 'A assigned c 3 08:01 08:21 08:41', 'a declined job spares the taxi that a booking needs');

-- Silence. 0.01 degrees of longitude is a minute.
CREATE FUNCTION ping(taxi text, lon float8, at time) RETURNS bigint
LANGUAGE sql AS $$ SELECT count(*) FROM td_ping(taxi, lon, 0, t(at)) $$;
CREATE PROCEDURE two_pingers() LANGUAGE sql AS $$
    CALL town_with_points();
    UPDATE td_scenario SET ping_timeout = '5 minutes';
    INSERT INTO td_fleet (taxi_id, lon, lat) VALUES ('a', 0.01, 0), ('b', 0.09, 0), ('mute', 0.03, 0);
    SELECT ping('a', 0.01, '08:00'), ping('b', 0.09, '08:00');
$$;

CALL two_pingers();
SELECT is(ride('A', 0.03, 0.13, '08:00'), 'A assigned a 1 08:00 08:02 08:12', 'a taxi that has never pinged gets no job');
SELECT ping('b', 0.09, '08:05') \gset
SELECT is(tick('08:05'), '', 'a taxi is not silent until the time-out has passed');
SELECT is(tick('08:06') || answer('A'), 'A assigned b 2 08:06 08:12 08:22', 'then it loses the job, which is no refusal');
SELECT is(ride('B', 0.02, 0.03, '08:07'), 'B assigned b 2 08:22 08:33 08:34', 'and gets no other');
SELECT ping('a', 0.01, '08:08') \gset
SELECT is(ride('C', 0.02, 0.03, '08:08'), 'C assigned a 1 08:08 08:09 08:10', 'until its next ping');

CALL two_pingers();
SELECT ride('A', 0.03, 0.13, '08:00'), ping('b', 0.09, '09:00') \gset
SELECT is(tick('09:00'), 'A assigned b 2 09:00 09:06 09:16', 'a job is lost even after its planned end');
SELECT report('A', 'b', 'picked_up', '09:06'), tick('09:15') \gset
SELECT is(trips(), 'A picked_up b 2 09:00 09:06 09:16', 'a rider on board stays there');

CALL two_pingers();
SELECT ride('A', 0.03, 0.13, '08:00'), ping('a', 0.06, '08:05'), ping('b', 0.09, '09:00'), tick('09:00') \gset
SELECT is(trips(), 'A assigned a 1 08:00 08:02 08:12', 'a ride that pings showed under way went as planned');

CALL two_pingers();
UPDATE td_fleet SET lon = 0.02 WHERE taxi_id = 'a';
SELECT is(ride('A', 0.03, 0.13, '08:01'), 'A assigned a 1 08:01 08:02 08:12', 'a taxi that is moved by hand has still been heard');

-- Riders who give up.
CALL three_taxis(NULL);
UPDATE td_scenario SET give_up_after = '10 minutes';
SELECT ask('A', 1, 2, '08:00') \gset
UPDATE td_fleet SET on_duty = false;
UPDATE td_fleet SET on_duty = true;
SELECT is(tick('08:11'), 'A rejected expired', 'a tick sends no taxi to a rider who has given up');
SELECT ask('B', 1, 2, '09:00') \gset
SELECT is(report('B', 'a', 'declined', '09:11'), 'B rejected expired', 'nor does a decline');
CALL pg_temp.reset_town();
UPDATE td_scenario SET give_up_after = '10 minutes', policy = 'nearest_idle';
INSERT INTO td_fleet VALUES ('a', 1);
SELECT ask('A', 1, 2, '08:00'), ask('B', 2, 1, '08:01'), ask('C', 3, 2, '08:05'), complete('A', '08:12') \gset
SELECT is(trips('B|C'), 'B rejected expired, C assigned a 2 08:12 08:22 08:32', 'nor a taxi that becomes free');

\ir ../include/end.sql
