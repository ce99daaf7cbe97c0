#!/usr/bin/env bash
# What the triggers that keep caches fresh cost a bulk load, against 0.1.0. It runs under tools/with-server.
set -euo pipefail
# shellcheck source=test/bench/lib/bench.sh
source "$(dirname "$0")/lib/bench.sh"

start_first_release
sql -c 'CREATE EXTENSION taxidispatch'
on_first_release sql -c 'CREATE EXTENSION taxidispatch'

# The file is in the server's data directory.
prepare() {
	sql -c "COPY (SELECT pair / 200, pair % 200, 'all', make_time(hour, 0, 0), interval '5 minutes', 'default'
		FROM generate_series(0, 39999) AS pair, generate_series(0, 23) AS hour) TO PROGRAM 'cat >times.tsv'"
}

load() {
	sql -f "$bench/common.sql" -c 'TRUNCATE td_od_time' \
		-c "SELECT pg_temp.seconds('COPY td_od_time FROM ''times.tsv''', 1)"
}

prepare
on_first_release prepare
ours=() released=()
for _ in 1 2 3 4 5; do
	ours+=("$(load)")
	released+=("$(on_first_release load)")
done
figure 'COPY of 960,000 rows into td_od_time / 0.1.0' "$(printf '%s\n' "${ours[@]}" | median)" \
	"$(printf '%s\n' "${released[@]}" | median)" s '<= 1.2'
