# shellcheck shell=bash
# The live calls and both commands behind PgBouncer in transaction mode.
# shellcheck source=test/shell/lib/tap.sh
source test/shell/lib/tap.sh

use_database pooler
make_town
sql -c "SELECT td_load_example('p1')" -c 'CREATE TABLE notes (n integer)' \
	-c 'CREATE USER pooler_p1 SUPERUSER; ALTER ROLE pooler_p1 SET taxidispatch.scenario = p1' >/dev/null

# All clients of "single" share one connection, and those of "pair" get each of two in turn.
server_make_home pgbouncer
home=$(server_host pgbouncer)
printf '"%s" ""\n' "$PGUSER" pooler_p1 >"$home/users"
cat >"$home/ini" <<INI
[databases]
single = host=$PGHOST port=$PGPORT dbname=pooler pool_size=1
pair = host=$PGHOST port=$PGPORT dbname=pooler pool_size=2
[pgbouncer]
listen_addr =
listen_port = $PGPORT
unix_socket_dir = $home
pidfile = $home/pid
auth_type = trust
auth_file = $home/users
pool_mode = transaction
server_round_robin = 1
INI
chmod a+r "$home"/{users,ini}
as_server_user "$(PATH=$PATH:/usr/sbin command -v pgbouncer)" "$home/ini" >"$work/log" 2>&1 &
trap 'kill "$(<"$home/pid")"; wait; rm -rf "$work"' EXIT
export PGHOST=$home PGDATABASE=single
await 'SELECT true' 2>/dev/null || { cat "$work/log" >&2 && exit 1; }

# All that one client could leave for the next. Loading a library adds its settings, so that comes first.
connection_state() {
	sql <<'SQL'
LOAD 'plpgsql';
SELECT td_current_scenario();
SELECT name, setting FROM pg_settings;
SELECT pg_describe_object(classid, objid, 0) FROM pg_depend
WHERE refclassid = 'pg_namespace'::regclass AND refobjid = pg_my_temp_schema();
SELECT name FROM pg_prepared_statements UNION ALL SELECT name FROM pg_cursors
UNION ALL SELECT pg_listening_channels()
UNION ALL SELECT locktype FROM pg_locks WHERE locktype = 'advisory' AND pid = pg_backend_pid();
SQL
}

left_behind() {
	connection_state | diff "$work/clean" - || true
}

# Both commands, with every option that sets something.
plot() {
	PGTZ=Asia/Tokyo td-plot --scenario p1 waits "${1:-SELECT * FROM td_simulate(max_requests => 20)}" \
		"$work/waits.svg" 2>&1 && grep -c -m 1 '<svg' "$work/waits.svg"
}
import() {
	printf '%s\n' pickup_at,duration_seconds,origin,destination "${1:-13/01/2024 08:00},60,Docks,Park" |
		td-import --quiet --into trips --append --scenario harbour --time-zone Asia/Tokyo - 2>&1
}

is "$(plot "SELECT interval '1' AS wait" && sql -c 'SELECT td_current_scenario()')" $'1\ndefault' \
	'--scenario is forgotten by a connection that had not yet loaded the library'
connection_state >"$work/clean"
backend=$(sql -c 'SELECT pg_backend_pid()')
is "$(plot)" 1 'td-plot draws'
is "$(left_behind)" '' 'and leaves nothing on the connection'
is "$(sqlstate 'INSERT INTO notes VALUES (1)')" '' 'so the next client can write'
is "$(plot "SELECT interval '1' AS wait, set_config('work_mem', '77MB', false)")$(left_behind)" 1 \
	'not even what its query has set'

like "$(import)" 'trips: 1 read, 1 loaded*table: public.trips' 'td-import loads, and reports'
is "$(left_behind)" '' 'and leaves nothing on the connection'
like "$(import)" '1 loaded' 'so it can run there again'
is "$(sql -c 'SELECT pg_backend_pid()')" "$backend" 'all of which used one connection'

td-report --quiet --scenario p1 --policies nearest --fleet-sizes 20 --seeds 1 --jobs 1 "$work/page.html" &>/dev/null
is "$(left_behind)" '' 'td-report leaves nothing'
like "$(plot 'SELECT 1 / 0 AS wait' || true) [$(left_behind)]" 'error: *\[\]' 'a failed td-plot leaves nothing'
like "$(import never || true) [$(left_behind)]" 'error: *\[\]' 'nor does a failed td-import'

# The three ways to choose a scenario that the manual gives. Only p1 has a zone 9.
is "$(sql -c BEGIN -c 'SET LOCAL taxidispatch.scenario = p1' -c 'SELECT td_current_scenario()' -c COMMIT \
	-c 'SELECT td_current_scenario()')" $'p1\ndefault' 'SET LOCAL chooses a scenario for one transaction'
is "$(sql -U pooler_p1 -c 'SELECT td_current_scenario()')" p1 "a role's setting does so for its clients"
is "$(sql -c "SELECT status FROM td_dispatch(td_request(9, 1), scenario => 'p1')")" assigned \
	'and the argument for one call'

# The shift expects to be alone in td_taxi_queue.
reset_town() {
	sql -c 'TRUNCATE td_trip' -c "DELETE FROM td_fleet WHERE scenario = 'default'" \
		-c "INSERT INTO td_fleet VALUES ('a', 1), ('b', 2)"
}
# differences reading|shift: from the output that it must give.
differences() {
	sql -v td=public -f "test/shell/lib/$1.sql" 2>&1 | diff "test/shell/lib/$1.out" - || true
}

reset_town
is "$(differences reading)$(differences shift)" '' 'every live and reading call works'
is "$(left_behind)" '' 'and leaves nothing on the connection'

# A client that comes while another is in a transaction makes the pooler open its second connection.
export PGDATABASE=pair
sql -c BEGIN -c '\! psql -XAtqc SELECT' -c COMMIT >/dev/null
is "$(sql -c 'SELECT pg_backend_pid()' -c 'SELECT pg_backend_pid()' | uniq | wc -l)" 2 \
	'in the pair, each transaction gets the other connection'
reset_town
is "$(differences reading)$(differences shift)" '' 'the calls work there too'
is "$(plot)" 1 'and so does td-plot'
like "$(import)" 'trips: 1 read, 1 loaded*table: public.trips' 'and td-import'
is "$(sql -c 'SELECT count(*), min(pickup_at), max(pickup_at) FROM trips')" \
	'3|2024-01-12 23:00:00+00|2024-01-12 23:00:00+00' 'whose trips are all there'
done_testing
