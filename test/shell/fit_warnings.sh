# shellcheck shell=bash
# What td_fit says of calls without an end. pgTAP cannot see warnings.
# shellcheck source=test/shell/lib/tap.sh
source test/shell/lib/tap.sh

use_database fit_warnings
make_town

# said COLUMNS PAIRS: the messages of a fit to a call for each pair.
said() {
	sql -c "BEGIN" -c "SELECT FROM td_fit(\$\$SELECT $1, origin, destination
		FROM (VALUES $2) AS pair (origin, destination), CAST('2024-05-06 08:00' AS timestamp) AS at\$\$)" 2>&1
}

is "$(said 'at AS requested_at' '(1, 2)')" '' 'calls that have travel times need no warning'
is "$(said "at AS pickup_at, at + '9 min' AS dropoff_at" '(1, 8)')" '' 'nor do trips'
like "$(said 'at AS requested_at' '(1, 2), (1, 8), (9, 2), (9, 2), (9, 3)')" \
	'WARNING:  4 of the 5 requests * no travel time*from zone 9 to zone 2*td_od_time' 'calls without one are counted'
for columns in 'at AS pickup_at, at AS dropof_at' 'at AS requested_at, at AS pickup_at, at AS ended'; do
	like "$(said "$columns" '(1, 2)')" 'WARNING: * no "dropoff_at", so only demand is learnt' "a warning for $columns"
done
like "$(said 'at AS requested_at, at AS drop_off_at' '(1, 2)')" 'Perhaps you meant "dropoff_at"' 'a slip is named'

done_testing
