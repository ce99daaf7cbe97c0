# shellcheck shell=bash
# Parallel workers and standbys give the serial rows, or an error.
# shellcheck source=test/shell/lib/tap.sh
source test/shell/lib/tap.sh
# shellcheck source=test/shell/lib/cluster.sh
source test/shell/lib/cluster.sh

start_cluster
second=$(server_host second)

# rows FUNCTION SIZES
rows() {
	echo "SELECT * FROM $1('{nearest,h1}', $2, '{3,1,4}', '2006-01-02 08:00Z', max_requests => 90)"
}

# outcome QUERY: its sorted rows, and its error.
outcome() {
	{ sql -c "$1" 2>&1 || true; } | sort
}

# hold HOST STATEMENT: keeps its lock until release.
hold() {
	coproc holder { sql -h "$1" 2>/dev/null; }
	echo "BEGIN; $2; SELECT 'held';" >&"${holder[1]}"
	read -r <&"${holder[0]}"
}

release() {
	echo '\q' >&"${holder[1]}"
	wait
}

serial=$(outcome "$(rows td_experiment "'{6,8,10,12,14}'")")
is "$(grep -c '|3|270|270|0|' <<<"$serial")" 10 'the serial rows'

# The lock stops each worker inside its call, so that one cannot take both.
hold "$PGHOST" 'LOCK td_od'
PGOPTIONS+=' -c parallel_leader_participation=off' outcome \
	"$(rows td_experiment "'{6,10,14}'") UNION ALL $(rows td_experiment "'{8,12}'")" >"$work/parallel" &
await "SELECT count(*) = 2 FROM pg_stat_activity
	WHERE backend_type = 'parallel worker' AND wait_event = 'relation'"
release
is "$(<"$work/parallel")" "$serial" 'two workers, each with a call, give the serial rows'

# Making the table does not load the library, so the planner must do that.
temporary="CREATE TEMP TABLE calls AS
	SELECT now() AS requested_at, 1 AS origin, 2 AS destination, 1 AS id, 1 AS source, 2 AS target, 9 AS cost"
for call in "td_experiment(requests => 'TABLE calls')" "td_simulate(requests => 'TABLE ' || lower('CALLS'))" \
	"td_summarize(requests => 'TABLE calls')" "td_timeline(requests => 'TABLE calls')" \
	"td_fleet_size('1 hour', requests => 'TABLE calls')" "td_route('TABLE calls', 1, 2)"; do
	is "$(sql -c "$temporary" -c 'SET parallel_leader_participation = off; SET parallel_setup_cost = 0' \
		-c "SELECT count(*) > 1 FROM (SELECT FROM $call UNION ALL SELECT FROM $call) AS twice" 2>&1)" \
		t "a temporary table in $call"
done
replays="SELECT * FROM td_experiment(requests => 'SELECT * FROM td_generate_requests()')"
like "$(sql -c "EXPLAIN $replays UNION ALL $replays")" Gather 'without one, replays get workers'
like "$(sql -c "$temporary" -c "EXPLAIN $(rows td_experiment NULL) UNION ALL $(rows td_experiment NULL)")" \
	Gather 'and drawn requests always do'

spread=$(rows experiment_on_standbys "'{6,8,10,12,14}'")
own_fleet=$(rows experiment_on_standbys NULL)
is "$(outcome "$spread")" "$serial" 'two standbys give the serial rows'
is "$(outcome "$own_fleet")" "$(outcome "$(rows td_experiment NULL)")" 'and those of td_fleet'
is "$(outcome "$(rows experiment_on_standbys "'{}'")")" '' 'and none for no sizes'

# refused OUTPUT PATTERN NAME
refused() {
	like "$1" "ERROR: $2" "$3 is an error"
	is "$(grep -c '^nearest|' <<<"$1" || true)" 0 'with no rows'
}

sql -h "$second" -c 'SELECT pg_wal_replay_pause()' >/dev/null
PGHOST=$second await "SELECT pg_get_wal_replay_pause_state() = 'paused'"
sql -c 'UPDATE td_fleet SET zone_id = 1'
catch_up first
is "$(outcome "$spread")" "$serial" 'a lag in td_fleet does not matter to numbered fleets'
refused "$(outcome "$(rows experiment_on_standbys "'{6,NULL}'")")" '*another version' 'a lag in a fleet that is used'
sql -c 'UPDATE td_speed SET speed_kmh = speed_kmh + 1'
catch_up first
refused "$(outcome "$spread")" '*another version' 'a lag in the model'
sql -h "$second" -c 'SELECT pg_wal_replay_resume()' >/dev/null
catch_up second
is "$(outcome "$spread")" "$(outcome "$(rows td_experiment "'{6,8,10,12,14}'")")" 'until the standby catches up'

# A gate keeps the second standby at work after the first has sent its rows.
sql -c "DO \$\$ BEGIN EXECUTE replace(pg_get_functiondef('experiment_share'::regproc),
	'RETURN QUERY', 'PERFORM pg_advisory_xact_lock_shared(1); RETURN QUERY'); END \$\$"
catch_up first second
hold "$second" 'DO $$ BEGIN PERFORM pg_advisory_lock(1); END $$'
outcome "$spread" >"$work/cut" &
PGHOST=$second await "SELECT count(*) = 1 FROM pg_stat_activity WHERE wait_event = 'advisory'"
PGHOST=$(server_host first) await "SELECT count(*) = 1 FROM pg_stat_activity
	WHERE state = 'idle' AND query LIKE '%experiment_share%'"
server_crash second
release
refused "$(<"$work/cut")" '*PL/Proxy' 'a server that dies at work'
refused "$(outcome "$spread")" '*PL/Proxy' 'a server that is down'

server_start second
stop_cluster
done_testing
