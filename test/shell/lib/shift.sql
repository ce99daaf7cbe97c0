-- Every live function and trigger, on the town in the schema :td, under any search_path.
-- It must print shift.out.
\set eq 'OPERATOR(pg_catalog.=)'
\set trip 'SELECT request_id, status, taxi_id, pickup_at FROM'

SELECT * FROM :td.td_sync_fleet($$
    SELECT * FROM (VALUES ('a', 1, 4), ('b', 2, 6), ('c', 3, 4)) AS v (taxi_id, zone_id, seats)$$);
SELECT :td.td_zone_at(0.21, 0), :td.td_travel_time(1, 3);
:trip :td.td_dispatch(:td.td_request(1, 2, '2024-05-06 08:00Z', 'X'));
:trip :td.td_dispatch(:td.td_request(1, 2, '2024-05-06 08:00Z', 'X'));
:trip :td.td_dispatch(:td.td_request(3, 2, '2024-05-06 08:00Z', 'Y'));
:trip :td.td_dispatch(:td.td_request(1, 2, '2024-05-06 08:00Z', 'B', '2024-05-06 10:00Z'));
:trip :td.td_pickup('X', '2024-05-06 08:02Z');
:trip :td.td_complete('X', '2024-05-06 08:09Z', 1);

-- Y goes from c to b, is renamed with it, and goes to a.
SELECT * FROM :td.td_sync_fleet($$
    SELECT * FROM (VALUES ('a', 1), ('b', 2)) AS v (taxi_id, zone_id)$$);
UPDATE :td.td_fleet SET taxi_id = 'd' WHERE taxi_id :eq 'b';
:trip :td.td_taxi_queue;
UPDATE :td.td_fleet SET on_duty = false WHERE taxi_id :eq 'd';
:trip :td.td_taxi_queue;
:trip :td.td_cancel('Y', '2024-05-06 08:09Z');

:trip :td.td_tick('2024-05-06 09:55Z');
DELETE FROM :td.td_fleet WHERE taxi_id :eq 'a';
:trip :td.td_trip WHERE request_id :eq 'B';
SELECT promised_wait, actual_wait FROM :td.td_trip_wait WHERE request_id :eq 'X';
