#!/usr/bin/env bash
# Live calls a second through pgbench, each its own transaction, against the floors in live*.sql.
#   tools/with-server test/bench/live.sh [--list | PATTERN...]
# A pattern such as 'sf/points/*' picks figures by name. TURNS is how often each side runs.
set -euo pipefail
shopt -s inherit_errexit

# shellcheck source=test/bench/lib/live.sh
source "$(dirname "$0")/lib/live.sh"

readonly patterns=("${@:-*}") turns=${TURNS:-5}

# The sides of a figure. Each prints a rate, for the settings that `pick` has made.
rate() {
	write_script "$taxis" "$clients" "$load" "SELECT $1" >"$scratch/script"
	if ((clients == 1)); then
		run_on_one_core -t "${2:-$calls}"
	else
		run_pgbench "$clients" -t $((${2:-$calls} / clients))
	fi
	logged_rate
}

ours() {
	start_fleet "$places" "$taxis" "$load"
	local ride="$points, @at, policy => '$policy'"
	case $places/$variant in
	zones/*) rate "* FROM td_dispatch(td_request($zones, @at), '$policy')" ;;
	*/shared) rate "* FROM td_dispatch_ride($ride, shared => true)" ;;
	*/postgis) rate "taxi_id FROM td_dispatch_ride($ride)" ;;
	*/quote) rate "* FROM td_quote($ride)" ;;
	*/reports) rate "request_id AS id, taxi_id AS driver, pickup_at, dropoff_at FROM td_dispatch_ride($ride) \\gset
		SELECT * FROM td_report(:id, :driver, 'accepted', @at);
		SELECT * FROM td_pickup(:id, :pickup_at);
		SELECT * FROM td_complete(:id, :dropoff_at)" $((calls / 2)) ;;
	*) rate "* FROM td_dispatch_ride($ride)" ;;
	esac
}

floor() {
	start_fleet zones "$taxis" "$load"
	case $places in
	zones) rate "write_only(:taxi, $zones, @at)" $((2 * calls)) ;;
	points) rate "write_points(:taxi, $points, @at)" $((2 * calls)) ;;
	esac
}

first_release() {
	once "first.$PGDATABASE" copy_city_to_first_release
	on_first_release ours
}

by_join() {
	start_fleet zones "$taxis" "$load"
	rate "by_join($zones, @at)" 100
}

postgis() {
	once "postgis.$PGDATABASE" sql -f "$bench/live_postgis.sql"
	start_fleet zones "$taxis" "$load"
	sql -c 'CALL start_postgis()' -c 'VACUUM ANALYZE gis_taxi'
	rate "by_postgis($points, @at, '$(sql -c 'SELECT job_seconds FROM pace') seconds')"
}

private() {
	variant='' ours
}

a_tenth_of_the_fleet() {
	taxis=$((taxis / 10)) ours
}

# pick CITY/PLACES/POLICY/TAXIS[/VARIANT]: false unless the figure is wanted. It makes the settings.
pick() {
	local pattern
	name=$1 clients=1 load=0.7 calls=4000
	IFS=/ read -r city places policy taxis variant <<<"$name"
	for pattern in "${patterns[@]}"; do
		[[ $pattern != --list ]] || echo "$name"
		# shellcheck disable=SC2053
		[[ $name != $pattern ]] || return 0
	done
	return 1
}

# compare TARGET BASELINE SIDE...: the sides take turns, so that other work on the machine falls on all.
compare() {
	local side turn
	use_city "$city"
	rm -f "$scratch"/rates.*
	for ((turn = 0; turn < turns; turn++)); do
		for side in "${@:2}"; do
			"$side" >>"$scratch/rates.$side"
		done
	done
	for side in "${@:3}"; do
		figure "$name: ${side//_/ } / ${2//_/ }" "$(median <"$scratch/rates.$side")" \
			"$(median <"$scratch/rates.$2")" /s "$([[ $side != ours ]] || echo "$1")"
	done
}

# can_run CONDITION... WHY_NOT: what is skipped here fails in CI.
can_run() {
	"${@:1:$#-1}" && return
	echo "skipped, as ${*: -1}"
	[[ ${CI-} != true ]] || exit 1
	return 1
}

cities=(grid)
! can_run test -d "$TD_DATA/sf" 'TD_DATA has no rides of San Francisco' || cities+=(sf)

for where in "${cities[@]}"; do
	for size in 10 60 500 10000; do
		target=$( ((size < 10000)) && echo '>= 0.3' || echo '>= 0.4')
		! pick "$where/zones/auto/$size" || compare "$target" floor ours first_release
		! pick "$where/points/auto/$size" || compare "$target" floor ours
	done
	if pick "$where/points/auto/10000/postgis" &&
		can_run test -e "$(pg_dir sharedir)/extension/postgis.control" 'PostGIS is not installed'; then
		compare '>= 1' postgis ours
	fi
	for kind in zones points; do
		! pick "$where/$kind/auto/100000" || compare '>= 0.7' a_tenth_of_the_fleet ours
	done
done

for call in quote reports; do
	! pick "grid/points/auto/100000/$call" || compare '>= 0.7' a_tenth_of_the_fleet ours
done

# The first shared rides find no tours to join, so there are enough calls to give most taxis one.
! pick grid/points/auto/2000/shared || compare '' private ours
! pick grid/points/auto/5000/shared || calls=8000 compare '' a_tenth_of_the_fleet ours
! pick grid/zones/join/10000 || compare '' floor by_join
! pick grid/points/nearest/10000 || compare '' floor ours
for rule in nearest h1; do
	for count in 1 4; do
		! pick "grid/zones/$rule/10000/idle/$count" ||
			clients=$count load=0.2 compare '>= 0.4' floor ours first_release
		! pick "grid/zones/$rule/10000/overloaded/$count" ||
			clients=$count load=3 calls=12000 compare '>= 0.4' floor ours first_release
	done
	! pick "grid/zones/$rule/100000" || compare '>= 0.5' a_tenth_of_the_fleet ours
done
