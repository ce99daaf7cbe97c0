# shellcheck shell=bash
# The commands of doc/tables.md bring a user's columns, policies, indexes, keys, views and grants through a dump.
# shellcheck source=test/shell/lib/tap.sh
source test/shell/lib/tap.sh

# blocks LANGUAGE: the page's blocks, in order.
blocks() {
	awk -v fence="\`\`\`$1" '/^```/ { inside = $0 == fence; next } inside' doc/tables.md
}

state() {
	sql -c "SELECT * FROM taxi.td_check('leeds')" -c 'TABLE taxi.td_trip' -c 'TABLE takings' \
		-c "SELECT attname, attacl FROM pg_attribute WHERE attrelid = 'taxi.td_trip'::regclass AND attacl IS NOT NULL"
}

use_database with_changes
blocks sql | sql >/dev/null
sql -c 'UPDATE taxi.td_trip SET fare = 12.5' -c 'CREATE TABLE shift AS SELECT taxi_id, scenario FROM taxi.td_fleet' \
	-c 'ALTER TABLE shift ADD FOREIGN KEY (taxi_id, scenario) REFERENCES taxi.td_fleet'
sql <<'SQL'
CREATE TYPE app_kind AS ENUM ('ios');
CREATE DOMAIN rating AS integer;
CREATE OR REPLACE PROCEDURE add_columns() LANGUAGE sql AS $$
	ALTER TABLE taxi.td_trip ADD IF NOT EXISTS fare numeric, ADD IF NOT EXISTS account_id integer,
		ADD app app_kind, ADD stars rating, ADD receipt integer UNIQUE $$;
SET client_min_messages = warning;
CALL add_columns();
CREATE TABLE refund (receipt integer REFERENCES taxi.td_trip (receipt));
INSERT INTO account VALUES (7);
UPDATE taxi.td_trip SET account_id = 7;
CREATE VIEW takings AS SELECT account_id, sum(fare) FROM taxi.td_trip GROUP BY account_id;
GRANT SELECT (fare) ON taxi.td_trip TO PUBLIC;
SQL
before=$(state)
is "$(sql -c "SELECT DISTINCT problem FROM taxi.td_check('leeds') ORDER BY 1" | xargs)" \
	'added_column foreign_key not_dumped' 'td_check lists what is at risk'

pg_dump --format custom --file "$work/taxi.dump"
use_database copy
blocks sh | (cd "$work" && bash -e) >/dev/null
is "$(state)" "$before" 'all of it is there after the restore'
is "$(sql -c 'SELECT fare FROM taxi.td_trip')" 12.5 'with the added column'\''s values'

done_testing
