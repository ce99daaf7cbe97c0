# shellcheck shell=bash
# What the summaries say of results that would mislead. pgTAP cannot see warnings.
# shellcheck source=test/shell/lib/tap.sh
source test/shell/lib/tap.sh

use_database measure_warnings
sql <<'SQL'
CREATE EXTENSION taxidispatch;
INSERT INTO td_scenario (max_wait) VALUES ('5 minutes');
INSERT INTO td_zone (zone_id) VALUES (1), (2);
INSERT INTO td_od (origin, destination, distance_km) VALUES (1, 1, 1), (1, 2, 5), (2, 1, 5), (2, 2, 1);
INSERT INTO td_speed (speed_kmh) VALUES (60);
INSERT INTO td_fleet (taxi_id, zone_id) VALUES ('cab', 1);
-- A caller in zone 2 can be reached in time only at once, and batch waits for the tick.
CREATE TABLE call AS
SELECT timestamptz '2024-01-01 08:00:15Z' + n * interval '1 hour' AS requested_at, 1 + (n % 3 = 2)::integer AS origin, 1 AS destination
FROM generate_series(0, 8) AS n;
SQL

# said CALL [CHANGE]: the messages of a call, after a change that is then undone.
said() {
	PGTZ=UTC sql -c "BEGIN; SET client_min_messages = notice; ${2:-}" -c "SELECT FROM $1" 2>&1
}

readonly calls="requests => 'TABLE call'"
for name in td_experiment td_compare; do
	for policies in '{nearest,batch}' '{batch,nearest}'; do
		like "$(said "$name('$policies', $calls)")" \
			'WARNING:  policy "batch" has shorter waits than "nearest", but serves fewer*served 6 against 9' \
			"$name of $policies names the policy that wins by turning callers away"
	done
	is "$(said "$name('{nearest,batch,batch}', $calls)" | grep -c WARNING)" 1 'once'
	is "$(said "$name('{nearest,batch}', $calls)" 'UPDATE td_scenario SET max_wait = NULL')" '' 'and not if both serve all'
done
for name in td_summarize td_experiment td_compare; do
	like "$(said "$name($calls)" "INSERT INTO call VALUES ('2004-01-01 08:00Z', 1, 1)")" \
		'NOTICE:  the requests have 1 long gap*from 2004-01-01 08:00:00+00 to 2024-01-01 08:00:15+00' "$name points at a stray date"
	like "$(said "$name($calls)" "UPDATE td_scenario SET warm_up = '9 hours'")" \
		'WARNING:  no request comes after the warm-up*ends at 2024-01-01 17:00:15+00' 'and at a warm-up that leaves nothing'
	is "$(said "$name($calls)" "UPDATE td_scenario SET warm_up = '8 hours'")" '' 'but not at one that leaves a request'
done

like "$(said "td_fleet_size('5 minutes', $calls)" "UPDATE td_scenario SET warm_up = '9 hours'")" \
	'WARNING:  no request comes after the warm-up' 'td_fleet_size says why it has no answer'

done_testing
