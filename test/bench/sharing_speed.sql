-- A simulated request that shares against one that does not, in a large and in a swamped fleet.
\ir common.sql
\ir city.sql
DELETE FROM td_demand_rate;
INSERT INTO td_demand_rate (requests_per_hour) VALUES (20000);
UPDATE td_od SET distance_km = distance_km / 4;
UPDATE td_scenario SET boarding_time = '30 seconds', alighting_time = '30 seconds';

CREATE FUNCTION pg_temp.microseconds(policy text, taxis integer, requests integer, share float8, most interval)
RETURNS float8 LANGUAGE sql AS $$
    UPDATE td_scenario SET shared_share = share, max_wait = most;
    SELECT 1e6 / requests * pg_temp.seconds(format(
        'SELECT count(*) FROM td_simulate(%L, %s, start_at => %L, max_requests => %s)', policy, taxis, '2024-01-01 12:00Z', requests), 2)
$$;

SELECT pg_temp.figure(format('%s, 2,000 taxis, max_wait %s: shared / private', policy, coalesce(most::text, 'none')),
    pg_temp.microseconds(policy, 2000, 20000, 1, most), pg_temp.microseconds(policy, 2000, 20000, 0, most), 'us', '<= 10')
FROM unnest(ARRAY['auto', 'auto(reassign=on, reposition=on)']) AS policy, unnest('{5 minutes,NULL}'::interval[]) AS most;

-- Ten taxis take an hour's calls, so that their plans pass the limit on stops within minutes.
SELECT pg_temp.figure('auto, shared: plans of 1,600 stops / plans of 400',
    pg_temp.microseconds('auto', 10, 8000, 1, NULL), pg_temp.microseconds('auto', 10, 2000, 1, NULL), 'us', '');
