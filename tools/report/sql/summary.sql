-- The answer, for the terminal.
\set answer `cat "$TD_WORK/answer"`
SELECT format('Taxis needed to pick up %s%% of the riders within %s minutes:', :percent, :minutes);
SELECT format('  %s: %s', policy, coalesce(fleet_size::text, 'more than ' || too_few, 'no requests'))
FROM json_to_recordset(json :'answer' -> 'answer' -> 'taxis') AS (policy text, fleet_size integer, too_few integer);
