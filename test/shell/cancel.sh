# shellcheck shell=bash
# Long calls can be cancelled, and the same connection then gives the answer that a new one does.
# shellcheck source=test/shell/lib/tap.sh
source test/shell/lib/tap.sh

use_database cancel
make_town
sql >/dev/null <<'END'
UPDATE td_scenario SET start_at = '2024-05-06 08:00Z', max_requests = 10;
UPDATE td_demand_rate SET requests_per_hour = 20;

SET taxidispatch.scenario = big;
INSERT INTO td_scenario (policy) VALUES ('batch(reassign=on, reposition=on)');
INSERT INTO td_zone (zone_id) SELECT generate_series(1, 150);
INSERT INTO td_od SELECT o, d, 1 + abs(o - d) / 10.0 FROM generate_series(1, 150) AS o, generate_series(1, 150) AS d;
INSERT INTO td_speed (time_of_day, speed_kmh) VALUES ('00:00', 60), ('12:00', 30);
INSERT INTO td_traffic SELECT origin, destination, '(,)', 0.9 FROM td_od WHERE scenario = 'big';
INSERT INTO td_fleet SELECT n, 1 + n % 150 FROM generate_series(1, 3000) AS n;
SELECT td_dispatch(td_request(1 + n % 150, 1 + n % 7, '2024-05-06 08:00Z', n::text)) FROM generate_series(1, 500) AS n;
CREATE TABLE road AS SELECT n AS id, n / 2 AS source, n / 2 + 1 + n % 2 * 99 AS target, 5 AS cost, 5 AS reverse_cost
FROM generate_series(2, 20000) AS n;
CREATE TABLE ride AS SELECT at AS pickup_at, at + (5 + n % 11) * interval '1 min' AS dropoff_at,
    1 + n % 13 AS origin, 1 + n % 17 AS destination
FROM generate_series(1, 10000) AS n, coalesce(timestamptz '2024-05-06Z' + n * interval '1 min') AS at;
ANALYZE;
END

# one_connection: runs its input on one connection, past errors. The limit only keeps a failure from hanging.
one_connection() {
	timeout "${TD_PATIENCE:-120}" psql -XAtq -v VERBOSITY=sqlstate 2>&1 || true
}

# digest CALL [MILLISECONDS]: the statements that make the call and undo it. A timeout that comes
# just as the call ends can hit the first ROLLBACK.
digest() {
	echo "BEGIN; SET LOCAL client_min_messages = error; SET LOCAL statement_timeout = ${2:-0};
		SELECT '${2:+hurried }rows ' || md5(string_agg(r::text, '')) FROM $1 AS r; ROLLBACK;"
	[[ -z ${2-} ]] || echo 'ROLLBACK;'
}

tried=()

# endless CALL SHORT-CALL: the first would take years, so it ends only by heeding the cancel.
endless() {
	local expected
	tried+=("${1%%(*}")
	expected=$(digest "$2" | sql)
	like "$({ digest "$1" 100 && digest "$2"; } | one_connection)" "ERROR:  57014*${expected:?}" "$1"
}

# midway CALL [STATEMENT]: cancelled at several stages, each time after the statement.
midway() {
	local limit output expected
	tried+=("${1%%(*}")
	expected=$(digest "$1" | sql)
	output=$(for limit in 1 4 16 64; do
		echo "${2-};"
		digest "$1" "$limit"
		digest "$1"
	done | one_connection)
	like "$output" 'ERROR:  57014' "${1%%(*} is cancelled${2:+ after $2}"
	is "$(grep -cx "${expected:?}" <<<"$output")" 4 'and then gives the same rows'
}

forever="end_at => '9000-01-01', max_requests => 1e15::bigint"
for policy in auto nearest value 'lookahead(2)' h1 rollout batch 'h1(reassign=on, reposition=on)'; do
	endless "td_simulate('$policy', 12, $forever)" "td_simulate('$policy', 12)"
done
for name in td_generate_requests td_timeline td_legs td_summarize td_experiment td_compare; do
	endless "$name($forever)" "$name()"
done
endless "td_fleet_size('20 min', $forever)" "td_fleet_size('20 min')"

export PGOPTIONS='-c taxidispatch.scenario=big'
at="'2024-05-06 08:01Z'"
midway "td_fit('TABLE ride')"
midway "td_min_fleet('TABLE ride')"
midway "td_validate('SELECT *, origin AS taxi_id FROM ride LIMIT 1000', 'nearest')"
midway "td_route('TABLE road', 1, 10000, $at)"
midway "td_build_travel_times('TABLE road', 'SELECT n AS zone_id, n * 999 AS node FROM generate_series(1, 5) AS n', '6 hours')"
midway "td_tick($at)"
midway "td_sync_fleet('SELECT n AS taxi_id, 1 AS zone_id FROM generate_series(2000, 4000) AS n')"
midway "td_travel_time(1, 2, $at)" 'DELETE FROM td_od WHERE false'
midway "td_travel_time(1, 2, $at)" 'DELETE FROM td_traffic WHERE false'
midway "td_candidates(td_request(1, 2, $at))" 'DELETE FROM td_fleet WHERE false'

# These do one step's work, or leave their loops to SQL or to the code that was cancelled above.
exempt=(td_{alerts,amend,assign,cancel,check,complete,copy_scenario,correct,current_scenario,dispatch,dispatch_ride}
	td_{drive_time,drop_scenario,events,fingerprint,geojson,load_example,pickup,ping,prune_events,quote,report,request}
	td_{ride_candidates,take_back,taxi_states,zone_at})
is "$(sql -c "SELECT proname FROM pg_proc WHERE proname ~ '^td_'
	AND proname <> ALL (string_to_array('${tried[*]} ${exempt[*]}', ' '))")" '' 'no public function is left out'

done_testing
