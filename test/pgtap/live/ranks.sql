-- Zone 2 is a rank. Its centre is at longitude 0.2, and those of its neighbours at 0.1 and 0.3.
\ir ../include/begin.sql
\ir ../include/live.sql

CREATE FUNCTION t(clock text) RETURNS timestamptz RETURN ('2024-05-06 ' || clock)::timestamptz;
CREATE PROCEDURE start() LANGUAGE sql AS $$
    CALL pg_temp.reset_town();
    UPDATE td_scenario SET policy = 'nearest';
    UPDATE td_zone SET lon = zone_id / 10.0, lat = 0;
    INSERT INTO td_rank VALUES (2) ON CONFLICT DO NOTHING;
    INSERT INTO td_fleet (taxi_id, zone_id, free_at)
    VALUES ('a', 2, t('07:30')), ('b', 2, t('07:10')), ('c', 2, t('07:20')), ('d', 1, t('06:00'));
$$;
CREATE FUNCTION queue() RETURNS text RETURN (
    SELECT string_agg(taxi_id, '' ORDER BY position) FROM td_rank_queue WHERE scenario = 'default');
CREATE FUNCTION next_taxi(id text, clock text) RETURNS text RETURN (
    SELECT taxi_id FROM td_dispatch(td_request(2, 3, t(clock), id)));

CALL start();
SELECT is(pg_temp.rows_of($$SELECT zone_id, position, taxi_id, to_char(since, 'HH24:MI') FROM td_rank_queue$$),
    '(2,1,b,07:10) (2,2,c,07:20) (2,3,a,07:30)', 'a queue is in the order of arrival');
SELECT td_ping('d', 0.1, 0, t('07:30')), td_ping('c', 0.2, 0, t('07:45')) \gset
SELECT td_ping('d', 0.17, 0, t('07:40')) \gset
SELECT td_ping('d', 0.2, 0, t('07:50')) \gset
SELECT is(queue(), 'bcad', 'a taxi that drives in joins at the end, and one that pings in the rank keeps its place');
SELECT is(since, t('07:40'), 'from its first ping there') FROM td_rank_queue WHERE taxi_id = 'd';
SELECT td_ping('b', 0.14, 0, t('07:50')) \gset
SELECT is(queue(), 'cad', 'one that drives out has left');
SELECT td_ping('b', 0.16, 0, t('07:55')) \gset
SELECT is(queue(), 'cadb', 'and starts again when it is back');
SELECT td_copy_scenario('default', 'copy') \gset
SELECT is(string_agg(taxi_id, '' ORDER BY position), 'cadb', 'a copy has the same queue')
FROM td_rank_queue WHERE scenario = 'copy';
SELECT td_drop_scenario('copy') \gset
\set requests 'SELECT n::text AS request_id, 2 AS origin, 3 AS destination, t(''08:00'') AS requested_at FROM generate_series(1, 4) AS n'
SELECT is(string_agg(taxi_id, '' ORDER BY request_id), 'cadb', 'a simulation serves it in that order')
FROM td_simulate(requests => :'requests');
SELECT is(string_agg(next_taxi(n::text, '08:00'), '' ORDER BY n), 'cadb', 'and so do live calls')
FROM generate_series(1, 4) AS n;

CALL start();
SELECT td_ping('d', 0.2, 0, t('07:40')) \gset
SELECT is(queue(), 'bcad', 'a first ping is compared with the zone in td_fleet');

CALL start();
UPDATE td_fleet SET zone_id = 2 WHERE taxi_id = 'd';
SELECT is(queue(), 'bcad', 'a taxi that is put there by hand joins at the end');
UPDATE td_fleet SET on_duty = false WHERE taxi_id = 'b';
UPDATE td_fleet SET on_duty = true WHERE taxi_id = 'b';
SELECT is(pg_temp.rows_of($$SELECT taxi_id FROM td_position ORDER BY entered_at$$), '(d) (b)',
    'as does one that comes on duty');
INSERT INTO td_fleet (taxi_id, zone_id) VALUES ('e', 2);
SELECT is(string_agg(next_taxi(n::text, '08:00'), '' ORDER BY n), 'cadbe', 'or is new')
FROM generate_series(1, 5) AS n;

CALL start();
SELECT td_sync_fleet('SELECT taxi_id, 2 AS zone_id FROM td_fleet') \gset
SELECT is(queue(), 'bcad', 'a sync moves a taxi to the end, and leaves the others in their places');
UPDATE td_fleet SET zone_id = 1 WHERE taxi_id = 'b';
UPDATE td_fleet SET zone_id = 2, free_at = t('07:25') WHERE taxi_id = 'b';
SELECT is(queue(), 'cbad', 'a new free_at says when the taxi came');
INSERT INTO td_break VALUES ('c', tstzrange(t('07:00'), NULL));
SELECT is(queue(), 'bad', 'a taxi on a break is passed over');
DELETE FROM td_break;
SELECT is(queue(), 'cbad', 'and keeps its place');
DELETE FROM td_rank;
SELECT is_empty('TABLE td_rank_queue', 'without ranks there is no queue');

CALL start();
UPDATE td_scenario SET offer_timeout = '30 seconds';
SELECT is(next_taxi('1', '08:00'), 'b', 'the head of the rank gets the offer');
SELECT is(taxi_id, 'c', 'and the next one gets it when that lapses') FROM td_tick(t('08:01'));
SELECT is(queue(), 'ab', 'which sends the first to the end');
SELECT td_report('1', 'c', 'declined', t('08:01:10')) \gset
SELECT is(queue(), 'bc', 'as does a decline');

CALL start();
SELECT next_taxi('1', '08:00') \gset
SELECT td_report('1', 'b', 'arrived', t('08:02')) \gset
SELECT td_report('1', 'b', 'no_show', t('08:07')) \gset
SELECT is(queue(), 'bca', 'a no-show in the rank keeps the driver''s place');

CALL start();
SELECT is_empty(format('SELECT * FROM live_against_simulated(%L, ''nearest'')', :'requests'),
    'live calls give the simulator''s rows');

\ir ../include/end.sql
