# shellcheck shell=bash
# A database in use goes from the real 0.1.0 to today's version, as doc/upgrade.md says, and carries on.
# shellcheck source=test/shell/lib/release.sh
source test/shell/lib/release.sh

require_release 0.1.0 'the upgrade of a database in use'
declare -A schemas=([plain]=public [quoted]='"Taxi Dispatch"')
day=2024-05-06

enter() {
	schema=${schemas[${1%_*}]}
	export PGDATABASE=$1 PGOPTIONS="-c search_path=${schema// /\\ }"
}

# Statements that list every row of 0.1.0's tables, by the columns that they have now.
row_listing() {
	sql <<'SQL'
SELECT format('SELECT %L, (%s)::text FROM %1$I ORDER BY 2;', relname, string_agg(quote_ident(attname), ', ' ORDER BY attnum))
FROM pg_class AS c JOIN pg_attribute ON attrelid = c.oid AND attnum > 0
WHERE relkind = 'r' AND relname ~ '^td_' GROUP BY relname ORDER BY relname
SQL
}

# The user's objects, and a line for each grant.
users_objects() {
	sql -f test/release/catalogue.sql | grep -E '^[^=]*\bapp[._]'
	sql <<'SQL'
SELECT relname, privilege_type FROM pg_class, aclexplode(relacl) WHERE grantee = 'dispatcher'::regrole;
SELECT proname, has_function_privilege('dispatcher', oid, 'EXECUTE'), has_function_privilege('public', oid, 'EXECUTE')
FROM pg_proc WHERE proname IN ('td_drop_scenario', 'td_sync_fleet');
SQL
}

# warm STATEMENTS: on the dispatcher's connection, which stays open through the UPDATE.
warm() {
	local line
	printf '%s;\n\\echo END\n' "$1" >&"$to_warm"
	while read -r -t "${TD_PATIENCE:-120}" -u "$from_warm" line && [[ $line != END ]]; do
		echo "$line"
	done
}

version() {
	sql -c "SELECT extversion FROM pg_extension WHERE extname = 'taxidispatch'"
}

before_update() {
	is "$(version) $(sql -f "$work/$1.listing" | diff "$work/$1.rows" -)" '0.1.0 ' "$1: the new library finds 0.1.0's rows"
	is "$(warm "PREPARE hail AS SELECT taxi_id, pickup_at FROM td_dispatch(td_request(3, 3, \$1, \$2));
		EXECUTE hail('$day 08:03Z', 'between')")" "b|$day 08:13:00+00" "$1: before the UPDATE it dispatches"
	is "$(warm "SELECT status FROM td_pickup('fetching', '$day 08:02Z'); SELECT count(*) FROM td_tick('$day 08:03Z');
		TABLE app.crossing; SELECT count(*) FROM app.what_if")" $'picked_up\n0\n00:20:00\n3' "$1: reports, ticks and simulates"
}

update() {
	sql -f "$work/$1.listing" >"$work/rows"
	users_objects >"$work/objects"
	sql -c 'ALTER EXTENSION taxidispatch UPDATE'
	is "$(version)" "$(current_version)" "$1: the UPDATE reaches today's version"
	is "$(sql -f "$work/$1.listing" | diff "$work/rows" -)" '' "$1: it keeps every row"
	is "$(users_objects | grep -vxFf - "$work/objects" || true)" '' "$1: and the user's objects and grants"
}

# carries_on NAME RUNNER: RUNNER takes statements, and runs them as the dispatcher.
carries_on() {
	is "$($2 "SELECT taxi_id, position, request_id FROM app.queue ORDER BY 1, 2" | xargs)" \
		'a|1|riding a|2|next b|1|fetching b|2|between' "$1: the jobs are open"
	is "$($2 "SELECT status, taxi_id FROM td_dispatch(td_request(2, 1, request_id => 'next'))")" 'assigned|a' \
		"$1: a retry is known"
	is "$($2 "SELECT status FROM td_complete('riding', '$day 08:20Z');
		SELECT pickup_at, note FROM td_trip WHERE request_id = 'next'")" $'completed\n'"$day 08:21:00+00|ring twice" \
		"$1: a late drop-off moves the next job"
	is "$($2 "SELECT status FROM td_complete('fetching', '$day 08:12Z'); SELECT status FROM td_complete('between', '$day 08:14Z');
		SELECT status FROM td_complete('next', '$day 08:31Z')" | xargs)" 'completed completed completed' "$1: the others end"
	is "$($2 "SELECT request_id, taxi_id, pickup_at FROM td_tick('$day 09:55Z')")" "booked|b|$day 10:00:00+00" \
		"$1: the booking gets its taxi"
	is "$($2 "SELECT * FROM td_sync_fleet('SELECT * FROM (VALUES (''a'', 1), (''b'', 2), (''c'', 2)) AS v (taxi_id, zone_id)') \\gset
		SELECT app.hail(2, 3, '$day 09:56Z', 'after');
		SELECT string_agg(concat(taxi_id, plate), ' ' ORDER BY taxi_id) FROM td_fleet WHERE scenario = 'default'")" \
		"c|$day 09:57:00+00"$'\naA bB c' "$1: a synced taxi takes a new request"
	sql -c "UPDATE td_od SET distance_km = 25 WHERE (origin, destination, scenario) = (1, 3, 'default')"
	is "$($2 "TABLE app.crossing; SELECT count(*) FROM app.what_if; SELECT count(*) FROM app.trips;
		SELECT actual_wait FROM app.waits WHERE request_id = 'done'" | xargs)" '00:25:00 3 7 00:01:00' \
		"$1: the user's views follow the model and the trips"
	is "$(sqlstate "DELETE FROM td_trip WHERE request_id = 'done'") $(sqlstate "INSERT INTO app.fare VALUES ('done', 'z')")" \
		'23503 23503' "$1: the foreign keys hold"
	is "$(PGUSER=dispatcher sqlstate 'DELETE FROM td_od')" 42501 "$1: the dispatcher still cannot edit the model"
}

cold() {
	sql -U dispatcher <<<"$1" 2>&1
}

# A dump has no word of columns added to an extension's tables, so they go in before the rows.
restore() {
	createdb "$2"
	pg_restore --exit-on-error --dbname "$2" --section pre-data "$1"
	sql -d "$2" -c 'ALTER TABLE td_fleet ADD plate text; ALTER TABLE td_trip ADD note text'
	pg_restore --exit-on-error --dbname "$2" --section data --section post-data "$1"
}

use_stage upgrade
install_release 0.1.0
use_server upgrade jit=off
sql -c 'CREATE USER dispatcher'
for name in plain quoted; do
	createdb --maintenance-db postgres $name
	enter $name
	sql -v td="$schema" -c "SET client_min_messages = warning; CREATE SCHEMA IF NOT EXISTS $schema" \
		-c "CREATE EXTENSION taxidispatch SCHEMA $schema" -f test/shell/lib/town.sql -f test/shell/lib/in_use.sql >/dev/null
	row_listing >"$work/$name.listing"
	sql -f "$work/$name.listing" >"$work/$name.rows"
done

library=$stage$(pg_dir pkglibdir)/taxidispatch.so
cp "$library" "$work/old.so"
install_current
is "$(cmp --silent "$library" "$work/old.so" || echo replaced)" replaced 'make install replaces the library'
server_stop upgrade
server_start upgrade

mkfifo "$work"/{to,from}
for name in plain quoted; do
	enter $name
	psql -XAtq -U dispatcher <"$work/to" >"$work/from" 2>&1 &
	exec {to_warm}>"$work/to" {from_warm}<"$work/from"
	before_update $name
	update $name
	pg_dump --format custom --file "$work/dump"
	sql -f "$work/$name.listing" >"$work/dumped"
	is "$(warm "EXECUTE hail('$day 08:03Z', 'between')")" "b|$day 08:13:00+00" "$name: a prepared statement outlives it"
	carries_on "$name, on a warm connection" warm
	exec {to_warm}>&- {from_warm}<&-
	wait

	restore "$work/dump" "${name}_restored"
	enter "${name}_restored"
	is "$(sql -f "$work/$name.listing" | diff "$work/dumped" -)" '' "$name: a dump from after the UPDATE brings every row back"
	carries_on "$name, restored" cold
done

server_stop upgrade
done_testing
