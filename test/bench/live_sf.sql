-- San Francisco, fitted as the street benchmark fits it, and calls from the day after its history.
\set imported `td-import --quiet --into trips --time-zone America/Los_Angeles "$TD_DATA/sf/rides.csv.gz" 2>&1`
SELECT FROM td_fit($$SELECT * FROM trips WHERE pickup_at < '2008-05-29 00:00-07'$$, 'America/Los_Angeles');
CREATE TABLE call AS
SELECT row_number() OVER () - 1 AS n, * FROM (
    SELECT origin, destination, origin_lon, origin_lat, destination_lon, destination_lat FROM trips
    WHERE pickup_at >= '2008-05-29 10:00-07'
        AND origin IN (SELECT zone_id FROM td_zone) AND destination IN (SELECT zone_id FROM td_zone)
    ORDER BY pickup_at, origin_lon, origin_lat LIMIT 4096
) AS first_calls;
CREATE TABLE pace AS SELECT 1000.0 AS job_seconds, 400.0 AS usual_taxis;
DROP TABLE trips;
