# shellcheck shell=bash
# A limit is refused before memory runs out. Those of 20 million rows or more take too long for CI.
# shellcheck source=test/shell/lib/tap.sh
source test/shell/lib/tap.sh

# The cap is set after the change of user, which would lift it.
server_create capped shared_buffers=32MB jit=off
PGHOST=$(server_host capped)
as_server_user bash -c 'ulimit -v 700000 && exec "$@"' - \
	"$TD_BINDIR/pg_ctl" start --silent --pgdata "$PGHOST/data" --log "$PGHOST/log" </dev/null
make_town
is "$(sqlstate "SELECT length(repeat('x', 900 * 1024 * 1024))")" 53200 'memory is capped'

# refused WHAT CALL [SET-UP]: with an error that names the limit, and the connection carries on.
refused() {
	like "$(sql -v ON_ERROR_STOP=0 -v VERBOSITY=verbose -c "BEGIN; SET LOCAL statement_timeout = '60 s'" -c "${3-}" -c "SELECT $2" -c ROLLBACK \
		-c "SELECT 'then ' || td_travel_time(1, 2)" 2>&1)" "ERROR:  54000: *$1*then 00:10:00" "$1: ${2%%(*}"
}

series() {
	echo "generate_series(1, $1) AS n"
}

refused '5000' 'td_travel_time(1, 2)' "INSERT INTO td_zone SELECT n + 3 FROM $(series 4998)"
refused '2000000 points' 'td_zone_at(0, 0)' "INSERT INTO td_zone_shape SELECT n, geometry FROM $(series 20), CAST(
	'{\"type\": \"Polygon\", \"coordinates\": [[' || repeat('[0, 0], [0, 1], ', 50000) || '[0, 0]]]}' AS jsonb) AS geometry"
refused '30000 speed profiles' 'td_travel_time(1, 2)' "INSERT INTO td_speed (profile, speed_kmh) SELECT n, 1 FROM $(series 30000)"
refused '1000000 rows in td_traffic' 'td_travel_time(1, 2)' "INSERT INTO td_traffic SELECT 1, 2, '(,)', 1 FROM $(series 1000001)"
refused 'limit of 1000000' 'td_simulate(fleet_size => 2147483647)'
refused 'limit of 1000000' "td_sync_fleet('SELECT n AS taxi_id, 1 AS zone_id FROM $(series 1000001)')"
refused '2000' "td_fit('SELECT now() AS pickup_at, now() + ''9 min'' AS dropoff_at, 1 AS origin, n AS destination FROM $(series 2001)')"
refused '2000000 rides' "td_min_fleet('SELECT now() AS pickup_at, 1 AS origin, 2 AS destination FROM $(series 2000001)')"
refused '50000000 rows' "td_build_travel_times('SELECT 1 AS id, 1 AS source, 2 AS target, 60 AS cost',
	'SELECT zone_id, 1 + zone_id % 2 AS node FROM td_zone')" "INSERT INTO td_zone SELECT n + 3 FROM $(series 4997);
	INSERT INTO td_speed (time_of_day, speed_kmh) SELECT make_time(n, 0, 0), 20 + n % 2 * 40 FROM $(series 23)"
refused 'limit of 1024' "td_dispatch(td_request(1, 2, request_id => repeat('x', 1025)))"
refused '101 needs' "td_dispatch(td_request(1, 2, needs => ARRAY(SELECT n::text FROM $(series 101))))"
refused 'more than 200000 runs' "td_compare('{h1,h1,h1}', seeds => ARRAY(SELECT n FROM $(series 70000)))"
refused '1001 elements' "td_experiment(array_fill('h1'::text, '{1001}'))"
refused '10001 elements' "td_experiment(fleet_sizes => array_fill(1, '{10001}'))"
refused '100001 elements' "td_experiment(seeds => ARRAY(SELECT n FROM $(series 100001)))"
refused '100001 elements' "td_fleet_size('5 min', seeds => ARRAY(SELECT n FROM $(series 100001)))"
refused 'look' "td_simulate('lookahead(3)', 1000000)"

server_stop capped
done_testing
