-- What a user reads: each error names the offending value and says what to do.
\pset format unaligned
\pset tuples_only on
\set SHOW_CONTEXT never
CREATE EXTENSION taxidispatch;
SELECT td_travel_time(1, 2);
SELECT * FROM td_check();
SELECT td_load_example('p3');
SELECT td_load_example('p1', 'default');
-- Arguments
SELECT td_travel_time(1, 99);
SELECT td_travel_time(1, 2, 'infinity');
SELECT td_dispatch(NULL);
SELECT td_dispatch(td_request(NULL, 2));
SELECT td_simulate(fleet_size => -1);
SELECT td_simulate(fleet_size => 1000001);
SELECT td_simulate(requests => 'SELECT 1 AS origin, 2 AS destination');
-- Policies
SELECT td_simulate('fastest');
SELECT td_simulate('h1(2)');
SELECT td_simulate('lookahead(4)');
SELECT td_simulate('lookahead(3)', 100);
-- Tables
UPDATE td_scenario SET time_zone = 'Atlantis';
INSERT INTO td_fleet VALUES ('lost', 99);
SELECT count(*) FROM td_simulate(max_requests => 1);
-- Once is enough.
SELECT count(*) FROM td_simulate(max_requests => 1);
INSERT INTO td_od VALUES (1, 98, 5);
SELECT td_travel_time(1, 2, '2006-01-02 03:00Z');
UPDATE td_od SET destination = 1, profile = 'ring', origin = 10 WHERE destination = 98;
INSERT INTO td_zone VALUES (10);
SELECT td_travel_time(1, 2, '2006-01-02 03:00Z');
SELECT * FROM td_check();
DROP EXTENSION taxidispatch;
