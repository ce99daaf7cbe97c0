-- Learns a city from the table "trips", and readies it for td-report. Run by make demo TRIPS=FILE,
-- which sets the variable time_zone.

\pset footer off
SET TimeZone = :'time_zone';

\pset title 'td_fit'
SELECT item, round(value::numeric, CASE WHEN value = floor(value) THEN 0 ELSE 2 END) AS value
FROM td_fit('TABLE trips', :'time_zone') WHERE value > 0;

-- Drivers who are left where nobody asks for a taxi go back toward the demand, as real ones do.
UPDATE td_scenario SET idle_drivers = 'drift';

-- One day, like the busiest in the records, from 04:00.
UPDATE td_scenario SET (start_at, end_at) = (
    SELECT day + time '04:00', day + 1 + time '04:00'
    FROM trips, CAST(pickup_at - interval '4 hours' AS date) AS day
    GROUP BY day ORDER BY count(*) DESC, day LIMIT 1
);

-- A whole metropolis would take too long. The report page says so if its demand is scaled.
UPDATE td_scenario SET demand_multiplier = round(25000.0 / drawn, 3)
FROM (SELECT count(*) FROM td_generate_requests()) AS day (drawn) WHERE drawn > 25000;

-- With the taxis known, td_validate would dispatch every recorded ride again, which takes minutes.
ALTER TABLE trips DROP COLUMN IF EXISTS taxi_id;
