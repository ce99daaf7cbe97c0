# shellcheck shell=bash
# What a listening driver app hears.
# shellcheck source=test/shell/lib/tap.sh
source test/shell/lib/tap.sh

use_database notify
make_town

# heard STATEMENTS: the payloads that they send, one a line.
heard() {
	sql <<<"LISTEN \"Drivers' App\"; $1" | sed -n 's/^Asynchronous .* with payload "\(.*\)" received .*/\1/p'
}

# field KEY: of each payload on the standard input, as PostgreSQL parses it.
field() {
	local payload
	while read -r payload; do
		sql -v payload="$payload" <<<"SELECT :'payload'::jsonb ->> '$1'"
	done
}

ride() {
	echo "SELECT td_dispatch(td_request(1, 2, '2024-05-06 08:00Z', $1));"
}

is "$(heard "$(ride "'quiet'") SELECT td_cancel('quiet', '2024-05-06 08:00Z');")" '' 'nothing without a channel'
sql -c "UPDATE td_scenario SET notify_channel = 'Drivers'' App'"

is "$(heard "BEGIN; $(ride "'X'") ROLLBACK;")" '' 'nothing after a rollback'
is "$(heard "SET timezone = 'Asia/Tokyo'; SET datestyle = german;
	BEGIN; SAVEPOINT s; $(ride "'undone'") ROLLBACK TO s; $(ride "'X'") COMMIT;")" \
	'{"scenario": "default", "request_id": "X", "status": "assigned", "taxi_id": "a", "origin": 1, "destination": 2, "depart_at": "2024-05-06T08:00:00+00:00", "pickup_at": "2024-05-06T08:01:00+00:00"}' \
	'an assignment, in UTC, and not one that a savepoint undid'
is "$(heard "$(ride "'X'") $(ride "'six', seats => 6") $(ride "'B', '2024-05-06 10:00Z'")")" '' \
	'nothing for a retry, a rejection or a queued booking'
is "$(heard "UPDATE td_fleet SET on_duty = false WHERE taxi_id = 'a';" | field taxi_id)" b \
	'a job that changes taxi'
is "$(heard "SELECT td_cancel('X', '2024-05-06 08:00Z');" | field status)" cancelled 'a cancellation'
is "$(heard "SELECT td_tick('2024-05-06 09:55Z');" | field request_id)" B 'a booking that a tick assigns'

for id in "it's \"quoted\"" 'back\slash\n\u0041' '出租车 такси 🚕' $'tab\tand\nnewline'; do
	is "$(heard "$(ride "\$id\$$id\$id\$")" | field request_id)" "$id" "the id ${id//[$'\t\n']/ }"
done

# Each of these bytes takes six in JSON, and a payload has room for 8,000.
is "$(heard "$(ride "repeat(chr(1), 1024)")" | field status)" assigned 'the longest id'

sql -c 'DELETE FROM td_trip' -c 'DELETE FROM td_fleet' -c "INSERT INTO td_fleet VALUES ('a', 1), ('b', 2)"
messages=$(heard "BEGIN; $(ride "'Y'")
	UPDATE td_fleet SET on_duty = taxi_id = 'b'; UPDATE td_fleet SET on_duty = taxi_id = 'a';
	UPDATE td_fleet SET on_duty = taxi_id = 'b'; UPDATE td_fleet SET on_duty = taxi_id = 'a'; COMMIT;")
is "$(field taxi_id <<<"$messages" | xargs)" 'a b a b a' 'a job that goes to and fro in one transaction'
is "$(field repeat <<<"$messages" | xargs)" '1 1 2' 'has its repeated messages numbered'
is "$(heard "UPDATE td_fleet SET taxi_id = 'c' WHERE taxi_id = 'a';" | field taxi_id)" c 'a taxi that is renamed'

points='"origin_lon": 0.123456789, "origin_lat": -0.005, "destination_lon": 0.2, "destination_lat": 0}'
messages=$(heard "SET extra_float_digits = -10; DELETE FROM td_trip; DELETE FROM td_fleet WHERE taxi_id = 'b';
	SELECT td_dispatch_ride(0.123456789, -0.005, 0.2, 0, origin => 1, destination => 2);
	UPDATE td_fleet SET taxi_id = 'd';")
is "$(grep -cF "$points" <<<"$messages")" 2 'a ride comes with its points in full, also after a renaming'

sql -c 'DELETE FROM td_trip' -c 'DELETE FROM td_fleet' -c "INSERT INTO td_fleet VALUES ('a', 1), ('b', 2)" \
	-c "CREATE FUNCTION decline() RETURNS trigger LANGUAGE plpgsql AS
		'BEGIN UPDATE td_fleet SET on_duty = false WHERE taxi_id = NEW.taxi_id; RETURN NULL; END'" \
	-c 'CREATE TRIGGER decline AFTER INSERT ON td_trip FOR EACH ROW EXECUTE FUNCTION decline()'
is "$(heard "$(ride "'Z'")" | field taxi_id | xargs)" 'a b' "a job that a user's trigger hands on at once"
done_testing
