-- The simulator follows a control room's rules. Zones lie 10 minutes apart, and 2 from themselves.
\ir ../include/begin.sql
CALL pg_temp.reset_town();
UPDATE td_scenario SET policy = 'nearest';
INSERT INTO td_fleet (taxi_id, zone_id) VALUES ('a', 1), ('b', 3);

CREATE TABLE calls (
    request_id text, minute integer, origin integer, destination integer, arrive_by timestamptz, via jsonb,
    priority integer, requested_taxi text, taxi_id text DEFAULT 'b');

-- Each request's taxi, and its pickup and drop-off in minutes after 08:00.
CREATE FUNCTION served() RETURNS text LANGUAGE sql AS $$
    SELECT string_agg(concat_ws(' ', request_id, taxi_id, reason,
        extract(epoch FROM pickup_at - '2024-05-06 08:00Z')::integer / 60,
        extract(epoch FROM dropoff_at - '2024-05-06 08:00Z')::integer / 60), ', ' ORDER BY request_id)
    FROM td_simulate(requests =>
        'SELECT *, timestamptz ''2024-05-06 08:00Z'' + minute * interval ''1 minute'' AS requested_at FROM calls')
$$;

INSERT INTO calls VALUES ('r', 0, 1, 2);
SELECT is(served(), 'r a 2 12', 'the taxi_id of a trip record asks for nothing');
UPDATE calls SET requested_taxi = 'b';
SELECT is(served(), 'r b 20 30', 'requested_taxi does');
UPDATE calls SET requested_taxi = 'c';
SELECT throws_ok('SELECT served()', '42704', 'requested_taxi "c" is not in the simulated fleet');

UPDATE calls SET requested_taxi = NULL, via = '[{"zone": 3, "wait": "5 minutes"}]';
SELECT is(served(), 'r a 2 37', 'a stop adds its drives and its wait: 20 + 5 + 10');
UPDATE calls SET via = NULL, arrive_by = '2024-05-06 10:00Z';
SELECT is(served(), 'r a 110 120', 'arrive_by works back to a pickup');

DELETE FROM td_fleet WHERE taxi_id = 'b';
TRUNCATE calls;
INSERT INTO calls VALUES ('first', 0, 1, 2), ('plain', 1, 2, 1), ('urgent', 2, 2, 3);
SELECT is(served(), 'first a 2 12, plain a 14 24, urgent a 34 44', 'without priority, calls go in turn');
UPDATE calls SET priority = 2 WHERE request_id = 'urgent';
SELECT is(served(), 'first a 2 12, plain a 34 44, urgent a 14 24', 'an urgent one passes a call that has not begun');

DELETE FROM calls WHERE request_id = 'urgent';
INSERT INTO td_break (taxi_id, during) VALUES ('a', '[2024-05-06 08:20Z, 2024-05-06 08:50Z)');
SELECT is(served(), 'first a 2 12, plain a 52 62', 'a ride that would end in a break waits for its end');
DELETE FROM td_break;

UPDATE td_fleet SET shift_end = '2024-05-06 08:20Z';
SELECT is(served(), 'first a 2 12, plain a 14 24', 'a ride may run past the shift');
UPDATE td_scenario SET finish_within_shift = true;
SELECT is(served(), 'first a 2 12, plain shift', 'unless the scenario forbids it');

\ir ../include/end.sql
