# shellcheck shell=bash
# td-report: its options and errors, and the page's data against SQL of our own.
# shellcheck source=test/shell/lib/tap.sh
source test/shell/lib/tap.sh

use_database report
sql -c 'CREATE EXTENSION taxidispatch' -c "SELECT td_load_example('p1')" >/dev/null
tools/report/join 0 "$work/no libraries" >"$work/bare"
is "$(td-report --quiet --scenario p1 "$work/p1.html" 2>/dev/null)" \
	"$(awk '/^```$/ && shown { exit } shown; /^```text$/ { shown = 1 }' doc/report.md)" "the manual's example gives what it shows"
cd "$work"

# report OPTION...: writes page.html, and puts its data into the table "page".
report() {
	td-report --quiet "$@" page.html >summary 2>messages || { cat messages >&2 && false; }
	sed -n 's/^<script type="application\/json" id="data">\(.*\)<\/script>$/\1/p' page.html >data
	sql <<'END'
\set data `cat data`
SET client_min_messages = warning;
DROP TABLE IF EXISTS page;
CREATE TABLE page AS SELECT :'data'::jsonb AS d;
END
}

# page EXPRESSIONS: of the data, which is called d.
page() {
	sql -c "SELECT $1 FROM page"
}

# refused NAME STATUS PATTERN ARGUMENT...
refused() {
	local status=0 said
	said=$(td-report --quiet "${@:4}" 2>&1) || status=$?
	like "$status $said" "$2 td-report: error: *$3" "$1"
}

echo old >old.html
refused 'no file' 2 'one file'
refused 'an unknown option' 2 '--colour' --colour=red old.html
refused 'not HTML' 2 '.html' old.pdf
refused 'odd sizes' 2 '"4,x"' --fleet-sizes 4,x old.html
refused 'no seeds' 2 '1 to 1000' --seeds 0 old.html
refused 'tiles without credit' 2 '--credit' --background 'https://tiles.invalid/{z}/{x}/{y}.png' old.html
refused 'no folder' 1 'cannot write' nowhere/page.html
refused 'no tally' 1 'cannot read' --set-aside nothing old.html
refused 'no extension' 1 'does not have taxidispatch*hint' --dbname template1 old.html
refused 'no scenario' 1 'atlantis*--scenario: p1.' --scenario atlantis old.html
refused 'no such day' 1 '2024-02-30' --scenario p1 --day 2024-02-30 old.html
refused 'no such policy' 1 'fastest' --scenario p1 --policies nearest,fastest old.html
refused 'a bad query' 1 'missing' --scenario p1 --requests 'TABLE missing' old.html
like "$(bash bare old.html 2>&1 || true)" 'without Leaflet*make report-libraries' 'it says how to get the libraries'
is "$(<old.html)" old 'a failure leaves the file alone'

sql -c "UPDATE td_scenario SET time_zone = 'Asia/Kolkata', boarding_time = '1 minute', warm_up = '1 hour'"
before=$(sql -c 'TABLE td_scenario')
report --scenario p1 --policies 'nearest_idle, nearest(reassign=on, reposition=on)' --seeds 2 --wait 45 --percent 80
is "$(sql -c 'TABLE td_scenario')" "$before" 'the scenario is not changed'
is "$(page "d #>> '{window,start}', d ->> 'best'")" '2006-01-02 12:30|nearest(reassign=on, reposition=on)' \
	"the scenario's window on its clock, and a policy with a comma"
export PGOPTIONS='-c taxidispatch.scenario=p1 -c client_min_messages=error'
is "$(sql <<'END'
SELECT bool_and(too_few = fleet_size - 1), bool_and(abs(share - enough) < 1e-9 AND enough >= 0.8 AND fewer < 0.8)
FROM page, jsonb_to_recordset(d #> '{answer,taxis}') AS (policy text, fleet_size int, too_few int, share float8),
LATERAL (
	SELECT avg((wait <= '45 min')::int) FILTER (WHERE size = fleet_size) AS enough,
		avg((wait <= '45 min')::int) FILTER (WHERE size = too_few) AS fewer
	FROM unnest(ARRAY[fleet_size, too_few]) AS size, generate_series(1, 2) AS seed, td_simulate(policy, size, seed)
	WHERE requested_at >= '2006-01-02 08:00Z'
) AS shares;
END
)" 't|t' 'each policy meets the target with its fleet, and not with one taxi fewer'

size=$(page "d -> 'focus_size'")
is "$(page "round((d #> '{answer,wait_change,value}')::numeric, 6)")" "$(sql -c "
	SELECT round(sum(avg_wait_minutes * CASE policy WHEN 'nearest_idle' THEN -1 ELSE 1 END)::numeric, 6)
	FROM td_experiment(ARRAY['nearest_idle', 'nearest(reassign=on, reposition=on)'], '{$size}', '{1,2}')")" 'the gain'
is "$(page "jsonb_path_query_first(d, '\$.hours[*] ? (@.hour == 14)') ->> 'wait'")" "$(sql -c "
	SELECT round(extract(epoch FROM avg(wait)) / 60, 3) FROM generate_series(1, 2) AS seed,
		td_simulate('nearest_idle', $size, seed) WHERE requested_at <@ tstzrange('2006-01-02 08:30Z', '2006-01-02 09:30Z')")" \
	"the wait in an hour of the scenario's clock"
is "$(sql -c "SELECT sum(requests::float8) FROM page, jsonb_path_query(d, 'strict \$.zone_hours[0].cells[*] ? (@[0] == 2)[2]') AS requests")" \
	"$(sql -c "SELECT count(*) / 2::float8 FROM generate_series(1, 2) AS seed, td_generate_requests(seed)
		WHERE origin = 3 AND requested_at >= '2006-01-02 08:00Z'")" 'the requests of a zone'
is "$(page "round((d #> '{states,0,series,occupied,9}')::numeric, 2)")" "$(sql -c "
	SELECT round(extract(epoch FROM sum(least(end_at, '2006-01-02 08:40Z') - greatest(start_at, '2006-01-02 08:30Z'))) / 600, 2)
	FROM td_timeline('nearest_idle', $size)
	WHERE state = 'occupied' AND start_at < '2006-01-02 08:40Z' AND end_at > '2006-01-02 08:30Z'")" 'the occupied taxis'
for figure in answer measures hours states map replay; do
	like "$(page "d #>> '{sql,$figure}'" | sql)" nearest_idle "the SQL of the $figure runs"
done
unset PGOPTIONS

# Two zones 0.1 degrees and ten minutes apart, on the night on which London's clocks go forward.
odd=$'</script><!-- \'a\' "b" \\ :x `c` $(d) é'
sql -v odd="$odd" <<'END'
SELECT set_config('taxidispatch.scenario', :'odd', false) \gset
INSERT INTO td_scenario (time_zone) VALUES ('Europe/London');
INSERT INTO td_zone (zone_id, name, lon, lat) VALUES (7, :'odd', 0, 50), (9, NULL, 0.1, 50);
INSERT INTO td_od (origin, destination, distance_km) VALUES (7, 7, 2), (7, 9, 10), (9, 7, 10), (9, 9, 2);
INSERT INTO td_speed (speed_kmh) VALUES (60);
INSERT INTO td_demand_rate (requests_per_hour) VALUES (1);
INSERT INTO td_demand (origin, destination) VALUES (7, 9);
CREATE TABLE requests AS SELECT timestamptz '2024-03-31 00:05Z' + n * interval '2 hours' AS requested_at,
	7 + 2 * n AS origin, 9 - 2 * n AS destination FROM generate_series(0, 1) AS n;
END
printf '%s\n' 'trips: 9 read, 6 loaded, 3 set aside' '  unknown zone: 3 (first at a: 1.csv:9)' \
	' set_aside_too_short  |     2' ' set_aside_too_long   |     0' >tally
town=(--scenario "$odd" --seeds 1)
report "${town[@]}" --requests $'TABLE requests -- it\'s :odd \\q\n' --fleet-sizes 1 --set-aside tally \
	--trips "SELECT *, requested_at AS pickup_at, requested_at + '10 min' AS dropoff_at FROM requests" \
	--background 'https://tiles.invalid/{z}/{x}/{y}.png' --credit "$odd"
is "$(page "d ->> 'scenario', d #>> '{zones,0,name}', d #>> '{background,credit}'")" "$odd|$odd|$odd" 'odd names stay text'
is "$(grep -c '<' data || true)" 0 'and cannot end the element'
is "$(page "d #> '{replay,clock}'")" '[[0, "2024-03-31 00:00"], [3600, "2024-03-31 02:00"]]' 'the clock changes'
is "$(page "d #> '{replay,runs,0,riders}'")" '[300, 120, -5000, 0, 1, 7500, 120, 5000, 0, 1]' 'the riders of the replay'
like "$(page "d #> '{replay,runs,0,taxis,0,legs}'")" '0, 0, -5000, 0, 300, 0, -5000, 0, 120, 1, -5000, 0, 600, 2, 5000, 0, ' \
	'its taxi stands, fetches and drives'
is "$(page "jsonb_path_query_array(d, '\$.trust.set_aside[*].*')")" '[3, "td-import", "unknown zone", 2, "td_fit", "too short"]' \
	'the rows set aside'
is "$(page "jsonb_path_query(d, '\$.trust.validation[*] ? (@.measure == \"rides\").recorded')")" 2 'the validation'

report "${town[@]}" --requests 'SELECT *, true AS shared FROM requests' --fleet-sizes 1
like "$(page "d ->> 'baseline', d #> '{trust,warnings}'")" 'nearest|*share taxis' 'shared rides get a baseline that can pool'
report "${town[@]}" --day 2024-06-01 --fleet-sizes 0 --policies nearest
is "$(page "d #>> '{window,start}', d #> '{answer,taxis,0,share}', d #> '{answer,taxis,0,too_few}', d #> '{answer,best_wait}'")" \
	'2024-06-01 04:00|null|0|null' 'a day on which nobody is served'
report "${town[@]}" --requests 'SELECT * FROM requests WHERE false'
is "$(page "d -> 'requests', d -> 'hours'")" '0|[]' 'no requests'
report "${town[@]}" --fleet-sizes 2 --policies nearest \
	--requests "TABLE requests UNION ALL SELECT requested_at + '9 days', 7, 9 FROM requests, generate_series(1, 4)"
is "$(page "d #>> '{window,start}', d -> 'requests'")" '2024-04-08 04:00|8' 'of many recorded days, the busiest'
report "${town[@]}" --fleet-sizes 40 --policies nearest
like "$(page "d #>> '{trust,warnings,0}'") $(<messages)" 'stranded*idle_drivers*td-report: warning: stranded' \
	"the server's warnings reach the page and the terminal"
like "$(<summary)" 'nearest: at most 40' 'the terminal does not call a size needed when no smaller one was tried'

done_testing
