# shellcheck shell=bash
# One connection's caches follow a logical subscription, which fires no statement triggers.
# shellcheck source=test/shell/lib/tap.sh
source test/shell/lib/tap.sh

use_server publisher wal_level=logical
publisher=$PGHOST
make_town
sql -c 'CREATE TABLE marker (n integer)'
sql -c 'CREATE PUBLICATION city FOR TABLE td_scenario, td_zone, td_od, td_speed, td_od_time,
	td_traffic, td_demand_rate, td_demand, td_fleet, td_trip, td_move, td_zone_shape, td_rank, td_break, td_position,
	td_distance_time, td_od_line, td_od_road, td_approach, td_spot, td_demand_point, marker'
use_server subscriber wal_retrieve_retry_interval=100ms
sql -c "CREATE EXTENSION taxidispatch; INSERT INTO td_scenario (scenario) VALUES ('local'); CREATE TABLE marker (n integer)"

coproc reader { sql -v ON_ERROR_STOP=0 -v VERBOSITY=sqlstate 2>&1; }

# sees QUERY EXPECTED NAME
sees() {
	local answer
	echo "$1;" >&"${reader[1]}"
	read -r answer <&"${reader[0]}"
	is "$answer" "$2" "$3"
}

# The marker is in a table that no cache watches, so it cannot refresh one.
publish() {
	sql -h "$publisher" -c "$1" -c "INSERT INTO marker VALUES ($test_count)" >/dev/null
	await "SELECT EXISTS (SELECT FROM marker WHERE n = $test_count)"
}

waits="SELECT string_agg(taxi_id || ' ' || lpad((date_part('epoch', wait) / 60)::text, 2, '0'), ', ' ORDER BY rank)
	FROM td_candidates(td_request(1, 2, '2024-05-06 08:00Z'))"

# after STATEMENTS WAITS NAME: once they are applied, a rider in zone 1 has these waits.
after() {
	publish "$1"
	sees "$waits" "$2" "$3"
}

sql -h "$publisher" -c "SELECT td_copy_scenario('default', 'local'); DELETE FROM td_scenario WHERE scenario = 'local'" >/dev/null
sees "SELECT td_travel_time(1, 2, scenario => 'local')" 'ERROR:  22023' 'a connection caches a city with no zones'
sql -c 'SET client_min_messages = warning' \
	-c "CREATE SUBSCRIPTION city CONNECTION 'host=$publisher user=postgres dbname=postgres' PUBLICATION city"
await "SELECT bool_and(srsubstate IN ('s', 'r')) FROM pg_subscription_rel"
sees "SELECT td_travel_time(1, 2, scenario => 'local')" 00:10:00 'and sees the first copy of the tables'

after 'SELECT' 'a 01, b 10' 'it fills its caches'
after 'UPDATE td_speed SET speed_kmh = 30' 'a 02, b 20' 'UPDATE of the model'
after "INSERT INTO td_od_time (origin, destination, travel_time) VALUES (2, 1, '7 min')" 'a 02, b 07' 'INSERT'
after 'DELETE FROM td_od_time' 'a 02, b 20' 'DELETE'
after "INSERT INTO td_traffic VALUES (2, 1, '(,)', 2)" 'a 02, b 10' 'INSERT of traffic'
after 'UPDATE td_traffic SET speed_factor = 4' 'a 02, b 05' 'UPDATE of traffic'
after 'DELETE FROM td_traffic' 'a 02, b 20' 'DELETE of traffic'
after "INSERT INTO td_traffic VALUES (NULL, NULL, '(,)', 2)" 'a 01, b 10' 'traffic everywhere'
after 'TRUNCATE td_traffic' 'a 02, b 20' 'TRUNCATE of traffic'
after "INSERT INTO td_fleet VALUES ('c', 3)" 'a 02, b 20, c 40' 'INSERT of a taxi'
after "UPDATE td_fleet SET zone_id = 3 WHERE taxi_id = 'b'" 'a 02, b 40, c 40' 'UPDATE of a taxi'
after "UPDATE td_fleet SET taxi_id = 'd' WHERE taxi_id = 'b'" 'a 02, c 40, d 40' 'UPDATE of its id'
after "DELETE FROM td_fleet WHERE taxi_id = 'c'" 'a 02, d 40' 'DELETE of a taxi'
after "SELECT td_dispatch(td_request(1, 2, '2024-05-06 08:00Z', 'X'))" 'd 40, a 42' 'a dispatch'
after "UPDATE td_fleet SET on_duty = false WHERE taxi_id = 'a'" 'd 80' 'a job handed on'
trips='SELECT request_id, status, taxi_id FROM td_trip'
is "$(sql -c "$trips")" 'X|assigned|d' 'by the publisher alone'
after "TRUNCATE td_fleet" '' 'TRUNCATE of the fleet'
after "INSERT INTO td_fleet VALUES ('e', 2)" 'e 20' 'a new fleet'
after 'TRUNCATE td_od' '' 'TRUNCATE of the model'

# What follows compares with the publisher, whose answers the pgTAP suite checks.
answer_to() {
	echo "SELECT coalesce(string_agg(r::text, ' '), 'no row') FROM ($1) AS r;"
}

# follows QUERY STATEMENT...: each statement changes the publisher's answer, and the connection's with it.
follows() {
	local query change before after
	query=$(answer_to "$1")
	before=$(sql -h "$publisher" -c "$query")
	echo "$query" >&"${reader[1]}"
	read -r after <&"${reader[0]}"
	for change in "${@:2}"; do
		publish "$change"
		after=$(sql -h "$publisher" -c "$query")
		[[ $after != "$before" ]] || is "$after" 'another answer' "the publisher: $change"
		sees "${query%;}" "$after" "$change"
		before=$after
	done
}

# every_write TABLE ROW ASSIGNMENT QUERY
followed=()
every_write() {
	followed+=("$1")
	follows "$4" "INSERT INTO $1 $2" "UPDATE $1 SET $3" "DELETE FROM $1" "INSERT INTO $1 $2" "TRUNCATE $1"
}

publish "SELECT td_drop_scenario('default'); DELETE FROM td_zone; $(<test/shell/lib/town.sql)"
across='SELECT td_drive_time(0.1, 0, 0.22, 0)'
now="'2024-05-06 08:05Z'"
states="SELECT taxi_id, state, lon FROM td_taxi_states($now) ORDER BY 1"
ride="SELECT '2024-05-06 08:00Z'::timestamptz AS requested_at, 1 AS origin, 2 AS destination"

every_write td_distance_time "VALUES (1, '1 min'), (30, '9 min')" "travel_time = travel_time * straight_km" "$across"
every_write td_od_line 'VALUES (1, 2, 5)' 'straight_km = 8' "$across"
every_write td_spot "VALUES ('origin', 0, 0.1, 0, 0.2)" 'base = 0.4' "$across"
every_write td_approach 'VALUES (1, 0.5)' 'distance_km = 2' "$waits"
every_write td_od_road 'VALUES (1, 2, 13)' 'road_km = 14' "SELECT sum(km) FROM td_legs(requests => \$\$$ride\$\$)"
every_write td_demand_point 'VALUES (0.11, 0, 0.21, 0)' 'origin_lon = 0.12' \
	"SELECT max(from_lon) FROM td_legs(start_at => $now, end_at => '2024-05-06 12:00Z') WHERE riders > 0"
every_write td_zone_shape \
	"VALUES (2, '{\"type\": \"Polygon\", \"coordinates\": [[[0, -0.1], [0.3, 0], [0, 0.1], [0, -0.1]]]}')" \
	'zone_id = 3' 'SELECT td_zone_at(0.1, 0)'
every_write td_break "VALUES ('a', '[2024-05-06 07:00Z, 2024-05-06 08:30Z)')" "taxi_id = 'b'" "$waits"
every_write td_position "VALUES ('a', 0.12, 0, $now)" 'lon = 0.13' "$states"
follows "$states" "SELECT td_ping('a', 0.101, 0, $now)" "SELECT td_ping('a', 0.102, 0, '2024-05-06 08:05:10Z')" 'DELETE FROM td_position'

# Taxi a is free in zone 2 at 08:10. Only a trip or a move tells where it is until then.
publish "UPDATE td_fleet SET lon = 0.2, lat = 0, free_at = '2024-05-06 08:10Z' WHERE taxi_id = 'a'"
every_write td_move "VALUES ('a', 1, 2, '2024-05-06 08:00Z', '2024-05-06 08:10Z', 'default', 0.1, 0, 0.2, 0)" \
	'origin_lon = 0.12' "$states"
publish "UPDATE td_fleet SET zone_id = 1, free_at = NULL WHERE taxi_id = 'a';
	SELECT td_dispatch(td_request(1, 2, '2024-05-06 08:00Z', 'Y')), td_pickup('Y', '2024-05-06 08:01Z'), td_ping('a', 0.11, 0, $now)"
followed+=(td_trip)
follows "$waits" 'UPDATE td_trip SET destination = 3' "SELECT td_complete('Y', $now)"

publish "DELETE FROM td_fleet; INSERT INTO td_fleet (taxi_id, lon, lat, free_at)
	VALUES ('first', 0.12, 0, '2024-05-06 07:00Z'), ('near', 0.1, 0, '2024-05-06 07:30Z')"
followed+=(td_rank)
follows "SELECT taxi_id FROM td_quote(0.1, 0, 0.2, 0, $now)" 'INSERT INTO td_rank VALUES (1)' 'UPDATE td_rank SET zone_id = 2' \
	'UPDATE td_rank SET zone_id = 1' 'DELETE FROM td_rank' 'INSERT INTO td_rank VALUES (1)' 'TRUNCATE td_rank'

is "$(sql -c "SELECT string_agg(DISTINCT tgrelid::regclass::text, ' ') FROM pg_trigger
	WHERE tgfoid IN ('_td_renew_token'::regproc, '_td_note_edit'::regproc)
		AND tgrelid::regclass::text <> ALL (string_to_array('${followed[*]}', ' '))")" \
	'td_demand td_demand_rate td_fleet td_od td_od_time td_scenario td_speed td_traffic td_zone' \
	'every cached table that is newer than 0.1.0 was followed'

server_stop subscriber
server_stop publisher
done_testing
