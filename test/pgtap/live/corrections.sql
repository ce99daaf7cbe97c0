-- Reports with absurd times, and reports that are put right.
\ir ../include/begin.sql
\ir ../include/story.sql

CREATE FUNCTION correct(id text, step text, at time, lon float8 DEFAULT NULL) RETURNS text
LANGUAGE sql AS $$ SELECT brief(d) FROM td_correct(id, step, t(at), lon, 0 * lon) AS d $$;
CREATE FUNCTION take_back(id text, step text, at time) RETURNS text
LANGUAGE sql AS $$ SELECT brief(d) FROM td_take_back(id, step, t(at)) AS d $$;

-- One trip in the past, one in the present and one in the future, each with its own taxi.
CALL pg_temp.reset_town();
CREATE TABLE era AS SELECT * FROM (VALUES ('past', t('08:00')), ('present', now()), ('future', now() + '5 years')) AS era (id, at);
INSERT INTO td_fleet (taxi_id, zone_id, features) SELECT id, 1, ARRAY[id] FROM era;
SELECT count(*) FROM era, td_dispatch(td_request(1, 2, at, id, needs => ARRAY[id])) \gset
SELECT throws_ok(format(call, id, at + slip), '22023', NULL, format(call, id, slip))
FROM era, unnest('{18 years,-18 years,1 month,-1 day}'::interval[]) AS slip, unnest(ARRAY[
    'SELECT td_pickup(%L, %L)', 'SELECT td_complete(%L, %L)', 'SELECT td_cancel(%L, %L)'] || ARRAY(
    SELECT 'SELECT td_report(%1$L, %1$L, ' || quote_literal(step) || ', %2$L)'
    FROM unnest('{accepted,declined,arrived,picked_up,completed,no_show}'::text[]) AS step)) AS call
WHERE (id, slip) <> ('present', '-1 day');
SELECT throws_ok($$SELECT td_complete('present', now() + '1 day')$$, '22023', NULL, 'tomorrow has not happened');
SELECT is(status, 'picked_up', 'a rehearsal may report days late') FROM td_pickup('past', t('08:00') + '3 days');
SELECT is(status, 'completed', 'a forgotten trip can be closed now') FROM td_complete('past');
SELECT is(status, 'cancelled', 'and so can a rehearsal in the future') FROM td_cancel('future');
SELECT is(status, 'completed', 'a slow ride is no mistake') FROM td_complete('present', now() + '6 hours');
SELECT td_dispatch(td_request(1, 2, t('08:00'), 'booking', t('08:00') + '20 days')) \gset
SELECT throws_ok($$SELECT td_cancel('booking', t('08:00') + '18 years')$$, '22023', NULL, 'a queued trip is judged too');
SELECT is(status, 'cancelled', 'a booking is cancelled long before its time') FROM td_cancel('booking', t('09:00'));

-- Wrong times.
CALL three_jobs();
SELECT throws_ok($$SELECT correct('A', 'picked_up', '08:03')$$, '55000', NULL, 'only what was reported is corrected');
SELECT pickup('A', '09:03') \gset
SELECT is(correct('A', 'picked_up', '08:03') || ', ' || trips('B'),
    'A picked_up a 1 08:00 08:03 08:13, B assigned a 2 08:13 08:23 08:33', 'the plan follows a corrected pickup');
SELECT is((accepted_at, arrived_at), (t('08:03'), t('08:03')), 'and so do the steps that it implied') FROM td_trip WHERE request_id = 'A';
SELECT complete('A', '18:14', 3) \gset
SELECT is(correct('A', 'completed', '08:14') || ', ' || trips('B') || ', ' || fleet(),
    'A completed a 1 08:00 08:03 08:14, B assigned a 3 08:14 08:16 08:26, a 1 08:38', 'a corrected completion keeps its zone: try ' || try)
FROM generate_series(1, 2) AS try;
SELECT is(complete('A', '18:14', 3), 'A completed a 1 08:00 08:03 08:14', 'a retry of the wrong report does not undo it');
SELECT pickup('B', '08:17') \gset
SELECT is(correct('A', 'completed', '08:12') || ', ' || correct('A', 'picked_up', '08:01') || ', ' || trips('B'),
    'A completed a 1 08:00 08:03 08:12, A completed a 1 08:00 08:01 08:12, B picked_up a 3 08:14 08:17 08:27',
    'once the taxi has gone on, only the record changes');
SELECT is(dropoff_zone, 3::bigint, 'and keeps its end') FROM td_trip WHERE request_id = 'A';
SELECT throws_ok(call, '22023', NULL, call) FROM unnest(ARRAY[
    $$SELECT correct('A', 'completed', '08:18')$$, $$SELECT correct('A', 'completed', '08:00')$$,
    $$SELECT correct('A', 'picked_up', '08:13')$$, $$SELECT correct('A', 'picked_up', '07:59')$$,
    $$SELECT correct('B', 'picked_up', '08:11')$$, $$SELECT correct('B', 'picked_up', '08:17', 0.1)$$,
    $$SELECT td_correct('B', 'picked_up', t('08:17') + '18 years')$$, $$SELECT correct('B', 'accepted', '08:15')$$,
    $$SELECT take_back('B', 'declined', '08:20')$$]) AS call;
SELECT throws_ok($$SELECT take_back('A', 'completed', '08:20')$$, '55000',
    'cannot take back a step of request "A": taxi "a" has taken another rider since');

-- A mistyped year that is already in the tables.
CALL pg_temp.reset_town();
INSERT INTO td_fleet VALUES ('a', 1);
SELECT ask('A', 1, 2, '08:00'), complete('A', '08:12') \gset
UPDATE td_trip SET dropoff_at = dropoff_at + '18 years';
UPDATE td_fleet SET free_at = free_at + '18 years';
SELECT correct('A', 'completed', '08:12') \gset
SELECT is(ask('B', 2, 1, '08:15'), 'B assigned a 2 08:15 08:17 08:27', 'a correction gives the taxi back');

-- A wrong place.
CALL town_with_points();
INSERT INTO td_fleet (taxi_id, lon, lat) VALUES ('a', 0.01, 0);
SELECT ride('A', 0.03, 0.2, '08:00'), report('A', 'a', 'completed', '08:11', 0.02) \gset
SELECT is(correct('A', 'completed', NULL, 0.12) || ', ' || places(), 'A completed a 1 08:00 08:02 08:11, a 2 0.12',
    'a corrected place moves the taxi, and keeps the time');
SELECT is(take_back('A', 'completed', '08:12') || ', ' || places(), 'A picked_up a 1 08:00 08:02 08:19, a 3 0.2', 'the ride is not over');
SELECT is((dropoff_zone, dropoff_lon)::text, '(,)', 'so it has no end') FROM td_trip;

-- Steps that did not happen.
CALL three_jobs();
SELECT trips() AS planned \gset
SELECT report('A', 'a', step, '08:01'), take_back('A', step, '08:01') FROM (VALUES ('arrived')) AS s (step) \gset
SELECT is(trips(), :'planned', 'an arrival is taken back');
SELECT pickup('A', '08:01'), complete('A', '08:01'), take_back('A', 'picked_up', '08:01') \gset
SELECT is(trips() || fleet(), :'planned' || 'a 1 08:44', 'and a pickup, with the completion after it');
SELECT row_versions() AS before \gset
SELECT take_back('A', 'picked_up', '08:02'), take_back('A', 'no_show', '08:02') \gset
SELECT is(row_versions(), :'before', 'taking back what is not there writes nothing');
SELECT report('A', 'a', 'arrived', '08:03'), pickup('A', '08:05') \gset
SELECT is(take_back('A', 'picked_up', '08:06'), 'A assigned a 1 08:00 08:03 08:13', 'a reported arrival stays');
INSERT INTO td_fleet VALUES ('b', 1);
SELECT report('A', 'a', 'no_show', '08:07') \gset
SELECT is(take_back('A', 'no_show', '08:08'), 'A assigned b 1 08:08 08:10 08:20', 'a rider who was there after all is dispatched again');

\ir ../include/end.sql
