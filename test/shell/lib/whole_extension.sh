# shellcheck shell=bash
# Every table and every function, taken from the catalogue so that a new one is tested too.

# The tokens only keep caches fresh, and a restore writes its own.
readonly members="SELECT oid::regclass AS name FROM pg_class
	WHERE relkind IN ('r', 'p', 'S') AND relname <> '_td_token' AND oid IN (
		SELECT objid FROM pg_depend WHERE classid = 'pg_class'::regclass AND deptype = 'e')
	ORDER BY relname"

# A sequence's log_cnt is not part of its value.
contents() {
	sql <<<"SELECT format('SELECT %L, to_jsonb(t) - ''log_cnt'' FROM (TABLE %1\$s) t ORDER BY t::text', name)
		FROM ($members) m \\gexec"
}

# The town of the pgTAP sweeps, in which each function has a call that works.
make_usual_calls() {
	sql -c 'CREATE EXTENSION pgtap' -f test/pgtap/include/helpers.sql -f test/pgtap/include/odd_calls.sql \
		-f test/pgtap/include/usual_calls.sql >/dev/null
}

# Tries and undoes each public function. It prints each SQLSTATE with the functions that raised it.
refused_calls() {
	sql -c "SET TimeZone = 'UTC'" -c 'SET client_min_messages = error' \
		-c "SELECT left(error, 5), string_agg(function, ' ' ORDER BY function COLLATE \"C\")
		FROM argument, error_of(call_with(function, 0, NULL)) AS error
		WHERE n = 1 AND function ~ '^td_' AND error IS NOT NULL GROUP BY 1 ORDER BY 1"
}

# All other functions only read.
writers() {
	echo td_amend td_assign td_build_travel_times td_cancel td_complete td_copy_scenario td_correct \
		td_dispatch td_dispatch_ride td_drop_scenario td_fit td_load_example td_pickup td_ping \
		td_prune_events td_report td_sync_fleet td_take_back td_tick
}
