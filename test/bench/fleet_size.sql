-- The fleet that San Francisco needs, for one drawn weekday and for five, with drivers who drift.
\ir common.sql
\setenv PGDATABASE :DBNAME
\set imported `td-import --quiet --into trips --time-zone America/Los_Angeles "$TD_DATA/sf/rides.csv.gz"`
SELECT count(*) FROM td_fit('TABLE trips', 'America/Los_Angeles') \gset
UPDATE td_scenario SET idle_drivers = 'drift';

CREATE FUNCTION taxis_for(first_day integer, days integer) RETURNS integer
RETURN td_fleet_size('10 minutes', 0.9, 'nearest_idle', '{1}',
    timestamptz '2008-06-02 04:00 America/Los_Angeles' + first_day * interval '24 hours',
    timestamptz '2008-06-02 04:00 America/Los_Angeles' + (first_day + days) * interval '24 hours');

SELECT taxis_for(0, 5) AS five \gset
SELECT pg_temp.figure('td_fleet_size: Monday to Friday / ' || name, :five, taxis_for(day::integer - 1, 1), 'taxis', '<= 1.15')
FROM unnest('{Monday,Tuesday,Wednesday,Thursday,Friday}'::text[]) WITH ORDINALITY AS weekday (name, day);
