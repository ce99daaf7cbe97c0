#!/usr/bin/env bash
# A simulated day in San Francisco on a fitted model, against 0.1.0. Each version learns the city from
# the same rides in the same zones, and then replays 29 May 2008 with 400 taxis.
set -euo pipefail

# shellcheck source=test/bench/lib/bench.sh
source "$(dirname "$0")/lib/bench.sh"

readonly rounds=5 clock=America/Los_Angeles
readonly day="FROM trips WHERE pickup_at >= '2008-05-29 04:00-07' AND pickup_at < '2008-05-30 04:00-07'"
readonly zones='origin, destination' points='origin_lon, origin_lat, destination_lon, destination_lat'

# fit SCENARIO COLUMNS
fit() {
	sql -c "SELECT FROM td_fit(\$\$SELECT pickup_at, dropoff_at, distance_km, $2 FROM trips\$\$, '$clock', '$1')" \
		-c 'VACUUM ANALYZE' 2>/dev/null
}

# request_us SCENARIO POLICY COLUMNS: the model is loaded before the clock starts.
request_us() {
	sql -f "$bench/common.sql" -c "SELECT FROM td_simulate('nearest', 1, max_requests => 1, scenario => '$1')" \
		-v run="SELECT count(*) FROM td_simulate('$2', 400, scenario => '$1',
			requests => \$\$SELECT pickup_at AS requested_at, $3 $day\$\$)" \
		-f - <<<"SELECT 1e6 * pg_temp.seconds(:'run', 1) / count(*) $day" | tail -n 1
}

# compare WORK POLICY SCENARIO COLUMNS TARGET: the two take turns.
compare() {
	local times round
	times=$(for ((round = 0; round < rounds; round++)); do
		echo "$(request_us "$3" "$2" "$4") $(on_first_release request_us zones "$2" "$zones")"
	done)
	figure "$1 / 0.1.0 on zones" "$(cut -d ' ' -f 1 <<<"$times" | median)" "$(cut -d ' ' -f 2 <<<"$times" | median)" µs "$5"
}

start_first_release
sql -c 'CREATE EXTENSION taxidispatch'
on_first_release sql -c 'CREATE EXTENSION taxidispatch'
td-import --quiet --into trips --scenario points --time-zone "$clock" "$TD_DATA/sf/rides.csv.gz" &>/dev/null
pg_dump --table trips | on_first_release sql >/dev/null
fit points "$zones, $points"
fit zones "$zones"
on_first_release fit zones "$zones"

# 0.1.0 knows no spread, so its model is most like this one.
sql -c "SELECT FROM td_copy_scenario('zones', 'certain')" -c "DELETE FROM td_distance_time WHERE scenario = 'certain'"

compare 'a request of a fitted day, auto, on zones' auto certain "$zones" '<= 0.333'
compare '  with spread' auto zones "$zones" '<= 0.333'
compare '  with points and spread' auto points "$points" '<= 1'
compare 'the same under h1, on zones' h1 certain "$zones" '<= 0.1'
compare '  with spread' h1 zones "$zones" '<= 0.1'
