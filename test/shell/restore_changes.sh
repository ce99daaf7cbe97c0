# shellcheck shell=bash
# The commands of doc/tables.md bring a user's columns, policies, indexes and keys through a dump.
# shellcheck source=test/shell/lib/tap.sh
source test/shell/lib/tap.sh

# blocks LANGUAGE: the page's blocks, in order.
blocks() {
	awk -v fence="\`\`\`$1" '/^```/ { inside = $0 == fence; next } inside' doc/tables.md
}

state() {
	sql -c "SELECT * FROM taxi.td_check('leeds')" -c 'TABLE taxi.td_trip'
}

use_database with_changes
blocks sql | sql >/dev/null
sql -c 'UPDATE taxi.td_trip SET fare = 12.5' -c 'CREATE TABLE shift AS SELECT taxi_id, scenario FROM taxi.td_fleet' \
	-c 'ALTER TABLE shift ADD FOREIGN KEY (taxi_id, scenario) REFERENCES taxi.td_fleet'
before=$(state)
is "$(sql -c "SELECT DISTINCT problem FROM taxi.td_check('leeds') ORDER BY 1" | xargs)" \
	'added_column foreign_key not_dumped' 'td_check lists what is at risk'

pg_dump --format custom --file "$work/taxi.dump"
use_database copy
blocks sh | (cd "$work" && bash -e) >/dev/null
is "$(state)" "$before" 'all of it is there after the restore'
is "$(sql -c 'SELECT fare FROM taxi.td_trip')" 12.5 'with the added column'\''s values'

done_testing
