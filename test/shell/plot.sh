# shellcheck shell=bash
# td-plot: what it hands to gnuplot, what comes out, and its errors.
# shellcheck source=test/shell/lib/tap.sh
source test/shell/lib/tap.sh

use_database plot
sql -c 'CREATE EXTENSION taxidispatch' -c "SELECT td_load_example('p1')" >/dev/null
# Kind and query, from the table of figures.
sed -n 's/^| .\([a-z-]*\). |.*| .\(SELECT.*\). |$/\1 \2/p' doc/experiments.md >"$work/queries"
cd "$work"

# A gnuplot that keeps a copy of the points.
mkdir bin
printf '#!/bin/sh\ncp points "%s"\nexec "%s" "$@"\n' "$work" "$(command -v gnuplot)" >bin/gnuplot
chmod +x bin/gnuplot
PATH=$work/bin:$PATH

# points CONDITION: for awk, on series, nothing, x and values.
points() {
	awk -F '\t' "$1"' { $2 = ""; print }' points | tr -s ' ' | paste -sd ,
}

# The texts of figure.svg, through an XML parser.
texts() {
	sql -v svg="$(<figure.svg)" <<<"SELECT btrim(line, E' \n\t') FROM xmltable('//*[local-name() = \"text\"]'
		PASSING xmlparse(DOCUMENT :'svg') COLUMNS line text PATH 'string(.)')"
}

# shows NAME TEXT...
shows() {
	is "$(printf '%s\n' "${@:2}" | grep -vxFf <(texts) || true)" '' "$1"
}

td-plot day "SELECT * FROM (VALUES (time '06:00', 40, 10), ('18:30', 20, NULL))
	AS v (time_of_day, speed_kmh, requests_per_hour);" figure.svg
is "$(points 1)" '1 -18 40,1 -5.5 20,1 6 40,1 18.5 20,1 30 40,1 42.5 20,2 -18 10,2 6 10,2 30 10' \
	'day: each curve wraps round at midnight'
shows 'day: units and legend' 'Speed (km/h)' 'Demand (requests an hour)' 'speed (left)' 'demand (right)' 12:00

td-plot waits "SELECT policy, minutes * interval '1 minute' AS wait FROM (VALUES
	('z', 0), ('z', 1.9), ('z', 2), ('z', 50), ('z', NULL), ('a', 3)) AS v (policy, minutes)" figure.svg
is "$(points "\$4 > 0")" '1 1 50 2,1 3 25 2,1 51 25 2,2 3 100 2' 'waits: shares of the served requests of each policy'
shows 'waits: units and legend' 'Wait (minutes, in bins of 2)' 'Share of served requests (%)' z a

summary='AS v (policy, fleet_size, avg_wait_minutes, avg_wait_low_minutes, avg_wait_high_minutes)'
td-plot fleet-size "SELECT * FROM (VALUES ('z', 9, 5, 4, 6), ('a', 9, 3, NULL, NULL), ('z', 8, 7, 5, 9),
	('a', 0, NULL, NULL, NULL)) $summary" figure.svg
is "$(points 1)" '1 8 7 5 9,1 9 5 4 6,2 9 3 NaN NaN' 'fleet-size: a line for each policy, in the order given'
shows 'fleet-size: units and legend' 'Fleet size (taxis)' 'Mean wait (minutes), with 95% interval' z a

PGTZ=Asia/Kolkata td-plot states "SELECT state, to_timestamp(a) AS start_at, to_timestamp(b) AS end_at
	FROM (VALUES ('idle', 0, 9600), ('occupied', 0, 125), ('to_pickup', 125, 9600)) AS v (state, a, b)" figure.svg
is "$(points 'NR % 192 == 3')" '1 19900 0.25 +05:30,2 19900 1 +05:30,3 19900 2 +05:30' \
	'states: mean taxis in a bin, stacked, on the local clock'
shows 'states: units and legend' 'Time (UTC+05:30)' Taxis 06:00 idle 'to pickup' occupied

# Noon in UTC, the connection's zone, is 14:00 in a central European summer. CET, which is also an
# abbreviation, is the harder case, but some systems lack that name.
sql -c "INSERT INTO td_scenario (scenario, time_zone)
	SELECT 'summer', min(name) FROM pg_timezone_names WHERE name IN ('CET', 'Europe/Paris')"
noon="SELECT 'idle' AS state, timestamptz '2024-07-01 12:00' AS start_at, timestamptz '2024-07-01 13:36' AS end_at"
env -u PGTZ PGOPTIONS='-c TimeZone=UTC' td-plot --scenario summer states "$noon" figure.svg
is "$(points 'NR == 1')" "1 $(date -ud '2024-07-01 14:00' +%s) 1 +02" "states: on the scenario's clock, which changes no time of the query"
PGTZ=UTC td-plot --scenario summer states "$noon" figure.svg
shows 'states: unless PGTZ names another' 'Time (UTC+00)'

is "$(cut -d ' ' -f 1 queries | paste -sd ' ')" 'day waits fleet-size states' 'the page has a query of each kind'
cat >>queries <<'END'
day SELECT time_of_day, speed_kmh, NULL AS requests_per_hour FROM td_speed -- one curve
waits SELECT interval '0' AS wait
fleet-size SELECT * FROM td_summarize('nearest')
END
while read -r kind query; do
	is "$(td-plot --scenario p1 "$kind" "$query" "$kind.PNG" 2>&1 && head -c 4 "$kind.PNG" | tail -c 3)" PNG \
		"$kind: a PNG of $query"
done <queries

while IFS= read -r text; do
	td-plot --title "T $text" fleet-size \
		"SELECT * FROM (VALUES (\$q\$$text\$q\$, 1, 2, 1, 3)) $summary" figure.svg
	shows "stays text: $text" "T $text" "$text"
done <<'END'
'it''s' "quoted
back\slash \n \101 \U+221E \
`echo run` $(echo run) @macro :scenario
a_b^c {/Bold x} ~a 100%s # ;
<b> &amp; &#x41; ]]>
Такси 出租车 تاكسي
END
td-plot --title $'two\nlines' waits "SELECT E'a\\tb\\nc' AS policy, interval '1' AS wait" figure.svg
shows 'control characters become spaces' 'two lines' 'a b c'

# fails STATUS PATTERN ARGUMENT...
fails() {
	local status=0 said
	said=$(td-plot "${@:3}" 2>&1) || status=$?
	like "$status $said" "$1 td-plot: error: $2" "refuses: $2"
}

echo before >kept.svg
fails 2 'give a kind' waits kept.svg
fails 2 'unknown option --colour' --colour waits 'SELECT' kept.svg
fails 2 '--title needs a value' waits 'SELECT' kept.svg --title
fails 2 'the kind must be*"pie"' pie 'SELECT' kept.svg
fails 2 'the file must end in' waits 'SELECT' kept.pdf
fails 2 'the query is empty' waits ' ;' kept.svg
fails 1 'cannot write' waits 'SELECT' absent/kept.svg
fails 1 'column "wait" does not exist*wait, an interval' waits 'SELECT 1' kept.svg
fails 1 'the query gives nothing to draw' waits 'SELECT NULL::interval AS wait' kept.svg
fails 1 'the query gives 31 series' waits "SELECT generate_series(1, 31) AS policy, interval '1' AS wait" kept.svg
fails 1 '*"nowhere"' --scenario=nowhere waits 'SELECT * FROM td_simulate()' kept.svg
fails 1 '*read-only' waits "SELECT td_drop_scenario('p1'), interval '1' AS wait" kept.svg
like "$(td-plot --dbname absent waits 'SELECT' kept.svg 2>&1 || echo "status $?")" '"absent"*status 1' \
	'refuses a database that does not exist'
is "$(<kept.svg)" before 'a failure leaves the file as it was'

like "$(td-plot --help)" 'Usage:*fleet-size' '--help'
is "$(td-plot --version)" "td-plot (taxidispatch) $(sql -c "SELECT extversion FROM pg_extension
	WHERE extname = 'taxidispatch'")" '--version'
done_testing
