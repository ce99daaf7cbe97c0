#!/usr/bin/env bash
# td-import against a bare \copy of the same file into a typed table, and its peak memory.
set -euo pipefail

here=$(dirname "$0")
files=$(mktemp -d)
trap 'rm -r "$files"' EXIT
sql() { psql -XqAt -v ON_ERROR_STOP=1 "$@"; }
figure() { sql -f "$here/common.sql" -c "SELECT pg_temp.figure('$1', $2, $3, '$4', '$5')"; }

readonly rows=1000000
sql -c 'CREATE EXTENSION taxidispatch' -v rows=$rows -f "$here/import.sql" >/dev/null
sql -c "COPY centre TO STDOUT (FORMAT csv, HEADER)" >"$files/centres.csv"
for layout in green narrow points; do
	sql -c "COPY (TABLE made_$layout) TO STDOUT (FORMAT csv, HEADER)" >"$files/$layout.csv"
	gzip --fast --keep "$files/$layout.csv"
done
td-import --scenario centres --time-zone America/New_York --zones "$files/centres.csv" &>/dev/null

# measure FORMAT COMMAND...: prints what GNU time says of a command that makes the table "loaded".
measure() {
	sql -c 'SET client_min_messages = warning' -c 'DROP TABLE IF EXISTS loaded' -c CHECKPOINT
	command time --format "$1" --output "$files/figure" "${@:2}" &>"$files/log" ||
		{ cat "$files/log" >&2 && return 1; }
	cat "$files/figure"
}

require_rows() {
	[[ $(sql -c 'SELECT count(*) FROM loaded') == "$1" ]] || { cat "$files/log" >&2 && return 1; }
}

import=(td-import --quiet --into loaded --time-zone America/New_York)

# compare TITLE FILE SCENARIO: the best of three runs each, taken in turns.
compare() {
	local ours=() bare=() from="'$files/$2'"
	[[ $2 != *.gz ]] || from="PROGRAM 'gzip -dc $files/$2'"
	for _ in 1 2 3; do
		bare+=("$(measure %e psql -X -1 -v ON_ERROR_STOP=1 -c "CREATE TABLE loaded (LIKE made_${2%%.*})" \
			-c "\\copy loaded FROM $from (FORMAT csv, HEADER)")")
		ours+=("$(measure %e "${import[@]}" --scenario "$3" "$files/$2")")
	done
	require_rows $rows
	local IFS=,
	figure "td-import, $1 / \\copy" "least(${ours[*]})" "least(${bare[*]})" s '<= 2'
}

for suffix in '' .gz; do
	compare "20 columns of green taxis${suffix:+, gzipped}" "green.csv$suffix" default
	compare "5 columns${suffix:+, gzipped}" "narrow.csv$suffix" default
	compare "coordinates into grid cells${suffix:+, gzipped}" "points.csv$suffix" grid
	compare "coordinates to 300 centres${suffix:+, gzipped}" "points.csv$suffix" centres
done

{
	cat "$files/narrow.csv"
	for _ in {2..10}; do tail -n +2 "$files/narrow.csv"; done
} >"$files/long.csv"
short_kb=$(measure %M "${import[@]}" "$files/narrow.csv")
long_kb=$(measure %M "${import[@]}" "$files/long.csv")
require_rows $((10 * rows))
figure 'peak memory of td-import, ten million rows / one million' "$long_kb / 1024.0" "$short_kb / 1024.0" MB '<= 1.1'
