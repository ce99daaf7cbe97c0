# shellcheck shell=bash
# The rights that were set on 0.1.0's objects outlive the UPDATE, and a restore into today's version.
# shellcheck source=test/shell/lib/release.sh
source test/shell/lib/release.sh

require_release 0.1.0 'the rights on functions'

readonly added_tables="'td_approach', 'td_demand_point', 'td_distance_time', 'td_od_line', 'td_od_road', 'td_position', 'td_spot'"

works() {
	is "$(sql -U app -v td=taxi -f test/shell/lib/reading.sql 2>&1)" "$(<test/shell/lib/reading.out)" "$1: the role reads"
	is "$(sql -U app -c "SELECT td_copy_scenario('default', 'twin')" -c "SELECT td_fingerprint() = td_fingerprint(false, 'twin')" \
		-c "SELECT count(*) FROM td_check() WHERE severity = 'error'" -c "SELECT td_drop_scenario('twin')" 2>&1 | xargs)" \
		'twin t 0 twin' "$1: copies, checks and drops"
	is "$(sql -U app -v td=taxi -f test/shell/lib/shift.sql 2>&1)" "$(<test/shell/lib/shift.out)" "$1: and works a shift"
}

definers() {
	sql -c "SELECT oid::regprocedure, ARRAY(SELECT unnest(proconfig) INTERSECT
			VALUES ('work_mem=7MB'), ('taxidispatch.scenario=it''s') ORDER BY 1)
		FROM pg_proc WHERE prosecdef AND proname ~ '^td_' ORDER BY oid"
}

# grants ROLE: each of the tables that 0.1.0 lacks on which the role has a right, with those rights.
grants() {
	sql -c "SELECT table_name, string_agg(privilege_type, ',' ORDER BY privilege_type)
		FROM information_schema.table_privileges WHERE grantee = '$1' AND table_name IN ($added_tables)
		GROUP BY 1 ORDER BY 1" | xargs
}

# drive_scenarios [PSQL OPTION]...: the scenario of each row in the four drive tables.
drive_scenarios() {
	sql "$@" -c 'SELECT scenario FROM td_distance_time UNION ALL SELECT scenario FROM td_od_line
		UNION ALL SELECT scenario FROM td_approach UNION ALL SELECT scenario FROM td_spot ORDER BY 1' 2>&1 | xargs
}

use_stage rights
install_release 0.1.0
use_server rights jit=off
export PGOPTIONS='-c search_path=taxi'
createdb --maintenance-db postgres locked
export PGDATABASE=locked
sql -c 'CREATE USER app' -c 'CREATE SCHEMA taxi' -c 'CREATE EXTENSION taxidispatch SCHEMA taxi' \
	-f test/shell/lib/town.sql -f - >/dev/null <<'SQL'
UPDATE td_scenario SET notify_channel = 'drivers';
REVOKE EXECUTE ON ALL FUNCTIONS IN SCHEMA taxi FROM PUBLIC;
ALTER DEFAULT PRIVILEGES REVOKE EXECUTE ON FUNCTIONS FROM PUBLIC;
GRANT USAGE ON SCHEMA taxi TO app;
GRANT EXECUTE ON ALL FUNCTIONS IN SCHEMA taxi TO app;
GRANT ALL ON ALL TABLES IN SCHEMA taxi TO app;
SELECT format('GRANT USAGE ON TYPE %s TO app', oid::regtype) FROM pg_type
WHERE typnamespace = 'taxi'::regnamespace AND typcategory <> 'A' \gexec
SQL
pg_dump --file "$work/dump"
createdb --maintenance-db postgres --template locked definer
sql -d definer <<'SQL'
SELECT format('ALTER FUNCTION %s SECURITY DEFINER SET work_mem = ''7MB'' SET taxidispatch.scenario = %L',
	oid::regprocedure, 'it''s') FROM pg_proc WHERE proname ~ '^td_' \gexec
SQL
createdb --maintenance-db postgres --template locked tenants
sql -d tenants <<'SQL'
ALTER TABLE td_fleet ENABLE ROW LEVEL SECURITY;
CREATE POLICY own ON td_fleet USING (EXISTS (SELECT WHERE scenario = 'default'));
CREATE POLICY vans ON td_fleet FOR SELECT TO app USING (seats > 6);
ALTER TABLE td_od ENABLE ROW LEVEL SECURITY;
CREATE POLICY own ON td_od USING (scenario = 'default');
ALTER TABLE td_trip ENABLE ROW LEVEL SECURITY;
CREATE POLICY own ON td_trip USING (scenario = 'default');
CREATE ROLE analyst;
CREATE ROLE driver;
GRANT SELECT ON td_od TO analyst;
GRANT SELECT, UPDATE ON td_fleet TO driver;
SQL
before=$(PGDATABASE=definer definers)

install_current
server_stop rights
server_start rights

sql -c 'ALTER EXTENSION taxidispatch UPDATE'
works updated
is "$(sql -c "SELECT count(*), bool_or(relrowsecurity) FROM pg_class WHERE relname IN ($added_tables)")" '7|f' \
	'the new tables get no row security where the old ones have none'

createdb restored
PGDATABASE=restored
is "$(sql -f "$work/dump" 2>&1 >/dev/null)" '' 'a dump with a grant on every object restores'
works restored

PGDATABASE=tenants
sql -c 'ALTER EXTENSION taxidispatch UPDATE' -c 'GRANT EXECUTE ON FUNCTION td_ping TO app' \
	-c "SELECT td_copy_scenario('default', 'other')" -c "SELECT td_ping('a', 0.1, 0, scenario => 'other')" >/dev/null
is "$(sql -U app -c "SELECT taxi_id FROM td_ping('b', 0.2, 0)" -c 'SELECT scenario FROM td_position' 2>&1 | xargs)" \
	'b default' "positions get the fleet's grants and policies"
is "$(grants analyst)" 'td_approach|SELECT td_demand_point|SELECT td_distance_time|SELECT td_od_line|SELECT td_od_road|SELECT td_spot|SELECT' \
	'who may read td_od may read the drive tables, and no more'
is "$(grants driver)" 'td_position|INSERT,SELECT,UPDATE' 'who may update the fleet may record positions, and no more'
is "$(grants PUBLIC)" '' 'and the public gets nothing'
sql <<'SQL'
INSERT INTO td_distance_time SELECT 1, '3 minutes', 0.8, 1.4, scenario FROM td_scenario;
INSERT INTO td_od_line SELECT 1, 3, 2, scenario FROM td_scenario;
INSERT INTO td_approach SELECT 1, 0.5, 7, 0.4, scenario FROM td_scenario;
INSERT INTO td_spot (ride_end, size, lon, lat, scenario) SELECT 'origin', 1, 0.1, 0, scenario FROM td_scenario;
SQL
is "$(drive_scenarios)" 'default default default default other other other other' 'both scenarios have drive rows'
is "$(drive_scenarios -U app)" 'default default default default' 'a tenant sees only those that td_od shows it'
sql -c 'GRANT EXECUTE ON FUNCTION td_events TO app' -c 'UPDATE td_scenario SET keep_events = true' \
	-c "SELECT td_dispatch(td_request(1, 2, request_id => scenario), scenario => scenario) FROM td_scenario" >/dev/null
is "$(sql -U app -c 'SELECT request_id FROM td_events()' -c 'SELECT count(*) FROM td_event' 2>&1 | xargs)" \
	'default 0' 'a tenant reads its own events, and only through td_events'

PGDATABASE=definer
sql -c 'ALTER EXTENSION taxidispatch UPDATE'
is "$(definers)" "$before" 'SECURITY DEFINER and SET clauses outlive the UPDATE'
like "$(sql -c "SELECT proconfig FROM pg_proc WHERE proname = 'td_drop_scenario'")" 'search_path=pg_catalog, pg_temp' \
	'and such a function keeps its fixed search_path'
is "$(sql -c "SELECT td_drop_scenario('default')" -c "SELECT _td_erase('x')" 2>&1 | head -n 2)" \
	$'default\nWARNING:  the internal function _td_erase is retired, and does nothing' 'a retired function says so'

server_stop rights
done_testing
