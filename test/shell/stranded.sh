# shellcheck shell=bash
# The warning for stranded taxis. pgTAP cannot see warnings.
# shellcheck source=test/shell/lib/tap.sh
source test/shell/lib/tap.sh

use_database stranded
make_town

said() {
	sql -c "SELECT FROM $1" 2>&1
}

warning="WARNING:  stranded taxis drive this result*idle_drivers"
for call in "td_simulate('nearest', 50)" "td_experiment('{nearest,auto}', '{30,50}')" "td_fleet_size('5 minutes', 0.9)"; do
	like "$(said "$call")" "$warning" "$call warns where rides flow one way"
	is "$(said "$call" | grep -c WARNING)" 1 'once'
done
is "$(said "td_simulate('nearest', 2)")" '' 'taxis that have no time to stand are not stranded'

sql -c "UPDATE td_scenario SET idle_drivers = 'drift'"
is "$(said "td_simulate('nearest', 50)")" '' 'nor are drivers who drift'

sql -c "UPDATE td_scenario SET idle_drivers = 'stay'" -c 'INSERT INTO td_demand (origin, destination, weight) VALUES (2, 1, 1)'
is "$(said "td_simulate('nearest', 50)")" '' 'nor is a fleet that is merely too large'

done_testing
