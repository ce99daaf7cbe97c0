# shellcheck shell=bash
# Connections share a large model, each sees what its snapshot and rights show, and no file is left.
# shellcheck source=test/shell/lib/tap.sh
source test/shell/lib/tap.sh

readonly data=$TD_SERVERS/sharing/data
server_create sharing autovacuum=off jit=off
[[ $(as_server_user "$TD_BINDIR/postgres" -D "$data" -C data_checksums) == on ]] ||
	as_server_user "$(pg_dir bindir)/pg_checksums" --enable --no-sync "$data" >/dev/null
server_start sharing
PGHOST=$(server_host sharing)
export PGHOST
use_database town
sql -c 'CREATE EXTENSION taxidispatch' -f test/shell/lib/large_town.sql -c "CALL large_town('default')" -c ANALYZE

# session STATEMENT...: what they print on one new connection.
session() {
	printf '%s\n' "$@" | sed '/^\\/!s/$/;/' | sql 2>&1 | xargs
}

# elsewhere STATEMENT: a line for a session, which runs it on another connection.
elsewhere() {
	echo "\\! psql -XAtq -c \"$1\""
}

# images [SERVER]: how many files of shared models it has.
images() {
	find "$TD_SERVERS/${1:-sharing}/data" -name 't999999999_*' | wc -l
}

# eventually COMMAND...: the limit only keeps a failure from hanging.
eventually() {
	local deadline=$((SECONDS + 60))
	until "$@" || ((SECONDS > deadline)); do sleep 0.1; done
}

has_no_images() { (($(images) == 0)); }
has_keeper() { ! flock --nonblock --shared "$data/base" true; }
km() { echo "UPDATE td_od SET distance_km = $1 WHERE (origin, destination, scenario) = (1, 2, 'default')"; }

readonly ask='SELECT minutes()' loads='SELECT loads()'
readonly mapped="SELECT count(DISTINCT name) FROM regexp_matches(pg_read_file('/proc/self/maps'), 't999999999_\d+', 'g') AS name"

is "$(session "$loads" "$ask" "$mapped") $(images)" 't 2 1 1' 'the first connection loads the model, and maps it'
is "$(session "$loads" "$ask" "$mapped")" 'f 2 1' 'a later one only maps it, though the first has gone'

readonly run="SELECT md5(string_agg(s::text, '')) FROM unnest('{auto,h1,nearest}'::text[]) AS p,
	td_simulate(policy => p, start_at => '2024-05-06 08:00Z', max_requests => 60) AS s"
is "$(session "$run" "$mapped")" "$(session BEGIN 'UPDATE td_zone SET name = name' "$run" "$mapped" | sed 's/ 0$/ 1/')" \
	"it gives the rows of a connection's own copy"

for harmless in 'VACUUM ANALYZE' 'GRANT SELECT ON td_od TO PUBLIC; REVOKE SELECT ON td_od FROM PUBLIC' \
	"UPDATE td_scenario SET max_wait = '1 hour'" 'UPDATE td_demand_rate SET requests_per_hour = 100'; do
	is "$(session "$ask" "$harmless" "$loads") $(session "$loads")" '2 f f' "it is not loaded again after $harmless"
done
readonly drawn="SELECT count(*) FROM td_generate_requests(1, '2024-05-06 08:00Z', '2024-05-06 09:00Z')"
is "$(session 'UPDATE td_scenario SET demand_multiplier = 0' "$loads" "$drawn" 'UPDATE td_scenario SET demand_multiplier = 1')" \
	'f 0' 'but the settings count'
is "$(session BEGIN "INSERT INTO td_traffic VALUES (1, 2, '(,)', 0.5)" "$loads" "$ask" "$(elsewhere "$ask")" ROLLBACK)" \
	'f 4 2' "and a connection's traffic is its own"

is "$(session BEGIN "$(km 3)" "$ask" "$(elsewhere 'SELECT loads(), minutes()')" ROLLBACK "$loads" "$ask")" '3 f|2 f 2' \
	'an edit that is rolled back is never shared'
is "$(session BEGIN "$(km 3)" "$ask" "$mapped" COMMIT "$ask" "$mapped") $(session "$loads" "$ask")" '3 0 3 1 f 3' \
	'one that is committed is shared from then on'
is "$(session 'BEGIN ISOLATION LEVEL REPEATABLE READ' 'SELECT 0' "$(elsewhere "$(km 4)")" "$(elsewhere "$ask")" "$ask" \
	"$(elsewhere 'SELECT loads(), minutes()')" COMMIT "$loads" "$ask") $(images)" '0 4 3 f|4 f 4 1' \
	'an old snapshot has its own rows, and leaves the newer model in place'
is "$(session 'ALTER TABLE td_od DISABLE TRIGGER ALL' "$(km 5)" 'ALTER TABLE td_od ENABLE TRIGGER ALL') $(session "$ask")" ' 5' \
	'a change without triggers outdates it'
is "$(session 'ALTER TABLE td_od ALTER distance_km TYPE float8 USING distance_km + 1') $(session "$ask")" ' 6' 'so does a rewrite'
is "$(session BEGIN "CREATE FUNCTION peek() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE INFO ''%'', minutes(); RETURN NULL; END'" \
	'CREATE TRIGGER early AFTER UPDATE ON td_od FOR EACH ROW EXECUTE FUNCTION peek()' COMMIT "$ask" \
	BEGIN "$(km 7)" ROLLBACK "$(elsewhere 'SELECT loads(), minutes()')" 'DROP TRIGGER early ON td_od')" '6 INFO: 7 f|6' \
	'a trigger that fires before ours sees the new row, and does not share it'

sql -c "$(km 2)"
for _ in {1..12}; do sql -c "$loads" -c "$mapped" & done >"$work/together"
wait
is "$(sort "$work/together" | uniq -c | xargs)" '12 1 11 f 1 t' 'of connections that arrive together, one loads it'

sql -c "$(km 3)"
force_parallel=$(sql -c "SELECT name FROM pg_settings WHERE name IN ('force_parallel_mode', 'debug_parallel_query')")
is "$(session "SET $force_parallel = on" "$ask" "$mapped") $(session "$loads")" '3 0 f' 'a parallel worker shares what it loads'

sql -c 'DELETE FROM td_speed'
is "$(sqlstate "$ask") $(images)" '23503 1' 'a load that fails leaves no half-written file'
sql -c 'INSERT INTO td_speed (speed_kmh) VALUES (60)'

sql -c "INSERT INTO td_od VALUES (1, 999, 1)" -c "$ask" >/dev/null 2>&1
like "$(session "$loads")" 'td_od names zone 999* f' 'a later connection hears of bad rows too'
sql -c 'DELETE FROM td_od WHERE destination = 999'

sql -c 'CREATE ROLE stranger; CREATE ROLE tenant; GRANT SELECT ON ALL TABLES IN SCHEMA public TO tenant' -c "$ask" >/dev/null
is "$(sqlstate "SET ROLE stranger; $ask")" 42501 'a role without the grants cannot use it'
sql -c "ALTER TABLE td_od ENABLE ROW LEVEL SECURITY; CREATE POLICY own ON td_od USING (scenario = current_setting('my.town'))"
is "$(sqlstate "SET ROLE tenant; SET my.town = 'other'; $ask")" 42501 'nor one from which row security hides it'
is "$(session 'SET ROLE tenant' "SET my.town = 'default'" "$loads" "$ask")" 'f 3' 'one to which it shows it can'
sql -f - <<'SQL'
CREATE FUNCTION only_once() RETURNS boolean LANGUAGE sql RETURN set_config('my.calls', current_setting('my.calls') || 'x', false) = 'x';
ALTER POLICY own ON td_od USING (only_once());
UPDATE td_od SET distance_km = 2 WHERE (origin, destination) = (1, 2);
SQL
is "$(session 'SET ROLE tenant' "SET my.calls = ''" "$ask") $(session "$loads" "$ask")" '2 f 2' \
	'a policy that passes and then hides rows cannot spoil it for others'
sql -c 'ALTER TABLE td_od DISABLE ROW LEVEL SECURITY' -c "$(km 3)"

is "$(session "COPY (SELECT) TO PROGRAM 'cat >/dev/null; prlimit --pid \$PPID --fsize=500000'" "$ask" "$mapped" "$loads")" '3 0 f' \
	'a connection that cannot write the file keeps a copy of its own'
like "$(<"$PGHOST/log")" 'could not write the shared model' 'and logs why'
is "$(session "$loads") $(images)" 't 1' 'the next one writes it'
truncate --size 100000 "$data"/base/*/t999999999_*
is "$(session "$loads" "$ask")" 't 3' 'a file that was cut short is replaced'

sql -c "SELECT td_copy_scenario('default', 'a'), td_copy_scenario('default', 'b')" -c "SELECT minutes('a'), minutes('b')" >/dev/null
is "$(images)" 3 'each scenario has one file'
is "$(session "SELECT minutes('a')" "$(elsewhere "SELECT td_drop_scenario('a')")" 'SELECT pg_sleep(1)' "$ask" "$mapped") $(images)" \
	'3 a 3 1 2' "td_drop_scenario removes its own, and connections let go of it"
is "$(session "DELETE FROM td_zone WHERE scenario = 'b'" "$(km 2)" "$ask") $(images)" '2 1' 'outdated files go when a new one is made'

server_create_standby sharing_standby sharing
is "$(images sharing_standby)" 0 'a base backup leaves them out'
server_start sharing_standby
on_standby() { PGHOST=$(server_host sharing_standby) "$@"; }
is "$(on_standby session "$loads" "$ask") $(on_standby session "$loads" "$ask")" 't 2 f 2' 'a standby shares its own'
sql -c "$(km 3)"
on_standby await 'SELECT minutes() = 3'
is "$(on_standby session "$loads") $(images sharing_standby)" 'f 1' 'and follows the primary'

createdb --template town --strategy file_copy --maintenance-db postgres twin
has_one_image() { (($(images) == 1)); }
eventually has_one_image
is "$(images)" 1 "a copy of the database does not keep the template's file"
is "$(PGDATABASE=twin session "$(km 4)" "$ask") $(session "$ask")" '4 3' 'a copy of the database goes its own way'
dropdb twin
is "$(images)" 1 'DROP DATABASE removes its files'
server_stop sharing_standby

server_crash sharing
server_start sharing
is "$(images) $(session "$ask")" '0 3' 'none is left after a crash'
eventually has_keeper
server_stop sharing
is "$(images)" 0 'or after a shutdown'
like "$(as_server_user "$(pg_dir bindir)/pg_checksums" --check "$data" 2>&1)" 'Bad checksums:  0' 'so pg_checksums finds nothing wrong'

server_start sharing
is "$(session "$ask" 'SET client_min_messages = warning' 'DROP EXTENSION taxidispatch CASCADE')" 3 'the extension is dropped'
eventually has_no_images
is "$(images)" 0 'and its files go too'

server_stop sharing
done_testing
