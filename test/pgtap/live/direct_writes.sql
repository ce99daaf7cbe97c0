-- A call writes plain tables without a statement. Whatever a user attaches to them must still hold.
\ir ../include/begin.sql
\ir ../include/story.sql

CREATE PROCEDURE afresh() LANGUAGE sql AS $$
    CALL town_with_points();
    INSERT INTO td_fleet VALUES ('a', 1, t('07:00'));
$$;
CREATE FUNCTION let_pass() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NEW; END';
CREATE FUNCTION rows_written() RETURNS text[] LANGUAGE sql AS $$
    CALL afresh();
    SELECT ask('A', 1, 2, '08:00'), ride('B', 0.21, 0.02, '08:01'), ask('C', 1, 2, '08:02', booked => '15:00'),
        ask('D', 1, 2, '08:03', seats => 9), ride('E', 50, 0, '08:04');
    SELECT ARRAY(SELECT t::text FROM td_trip AS t ORDER BY request_id) || ARRAY(SELECT f::text FROM td_fleet AS f);
$$;

SELECT rows_written() AS directly \gset
CREATE TRIGGER needs_a_statement BEFORE INSERT ON td_trip FOR EACH ROW EXECUTE FUNCTION let_pass();
SELECT is(rows_written(), :'directly', 'a statement writes the same rows');
DROP TRIGGER needs_a_statement ON td_trip;

CALL afresh();
ALTER TABLE td_trip ADD CONSTRAINT not_to_3 CHECK (destination <> 3);
ALTER TABLE td_fleet ADD CONSTRAINT not_in_2 CHECK (zone_id <> 2);
SELECT throws_like($$SELECT ask('A', 1, 3, '08:00')$$, '%not_to_3%', 'a new check of td_trip holds');
SELECT throws_like($$SELECT ask('A', 1, 2, '08:00')$$, '%not_in_2%', 'and one of td_fleet');
SELECT is(fleet() || ' / ' || ask('A', 1, 1, '08:00'), 'a 1 07:00 / A assigned a 1 08:00 08:02 08:04', 'they leave nothing behind');
ALTER TABLE td_trip DROP CONSTRAINT not_to_3;
ALTER TABLE td_fleet DROP CONSTRAINT not_in_2;

CALL afresh();
CREATE FUNCTION is_served(zone bigint) RETURNS boolean LANGUAGE sql IMMUTABLE RETURN true;
ALTER TABLE td_trip ADD CONSTRAINT served CHECK (is_served(destination));
SELECT lives_ok($$SELECT ask('A', 1, 3, '08:00')$$, 'a check may call a function');
CREATE OR REPLACE FUNCTION is_served(zone bigint) RETURNS boolean LANGUAGE sql IMMUTABLE RETURN zone < 3;
SELECT throws_like($$SELECT ask('B', 1, 3, '08:00')$$, '%"served"%', 'and follows it when it changes');
ALTER TABLE td_trip DROP CONSTRAINT served;

CALL afresh();
CREATE UNIQUE INDEX one_from_2 ON td_trip (lower(taxi_id)) WHERE origin = 2;
SELECT lives_ok($$SELECT ask('A', 1, 3, '08:00'), ask('B', 1, 3, '08:00'), ask('C', 2, 3, '08:00')$$, 'a partial index leaves rows out');
SELECT throws_like($$SELECT ask('D', 2, 3, '08:00')$$, '%one_from_2%', 'and takes the others in');
DROP INDEX one_from_2;

CALL afresh();
CREATE TABLE booking (id text PRIMARY KEY);
INSERT INTO booking VALUES ('A');
ALTER TABLE td_trip ADD CONSTRAINT booked FOREIGN KEY (request_id) REFERENCES booking;
SELECT lives_ok($$SELECT ask('A', 1, 3, '08:00')$$, 'a foreign key passes');
SELECT throws_ok($$SELECT ask('B', 1, 3, '08:00')$$, '23503', NULL, 'or refuses');
ALTER TABLE td_trip DROP CONSTRAINT booked;

CALL afresh();
ALTER TABLE td_trip ALTER taxi_changes SET DEFAULT 7;
SELECT is(taxi_changes, 7, 'a changed default is used') FROM td_dispatch_ride(0, 0, 0.1, 0, t('08:00'));

CALL afresh();
CREATE FUNCTION note_fleet() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    UPDATE td_trip SET reason = fleet() WHERE request_id = NEW.request_id;
    RETURN NULL;
END
$$;
CREATE TRIGGER note_fleet AFTER INSERT ON td_trip FOR EACH ROW EXECUTE FUNCTION note_fleet();
SELECT is(reason, to_char(dropoff_at, '"a 2" HH24:MI'), 'a trigger sees the taxi moved, and its change is returned')
FROM td_dispatch_ride(0, 0, 0.1, 0, t('08:00'));

\ir ../include/end.sql
