-- Simulates every cell of the paper's tables. Run by make paper, on several connections at once:
-- each takes the seeds that leave the remainder :share when divided by :shares.

INSERT INTO paper_run
SELECT cell.scenario, cell.fleet_size, cell.policy, seed, day.*
FROM paper_mean AS cell,
    generate_series(1, CASE cell.policy WHEN 'lookahead(2)' THEN 20 ELSE 100 END) AS seed,
    LATERAL (
        SELECT avg(wait), avg(idle), max(wait), min(wait), stddev(wait)
        FROM (
            SELECT date_part('epoch', wait) / 60 AS wait, date_part('epoch', idle) / 60 AS idle
            FROM td_simulate(cell.policy, cell.fleet_size, seed, scenario => cell.scenario)
        ) AS minutes
    ) AS day
WHERE seed % :shares = :share;
