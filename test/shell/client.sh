# shellcheck shell=bash
# The example client in Python.
# shellcheck source=test/shell/lib/tap.sh
source test/shell/lib/tap.sh
# shellcheck source=tools/lib/python.sh
source tools/lib/python.sh

use_database client
make_town
sql -c "UPDATE td_scenario SET keep_events = true, offer_timeout = '1 hour', ping_timeout = '1 hour'"

cp doc/examples/client.py test/shell/lib/client_shift.py "$work"
run_python "$work/client_shift.py" >"$work/lines"
mapfile -t lines <"$work/lines"
is "${lines[0]}" 'a a' 'a booking goes to the taxi that pinged nearby, and may be repeated'
is "${lines[1]}" 'True False' 'a driver who declined cannot accept'
is "${lines[2]}" 'True True True' 'the next one does the ride'
is "${lines[3]}" 'offered a, withdrawn a, offered b' 'the feed has the offers'
is "${lines[4]}" 'accepted b, picked_up b, completed b' 'and a new connection goes on from the cursor'

use_database client_driver
make_town
sql -c "UPDATE td_scenario SET keep_events = true, offer_timeout = '1 hour', ping_timeout = '1 hour'"
coproc driver { exec "${PYTHON:-/usr/bin/python3}" -B doc/examples/client.py '' b 0.3 0; }
# shellcheck disable=SC2154
trap 'kill "$driver_PID"; rm -rf "$work"' EXIT
await "SELECT count(*) = 1 FROM td_position WHERE taxi_id = 'b'"
sql -c "SELECT td_dispatch(td_request(3, 1, request_id => 'X'))" >/dev/null
read -r -t 120 first <&"${driver[0]}"
read -r -t 120 second <&"${driver[0]}"
is "$first, $second" 'offered X, accepted X' 'run by itself, it pings and accepts what it is offered'
done_testing
