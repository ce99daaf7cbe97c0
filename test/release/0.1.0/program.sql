-- Carries on from the dump. Zones 1, 2 and 3 lie 10 minutes apart, and are a minute across.
SELECT td_travel_time(1, 3, '2024-05-06 08:00Z'), td_travel_time(1, 3, '2024-05-11 08:00Z'),
    td_travel_time(3, 3, '2024-05-07 08:00Z'), td_zone_at(0.21, 0);
SELECT status, taxi_id FROM td_dispatch(td_request(2, 3, request_id => 'fetching'));
SELECT status FROM td_complete('riding', '2024-05-06 08:20Z');
SELECT taxi_id, pickup_at FROM td_trip WHERE request_id = 'next';
SELECT request_id, taxi_id FROM td_tick('2024-05-06 09:55Z');
SELECT count(*) FROM unnest(ARRAY['auto', 'nearest', 'lookahead(steps=2)', 'h1(alpha=0.5)',
    'rollout(operations=50000)', 'value', 'batch(soon=5)',
    'auto(reassign=on, reposition=on, empty_cost=0.1)']) AS policy,
    td_simulate(policy, 2, max_requests => 5);
