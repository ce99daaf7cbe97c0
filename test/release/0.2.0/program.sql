-- Carries on from the dump. Zones 1, 2 and 3 lie 10 minutes apart, and are a minute across.
-- Their centres are on the equator, at longitudes 0.1, 0.2 and 0.3.
SET taxidispatch.scenario = points;
SELECT td_drive_time(0.1, 0, 0.3, 0, '2024-05-06 08:00Z')::interval(0), td_drive_time(50, 50, 0.3, 0) IS NULL;
SELECT status, reason FROM td_dispatch_ride(50, 50, 0.2, 0, '2024-05-06 08:02Z', 'abroad');
-- Two drives and a stop of five minutes.
SELECT pickup_at - arrived_at, dropoff_at FROM td_report('errand', 'q', 'picked_up', '2024-05-06 08:03Z');
SELECT status, dropoff_at FROM td_report('direct', 'p', 'completed', '2024-05-06 08:13Z', 0.2, 0);
SELECT via_done, dropoff_at FROM td_report('errand', 'q', 'stopped', '2024-05-06 08:15Z');
SELECT FROM td_ping('p', 0.3, 0, '2024-05-06 08:16Z') \gset
SELECT taxi_id, ride_time::interval(0) FROM td_quote(0.3, 0, 0.1, 0, '2024-05-06 08:16Z');
SELECT pinned_to, pickup_after FROM td_amend('train', destination => 2, at => '2024-05-06 08:17Z');
SELECT string_agg(kind, ' ') FROM td_events() WHERE request_id = 'direct';

-- The offer to the second taxi lapses, and the first has already declined.
SET taxidispatch.scenario = offers;
SELECT count(*) FROM td_tick('2024-05-06 08:02Z');
SELECT taxi_id, answer_by, declined_by FROM td_trip WHERE request_id = 'offered';
SELECT pickup_at FROM td_report('offered', 'far', 'accepted', '2024-05-06 08:02:30Z');

SET taxidispatch.scenario = pool;
SELECT status, dropoff_at FROM td_report('second', 'shuttle', 'picked_up', '2024-05-06 08:12Z');
SELECT request_id, kind, at FROM td_taxi_stops WHERE scenario = 'pool' ORDER BY 1;

RESET taxidispatch.scenario;
SELECT count(*) FROM unnest(ARRAY['auto', 'nearest_idle', 'auto(reassign=on, reposition=on)']) AS policy,
    td_simulate(policy, 2, max_requests => 5);
