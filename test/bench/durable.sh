#!/usr/bin/env bash
# Dispatch as in production: fsync on, many clients, autovacuum, and trips that end and are pruned.
#   tools/with-server test/bench/durable.sh [SECONDS [CLIENTS [TAXIS]]]
# `auto` on points runs for SECONDS, ten minutes by default, and the floor for a fifth as long. The server's
# files are under TMPDIR, which must be on the disk that is to be measured.
set -euo pipefail
shopt -s inherit_errexit

# shellcheck source=test/bench/lib/live.sh
source "$(dirname "$0")/lib/live.sh"

readonly seconds=${1:-600} clients=${2:-16} taxis=${3:-10000} load=0.7
readonly floor_seconds=$(((seconds + 4) / 5)) pause=$((seconds < 200 ? 5 : 30))

server_create durable fsync=on max_connections=$((clients + 20))
server_start durable
PGHOST=$(server_host durable)
export PGHOST
use_city grid

# Rides are numbered by a sequence, which is also the clients' common clock. A ride is ended once
# twice as many as there are taxis have followed it, and pruned after ten times as many.
readonly first=1000000000 kept=$((10 * taxis))
step=$(sql -c "SELECT job_seconds / $taxis / $load FROM pace")
sql -f - <<SQL
CREATE SEQUENCE called START $first;
CREATE SEQUENCE ended START $((first - 2 * taxis));
CREATE FUNCTION time_of(ride bigint) RETURNS timestamptz IMMUTABLE
RETURN to_timestamp($start + (ride - $first) * $step::float8);
ALTER SEQUENCE point_trip_trip_id_seq RESTART $first;

CREATE FUNCTION end_plain_trip(ride bigint) RETURNS void LANGUAGE plpgsql AS \$\$
DECLARE
    trip point_trip;
BEGIN
    UPDATE point_trip SET dropoff_at = dropoff_at WHERE trip_id = ride RETURNING * INTO trip;
    UPDATE point_taxi SET free_at = free_at WHERE taxi_id = trip.taxi_id;
END
\$\$;
SQL

# watch TRIPS FLEET FINISHED: prunes the trips, and prints a line of sizes, until it is killed.
watch() {
	for ((SECONDS = 0; ; )); do
		sleep $pause
		sql -c "DELETE FROM $1 WHERE $3 AND requested_at < (SELECT time_of(last_value - $kept) FROM called)" -c "
			SELECT format('%8s %10s %10s %10s %10s %10s %8s', $SECONDS, last_value - $first,
				pg_table_size('$1') / 1024, pg_indexes_size('$1') / 1024,
				pg_table_size('$2') / 1024, pg_indexes_size('$2') / 1024,
				pg_stat_get_autovacuum_count('$1'::regclass)) FROM called"
	done
}

# run NAME TRIPS FLEET FINISHED DISPATCH END SECONDS: half of the transactions dispatch, and half end a ride.
run() {
	start_fleet points "$taxis" $load
	sql -c 'ALTER SEQUENCE called RESTART' -c 'ALTER SEQUENCE ended RESTART' -c CHECKPOINT
	write_script "$taxis" 1 $load "$5" >"$scratch/script"
	echo "$6" >"$scratch/end"
	printf '%s, sizes in kB:\n%8s %10s %10s %10s %10s %10s %8s\n' "$1" seconds rides trips indexes fleet indexes vacuums
	watch "$2" "$3" "$4" &
	trap 'kill $!; rm -r "$scratch"' EXIT
	run_pgbench "$clients" -T "$7" -f "$scratch/end"
	kill $!
	trap 'rm -r "$scratch"' EXIT
	awk '$4 == 0 { print $3 / 1000 }' "$scratch"/log.* | sort -n >"$scratch/$1"
}

# percentile NAME SHARE
percentile() {
	awk -v share="$2" '{ ms[NR] = $1 } END { print ms[int((NR - 1) * share) + 1] }' "$scratch/$1"
}

run floor point_trip point_taxi true \
	"SELECT write_points(:taxi, $points, time_of(nextval('called')))" \
	"SELECT end_plain_trip(nextval('ended'))" $floor_seconds
run auto td_trip td_fleet "status IN ('completed', 'cancelled', 'rejected')" \
	"SELECT * FROM td_dispatch_ride($points, time_of(nextval('called')), currval('called')::text, policy => 'auto')" \
	"SELECT done.* FROM td_trip AS trip, td_complete(trip.request_id, trip.dropoff_at) AS done
	WHERE trip.request_id = (SELECT nextval('ended')::text) AND trip.dropoff_at IS NOT NULL" "$seconds"

figure "rides, fsync on, $clients clients / the floor" \
	"$(wc -l <"$scratch/auto") / $seconds.0" "$(wc -l <"$scratch/floor") / $floor_seconds.0" /s ''
figure "a dispatch's median time / the floor's" "$(percentile auto 0.5)" "$(percentile floor 0.5)" ms ''
figure "its 99th percentile / the floor's" "$(percentile auto 0.99)" "$(percentile floor 0.99)" ms ''
figure "the longest / the floor's" "$(percentile auto 1)" "$(percentile floor 1)" ms ''
server_stop durable
