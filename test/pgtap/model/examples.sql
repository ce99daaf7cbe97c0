-- td_load_example against the tables of Wong and Bell (2006).
\ir ../include/begin.sql

SELECT is(td_load_example('p1'), 'p1', 'an example goes into the scenario of its name');
SELECT is(td_load_example('p2'), 'p2', 'and so does the other');
SELECT is(td_load_example('p2', 'it''s mine'), 'it''s mine', 'or into the one named');

SELECT results_eq($$
    SELECT string_agg(distance_km::text, ' ' ORDER BY destination)
    FROM td_od WHERE scenario = 'p1' GROUP BY origin ORDER BY origin
$$, ARRAY[
    '5 8 11 14 17 20 23 26 30', '8 5 8 11 14 17 20 23 26', '11 8 5 8 11 14 17 20 23',
    '14 11 8 5 8 11 14 17 20', '17 14 11 8 5 8 11 14 17', '20 17 14 11 8 5 8 11 14',
    '23 20 17 14 11 8 5 8 11', '26 23 20 17 14 11 8 5 8', '30 26 23 20 17 14 11 8 5'
], 'Table 1');

CREATE VIEW percent AS
SELECT scenario, time_of_day, origin, string_agg(share::text, ' ' ORDER BY destination) AS line
FROM (
    SELECT *, round((100 * weight / sum(weight) OVER (PARTITION BY scenario, time_of_day))::numeric, 2)
        AS share
    FROM td_demand
) AS shares
GROUP BY 1, 2, 3;

SELECT results_eq(format('SELECT line FROM percent WHERE %s ORDER BY origin', slice), ARRAY[
    '1.48 1.48 1.48 1.48 1.48 1.48 1.48 1.48 1.48', '1.31 1.48 1.48 1.48 1.48 1.48 1.48 1.48 1.48',
    '1.15 1.31 1.48 1.48 1.48 1.48 1.48 1.48 1.48', '0.99 1.15 1.31 1.48 1.48 1.48 1.48 1.48 1.48',
    '0.82 0.99 1.15 1.31 1.48 1.48 1.48 1.48 1.48', '0.66 0.82 0.99 1.15 1.31 1.48 1.48 1.48 1.48',
    '0.49 0.66 0.82 0.99 1.15 1.31 1.48 1.48 1.48', '0.33 0.49 0.66 0.82 0.99 1.15 1.31 1.48 1.48',
    '0.16 0.33 0.49 0.66 0.82 0.99 1.15 1.31 1.48'
], 'Table 2a holds where ' || slice)
FROM unnest(ARRAY[$$scenario = 'p1'$$, $$scenario = 'p2' AND time_of_day <= '07:00'$$]) AS slice;

SELECT results_eq($$
    SELECT line FROM percent WHERE scenario = 'p2' AND time_of_day = '14:00' ORDER BY origin
$$, ARRAY[
    '1.48 1.31 1.15 0.99 0.82 0.66 0.49 0.33 0.16', '1.48 1.48 1.31 1.15 0.99 0.82 0.66 0.49 0.33',
    '1.48 1.48 1.48 1.31 1.15 0.99 0.82 0.66 0.49', '1.48 1.48 1.48 1.48 1.31 1.15 0.99 0.82 0.66',
    '1.48 1.48 1.48 1.48 1.48 1.31 1.15 0.99 0.82', '1.48 1.48 1.48 1.48 1.48 1.48 1.31 1.15 0.99',
    '1.48 1.48 1.48 1.48 1.48 1.48 1.48 1.31 1.15', '1.48 1.48 1.48 1.48 1.48 1.48 1.48 1.48 1.31',
    '1.48 1.48 1.48 1.48 1.48 1.48 1.48 1.48 1.48'
], 'Table 2b holds in p2 from 14:00');

SET taxidispatch.scenario = 'p1';
SELECT is(td_travel_time(4, 4, '2006-01-02 12:00'), '7.5 min', 'off peak, 7.5 minutes within a zone');
SELECT is(td_travel_time(1, 9, '2006-01-02 12:00'), '45 min', 'and 45 from end to end');
SELECT is(count(*), 220::bigint, 'a run has 220 requests') FROM td_simulate('h1(0.7)', 10);

SELECT results_eq(
    format('SELECT * FROM td_simulate(seed => 3, scenario => %L)', name),
    format('SELECT * FROM td_simulate(seed => 3, fleet_size => 10, scenario => %L)', name),
    name || ': its ten taxis are those of fleet_size => 10')
FROM unnest('{p1,p2}'::text[]) AS name;

CREATE TABLE first_run AS SELECT * FROM td_simulate();
SELECT FROM td_dispatch(td_request(1, 9, '2006-01-02 07:00')) \gset
SELECT FROM td_dispatch(td_request(1, 9, '2006-01-02 07:00'), scenario => 'p2') \gset
UPDATE td_scenario SET max_wait = '1 min' WHERE scenario = 'p1';
INSERT INTO td_zone (zone_id) VALUES (10);
INSERT INTO td_speed (days, speed_kmh) VALUES ('mon', 5);
SELECT td_load_example('p1') \gset
SELECT results_eq('SELECT * FROM td_simulate()', 'TABLE first_run', 'loading again resets the scenario');
SELECT results_eq('SELECT scenario FROM td_trip', ARRAY['p2'], 'with its trips, and no other''s');

SELECT pg_temp.fails_twice($$SELECT td_load_example('p3')$$, '22023', 'an unknown example');
SELECT pg_temp.fails_twice($$SELECT td_load_example(NULL)$$, '22023', 'a NULL example');
SELECT pg_temp.fails_twice($$SELECT td_load_example('p1', '')$$, '22023', 'an empty scenario name');

\ir ../include/end.sql
