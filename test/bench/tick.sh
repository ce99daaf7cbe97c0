#!/usr/bin/env bash
# What a tick costs, in transactions of the floor in live.sql.
set -euo pipefail

here=$(dirname "$0")
script=$(mktemp)
trap 'rm -f "$script"' EXIT
sql() { psql -XqAt -v ON_ERROR_STOP=1 "$@"; }

# rate TAXIS CLIENTS LOAD CALL [COUNT]: LOAD is the share of the fleet that the calls would keep busy.
rate() {
	sql -c "CALL start_afresh($1)" -c 'VACUUM ANALYZE td_fleet, taxi'
	cat >"$script" <<-SQL
		\set n :n + 1
		\set seconds :n * 1500.0 * $2 / $1 / $3
		\set taxi random(1, $1)
		\set origin random(0, 255)
		\set destination random(0, 255)
		SELECT ${4//@at/to_timestamp(1704103200 + :seconds::float8)}
	SQL
	pgbench -n -M prepared --random-seed 1 -c "$2" -j "$2" -t $((${5:-20000} / $2)) -D n=0 -f "$script" 2>&1 |
		sed -n 's/^tps = \([0-9.]*\).*/\1/p'
}

floor() { rate "$1" "$2" 0.5 'write_only(:taxi, :origin, :destination, @at)'; }

sql -c 'CREATE EXTENSION taxidispatch' -f "$here/city.sql" -f "$here/live.sql"

# The calls crowd into a quarter of the city.
floor_rate=$(floor 10000 1)
sql -c 'CALL start_afresh(10000)' -c 'VACUUM ANALYZE td_fleet' -c "
	SELECT count(*) FROM generate_series(1, 2000) AS n,
		td_dispatch(td_request(n * n % 61, n * 89 % 256, '2024-01-01 10:00Z'), 'batch')" >/dev/null
tick_seconds() {
	sql -f "$here/common.sql" -c BEGIN \
		-c "SELECT pg_temp.seconds(\$\$SELECT count(*) FROM td_tick('2024-01-01 10:01Z', '$1')\$\$, 1)" -c ROLLBACK
}
figure 'a tick of batch, 10,000 taxis, 2,000 jobs / a floor transaction' \
	"$(tick_seconds batch) * 1e3" "1e3 / $floor_rate" ms '<= 5000'
sql -c 'CALL start_afresh(10000)' -c "
	UPDATE td_fleet SET free_at = '2024-01-01 10:05Z'::timestamptz + taxi_id::integer % 97 * interval '10 s'
	WHERE taxi_id::integer % 10 > 0" -c 'VACUUM ANALYZE td_fleet' -c "
	SELECT count(*) FROM generate_series(1, 2000) AS n,
		td_dispatch(td_request(n * n % 61, n * 89 % 256, '2024-01-01 10:00:30Z'))" >/dev/null
figure 'a tick with both keys, 10,000 taxis, 2,000 jobs / a floor transaction' \
	"$(tick_seconds 'auto(reassign=on, reposition=on)') * 1e3" "1e3 / $floor_rate" ms '<= 5000'
