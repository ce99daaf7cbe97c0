-- A warm cache shows a role only what the tables would.
\ir ../include/begin.sql
CALL pg_temp.reset_town();
INSERT INTO td_fleet VALUES ('a', 1), ('b', 2);
CREATE ROLE regress_td_clerk;
CREATE TABLE secret AS SELECT now() AS requested_at, 1 AS origin, 2 AS destination;

CREATE VIEW seen AS
SELECT td_travel_time(1, 3) AS drive,
    ARRAY(SELECT taxi_id FROM td_candidates(td_request(1, 2)) ORDER BY 1) AS live,
    ARRAY(SELECT taxi_id FROM td_simulate(requests =>
        'SELECT now() AS requested_at, 1 AS origin, 2 AS destination')) AS simulated;
GRANT SELECT ON seen TO PUBLIC;
\set everything '''(00:20:00,"{a,b}",{a})'''

SELECT is(seen::text, :everything, 'the owner warms the cache') FROM seen;
SET ROLE regress_td_clerk;
SELECT throws_ok('SELECT * FROM ' || call, '42501', NULL, 'without grants: ' || call)
FROM unnest(ARRAY['td_travel_time(1, 2)', 'td_candidates(td_request(1, 2))',
    'td_dispatch(td_request(1, 2))', 'td_generate_requests()', 'td_simulate()', 'td_check()',
    $$td_load_example('p1')$$]) AS call;

RESET ROLE;
GRANT SELECT ON td_scenario, td_zone, td_od, td_speed, td_od_time, td_traffic, td_demand_rate, td_demand
TO regress_td_clerk;
SET ROLE regress_td_clerk;
SELECT is(td_travel_time(1, 2), '10 min', 'reading the model is enough for a travel time');
SELECT throws_ok('SELECT td_candidates(td_request(1, 2))', '42501', NULL, 'but not to see the fleet');

RESET ROLE;
GRANT SELECT ON td_fleet TO regress_td_clerk;
SET ROLE regress_td_clerk;
SELECT is(seen::text, :everything, 'reading the fleet is enough to rank and simulate') FROM seen;

SELECT throws_ok('SELECT td_dispatch(td_request(1, 2))', '42501', NULL, 'but not to dispatch');
SELECT throws_ok($$SELECT td_simulate(requests => 'TABLE secret')$$, '42501', NULL,
    'a requests query runs with the caller''s rights');

RESET ROLE;
REVOKE SELECT ON td_speed FROM regress_td_clerk;
SET ROLE regress_td_clerk;
SELECT throws_ok('SELECT td_travel_time(1, 2)', '42501', NULL, 'REVOKE takes effect at once');

RESET ROLE;
GRANT SELECT ON td_speed TO regress_td_clerk;
INSERT INTO td_traffic VALUES (1, 3, '(,)', 0.5);
REVOKE SELECT ON td_traffic FROM regress_td_clerk;
SELECT drive FROM seen \gset
SET ROLE regress_td_clerk;
SELECT throws_ok('SELECT td_travel_time(1, 3)', '42501', NULL, 'traffic needs its own grant');

RESET ROLE;
GRANT SELECT ON td_traffic TO regress_td_clerk;
GRANT UPDATE ON td_fleet, td_od TO regress_td_clerk;
GRANT SELECT, INSERT ON td_trip TO regress_td_clerk;
SET ROLE regress_td_clerk;
UPDATE td_od SET distance_km = 7;
SELECT is(wait, '7 min', 'grants on the documented tables are enough to edit and dispatch')
FROM td_dispatch(td_request(1, 2));
RESET ROLE;

\ir ../include/end.sql
