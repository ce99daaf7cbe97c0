-- Learns a city from the table "trips" and compares policies on it. Run by make demo TRIPS=FILE,
-- which sets the variable time_zone.

-- The policies to compare. One with a comma goes in double quotes.
\set policies '{nearest_idle, nearest, h1(0.5), auto, "auto(reassign=on, reposition=on)"}'

\pset footer off
SET TimeZone = :'time_zone';

\pset title 'td_fit'
SELECT item, round(value::numeric, CASE WHEN value = floor(value) THEN 0 ELSE 2 END) AS value
FROM td_fit('TABLE trips', :'time_zone') WHERE value > 0;

-- Drivers who are left where nobody calls go back toward the demand, as real ones do.
UPDATE td_scenario SET idle_drivers = 'drift';

-- One day, like the busiest in the records.
SELECT date_trunc('day', pickup_at) AS start_at, date_trunc('day', pickup_at) + '1 day' AS end_at
FROM trips GROUP BY 1 ORDER BY count(*) DESC, 1 LIMIT 1 \gset

-- A thin sample would keep one taxi busy, and a whole metropolis would take too long.
SELECT least(greatest(daily, 2000), 15000) / daily AS scale
FROM (
    SELECT greatest(count(*), 1) / 10.0 AS daily
    FROM generate_series(1, 10) AS seed, td_generate_requests(seed, :'start_at', :'end_at')
) AS drawn \gset
UPDATE td_demand_rate SET requests_per_hour = requests_per_hour * :scale;
SELECT :scale <> 1 AS scaled, round(:scale, 2) AS scale \gset
\if :scaled
\echo 'Demand is scaled by' :scale 'to give a day of about 2,000 to 15,000 requests.\n'
\endif

-- The fleets are multiples of the taxis that carry passengers in the busiest hour.
SELECT ceil(max(hours)) AS occupied, sum(requests) AS requests
FROM (
    SELECT count(*) AS requests,
        extract(epoch FROM sum(td_travel_time(origin, destination, requested_at))) / 3600 AS hours
    FROM td_generate_requests(1, :'start_at', :'end_at')
    GROUP BY date_trunc('hour', requested_at)
) AS hourly \gset

SELECT format('td_simulate: %s requests on a %s, which occupy %s taxis at the peak',
    :requests, to_char(:'start_at'::timestamptz, 'FMDay'), :occupied) AS title \gset
\pset title :title
SELECT taxis, policy,
    round(extract(epoch FROM avg(wait)) / 60, 1) AS avg_wait_minutes,
    round(extract(epoch FROM percentile_cont(0.9) WITHIN GROUP (ORDER BY wait)) / 60, 1)
        AS p90_wait_minutes,
    count(*) FILTER (WHERE status = 'rejected') AS rejected
FROM (SELECT ceil(:occupied * unnest('{2,3}'::numeric[]))::integer) AS fleet (taxis),
    unnest(:'policies'::text[]) WITH ORDINALITY AS p (policy, place),
    td_simulate(policy, taxis, 1, :'start_at', :'end_at')
GROUP BY taxis, place, policy
ORDER BY taxis, place;
