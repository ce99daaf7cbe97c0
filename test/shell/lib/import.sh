# shellcheck shell=bash
# Gives a test of td-import a database and a working folder of its own, outside the checkout.

# shellcheck source=test/shell/lib/tap.sh
source test/shell/lib/tap.sh

use_database "import_$$"
sql -c 'CREATE EXTENSION taxidispatch'
export PGTZ=UTC
cd "$work"
set +e # Many of these commands are meant to fail.

# query STATEMENT: its rows, or its error.
query() {
	sql -c "$1" 2>&1
}

# run ARGUMENT...: td-import, setting status, report (its output) and messages (its errors).
run() {
	report=$(td-import "$@" 2>messages)
	status=$?
	messages=$(<messages)
}

# load ARGUMENT...: into an emptied table "trips".
load() {
	query 'SET client_min_messages = error; DROP TABLE IF EXISTS trips'
	run --into trips "$@"
}

# The loaded trips in UTC, or why there are none.
trips() {
	((status == 0)) || echo "$messages"
	query "SELECT concat_ws(' ', pickup_at::timestamp, dropoff_at - pickup_at, origin, destination,
		round(distance_km::numeric, 3)) FROM trips ORDER BY pickup_at, origin"
}

# The report's counts alone.
counts() {
	sed '/^table: /,$d; s/ (first at .*//' <<<"$report"
}

# refused PATTERN NAME: the last load failed with such a message, and left no table.
refused() {
	like "$status $(query "SELECT to_regclass('trips') IS NULL") ${messages#*error: }" "[12] t *$1" "$2"
}
