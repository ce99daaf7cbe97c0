-- Learns New York's green taxis from January and February 2023, and replays a week of March under
-- two policies. The week includes the change to summer time.
--
--     TD_DATA=/path/to/data tools/with-server psql -Xq -f doc/examples/nyc.sql
--
-- The records are the NYC Taxi & Limousine Commission's, as CSV in $TD_DATA/nyc: see "Where to get
-- records" in doc/import.md.

\set ON_ERROR_STOP on
CREATE EXTENSION IF NOT EXISTS taxidispatch;
SET taxidispatch.scenario = 'nyc';

\setenv PGDATABASE :DBNAME
\qecho `cd "$TD_DATA/nyc" && td-import --scenario nyc --zones zone_centroids.csv --into history green_tripdata_2023-0[12].csv.gz 2>&1`
\qecho `cd "$TD_DATA/nyc" && td-import --into march green_tripdata_2023-03.csv.gz 2>&1`

SELECT * FROM td_fit('TABLE history', 'America/New_York');
UPDATE td_scenario SET max_wait = '30 minutes', idle_drivers = 'drift' WHERE scenario = 'nyc';

CREATE TEMP VIEW week AS
SELECT pickup_at AS requested_at, origin, destination
FROM march WHERE pickup_at >= '2023-03-06 America/New_York' AND pickup_at < '2023-03-13 America/New_York';

CREATE TEMP TABLE replay AS
SELECT policy, trip.*
FROM unnest('{nearest,h1(0.5)}'::text[]) AS policy,
    td_simulate(policy, fleet_size => 400, requests => 'TABLE week') AS trip;

SELECT policy, count(*) AS requests,
    round(extract(epoch FROM avg(wait)) / 60, 1) AS avg_wait_minutes,
    round(extract(epoch FROM percentile_cont(0.9) WITHIN GROUP (ORDER BY wait)) / 60, 1)
        AS p90_wait_minutes,
    round(100 * avg((status = 'rejected')::int), 1) AS rejected_percent
FROM replay GROUP BY policy ORDER BY policy DESC;
