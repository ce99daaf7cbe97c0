-- The tables of doc/sharing.md: shared rides between stops, checked against their rules.
\ir common.sql

CREATE TABLE road (city text, origin bigint, destination bigint, seconds float8);
CREATE TABLE call (city text, set text, second integer, origin bigint, destination bigint);
\copy road FROM PROGRAM 'cd "$TD_DATA/pooling" && for city in *; do gzip -dc "$city/times.csv.gz" | sed "1d; s/^/$city,/"; done' CSV
\copy call FROM PROGRAM 'cd "$TD_DATA/pooling" && for file in */requests*.csv; do sed "1d; s|^|${file%/*},$file,|" "$file"; done' CSV
ALTER TABLE road ADD PRIMARY KEY (city, origin, destination);

CREATE TABLE setting (place serial, name text, city text, set text, taxis integer);
INSERT INTO setting (name, city, set, taxis) VALUES
    ('Munich, 200', 'munich', 'munich/requests_200.csv', 12),
    ('Munich, 400', 'munich', 'munich/requests_400.csv', 12),
    ('Manhattan', 'manhattan', 'manhattan/requests.csv', 300);

INSERT INTO td_scenario (scenario, max_wait, boarding_time, alighting_time, detour_allowance, idle_drivers)
SELECT name, '5 minutes', '30 seconds', '30 seconds', '0', CASE city WHEN 'munich' THEN 'stay' ELSE 'drift' END FROM setting;
INSERT INTO td_zone (scenario, zone_id) SELECT name, origin FROM setting JOIN road USING (city) WHERE origin = destination;
INSERT INTO td_od_time (scenario, origin, destination, time_of_day, travel_time)
SELECT name, origin, destination, '00:00', make_interval(secs => seconds) FROM setting JOIN road USING (city);

-- The forecast knows only the totals by hour, by origin and by destination.
INSERT INTO td_demand_rate (scenario, time_of_day, requests_per_hour)
SELECT name, make_time(hour, 30, 0), (SELECT count(*) FROM call WHERE set = setting.set AND second / 3600 = hour)
FROM setting, generate_series(0, 23) AS hour;
INSERT INTO td_demand (scenario, origin, destination, weight)
SELECT name, origin, destination, starts * ends
FROM setting JOIN (SELECT set, origin, count(*) AS starts FROM call GROUP BY 1, 2) AS a USING (set)
    JOIN (SELECT set, destination, count(*) AS ends FROM call GROUP BY 1, 2) AS b USING (set)
WHERE origin <> destination;

CREATE TABLE ride AS
SELECT place, name, city, run.*, trip.*
FROM setting, (VALUES (1, 'auto', false), (2, 'nearest', true), (3, 'auto', true),
        (4, 'auto(reassign=on, reposition=on)', true)) AS run (turn, policy, shared),
    td_simulate(policy, taxis, start_at => 'epoch', scenario => name, requests => format(
        'SELECT to_timestamp(second) AS requested_at, origin, destination, %L::boolean AS shared FROM call WHERE set = %L',
        shared, set)) AS trip;

CREATE TABLE stand AS
SELECT DISTINCT ON (place, taxi_id) place, taxi_id, from_zone
FROM setting, td_legs('nearest', taxis, start_at => 'epoch', end_at => to_timestamp(1), scenario => name)
ORDER BY place, taxi_id, start_at;

CREATE VIEW stop AS
SELECT place, turn, city, at, zone, lag(at) OVER taxi AS last_at, lag(zone, 1, from_zone) OVER taxi AS last_zone,
    sum(boards) OVER taxi AS aboard
FROM ride JOIN stand USING (place, taxi_id),
    LATERAL (VALUES (pickup_at, origin, 1), (dropoff_at - interval '30 seconds', destination, -1)) AS s (at, zone, boards)
WHERE status = 'assigned' WINDOW taxi AS (PARTITION BY place, turn, taxi_id ORDER BY at, boards ROWS UNBOUNDED PRECEDING);

\pset tuples_only off
\pset format aligned
\pset footer off
\pset title 'Seconds for each served rider'
SELECT name, policy, shared, round(100.0 * served / calls, 1) AS served_percent, round(wait, 1) AS wait, round(ride, 1) AS ride,
    round(driven / served) AS driven, late + rushed AS broken_rules
FROM (
    SELECT place, turn, name, policy, shared, count(*) AS calls, count(wait) AS served, extract(epoch FROM avg(wait)) AS wait,
        extract(epoch FROM avg(dropoff_at - pickup_at)) AS ride,
        count(*) FILTER (WHERE wait > '5 minutes' OR extract(epoch FROM dropoff_at - pickup_at) > 1.4 * (seconds + 60) + 0.001) AS late
    FROM ride JOIN road USING (city, origin, destination) GROUP BY 1, 2, 3, 4, 5
) AS riders JOIN (
    SELECT place, turn, sum(seconds) AS driven,
        count(*) FILTER (WHERE aboard > 4 OR zone <> last_zone AND extract(epoch FROM at - last_at) < seconds + 30 - 1) AS rushed
    FROM stop JOIN road ON (road.city, origin, destination) = (stop.city, last_zone, zone) GROUP BY 1, 2
) AS taxis USING (place, turn)
ORDER BY place, turn;
