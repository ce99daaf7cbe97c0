#!/usr/bin/env bash
# What pings cost, and what they cost dispatch. There are 10,000 taxis.
set -euo pipefail

here=$(dirname "$0")
scripts=$(mktemp -d)
trap 'rm -r "$scripts"' EXIT
sql() { psql -XqAt -v ON_ERROR_STOP=1 "$@"; }
figure() { sql -f "$here/common.sql" -c "SELECT pg_temp.figure('$1', $2, $3, '$4', '$5')"; }

sql -c 'CREATE EXTENSION taxidispatch' -f "$here/city.sql" -f - <<-'SQL'
	UPDATE td_zone SET lon = 10 + zone_id % 16 * 0.014, lat = 50 + zone_id / 16 * 0.009;
	CREATE TABLE fix AS SELECT n, n::text AS id, 10 + n * 37 % 211 * 0.001::float8 AS x,
		50 + n * 53 % 137 * 0.001::float8 AS y FROM generate_series(1, 10000) AS n;
	CREATE INDEX ON fix (n);
	CREATE TABLE seen (taxi_id text PRIMARY KEY, lon float8, lat float8, at timestamptz);
	INSERT INTO seen SELECT id, x, y, now() FROM fix;
	CREATE PROCEDURE start_afresh() LANGUAGE sql AS $$
		TRUNCATE td_trip, td_fleet;
		INSERT INTO td_fleet (taxi_id, lon, lat) SELECT id, x, y FROM fix;
	$$;
	CALL start_afresh();
	VACUUM ANALYZE;
SQL
ping_all='SELECT count(*) FROM fix, td_ping(id, x + random() / 1000, y)'

# The median time in ms of 15 runs of a statement, each a transaction of its own.
median_ms() {
	for _ in {1..15}; do
		printf '%s\n' '\timing on' "$1;" '\timing off' 'VACUUM td_position, seen;'
	done | sql | sed -n 's/^Time: \([0-9.]*\).*/\1/p' | sort -n | sed -n 8p
}

figure '10,000 pings in one statement / an UPDATE of a plain table' "$(median_ms "$ping_all")" \
	"$(median_ms 'UPDATE seen SET lon = x + random() / 1000, lat = y, at = now() FROM fix WHERE taxi_id = id')" \
	ms '<= 2'

# Each call is taken back, so that every taxi stays idle and in the search.
cat >"$scripts/dispatch" <<-'SQL'
	\set origin random(0, 255)
	\set destination random(0, 255)
	BEGIN;
	SELECT * FROM td_dispatch(td_request(:origin, :destination));
	ROLLBACK;
SQL
echo "$ping_all" >"$scripts/10000"
printf '%s\n' '\set first (:first + 100) % 10000' "$ping_all WHERE n > :first AND n <= :first + 100" >"$scripts/100"

# dispatch_ms [BATCH PAUSE_MS]
dispatch_ms() {
	sql -c 'CALL start_afresh()' -c "$ping_all" -c 'VACUUM ANALYZE td_fleet, td_trip, td_position' >/dev/null
	if (($# > 0)); then
		echo "\\sleep $2 ms" | cat "$scripts/$1" - >"$scripts/pings"
		pgbench -n -M prepared -T 8 -D first=0 -f "$scripts/pings" >/dev/null &
	fi
	pgbench -n -M prepared --random-seed 1 -T 8 -f "$scripts/dispatch" 2>&1 |
		sed -n 's/^latency average = \([0-9.]*\).*/\1/p'
	wait
}

before=$(dispatch_ms)
whole=$(dispatch_ms 10000 3900)
parts=$(dispatch_ms 100 39)
quiet="least($before, $(dispatch_ms))"
figure 'td_dispatch, all taxis pinging every 4 s in one batch / not pinging' "$whole" "$quiet" ms '<= 1.4'
figure 'the same in batches of 100' "$parts" "$quiet" ms '<= 1.4'
