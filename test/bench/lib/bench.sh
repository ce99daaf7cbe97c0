# shellcheck shell=bash
# What the benchmarks in shell share. They run under tools/with-server.

# shellcheck source=tools/lib/release.sh
source "$(dirname "${BASH_SOURCE[0]}")/../../../tools/lib/release.sh"

readonly bench=$TD_ROOT/test/bench

sql() {
	psql -XqAt -v ON_ERROR_STOP=1 "$@"
}

# figure WORK OURS BASELINE UNIT TARGET: one line of the report. The two figures are SQL expressions.
figure() {
	sql -v work="$1" -f "$bench/common.sql" -f - <<<"SELECT pg_temp.figure(:'work', $2, $3, '$4', '$5')"
}

# The median of the numbers on standard input.
median() {
	sort -g | awk '{ value[NR] = $1 } END { print (value[int((NR + 1) / 2)] + value[int(NR / 2) + 1]) / 2 }'
}

# Starts a second server, with 0.1.0 built from git as its users build it, and gives it an empty
# database named as ours. It stops when the script's caller ends.
start_first_release() {
	if [[ ! -d $TD_SERVERS/first ]]; then
		(
			tree=$(release_tree 0.1.0).optimised
			[[ -d $tree ]] || { mkdir -p "$tree.part" && git -C "$TD_ROOT" archive "$(release_commit 0.1.0)" |
				tar -xm -C "$tree.part" && mv "$tree.part" "$tree"; } || exit
			use_stage first && umask 022 && TD_ROOT=$tree locked_make install DESTDIR="$stage" >&2 &&
				server_create first && server_start first
		) || return
	fi
	[[ $PGDATABASE != postgres ]] || return 0
	PGOPTIONS=--client-min-messages=warning on_first_release dropdb --maintenance-db postgres --if-exists "$PGDATABASE"
	on_first_release createdb --maintenance-db postgres
}

# on_first_release COMMAND...: runs a command or a function against that server.
on_first_release() {
	PGHOST=$(server_host first) "$@"
}
