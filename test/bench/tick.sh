#!/usr/bin/env bash
# What a tick costs, in transactions of the floor in live.sql. Arguments choose among the parts:
# crowded, grid, sf and quiet.
set -euo pipefail

# shellcheck source=test/bench/lib/live.sh
source "$(dirname "$0")/lib/live.sh"

readonly both='auto(reassign=on, reposition=on)' at="to_timestamp($start)"

use() {
	use_city "$1"
	once "tick_$1" sql -f "$bench/tick.sql"
}

floor_ms() {
	start_fleet zones 10000 0.5
	write_script 10000 1 0.5 "SELECT write_only(:taxi, $zones, @at)" >"$scratch/script"
	run_on_one_core -t 20000
	echo "1e3 / $(logged_rate)"
}

# tick_times POLICY COUNT: in ms, on one connection. Each tick is rolled back, so all have the same work,
# and a call that is taken back too then brings the connection up to date.
tick_times() {
	local run
	for ((run = 0; run < $2; run++)); do
		printf '%s\n' 'BEGIN;' '\timing on' "SELECT count(*) FROM td_tick($at, '$1');" '\timing off' 'ROLLBACK;' \
			'VACUUM td_trip, td_fleet, td_move;' 'BEGIN;' \
			"SELECT FROM call, td_dispatch(td_request(origin, destination, $at), 'nearest') WHERE n = 0;" 'ROLLBACK;'
	done | sql -c 'VACUUM ANALYZE td_trip, td_fleet, td_move' -f - | sed -n 's/^Time: \([0-9.]*\).*/\1/p'
}

tick_ms() {
	tick_times "$1" 8 | tail -n +2 | median
}

# A connection's first call also loads the model and the fleet.
first_tick_ms() {
	for _ in 1 2 3; do
		tick_times "$1" 1
	done | median
}

crowded() {
	local floor
	use grid
	once first_grid copy_city_to_first_release
	once first_tick on_first_release sql -f "$bench/tick.sql"
	floor=$(floor_ms)
	sql -c "CALL open_crowded_jobs('batch', $at)"
	figure 'a tick of batch, 2,000 crowded jobs / a bare write' "$(tick_ms batch)" "$floor" ms ''
	sql -c "CALL open_crowded_jobs('nearest', $at)"
	on_first_release sql -c "CALL open_crowded_jobs('nearest', $at)"
	figure 'a tick with both keys, 2,000 crowded jobs / a bare write' "$(tick_ms "$both")" "$floor" ms '<= 600'
	figure '  0.1.0' "$(on_first_release tick_ms "$both")" "$floor" ms ''
	figure "  as a connection's first call" "$(first_tick_ms "$both")" "$floor" ms ''
	figure "  0.1.0, as a connection's first call" "$(on_first_release first_tick_ms "$both")" "$floor" ms ''
}

in_city() {
	local floor places
	use "$1"
	floor=$(floor_ms)
	for places in zones points pings; do
		sql -c "CALL open_jobs('$places', 10000, 2000, $at)"
		figure "a tick with both keys, 2,000 jobs, $1, $places / a bare write" "$(tick_ms "$both")" "$floor" ms '<= 600'
	done
}

grid() {
	in_city grid
}

sf() {
	if [[ -d $TD_DATA/sf ]]; then
		in_city sf
	else
		echo 'ticks in a fitted city: skipped, as TD_DATA has no rides of San Francisco'
		[[ ${CI-} != true ]]
	fi
}

# quiet_ms PLACES TAXIS POLICY: demand is too low to move any taxi.
quiet_ms() {
	sql -c "CALL open_jobs('$1', $2, 10, $at)" -c 'UPDATE td_scenario SET demand_multiplier = 1'
	tick_ms "$3"
}

quiet() {
	local places policy
	use grid
	for places in zones pings; do
		for policy in auto "$both"; do
			figure "10 jobs, $places, $policy: 100,000 taxis / 10,000" \
				"$(quiet_ms $places 100000 "$policy")" "$(quiet_ms $places 10000 "$policy")" ms '<= 2'
		done
	done
}

(($# > 0)) || set -- crowded grid sf quiet
for part in "$@"; do
	"$part"
done
