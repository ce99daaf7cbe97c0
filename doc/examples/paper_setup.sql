-- Prepares the reproduction of the paper's tables. Run by make paper.

\ir paper_published.sql

SELECT td_load_example('p1'), td_load_example('p2') \g /dev/null

-- A row for each simulated day; times are in minutes.
CREATE TABLE paper_run (
    scenario text, fleet_size integer, policy text, seed integer,
    wait float8, idle float8, max_wait float8, min_wait float8, stddev_wait float8
);

CREATE VIEW paper_comparison AS
SELECT scenario, fleet_size, policy, ours.wait, ours.idle,
    paper.wait AS paper_wait, paper.idle AS paper_idle,
    100 * abs(ours.wait / paper.wait - 1) AS wait_deviation,
    abs(ours.idle - paper.idle) AS idle_deviation
FROM paper_mean AS paper
LEFT JOIN (
    SELECT scenario, fleet_size, policy, avg(wait) AS wait, avg(idle) AS idle
    FROM paper_run GROUP BY scenario, fleet_size, policy
) AS ours USING (scenario, fleet_size, policy);

CREATE VIEW paper_verdict AS
SELECT measure, round(measured::numeric, 1) AS measured, tolerance,
    coalesce(measured <= tolerance, false) AS ok
FROM (
    SELECT count(*) FILTER (WHERE wait IS NULL OR idle IS NULL) AS missing,
        percentile_cont(0.5) WITHIN GROUP (ORDER BY wait_deviation) AS median_wait,
        max(wait_deviation) AS largest_wait, max(idle_deviation) AS largest_idle
    FROM paper_comparison
) AS deviation, LATERAL (VALUES
    ('cells without a result', missing, 0),
    ('median deviation of the waits, %', median_wait, 8),
    ('largest deviation of a wait, %', largest_wait, 20),
    ('largest deviation of an idle time, minutes', largest_idle, 3)
) AS limits (measure, measured, tolerance);
