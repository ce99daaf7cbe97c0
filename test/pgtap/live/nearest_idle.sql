-- Under nearest_idle a call waits for a free taxi, and a freed taxi takes the nearest waiting call.
\ir ../include/begin.sql
\ir ../include/story.sql

CALL town_with_points();
UPDATE td_scenario SET policy = 'nearest_idle';
INSERT INTO td_fleet (taxi_id, lon, lat) VALUES ('a', 0, 0);
SELECT is(ride('A', 0.01, 0.11, '08:00'), 'A assigned a 1 08:00 08:01 08:11', 'a free taxi takes a call');
SELECT is(concat_ws(', ', ride('B', 0.02, 0.03, '08:01'), ride('C', 0.13, 0.2, '08:02'), ride('D', 0.21, 0.22, '08:03')),
    'B queued, C queued, D queued', 'later calls wait');
SELECT pickup('A', '08:01') \gset
SELECT is(tick('08:31'), 'A picked_up a 1 08:00 08:01 08:41', 'for as long as the rider is on board');
SELECT is(complete('A', '08:32'), 'A completed a 1 08:00 08:01 08:32', 'the report gives only its own trip');
SELECT is(trips('[BCD]'), 'B queued, C assigned a 2 08:32 08:34 08:41, D queued', 'the freed taxi has the nearest call at once');
SELECT cancel('C', '08:33') \gset
SELECT is(trips('[BD]'), 'B queued, D assigned a 2 08:33 08:42 08:43', 'a cancellation frees it too, where it has got to');
SELECT is(tick('08:42'), '', 'a tick gives no call to a busy taxi');
SELECT is(tick('08:43'), 'B assigned a 3 08:43 09:03 09:04', 'but does to one whose job went unreported');

\ir ../include/end.sql
