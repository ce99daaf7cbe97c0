# shellcheck shell=bash
# One connection's caches follow a logical subscription, which fires no statement triggers.
# shellcheck source=test/shell/lib/tap.sh
source test/shell/lib/tap.sh

use_server publisher wal_level=logical
publisher=$PGHOST
make_town
sql -c 'CREATE PUBLICATION city FOR TABLE td_scenario, td_zone, td_od, td_speed, td_od_time,
	td_traffic, td_demand_rate, td_demand, td_fleet, td_trip, td_move'
use_server subscriber wal_retrieve_retry_interval=100ms
sql -c "CREATE EXTENSION taxidispatch; INSERT INTO td_scenario (scenario) VALUES ('local')"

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
	sql -h "$publisher" -c "$1" -c "INSERT INTO td_move VALUES ('$test_count', 1, 1, now(), now(), 'marker')" >/dev/null
	await "SELECT EXISTS (SELECT FROM td_move WHERE taxi_id = '$test_count')"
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

server_stop subscriber
server_stop publisher
done_testing
