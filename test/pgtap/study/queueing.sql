-- The simulator and its intervals against probability theory.
\ir ../include/begin.sql

-- One zone. A job takes 2 minutes to the pickup and 2 with the rider.
CALL pg_temp.reset_town();
INSERT INTO td_demand (origin, destination) VALUES (1, 1);
INSERT INTO td_demand_rate (requests_per_hour) VALUES (15);

-- Pollaczek and Khinchine: at load r, the mean time in the queue is r / (2 (1 - r)) services.
CREATE FUNCTION md1(load float8) RETURNS SETOF text LANGUAGE sql AS $$
    UPDATE td_scenario SET demand_multiplier = load;
    SELECT unnest(ARRAY[
        ok(abs((avg_wait_minutes - 2) / (4 * load / (2 * (1 - load))) - 1) < 0.03, 'M/D/1 wait at load ' || load),
        ok(abs(idle_share - (1 - load)) < 0.005, 'M/D/1 idle share at load ' || load)])
    FROM td_experiment('{nearest}', '{1}', max_requests => 40000);
$$;
SELECT md1(load) FROM unnest('{0.2,0.5,0.8}'::float8[]) AS load;

-- At load 0.5 the mean wait is 2 + 2. Of 400 intervals 380 should cover it, give or take 4.4.
UPDATE td_scenario SET demand_multiplier = 0.5;
SELECT ok(count(*) BETWEEN 367 AND 392, format('%s of 400 intervals cover the long-run mean', count(*)))
FROM generate_series(0, 399) AS trial,
    td_experiment('{nearest}', '{1}', ARRAY(SELECT generate_series(5 * trial + 1, 5 * trial + 5)),
        '2024-01-01Z', '2024-01-06Z')
WHERE 4 BETWEEN avg_wait_low_minutes AND avg_wait_high_minutes;

-- A gain has no formula, so its long-run value comes from other seeds.
SELECT td_load_example('p1', 'default') \gset
SELECT gain_percent AS gain
FROM td_experiment('{nearest,h1}', '{6}', ARRAY(SELECT generate_series(-4000, -1)), max_requests => 30)
WHERE policy = 'h1' \gset
SELECT ok(count(*) BETWEEN 367 AND 392, format('%s of 400 intervals cover the long-run gain', count(*)))
FROM generate_series(0, 399) AS trial,
    td_experiment('{nearest,h1}', '{6}', ARRAY(SELECT generate_series(10 * trial + 1, 10 * trial + 10)),
        max_requests => 30)
WHERE policy = 'h1' AND :gain BETWEEN gain_low_percent AND gain_high_percent;

\ir ../include/end.sql
