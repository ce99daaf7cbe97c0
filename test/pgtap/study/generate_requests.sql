-- Drawn requests follow the demand tables and the window.
-- Counts are Poisson, and may lie four standard deviations from their mean.
\ir ../include/begin.sql

CREATE FUNCTION about(actual bigint, mean float8, what text) RETURNS text LANGUAGE sql AS $$
    SELECT cmp_ok(abs(actual - mean), '<=', 4 * sqrt(mean), format('%s: about %s', what, mean))
$$;

CALL pg_temp.reset_town();
UPDATE td_scenario SET time_zone = 'America/New_York';
INSERT INTO td_demand_rate VALUES ('weekday', '06:00', 0), ('weekday', '08:00', 4000),
    ('weekday', '10:00', 0), ('sun', '00:00', 1000);
INSERT INTO td_demand VALUES ('all', '07:00', 1, 2, 30), ('all', '07:00', 2, 1, 10),
    ('all', '07:00', 3, 3, 0), ('all', '09:00', 3, 1, 0.5);

CREATE TABLE drawn AS
SELECT *, (requested_at AT TIME ZONE 'America/New_York') AS clock
FROM td_generate_requests() WITH ORDINALITY;

SELECT is(array_agg(DISTINCT clock::date), '{2024-01-01}', 'the default window is that Monday') FROM drawn;
SELECT about((SELECT count(*) FROM drawn WHERE date_part('hour', clock) = hour), mean, 'hour ' || hour)
FROM (VALUES (5, 0), (6, 1000), (7, 3000), (8, 3000), (9, 1000), (10, 0)) AS rate (hour, mean);
SELECT about((SELECT count(*) FROM drawn WHERE (origin, destination) = (i, j)), mean, i || ' to ' || j)
FROM (VALUES (1, 2, 4500), (2, 1, 1500), (3, 3, 0), (3, 1, 2000)) AS share (i, j, mean);
SELECT is_empty($$
    SELECT * FROM drawn WHERE (origin = 3) = (clock::time >= '07:00' AND clock::time < '09:00')
$$, 'a slice holds until the next, and the last holds before the first');
SELECT is_empty($$
    SELECT * FROM (SELECT *, lag(requested_at) OVER (ORDER BY ordinality) FROM drawn) AS r
    WHERE requested_at < lag OR request_id <> ordinality::text
$$, 'requests are numbered in time order');

CREATE FUNCTION count_on(day timestamp) RETURNS bigint LANGUAGE sql AS $$
    SELECT count(*) FROM td_generate_requests(1, day AT TIME ZONE 'America/New_York',
        (day + '1 day') AT TIME ZONE 'America/New_York')
$$;
SELECT about(count_on('2024-01-06'), 0, 'a day with no rate');
SELECT about(count_on('2024-03-10'), 23000, 'a day of 23 hours');
SELECT about(count_on('2024-11-03'), 25000, 'a day of 25 hours');

-- At a steady rate, a share 1/e of the gaps exceeds their mean of 3.6 s.
SELECT about(count(*) FILTER (WHERE gap > '3.6 s'), round(10000 / exp(1)), 'long gaps')
FROM (
    SELECT requested_at - lag(requested_at) OVER (ORDER BY requested_at) AS gap
    FROM td_generate_requests(2, '2024-01-07 06:00', max_requests => 10000)
) AS gaps;

INSERT INTO td_demand VALUES ('all', '08:00', 1, 1, 0);
SELECT about(count_on('2024-01-01'), 5000, 'a slice with no weight takes its hour out');

SELECT td_load_example('p1', 'default') \gset
CREATE TABLE paper AS SELECT * FROM td_generate_requests(5);
SELECT results_ne('SELECT * FROM td_generate_requests(6)', 'TABLE paper', 'another seed, other requests');
SELECT results_eq('SELECT * FROM td_generate_requests(5, max_requests => 9)', 'TABLE paper LIMIT 9',
    'a shorter run is the start of a longer one');
SELECT is(count(*), 99::bigint, 'end_at is exclusive')
FROM td_generate_requests(5, end_at => (SELECT requested_at FROM paper WHERE request_id = '100'));
SELECT cmp_ok(count(*), '>', 220::bigint, 'the caller''s end_at lifts the scenario''s max_requests')
FROM td_generate_requests(end_at => '2006-01-05');
SELECT is_empty('SELECT * FROM td_generate_requests(max_requests => 0)', 'none asked, none drawn');

UPDATE td_scenario SET end_at = start_at + '2 hours';
SELECT ok(min(requested_at) >= '2024-05-01 07:00' AND max(requested_at) < '2024-05-01 09:00'
    AND max(requested_at) > '2024-05-01 08:30', 'the caller''s start_at shifts the scenario''s end_at')
FROM td_generate_requests(start_at => '2024-05-01 07:00');
SELECT is(count(*), 300::bigint, 'the caller''s max_requests lifts the scenario''s end_at')
FROM td_generate_requests(max_requests => 300);

\ir ../include/end.sql
