-- A first look: dispatch a few requests, then compare the policies. Run by make demo.

\pset footer off
SET TimeZone = 'UTC';

CREATE EXTENSION IF NOT EXISTS taxidispatch;
SELECT td_load_example('p1') \g /dev/null
SET taxidispatch.scenario = 'p1';

\echo '\nThe example p1 is the city of Wong and Bell (2006): a strip of zones, with ten taxis.\n'

\pset title 'td_candidates: the best taxis for a request from zone 3 to zone 8 at 08:00'
SELECT rank, taxi_id, taxi_zone, wait::interval(0), round(score::numeric, 1) AS score
FROM td_candidates(td_request(3, 8, '2006-01-02 08:00'))
ORDER BY rank
LIMIT 3;
\echo 'The score is the wait in minutes, adjusted for the effect on later riders. The lowest wins.\n'

\pset title 'td_dispatch: four requests in the morning peak'
SELECT origin, destination, requested_at::time(0), taxi_id, taxi_zone,
    pickup_at::time(0), dropoff_at::time(0), wait::interval(0)
FROM (VALUES
    (td_request(3, 8, '2006-01-02 08:00')),
    (td_request(3, 1, '2006-01-02 08:02')),
    (td_request(7, 4, '2006-01-02 08:05')),
    (td_request(2, 6, '2006-01-02 08:06'))
) AS requests (request), td_dispatch(request);

-- Drivers who are left where nobody asks for a taxi go back toward the demand, as real ones do.
UPDATE td_scenario SET idle_drivers = 'drift' WHERE scenario = 'p1';

\pset title 'td_simulate: mean wait in minutes over 5 days'
SELECT policy, fleet_size || ' taxis' AS fleet,
    round(extract(epoch FROM avg(wait)) / 60, 1) AS wait
FROM unnest(ARRAY['nearest_idle', 'nearest', 'lookahead(1)', 'h1(0.5)', 'h1(0.7)', 'auto',
        'auto(reassign=on, reposition=on)']) WITH ORDINALITY AS p (policy, place),
    unnest('{6,8,10,16,22}'::integer[]) AS fleet_size,
    generate_series(1, 5) AS seed,
    td_simulate(policy, fleet_size, seed)
GROUP BY place, policy, fleet_size
ORDER BY place, fleet_size \crosstabview policy fleet wait

\echo 'nearest_idle   sends the nearest free taxi, as most fleets do. It is the baseline.'
\echo 'nearest        sends the taxi that can come soonest, even one that is still busy.'
\echo 'lookahead, h1  are from the paper, and also count later riders. lookahead(1) looks one request ahead.'
\echo '               The number of h1 is the weight that it gives the future.'
\echo 'auto           is the default. With reassign it may give a waiting rider a better taxi,'
\echo '               and with reposition it sends idle taxis toward the coming demand.\n'
\echo 'Up to ten taxis cannot keep up with this city. There nearest_idle does well, because a taxi that comes free'
\echo 'takes the nearest waiting rider. The others serve riders in turn, unless they may reassign.\n'
\echo 'For a prompt on a server like this one, run: make psql'
