-- The answer, for the terminal.
\set answer `cat "$TD_WORK/answer"`
SELECT format('Taxis needed to pick up %s%% of the riders within %s minutes:', :percent, :minutes);
SELECT format('  %s: %s', policy, CASE
    WHEN fleet_size IS NULL THEN coalesce('more than ' || too_few, 'no requests')
    WHEN fleet_size <= coalesce(too_few, 0) + 1 THEN fleet_size::text
    ELSE coalesce(too_few + 1 || ' to ', 'at most ') || fleet_size END)
FROM json_to_recordset(json :'answer' -> 'answer' -> 'taxis') AS (policy text, fleet_size integer, too_few integer);
