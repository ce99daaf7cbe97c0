# shellcheck shell=bash
# A primary that holds p1, and the hot standbys "first" and "second" behind doc/examples/plproxy.sql.

# catch_up STANDBY...
catch_up() {
	local position standby
	position=$(sql -c 'SELECT pg_current_wal_lsn()')
	for standby; do
		PGHOST=$(server_host "$standby") await "SELECT pg_last_wal_replay_lsn() >= '$position'"
	done
}

start_cluster() {
	local standby
	use_server primary jit=off
	export PGOPTIONS='-c taxidispatch.scenario=p1'
	sql -c 'CREATE EXTENSION taxidispatch' -c "SELECT td_load_example('p1')" >/dev/null
	sql -v first="host=$(server_host first) dbname=postgres" \
		-v second="host=$(server_host second) dbname=postgres" -f doc/examples/plproxy.sql
	for standby in first second; do
		server_create_standby $standby primary
		server_start $standby
	done
	catch_up first second
}

stop_cluster() {
	local server
	for server in first second primary; do
		server_stop $server
	done
}
