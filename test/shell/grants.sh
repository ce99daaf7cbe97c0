# shellcheck shell=bash
# The grants of doc/operations.md, taken from that page, are enough and allow no more than it says.
# shellcheck source=test/shell/lib/tap.sh
source test/shell/lib/tap.sh
# shellcheck source=test/shell/lib/whole_extension.sh
source test/shell/lib/whole_extension.sh

use_server grants
sql -c 'CREATE SCHEMA taxi' -c 'CREATE EXTENSION taxidispatch SCHEMA taxi' \
	-c 'SET search_path = taxi' -f test/shell/lib/town.sql \
	-c "UPDATE td_scenario SET notify_channel = 'drivers'"
recipe=$(sed -n '/^## Grants/,/^```$/p' doc/operations.md | sed '1,/^```sql/d; $d')
sql <<<"$recipe"
sql -c 'CREATE USER ann IN ROLE taxi_analyst; CREATE USER dan IN ROLE taxi_operator' \
	-c 'CREATE USER mo IN ROLE taxi_modeller'
export PGOPTIONS='-c search_path=taxi'

export PGUSER=ann
is "$(sql -v td=taxi -f test/shell/lib/reading.sql 2>&1)" "$(<test/shell/lib/reading.out)" \
	'an analyst reads and simulates'

PGUSER=dan
is "$(sql -v td=taxi -f test/shell/lib/shift.sql 2>&1)" "$(<test/shell/lib/shift.out)" \
	'an operator works a shift'
for statement in 'DELETE FROM td_trip' 'UPDATE td_speed SET speed_kmh = 1' \
	'TRUNCATE td_fleet' 'DELETE FROM _td_token'; do
	is "$(sqlstate "$statement")" 42501 "an operator may not $statement"
done

# B is queued and a taxi is free, so each of these has something to do.
sql -c 'UPDATE td_fleet SET on_duty = true' \
	-c "SELECT FROM td_dispatch(td_request(2, 1, '2024-05-06 09:00Z', 'Z'))" >/dev/null
PGUSER=ann
for call in 'td_dispatch(td_request(1, 2))' 'td_dispatch(td_request(1, 2, seats => 9))' \
	"td_pickup('Z')" "td_complete('Z')" "td_cancel('B')" 'td_tick()' \
	"td_sync_fleet('SELECT 1 AS taxi_id, 1 AS zone_id')" "td_load_example('p1')"; do
	is "$(sqlstate "SELECT $call")" 42501 "an analyst may not call $call"
done

# A day of 12-minute rides, one each 10 minutes, by zone and between two points 7 km apart.
rides() {
	sql -c "COPY (SELECT at AS pickup_at, at + interval '12 minutes' AS dropoff_at, $1
		FROM generate_series(timestamp '2024-03-04', '2024-03-04 23:50', '10 minutes') AS at) TO STDOUT (FORMAT csv, HEADER)"
}
rides '1 AS origin, 2 AS destination' >"$work/zones.csv"
rides '-0.15 AS origin_lon, 51.5 AS origin_lat, -0.05 AS destination_lon, 51.5 AS destination_lat' >"$work/points.csv"

import_and_fit() {
	td-import --quiet --replace --time-zone UTC --scenario "$1" --into "public.$1" "$work/$1.csv" >"$work/log" 2>&1 ||
		cat "$work/log"
	sql -c 'SET client_min_messages = error' \
		-c "SELECT value FROM td_fit('TABLE public.$1', 'UTC', '$1') WHERE item = 'rows_used'" 2>&1
}
like "$(import_and_fit points)" 'permission denied' 'an analyst may not import'

PGUSER=mo
for places in zones points; do
	is "$(import_and_fit $places) $(import_and_fit $places)" '144 144' "a modeller imports and fits $places, twice over"
done
is "$(sql -c "SELECT td_copy_scenario('points', 'copy')" -c "UPDATE td_scenario SET policy = 'nearest' WHERE scenario = 'copy'" \
	-c "SELECT count(*) FROM td_zone WHERE scenario = 'copy'" -c "SELECT td_drop_scenario('copy')" \
	-c "SELECT count(*) FROM td_zone WHERE scenario = 'copy'" 2>&1 | xargs)" 'copy 2 copy 0' \
	'and copies, edits and drops a scenario'
is "$(sql -c "SELECT td_copy_scenario('default', 'copy')" -c "SELECT td_drop_scenario('default')" \
	-c 'SELECT count(*) FROM td_trip' 2>&1 | xargs)" 'copy default 0' 'also one with a fleet and trips'

PGUSER=postgres
sql -c 'CREATE DATABASE every_call'
export PGDATABASE=every_call
sql -c 'CREATE SCHEMA taxi' -c 'CREATE EXTENSION taxidispatch SCHEMA taxi'
make_usual_calls
# The booking gives a tick something to write.
sql -c 'UPDATE td_scenario SET keep_events = true' \
	-c "SELECT FROM td_dispatch(td_request(2, 1, '2024-05-06 06:00Z', 'due', '2024-05-06 08:06Z'))" >/dev/null
grep -v '^CREATE ROLE' <<<"$recipe" | sql
is "$(PGUSER=ann refused_calls)" "42501|$(writers)" 'an analyst may call every function that only reads'
is "$(PGUSER=dan refused_calls)" \
	'42501|td_build_travel_times td_copy_scenario td_drop_scenario td_fit td_load_example td_prune_events' \
	'and an operator all but those that edit the model or prune'
is "$(PGUSER=mo refused_calls)" \
	'42501|td_amend td_assign td_cancel td_complete td_correct td_dispatch td_dispatch_ride td_pickup td_ping td_report td_sync_fleet td_take_back td_tick' \
	'and a modeller all but those of live dispatch'
is "$(sql -c "SELECT string_agg(name::text, ' ') FROM ($members) AS m
	WHERE has_table_privilege('dan', name, 'INSERT, UPDATE, DELETE')")" \
	'td_break td_fleet td_move td_position td_trip' 'an operator writes only the live tables'
server_stop grants
done_testing
