# shellcheck shell=bash
# What every shell test starts with. It runs under tools/with-server, from the top folder.
set -euo pipefail

# shellcheck source=tools/lib/server.sh
source tools/lib/server.sh

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
test_count=0

# is ACTUAL EXPECTED NAME
is() {
	test_count=$((test_count + 1))
	if [[ $1 == "$2" ]]; then
		echo "ok $test_count - $3"
	else
		echo "not ok $test_count - $3"
		printf 'got:\n%s\nexpected:\n%s\n' "$1" "$2" | sed 's/^/#   /'
	fi
}

# like ACTUAL PATTERN NAME: some part of ACTUAL matches the shell pattern.
like() {
	# shellcheck disable=SC2053
	if [[ $1 == *$2* ]]; then is "$1" "$1" "$3"; else is "$1" "a match for $2" "$3"; fi
}

# A script that stops early prints no plan, and so fails.
done_testing() {
	echo "1..$test_count"
}

# require_data NAME: ends the file if the real records are absent, which in CI is a failure.
require_data() {
	[[ ! -d $TD_DATA/nyc ]] || return 0
	if [[ ${CI-} == true ]]; then
		is absent present "$1: the trip records in TD_DATA"
	else
		echo "ok $((++test_count)) - $1 # SKIP TD_DATA has no trip records"
	fi
	done_testing
	exit
}

# quietly COMMAND...: its output is shown only if it fails.
quietly() {
	"$@" >"$work/log" 2>&1 || { cat "$work/log" >&2 && return 1; }
}

sql() {
	psql -XAtq -v ON_ERROR_STOP=1 "$@"
}

# sqlstate STATEMENT: the code of its error, or nothing.
sqlstate() {
	{ sql -v VERBOSITY=sqlstate -c "$1" >/dev/null || true; } 2>&1 | sed 's/^ERROR: *//'
}

# await QUERY: until it gives true. The limit only keeps a failure from hanging.
await() {
	local deadline=$((SECONDS + ${TD_PATIENCE:-120}))
	until [[ $(sql -c "$1") == t ]]; do
		((SECONDS < deadline)) || { echo "Gave up waiting for: $1" >&2 && return 1; }
		sleep 0.1
	done
}

# use_database NAME: makes it, and points the clients at it.
use_database() {
	createdb "$1"
	export PGDATABASE=$1
}

# use_server NAME [SETTING=VALUE...]: likewise.
use_server() {
	server_create "$@"
	server_start "$1"
	PGHOST=$(server_host "$1")
	export PGHOST
}

make_town() {
	sql -c 'CREATE EXTENSION taxidispatch' -f test/shell/lib/town.sql
}
