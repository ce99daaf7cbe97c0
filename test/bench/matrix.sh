#!/usr/bin/env bash
# Connections that dispatch among ZONES (1,000) zones with hourly times for every pair: their first
# calls, their memory, and a call after a change. It runs under tools/with-server.
set -euo pipefail
# shellcheck source=test/bench/lib/bench.sh
source "$(dirname "$0")/lib/bench.sh"

readonly zones=${ZONES:-1000} connections=50
readonly dispatch="SELECT FROM td_dispatch(td_request(1, 2))"

sql -v zones="$zones" -c 'CREATE EXTENSION taxidispatch' -f - >/dev/null <<'SQL'
SELECT td_load_example('p1', 'small');
INSERT INTO td_scenario DEFAULT VALUES;
INSERT INTO td_zone (zone_id) SELECT generate_series(1, :zones);
INSERT INTO td_fleet (taxi_id, zone_id) SELECT zone_id, zone_id FROM td_zone WHERE scenario = 'default';
INSERT INTO td_od_time (origin, destination, time_of_day, travel_time)
SELECT pair / :zones + 1, pair % :zones + 1, make_time(hour, 0, 0),
    (60 + abs(pair / :zones - pair % :zones) * (3 + abs(hour - 12) % 4)) * interval '1 second'
FROM generate_series(0, :zones * :zones - 1) AS pair, generate_series(0, 23) AS hour;
INSERT INTO td_demand_rate (requests_per_hour) VALUES (1000);
INSERT INTO td_demand (origin, destination)
SELECT origin, 1 + (origin + 7 * step) % :zones FROM generate_series(1, :zones) AS origin, generate_series(1, 10) AS step;
VACUUM ANALYZE;
SQL

measure() {
	sql -f "$bench/common.sql" "$@"
}

# first_call [STATEMENT]: its seconds, on a new connection.
first_call() {
	measure -c "SELECT pg_temp.seconds('${1:-$dispatch}', 1)"
}

# pool_mb STATEMENTS: the PSS of that many open connections that have each run them, with $i for
# the connection's number. PostgreSQL's shared buffers are left out.
pool_mb() {
	local i
	for ((i = 0; i < connections; i++)); do
		PGOPTIONS='-c jit=off' PGAPPNAME=pool sql -c "${1//\$i/$i}" -c 'SELECT pg_sleep(600)' >/dev/null 2>&1 &
	done
	until (($(sql -c "SELECT count(*) FROM pg_stat_activity WHERE wait_event = 'PgSleep'") == connections)); do
		sleep 0.5
	done
	sql -c "SELECT sum(kb[1]::float8) / 1024 FROM pg_stat_activity,
		regexp_matches(pg_read_file('/proc/' || pid || '/smaps_rollup'), 'Pss_(?:Anon|File):\s*(\d+)', 'g') AS kb
		WHERE application_name = 'pool'"
	sql -c "SELECT pg_terminate_backend(pid, 10000) FROM pg_stat_activity WHERE application_name = 'pool'" >/dev/null
	wait
}

# call_after STATEMENT: the seconds of a warm connection's call, once another has run that.
call_after() {
	measure -f - <<-SQL
		$dispatch \gset
		\! psql -Xq -c "$1" >/dev/null
		SELECT pg_temp.seconds('$dispatch', 1);
	SQL
}

first=$(first_call)
figure "first dispatch on $zones zones by the hour / a scan of their times" "$first" \
	"$(first_call 'SELECT max(travel_time), max(origin + destination), max(days) FROM td_od_time')" s ''
figure "a later connection's first dispatch / the first one's" \
	"1e3 * $(for _ in 1 2 3 4 5; do first_call; done | median)" "1e3 * $first" ms '<= 0.05'
figure 'a dispatch after a change to a setting / the first one' \
	"1e3 * $(call_after "UPDATE td_scenario SET max_wait = '1 day'")" "1e3 * $first" ms '<= 0.05'
figure 'a dispatch after a change to another scenario / after none' \
	"1e3 * $(for i in {1..9}; do call_after "SELECT td_copy_scenario('small', 'idea$i')"; done | median)" \
	"1e3 * $(for _ in {1..9}; do call_after 'SELECT'; done | median)" ms '<= 2'

# A model with an uncommitted change is not shared.
copy=$(
	measure -f - <<-SQL
		BEGIN;
		UPDATE td_zone SET name = name;
		SELECT pg_temp.memory_mb('RssAnon') AS before \gset
		$dispatch \gset
		SELECT pg_temp.memory_mb('RssAnon') - :before;
		ROLLBACK;
	SQL
)
figure "a connection's own copy / the times as float4" "$copy" "24.0 * $zones ^ 2 * 4 / 2 ^ 20" MB '<= 2'

# Between them the connections read the times of every pair.
readonly pairs="td_zone AS a JOIN td_zone AS b USING (scenario) WHERE scenario = 'default' AND (a.zone_id + \$i) % 10 = 0"
without=$(pool_mb "SELECT count(*) FROM $pairs")
sql -c "UPDATE td_zone SET name = name WHERE scenario = 'default'"
figure "what $connections connections that start together hold for it / one copy" \
	"$(pool_mb "$dispatch; SELECT count(td_travel_time(a.zone_id, b.zone_id)) FROM $pairs") - $without" "$copy" MB '<= 2'
