# shellcheck shell=bash
# The part of tools/test/run that runs the pgTAP files on servers under valgrind.
# Unless PostgreSQL was built with USE_VALGRIND, an overrun inside one of its blocks goes unseen.

restart_under_valgrind() {
	local home
	home=$(server_host "$1")
	install -m 644 tools/test/valgrind.supp "$home" || return
	install -m 755 /dev/stdin "$home/postgres" <<-END || return
		#!/bin/sh
		exec valgrind --quiet --leak-check=no --suppressions='$home/valgrind.supp' \\
			--log-file='$home/memcheck.%p' '$TD_BINDIR/postgres' "\$@"
	END
	server_stop "$1" && server_configure "$1" autovacuum=off jit=off td_test.patience=20min &&
		server_ctl "$1" start -p "$home/postgres" --timeout 300 --log "$home/log" </dev/null && return
	cat "$home/log" "$home"/memcheck.* >&2
	return 1
}

suite_valgrind() {
	local lane files
	require_files "${pgtap_files[@]:?}" && use_lanes valgrind &&
		create_pgtap_database pgtap || return
	for lane in $TD_LANES; do
		restart_under_valgrind "$lane" || return
	done
	prove_on_lanes tools/test/valgrind --timer "${files[@]}"
}
