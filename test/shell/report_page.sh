# shellcheck shell=bash
# td-report's pages, as a reader sees them in Chromium on a phone's screen.
# shellcheck source=test/shell/lib/tap.sh
source test/shell/lib/tap.sh

tools/test/fetch-page-tools
reader=$PWD/test/shell/lib/read_pages.mjs
odd='</script><!--<img class="injected" src="x">&amp;'

use_database report_page
make_town
sql -v odd="$odd" >/dev/null <<'END'
SELECT td_load_example('p1');
UPDATE td_zone SET name = :'odd' WHERE zone_id = 1;
UPDATE td_fleet SET taxi_id = :'odd' WHERE taxi_id = 'a';
UPDATE td_scenario SET time_zone = 'Europe/Berlin' WHERE scenario = 'default';
INSERT INTO td_zone_shape (zone_id, geometry) VALUES (1, '{"type": "Polygon",
    "coordinates": [[[0.05, -0.05], [0.15, -0.05], [0.15, 0.05], [0.05, 0.05], [0.05, -0.05]]]}');
SELECT td_copy_scenario('default', scenario => :'odd');
CREATE TABLE requests (request_id, requested_at, origin, destination) AS
VALUES ('A', timestamptz '2024-03-04 08:00Z', 1, 3), ('B', '2024-03-04 09:30Z', 3, 2);
END
cd "$work"

town=(td-report --quiet --scenario "$odd" --policies 'nearest_idle, nearest' --wait 10)
td-report --quiet --scenario p1 --policies 'nearest_idle, value(reposition=on)' --fleet-sizes 16,40 --seeds 3 --wait 20 --percent 60 p1.html
"${town[@]}" --requests 'TABLE requests' --fleet-sizes 1 town.html
"${town[@]}" --requests 'TABLE requests' --fleet-sizes 1 --background 'https://tiles.invalid/{z}/{x}/{y}.png' --credit "$odd" tiles.html
"${town[@]}" --requests 'TABLE requests' --fleet-sizes 0 unserved.html
"${town[@]}" --requests 'TABLE requests LIMIT 0' --fleet-sizes 1 empty.html

# with_answer NAME JSON: P1's page with other figures in its answer. Of two equal keys, the last counts.
with_answer() {
	sed "/id=\"data\"/s|} *</script>|, \"answer\": {\"baseline_wait\": 9, \"best_wait\": 7, \"taxis\": [], $2}}</script>|" p1.html >"$1.html"
}
with_answer thin '"taxis": [{"policy": "nearest_idle", "fleet_size": 16}]'
with_baseline() {
	with_answer "$1" '"taxis": [{"policy": "value(reposition=on)", "fleet_size": 16}, {"policy": "nearest_idle", "fleet_size": 40, "too_few": '"$2}]"
}
with_baseline gap 16
with_baseline exact 39
with_baseline untried null
with_answer chance '"wait_change": {"value": -2, "low": -5, "high": 1}'
with_answer lone '"wait_change": {"value": -2}, "empty_km_change": {"value": -30}, "served_change": {"value": -0.04}'
with_answer loss '"best_wait": 11, "wait_change": {"value": 2, "low": 1, "high": 3}, "empty_km_change": {"value": -30}'

# Simulated taxis are numbered, so an odd name has to be put into the page's data.
sed '/id="data"/s|{"id":"1","legs"|{"id":"\\u003cimg class=injected>\&amp;","legs"|g' town.html >named.html

CHROMIUM=$(command -v chromium) PAGES_TO_USE='./town.html ./named.html' SECONDS_TO_SEE='30 360 660 960' node "$reader" ./*.html

# seen PAGE NAME
seen() {
	sed -n "s/^$2\t//p" "$1.html.seen"
}

is "$(grep ^fault ./*.seen || true)" '' 'no page writes to the console'
is "$(grep -l ^request ./*.seen)" ./tiles.html.seen 'only a page with a background uses the network'
is "$(seen tiles request | cut -d / -f 3 | sort -u)" tiles.invalid 'and only for its tiles'
is "$(grep -h ^overflow ./*.seen | sort -u)" $'overflow\t0' 'every page fits the screen'
is "$(seen p1 heading | paste -sd '|')" \
	'The answer|Waits, service and cost|Where riders ask and wait|A replay|How far to trust it' 'the five parts'
like "$(seen p1 licences)" 'Leaflet*Redistribution*uPlot*Permission is hereby granted' 'the licences'

is "$(grep -h ^injected ./*.seen | sort -u)" $'injected\t0' 'no name becomes an element'
is "$(seen town title)" "Fleet report: $odd" "a scenario's name stays text"
is "$(seen town tooltip)" "$odd" "so does a zone's, on a map"
is "$(seen p1 label | sed -n 1p)" "$odd" 'and in a diagram'
is "$(seen tiles credit | sort -u)" "$odd" "and a background's credit"
is "$(seen town 'taxi 660')" 'Taxi 1, with a rider' "the replay numbers its taxis, whatever td_fleet calls them"
is "$(seen named 'taxi 660')" 'Taxi <img class=injected>&amp;, with a rider' "a taxi's name stays text"

sql -c "CREATE TABLE compared AS
	SELECT * FROM td_compare('{nearest_idle, value(reposition=on)}', '{16, 40}', '{1, 2, 3}', scenario => 'p1')"
is "$(seen p1 measures | cut -d '|' -f 1-3)" "$(sql -c "
	SELECT policy, fleet_size, format('%s (%s to %s)', value::numeric(9, 2), low::numeric(9, 2), high::numeric(9, 2))
	FROM compared WHERE measure = 'avg_wait_minutes' ORDER BY policy, fleet_size")" "the waits are td_compare's"
enough=$(sql -c "SELECT min(fleet_size) FROM compared WHERE measure = 'within_20_minutes_share' AND value >= 0.6")
like "$(seen p1 answer)" "$enough taxis can pick up 60% of riders within 20 minutes*A fleet of 16 is too small" 'the taxis needed'
like "$(seen p1 answer)" "$(sql -c "
	SELECT format('value(reposition=on) cuts the mean wait by %s minutes (95%% interval: %s to %s)',
		-value::numeric(9, 1), -high::numeric(9, 1), -low::numeric(9, 1))
	FROM compared WHERE measure = 'avg_wait_minutes_change' AND fleet_size = $enough")" 'the gain, with its interval'

like "$(seen thin answer)" 'No smaller fleet was tried*With 16 under nearest_idle the margin is thin' 'a fleet that may or may not do'
like "$(seen gap answer)" 'Under nearest_idle it takes more than 16 and at most 40.' 'sizes that were skipped may do for the baseline'
like "$(seen untried answer)" 'Under nearest_idle it takes at most 40.' 'and so may smaller ones'
like "$(seen exact answer)" 'Under nearest_idle it takes 40.' 'unless one fewer is too few'
like "$(seen chance answer)" 'No fleet that was tried meets the target*The largest had 40 taxis' 'a target that is not met'
like "$(seen chance answer)" 'no clear gain*saving of 2.0 (95% interval: −1.0 to 5.0) may be chance' 'an interval that includes zero'
like "$(seen lone answer)" 'This has no interval*30 fewer empty km*serves fewer riders*4.0 percentage points' 'a gain with fewer served'
like "$(seen loss answer)" 'nearest_idle is 9.0 minutes. No gain was found: the best of the others, value(reposition=on), gives 11.0.' 'a baseline that wins'

# The taxi takes a minute to each rider. It carries A from 09:01 to 09:21 in Berlin, due east.
is "$(seen town hours)" $'09:00|1|1.00|1.00\n10:00|1|1.00|1.00' "waits by hour, on the scenario's clock"
is "$(seen town zones)" "$odd|1|1|1.00"$'\nZone 3|1|1|1.00' 'waits by zone'
is "$(seen town 'first hour'), $(seen town "first hour's requests")" '09:00 to 10:00, 1' "the map's slider picks an hour"
is "$(seen town 'clock 660')" '2024-03-04 09:11' "the replay's slider sets the clock"
like "$(seen town 'counts 30')" '0 free, 1 going to a pickup, 0 with a rider, 0 moving empty, 1 rider waiting' 'a rider waits'
like "$(seen town 'counts 660')" '0 free, 0 going to a pickup, 1 with a rider, 0 moving empty, 0 riders waiting' 'and then rides'
read -r first second third < <(seen town 'occupied x [0-9]*' | paste -sd ' ')
is "$((second - first > 20 && (third - 2 * second + first) ** 2 <= 4))" 1 'the slider moves the taxi east, at an even speed'
is "$(seen town 'after a pause')" 'Play 0' 'play moves the clock, and pause stops it'

like "$(seen empty answer)" 'There were no requests' 'an empty result says so'
like "$(seen unserved answer)" 'Nobody was served' 'and so does a run that serves nobody'
is "$(seen empty heading | paste -sd '|')" 'The answer|How far to trust it' 'with no empty charts'

done_testing
