-- A connection's caches do not outlive the extension.
\pset format unaligned
\pset tuples_only on
\set VERBOSITY sqlstate
SET IntervalStyle = postgres;
\set fill 'INSERT INTO td_scenario DEFAULT VALUES; INSERT INTO td_zone VALUES (1); INSERT INTO td_speed (speed_kmh) VALUES (60)'
CREATE EXTENSION taxidispatch;
:fill;
INSERT INTO td_od VALUES (1, 1, 5);
INSERT INTO td_fleet VALUES ('old', 1);
SELECT taxi_id, wait FROM td_dispatch(td_request(1, 1));
-- The same statements in the same order, so that any counter would repeat itself.
DROP EXTENSION taxidispatch;
CREATE EXTENSION taxidispatch;
:fill;
INSERT INTO td_od VALUES (1, 1, 7);
INSERT INTO td_fleet VALUES ('new', 1);
SELECT taxi_id, wait FROM td_dispatch(td_request(1, 1));
-- Empty, in another schema, and then rolled back.
BEGIN;
DROP EXTENSION taxidispatch;
CREATE SCHEMA elsewhere;
CREATE EXTENSION taxidispatch SCHEMA elsewhere;
SELECT elsewhere.td_travel_time(1, 1);
ROLLBACK;
SELECT td_travel_time(1, 1);
SELECT taxi_id FROM td_candidates(td_request(1, 1));
DROP EXTENSION taxidispatch;
