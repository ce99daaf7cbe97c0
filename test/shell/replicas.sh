# shellcheck shell=bash
# A standby and a logical subscriber get every table, and a standby serves every function that reads.
# shellcheck source=test/shell/lib/tap.sh
source test/shell/lib/tap.sh
# shellcheck source=test/shell/lib/whole_extension.sh
source test/shell/lib/whole_extension.sh

# Logical replication leaves sequences behind, and a subscriber stamps revisions of its own.
rows() {
	contents | sed -E '/^[a-z_]*_seq\|/d; s/"revision": [0-9]+//'
}

use_server origin wal_level=logical
origin=$PGHOST
sql -c 'CREATE EXTENSION taxidispatch' -c 'CREATE DATABASE every_call'
tables=$(sql -c "SELECT string_agg(name::text, ', ') FROM ($members) AS m WHERE name::text !~ '_seq$'")
sql -c "CREATE PUBLICATION city FOR TABLE $tables" -c 'CREATE TABLE marker (n integer)' \
	-c 'ALTER PUBLICATION city ADD TABLE marker'
PGDATABASE=every_call sql -c 'CREATE EXTENSION taxidispatch'
PGDATABASE=every_call make_usual_calls
server_create_standby follower origin
server_start follower
declare -A hosts=([standby]=$(server_host follower))

use_server copy wal_retrieve_retry_interval=100ms
hosts[subscriber]=$PGHOST
sql -c 'CREATE EXTENSION taxidispatch' -c 'CREATE TABLE marker (n integer)' -c 'SET client_min_messages = warning' \
	-c "CREATE SUBSCRIPTION city CONNECTION 'host=$origin user=postgres dbname=postgres' PUBLICATION city"
await "SELECT bool_and(srsubstate IN ('s', 'r')) FROM pg_subscription_rel"
PGHOST=$origin

# followed NAME
followed() {
	local marker=$test_count replica
	sql -c "INSERT INTO marker VALUES ($marker)"
	rows >"$work/origin_rows"
	for replica in standby subscriber; do
		PGHOST=${hosts[$replica]} await "SELECT EXISTS (SELECT FROM marker WHERE n = $marker)"
		is "$(PGHOST=${hosts[$replica]} rows | diff "$work/origin_rows" -)" '' "the $replica has $1"
	done
}

sql -f test/shell/lib/town.sql -f test/shell/lib/every_table.sql >/dev/null
is "$(rows | cut -d '|' -f 1 | uniq | paste -sd ' ')" "${tables//,/}" 'every table has rows'
followed 'every row'

sql -c "SELECT td_drop_scenario('p2'), td_drop_scenario('default')" >/dev/null
is "$(rows)" '' 'dropping the scenarios empties every table'
followed 'every deletion'

is "$(PGHOST=${hosts[standby]} PGDATABASE=every_call refused_calls)" "25006|$(writers)" \
	'a standby refuses only the functions that write'

server_stop copy
server_stop follower
server_stop origin
done_testing
