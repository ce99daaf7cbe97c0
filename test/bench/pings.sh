#!/usr/bin/env bash
# What pings cost, and what they cost dispatch. Arguments choose among the parts: writes and dispatch.
set -euo pipefail

# shellcheck source=test/bench/lib/live.sh
source "$(dirname "$0")/lib/live.sh"

readonly ping='SELECT count(*) FROM fix, td_ping(id, x + random() / 1000, y)'
readonly update='UPDATE seen SET lon = x + random() / 1000, lat = y, at = now() FROM fix WHERE taxi_id = id'

# start_pinging_fleet TAXIS: half of them are busy. They ping in the order of `n`, which is not that of any table.
start_pinging_fleet() {
	sql -f - <<-SQL
		CALL start_fleet($1, 0.5, true, now());
		DROP TABLE IF EXISTS fix, seen;
		CREATE TABLE seen (taxi_id text PRIMARY KEY, lon float8, lat float8, at timestamptz);
		INSERT INTO seen SELECT taxi_id, lon, lat, now() FROM point_taxi;
		CREATE TABLE fix AS
		SELECT row_number() OVER (ORDER BY md5(taxi_id))::integer AS n, taxi_id AS id, lon AS x, lat AS y FROM seen;
		CREATE INDEX ON fix (n);
		VACUUM ANALYZE td_fleet, fix, seen;
	SQL
}

ping_once() {
	sql -c 'SELECT count(*) FROM seen, td_ping(taxi_id, lon, lat)' -c 'VACUUM ANALYZE td_position' >/dev/null
}

# statement_ms RUNS: the median times of the pings and of the UPDATE, which take turns.
statement_ms() {
	local run
	for ((run = 0; run < $1; run++)); do
		printf '%s\n' '\timing on' "$ping;" "$update;" '\timing off' 'VACUUM td_position, seen;'
	done | sql | sed -n 's/^Time: \([0-9.]*\).*/\1/p' >"$scratch/times"
	echo "$(sed -n 'p;n' "$scratch/times" | median) $(sed -n 'n;p' "$scratch/times" | median)"
}

writes() {
	local pings plain many
	start_pinging_fleet 10000 && ping_once
	read -r pings plain < <(statement_ms 15)
	figure '10,000 pings in one statement / an UPDATE of a plain table' "$pings" "$plain" ms '<= 2'
	start_pinging_fleet 100000 && ping_once
	read -r many plain < <(statement_ms 5)
	figure '100,000 pings in one statement / an UPDATE of a plain table' "$many" "$plain" ms '<= 2'
	figure 'a ping among 100,000 taxis / among 10,000' "$many / 100" "$pings / 10" µs '<= 1.5'
}

# send_pings BATCH: every taxi pings once in 4 seconds, for 8 seconds.
send_pings() {
	printf '%s\n' "\\set first (:first + $1) % 10000" "$ping WHERE n > :first AND n <= :first + $1" >"$scratch/pings"
	if (($1 == 10000)); then
		sleep 2 && sql -c "$ping" -c 'SELECT pg_sleep(3.9)' -c "$ping"
	else
		pgbench -n -M prepared -T 8 -R $((2500 / $1)) -D first=0 -f "$scratch/pings"
	fi >/dev/null
}

# dispatch_us CLIENTS CALLS_A_SECOND [BATCH]: the server's mean time for a call, once its caches are loaded.
dispatch_us() {
	start_pinging_fleet 10000
	(($# < 3)) || ping_once
	sql -c 'SELECT pg_stat_reset()' >/dev/null
	write_script 10000 "$1" 0.5 "\\if :n = 1
		SELECT FROM td_quote($points, policy => 'auto');
		\\endif
		SELECT * FROM td_dispatch_ride($points, policy => 'auto');" >"$scratch/script"
	(($# < 3)) || send_pings "$3" &
	PGOPTIONS="$PGOPTIONS -c track_functions=all" run_pgbench "$1" -T 8 -R "$2"
	wait
	sleep 0.2
	sql -c "SELECT 1e3 * total_time / calls FROM pg_stat_user_functions WHERE funcname = 'td_dispatch_ride'"
}

# dispatch_at CLIENTS CALLS_A_SECOND
dispatch_at() {
	local quiet batch times=()
	quiet=$(dispatch_us "$1" "$2")
	for batch in 10000 100 1; do
		times[batch]=$(dispatch_us "$1" "$2" $batch)
	done
	quiet="($quiet + $(dispatch_us "$1" "$2")) / 2"
	for batch in 10000 100 1; do
		figure "auto, $2 a second from $1 client(s), pings in batches of $batch / no pings" \
			"${times[batch]}" "$quiet" µs '<= 1.4'
	done
}

dispatch() {
	dispatch_at 1 500
	dispatch_at 4 500
	dispatch_at 1 50
}

use_city grid
(($# > 0)) || set -- writes dispatch
for part in "$@"; do
	"$part"
done
