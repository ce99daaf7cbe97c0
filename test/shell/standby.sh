# shellcheck shell=bash
# A hot standby serves the reading functions, and one connection's caches follow the primary.
# shellcheck source=test/shell/lib/tap.sh
source test/shell/lib/tap.sh

use_server source max_prepared_transactions=1
make_town
server_create_standby standby source
server_start standby
primary=$PGHOST
PGHOST=$(server_host standby)

is "$(sql -v td=public -f test/shell/lib/reading.sql 2>&1)" "$(<test/shell/lib/reading.out)" \
	'every reading function works'
for call in 'td_dispatch(td_request(1, 2))' "td_pickup('X')" "td_complete('X')" "td_cancel('X')" \
	"td_report('X', 'a', 'declined')" "td_correct('X', 'completed', now())" "td_take_back('X', 'arrived')" \
	'td_tick()' "td_ping('a', 0.1, 0)" "td_sync_fleet('TABLE td_fleet')"; do
	is "$(sqlstate "SELECT $call")" 25006 "$call is refused"
done

coproc reader { sql 2>&1; }

# after STATEMENTS WAITS NAME: once the primary has run them, a rider in zone 1 has these waits.
after() {
	local position waits
	sql -h "$primary" -c "$1" >/dev/null
	position=$(sql -h "$primary" -c 'SELECT pg_current_wal_lsn()')
	await "SELECT pg_last_wal_replay_lsn() >= '$position'"
	echo "SELECT string_agg(taxi_id || to_char(wait, ' MI'), ', ' ORDER BY rank)
		FROM td_candidates(td_request(1, 2, '2024-05-06 08:00Z'));" >&"${reader[1]}"
	read -r waits <&"${reader[0]}"
	is "$waits" "$2" "$3"
}

after 'SELECT' 'a 01, b 10' 'a connection fills its caches'
after "SELECT td_dispatch(td_request(1, 2, '2024-05-06 08:00Z', 'X'))" 'b 10, a 21' 'it sees a dispatch'
after "SELECT td_complete('X', '2024-05-06 08:05Z', 1)" 'a 06, b 10' 'and a report'
after 'UPDATE td_speed SET speed_kmh = 30' 'a 07, b 20' 'and a new speed'
after "INSERT INTO td_traffic VALUES (2, 1, '(,)', 2)" 'a 07, b 10' 'and traffic'
after 'DELETE FROM td_traffic' 'a 07, b 20' 'and its end'
after "INSERT INTO td_fleet VALUES ('c', 3)" 'a 07, b 20, c 40' 'and a new taxi'
after "BEGIN; UPDATE td_fleet SET zone_id = 1 WHERE taxi_id = 'c'; PREPARE TRANSACTION 'slow';
	UPDATE td_fleet SET on_duty = false WHERE taxi_id = 'b'" 'a 07, c 40' 'but only what is committed'
after "COMMIT PREPARED 'slow'" 'c 02, a 07' 'even if commits come out of order'
after "SELECT td_ping('c', 0.3, 0, '2024-05-06 07:00Z')" 'a 07, c 40' 'and a ping'
after 'DELETE FROM td_position' 'c 02, a 07' 'and its deletion'

echo "SELECT taxi_id FROM td_quote(origin => 1, destination => 2, priority => 1,
	requested_at => '2024-05-06 08:00Z');" >&"${reader[1]}"
read -r taxi <&"${reader[0]}"
is "$taxi" c 'it quotes a ride that may displace others'

server_ctl standby promote
echo "SELECT taxi_id FROM td_dispatch(td_request(1, 2, '2024-05-06 08:00Z'));" >&"${reader[1]}"
read -r taxi <&"${reader[0]}"
is "$taxi" c 'after a promotion the same connection dispatches'

server_stop standby
server_stop source
done_testing
