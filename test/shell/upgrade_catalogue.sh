# shellcheck shell=bash
# An upgraded database has the same catalogue as a fresh one.
# shellcheck source=test/shell/lib/release.sh
source test/shell/lib/release.sh

# catalogue [STATEMENT]: as it would be after the statement.
catalogue() {
	sql -c BEGIN -c "${1-}" -f test/release/catalogue.sql -c ROLLBACK
}

for version in $(released_versions); do
	require_release "$version" 'the catalogue after an upgrade'
done
current=$(current_version)
use_stage catalogue
install_current
use_server catalogue jit=off

for version in $(released_versions); do
	install_definitions "$version"
	for schema in public '"Taxi Dispatch"'; do
		create="SET client_min_messages = warning; CREATE SCHEMA IF NOT EXISTS $schema;
			CREATE EXTENSION taxidispatch SCHEMA $schema VERSION"
		use_database "fresh_$test_count"
		sql -c "$create '$current'"
		catalogue >"$work/fresh"
		use_database "upgraded_$test_count"
		sql -c "$create '$version'" -c "ALTER EXTENSION taxidispatch UPDATE TO '$current'"
		catalogue >"$work/upgraded"
		is "$(diff -U 0 --label fresh --label upgraded "$work/fresh" "$work/upgraded")" '' \
			"from $version in the schema $schema: the catalogue is that of a fresh database"
	done
done

# Each line is a slip that an upgrade script could make, after the fact that must give it away.
use_database slips
sql -c "CREATE EXTENSION taxidispatch VERSION '$current'" -f - <<'SQL'
CREATE DOMAIN share AS float8;
CREATE TYPE step AS ENUM ('first');
CREATE SEQUENCE counter;
CREATE VIEW one AS SELECT 1 AS n;
CREATE FUNCTION one(n integer DEFAULT 1) RETURNS integer LANGUAGE sql RETURN 1;
CREATE TABLE pair (a integer, b integer);
SQL
catalogue >"$work/before"
while IFS='|' read -r fact slip; do
	catalogue "$slip" >"$work/after"
	like "$(diff "$work/before" "$work/after" | grep -F -m 1 "$fact" || true)" '?' "it notices: $slip"
done <<'END_OF_SLIPS'
one(integer): definition|CREATE OR REPLACE FUNCTION one(n integer DEFAULT 1) RETURNS integer LANGUAGE sql RETURN 2
one(integer): definition|CREATE OR REPLACE FUNCTION one(n integer DEFAULT 2) RETURNS integer LANGUAGE sql RETURN 1
: proparallel|ALTER FUNCTION td_current_scenario PARALLEL UNSAFE
: proconfig|ALTER FUNCTION td_check RESET ALL
: proacl|REVOKE EXECUTE ON FUNCTION td_tick FROM PUBLIC
: relacl|GRANT SELECT ON td_trip TO PUBLIC
: attacl|GRANT SELECT (status) ON td_trip TO PUBLIC
pair.a: position|ALTER TABLE pair DROP a, ADD a integer
pair.a: type|ALTER TABLE pair ALTER a TYPE bigint
pair.a: attoptions|ALTER TABLE pair ALTER a SET (n_distinct = 5)
td_fleet.seats: default|ALTER TABLE td_fleet ALTER seats SET DEFAULT 5
td_fleet.seats: attnotnull|ALTER TABLE td_fleet ALTER seats DROP NOT NULL
constraint "seats is at least 1" on public.td_fleet: definition|ALTER TABLE td_fleet DROP CONSTRAINT "seats is at least 1", ADD CONSTRAINT "seats is at least 1" CHECK (seats > 0) NOT VALID
td_move_taxi: definition|DROP INDEX td_move_taxi; CREATE INDEX td_move_taxi ON td_move (taxi_id, arrive_at DESC)
validate on public.td_scenario: enabled|ALTER TABLE td_scenario DISABLE TRIGGER validate
validate on public.td_scenario: definition|CREATE OR REPLACE TRIGGER validate BEFORE INSERT ON td_scenario FOR EACH ROW EXECUTE FUNCTION _td_validate_scenario()
public.one: definition|CREATE OR REPLACE VIEW one AS SELECT 2 AS n
td_taxi_queue: reloptions|ALTER VIEW td_taxi_queue RESET (security_invoker)
td_move: relreplident|ALTER TABLE td_move REPLICA IDENTITY DEFAULT
policy mine|CREATE POLICY mine ON td_move USING (true)
share: typnotnull|ALTER DOMAIN share SET NOT NULL
share: definition|ALTER DOMAIN share ADD CHECK (VALUE <= 1)
step: labels|ALTER TYPE step ADD VALUE 'second'
counter: seqcache|ALTER SEQUENCE counter CACHE 10
comment column status|COMMENT ON COLUMN td_trip.status IS 'changed'
dump mark public.td_move|ALTER EXTENSION taxidispatch DROP TABLE td_move; ALTER EXTENSION taxidispatch ADD TABLE td_move
member view public.td_trip_wait|ALTER EXTENSION taxidispatch DROP VIEW td_trip_wait
END_OF_SLIPS

server_stop catalogue
done_testing
