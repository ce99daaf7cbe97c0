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
sql -c 'CREATE USER ann IN ROLE taxi_analyst; CREATE USER dan IN ROLE taxi_dispatcher'
export PGOPTIONS='-c search_path=taxi'

export PGUSER=ann
is "$(sql -v td=taxi -f test/shell/lib/reading.sql 2>&1)" "$(<test/shell/lib/reading.out)" \
	'an analyst reads and simulates'

PGUSER=dan
is "$(sql -v td=taxi -f test/shell/lib/shift.sql 2>&1)" "$(<test/shell/lib/shift.out)" \
	'a dispatcher works a shift'
for statement in 'DELETE FROM td_trip' 'UPDATE td_speed SET speed_kmh = 1' \
	'TRUNCATE td_fleet' 'DELETE FROM _td_token'; do
	is "$(sqlstate "$statement")" 42501 "a dispatcher may not $statement"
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
	'and a dispatcher all but those that edit the model or prune'
is "$(sql -c "SELECT string_agg(name::text, ' ') FROM ($members) AS m
	WHERE has_table_privilege('dan', name, 'INSERT, UPDATE, DELETE')")" \
	'td_break td_fleet td_move td_position td_trip' 'a dispatcher writes only the live tables'
server_stop grants
done_testing
