-- The fleet that San Francisco needs, for one drawn weekday and for five, with drivers who drift.
\ir common.sql
\setenv PGDATABASE :DBNAME
\set imported `td-import --quiet --into trips --time-zone America/Los_Angeles "$TD_DATA/sf/rides.csv.gz"`
SELECT count(*) FROM td_fit('TABLE trips', 'America/Los_Angeles') \gset
UPDATE td_scenario SET idle_drivers = 'drift';

CREATE FUNCTION taxis_for(policy text, days integer) RETURNS integer
RETURN td_fleet_size('10 minutes', 0.9, policy, '{1}', '2008-06-02 04:00 America/Los_Angeles',
    timestamptz '2008-06-02 04:00 America/Los_Angeles' + days * interval '24 hours');

SELECT pg_temp.figure(format('td_fleet_size, %s: five weekdays / one', policy),
    taxis_for(policy, 5), taxis_for(policy, 1), 'taxis', '<= 1.15')
FROM unnest('{nearest_idle}'::text[]) AS policy;
