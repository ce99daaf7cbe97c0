-- What a call believes of a taxi that is overdue, pinging or on a move. A ride that has lasted three times as
-- long as it should is expected to last four times as long.
\ir ../include/begin.sql
\ir ../include/story.sql

-- 'a 08:42 08:44': when each taxi would set off, and pick up.
CREATE FUNCTION offers(origin bigint, at time) RETURNS text LANGUAGE sql AS $$
    SELECT string_agg(concat_ws(' ', taxi_id, to_char(depart_at, 'HH24:MI'), to_char(pickup_at, 'HH24:MI')), ', ')
    FROM td_candidates(td_request(origin, 1, t(at)), 'nearest')
$$;

CREATE FUNCTION moves() RETURNS text LANGUAGE sql AS $$
    SELECT string_agg(concat_ws(' ', taxi_id, origin, destination, round(destination_lon::numeric, 4)::float8,
        to_char(depart_at, 'HH24:MI'), to_char(arrive_at, 'HH24:MI')), ', ' ORDER BY depart_at) FROM td_move
$$;

CREATE PROCEDURE one_ride() LANGUAGE sql AS $$
    CALL pg_temp.reset_town();
    INSERT INTO td_fleet VALUES ('a', 1), ('b', 3);
    SELECT ask('A', 1, 2, '08:00');
$$;

CREATE ROLE regress_td_viewer;
GRANT SELECT ON ALL TABLES IN SCHEMA public TO regress_td_viewer;
REVOKE SELECT ON td_trip, td_move FROM regress_td_viewer;
CREATE ROLE regress_td_caller IN ROLE regress_td_viewer;
GRANT UPDATE ON td_fleet TO regress_td_caller;
GRANT SELECT, INSERT ON td_trip TO regress_td_caller;

CALL one_ride();
SELECT is(offers(2, '08:32'), 'a 08:32 08:34, b 08:32 08:42', 'a job that nobody reports on went as planned');
SELECT pickup('A', '08:02') \gset
SELECT row_versions() AS before \gset
SELECT is(offers(2, '08:05'), 'a 08:12 08:14, b 08:05 08:15', 'a ride ends as planned until it is overdue');
SELECT is(offers(2, '08:32'), 'b 08:32 08:42, a 08:42 08:44', 'an overdue taxi is not free');
SELECT is(row_versions(), :'before', 'which is believed, not written');
SET ROLE regress_td_viewer;
SELECT is(offers(2, '08:32'), 'b 08:32 08:42, a 08:42 08:44', 'a role that may read no trips gets the same answer');
RESET ROLE;
SAVEPOINT overdue;
SELECT complete('A', '08:30'), offers(2, '08:32') \gset
ROLLBACK TO overdue;
SELECT is(:'offers'::text, 'a 08:32 08:34, b 08:32 08:42', 'the end of the ride frees the taxi');
SELECT is(offers(2, '08:32'), 'b 08:32 08:42, a 08:42 08:44', 'unless that report is rolled back');
SAVEPOINT overdue;
DROP INDEX td_trip_open, td_move_taxi;
SELECT offers(2, '08:32') \gset
ROLLBACK TO overdue;
SELECT is(:'offers'::text, 'b 08:32 08:42, a 08:42 08:44', 'the indexes only save time');
SELECT is(tick('08:32') || '; ' || fleet(), 'A picked_up a 1 08:00 08:02 08:42; a 2 08:42, b 3', 'a tick records the belief');
SELECT row_versions() AS before \gset
SELECT is(tick('08:32') || row_versions(), :'before', 'once');
SELECT is(offers(2, '08:32'), 'b 08:32 08:42, a 08:42 08:44', 'and changes no answer');
SELECT is(ask('B', 2, 1, '08:52'), 'B assigned b 3 08:52 09:02 09:12', 'the idle taxi gets the call');

CREATE FUNCTION after_edit(edit text) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    CALL one_ride();
    PERFORM pickup('A', '08:02'), offers(2, '08:32');
    EXECUTE edit;
    RETURN offers(2, '08:32');
END
$$;
-- A deleted ride leaves its taxi at the pickup, as far from zone 2 as b, which has been idle for longer.
SELECT is(after_edit(edit), 'b 08:32 08:42, a 08:32 08:42', 'a stuck ride is forgotten after ' || edit)
FROM unnest(ARRAY['DELETE FROM td_trip', 'TRUNCATE td_trip']) AS edit;
SELECT is(after_edit(edit), 'a 08:32 08:34, b 08:32 08:42', 'a stuck ride is forgotten after ' || edit)
FROM unnest(ARRAY[$$UPDATE td_trip SET status = 'completed'$$,
    $$UPDATE td_fleet SET free_at = t('08:30') WHERE taxi_id = 'a'$$]) AS edit;

CALL three_jobs();
SELECT pickup('A', '08:02') \gset
SELECT is(offers(1, '08:32'), 'a 09:14 09:16', 'the jobs behind an overdue ride are as late as it');
SELECT is(ask('D', 1, 2, '08:32'), 'D assigned a 1 09:14 09:16 09:26', 'and a new one comes after them');
SELECT is(trips('[AC]'), 'A picked_up a 1 08:00 08:02 08:42, C assigned a 2 09:02 09:04 09:14', 'whose rows then say so');
SELECT is(complete('A', '08:35') || ', ' || trips('D'), 'A completed a 1 08:00 08:02 08:35, D assigned a 1 09:07 09:09 09:19',
    'until the ride''s end is known');

CALL one_ride();
SELECT pickup('A', '08:02') \gset
UPDATE td_speed SET speed_kmh = 120;
SET ROLE regress_td_caller;
SELECT is(ask('B', 2, 1, '08:04'), 'B assigned a 2 08:07 08:08 08:13', 'a ride that will end early frees its taxi early');
RESET ROLE;
SELECT is(trips('A'), 'A picked_up a 1 08:00 08:02 08:07', 'and makes way, even for a role that may not update trips');

CALL town_with_points();
INSERT INTO td_fleet (taxi_id, lon, lat) VALUES ('a', 0, 0), ('b', 0.13, 0);
SELECT ride('A', 0.01, 0.07, '08:00'), pickup('A', '08:01') \gset
SELECT is(pg_temp.rows_of($$SELECT taxi_id, wait FROM td_ride_candidates(0.08, 0, 0, 0, t('08:19'), policy => 'nearest')$$),
    '(b,00:05:00) (a,00:07:00)', 'a ride between points is overdue by its own length');

-- Pings. A is due at its pickup at 08:04, and at its end at 08:14.
CREATE PROCEDURE fetching(last_pickup_at timestamptz) LANGUAGE sql AS $$
    CALL town_with_points();
    INSERT INTO td_fleet (taxi_id, lon, lat, last_pickup_at) VALUES ('a', 0, 0, last_pickup_at);
    SELECT ride('A', 0.04, 0.14, '08:00'), offers(2, '08:01');
$$;
CREATE FUNCTION free_at(at time) RETURNS text LANGUAGE sql AS $$
    SELECT to_char(depart_at + '0.5 s', 'HH24:MI') FROM td_ride_candidates(0.1, 0, 0, 0, t(at))
$$;

CALL fetching(t('07:00'));
SELECT count(*) FROM td_ping('a', 0.01, 0, t('08:20')) \gset
SELECT is(free_at('08:20'), '08:33', 'a driver who reports, and is three minutes from the pickup, has the job ahead');
SELECT is(tick('08:20'), 'A assigned a 1 08:00 08:23 08:33', 'and a tick finds the job, though it should be over');
SELECT pickup('A', '08:23'), (SELECT count(*) FROM td_ping('a', 0.12, 0, t('08:28'))) \gset
SELECT is(free_at('08:28'), '08:30', 'a ride ends by the drive from its last ping');

CALL fetching(t('07:00'));
SELECT count(*) FROM td_ping('a', 0, 0, t('07:59')) \gset
SELECT is(tick('08:20') || trips(), 'A assigned a 1 08:00 08:04 08:14', 'a ping from before a job says nothing of it');

CALL fetching(NULL);
SELECT count(*) FROM td_ping('a', 0.01, 0, t('08:03')) \gset
SELECT is(free_at('08:03'), '08:16', 'a driver who never reports is late by a ping too');
SELECT count(*) FROM td_ping('a', 0.02, 0, t('08:20')) \gset
SELECT is(free_at('08:20'), '08:32', 'and after the planned end, while the taxi cannot have come from there');
SELECT count(*) FROM td_ping('a', 0.02, 0, t('08:40')) \gset
SELECT is(free_at('08:40') || tick('08:40'), '08:40', 'but is free once the job may be over');

CALL town_with_points();
UPDATE td_scenario SET policy = 'nearest(reassign=on)';
INSERT INTO td_fleet (taxi_id, lon, lat) VALUES ('a', 0.2, 0);
SELECT ride('A', 0.02, 0.1, '08:00') \gset
INSERT INTO td_fleet (taxi_id, lon, lat) VALUES ('b', 0.01, 0);
SELECT count(*) FROM td_ping('a', 0.19, 0, t('08:01')) \gset
SELECT is(tick('08:01') || '; ' || places(), 'A assigned b 1 08:01 08:02 08:10; a 3 0.19, b 2 0.1',
    'a taxi that pings can lose a job after setting off, and stops where it is');
SELECT is((taxi_changes, taxi_lon)::text, '(1,0.01)', 'td_trip counts the change') FROM td_trip;

-- Taxi a is sent from zone 1 to zone 2 at 08:00, a drive of ten minutes.
CREATE PROCEDURE on_the_move(lon float8) LANGUAGE sql AS $$
    CALL town_with_points();
    UPDATE td_scenario SET policy = 'nearest(reposition=on)';
    INSERT INTO td_demand_rate (requests_per_hour) VALUES (30);
    INSERT INTO td_demand (origin, destination) VALUES (2, 2);
    INSERT INTO td_fleet (taxi_id, zone_id, lon, lat) VALUES ('a', 1, lon, 0 * lon);
    SELECT tick('08:00');
$$;

CALL on_the_move(NULL);
SELECT is(moves(), 'a 1 2 08:00 08:10', 'a tick sends the taxi toward the demand');
SELECT is(offers(1, '08:01'), 'a 08:02 08:04', 'it can drive back for as long as it has come');
SELECT is(offers(2, '08:01'), 'a 08:10 08:12', 'or go on');
SELECT is(offers(1, '08:10'), 'a 08:10 08:20', 'until it is there');
SELECT row_versions() AS before \gset
SELECT is(tick('08:01') || row_versions(), :'before', 'a tick leaves it to its move');
SAVEPOINT moving;
SELECT ask('A', 1, 2, '08:01') \gset
ROLLBACK TO moving;
SELECT is(offers(2, '08:01'), 'a 08:10 08:12', 'so does a call that is rolled back');
SET ROLE regress_td_caller;
SELECT is(ask('A', 1, 2, '08:01'), 'A assigned a 1 08:02 08:04 08:14', 'a call turns it round');
RESET ROLE;
SELECT is(moves(), 'a 1 1 08:00 08:02', 'and td_move says so, with no grant on it');

CALL on_the_move(0);
SELECT is(origin_lon, 0::float8, 'a move keeps its point') FROM td_move;
SELECT is(ride('A', 0.03, 0.2, '08:04'), 'A assigned a 1 08:04 08:05 08:22', 'from a point, a taxi turns where it is');
SELECT is(moves(), 'a 1 1 0.04 08:00 08:04', 'and its move ends there');

CALL on_the_move(0);
SELECT td_dispatch_ride(0.03, 0, 0.2, 0, t('08:03'), 'A', policy => 'batch') \gset
SELECT count(*) FROM td_tick(t('08:04'), 'batch') \gset
SELECT is(trips() || '; ' || moves(), 'A assigned a 1 08:04 08:05 08:22; a 1 1 0.04 08:00 08:04', 'a tick turns it likewise');

\ir ../include/end.sql
