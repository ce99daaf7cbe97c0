-- Installation in a schema that needs quoting, used with an empty search_path.
\pset format unaligned
\pset tuples_only on
SET IntervalStyle = postgres;
CREATE SCHEMA "Taxi Rank.1";
CREATE EXTENSION taxidispatch SCHEMA "Taxi Rank.1";
SET search_path = '';
-- Tables of the same name must not be mistaken for the extension's.
CREATE TEMP TABLE td_od ();
CREATE TEMP TABLE td_fleet ();
SELECT "Taxi Rank.1".td_load_example('p1', 'default');
SELECT count(*) FROM "Taxi Rank.1".td_check();
-- Off peak at 40 km/h: 30 km from end to end, 5 km within a zone.
SELECT "Taxi Rank.1".td_travel_time(1, 9, '2006-01-02 12:00+00');
SELECT count(*) FROM "Taxi Rank.1".td_candidates("Taxi Rank.1".td_request(1, 9));
SELECT taxi_id, wait
FROM "Taxi Rank.1".td_dispatch("Taxi Rank.1".td_request(1, 9, '2006-01-02 12:00+00'));
SELECT count(*) FROM "Taxi Rank.1".td_trip;
SELECT count(*) FROM "Taxi Rank.1".td_simulate('h1');
SELECT count(*)
FROM "Taxi Rank.1".td_simulate(requests => 'SELECT * FROM "Taxi Rank.1".td_generate_requests()');
-- Dropping the extension leaves nothing in its schema.
DROP EXTENSION taxidispatch;
DROP SCHEMA "Taxi Rank.1";
