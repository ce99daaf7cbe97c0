-- Prints the paper's Tables 3, 4 and 5, with our values beside its own. Run by make paper.

\pset footer off

CREATE FUNCTION pg_temp.beside(ours float8, published numeric) RETURNS text
RETURN format('%5s %7s', round(ours::numeric, 1), '(' || published || ')');

CREATE TEMP VIEW cell AS
SELECT scenario, fleet_size AS taxis, policy, place,
    pg_temp.beside(wait, paper_wait) AS wait, pg_temp.beside(idle, paper_idle) AS idle
FROM paper_comparison JOIN paper_policy USING (policy)
ORDER BY taxis, place;

\echo 'Minutes: ours, then the published value in brackets. Ours are means over 100 seeds,'
\echo 'or 20 for lookahead(2).\n'

\pset title 'Table 3a: mean wait, P1'
SELECT * FROM cell WHERE scenario = 'p1' \crosstabview taxis policy wait place
\pset title 'Table 3b: mean idle time, P1'
SELECT * FROM cell WHERE scenario = 'p1' \crosstabview taxis policy idle place
\pset title 'Table 4a: mean wait, P2'
SELECT * FROM cell WHERE scenario = 'p2' \crosstabview taxis policy wait place
\pset title 'Table 4b: mean idle time, P2'
SELECT * FROM cell WHERE scenario = 'p2' \crosstabview taxis policy idle place

-- Shown, but held to no tolerance: its published averages disagree with those of Table 3a.
\pset title 'Table 5: the waits of one day, P1 with 8 taxis'
SELECT policy,
    pg_temp.beside(avg(max_wait), maximum) AS maximum,
    pg_temp.beside(avg(min_wait), minimum) AS minimum,
    pg_temp.beside(avg(wait), average) AS average,
    pg_temp.beside(avg(stddev_wait), deviation) AS "standard deviation"
FROM paper_spread JOIN paper_policy USING (policy) JOIN paper_run USING (policy)
WHERE scenario = 'p1' AND fleet_size = 8
GROUP BY place, policy, maximum, minimum, average, deviation
ORDER BY place;

\pset title 'Tables 3 and 4: distance from the published values'
SELECT * FROM paper_verdict;
