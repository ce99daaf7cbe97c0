# shellcheck shell=bash
# pg_dump and pg_restore bring back every row, and open jobs go on.
# shellcheck source=test/shell/lib/tap.sh
source test/shell/lib/tap.sh
# shellcheck source=test/shell/lib/whole_extension.sh
source test/shell/lib/whole_extension.sh

use_database dump_source
sql -c 'CREATE SCHEMA "Taxi Dispatch"' -c 'CREATE EXTENSION taxidispatch SCHEMA "Taxi Dispatch"'
export PGOPTIONS='-c search_path="Taxi\ Dispatch"'
sql -f test/shell/lib/town.sql -f test/shell/lib/every_table.sql >/dev/null
contents >"$work/source"
is "$(cut -d '|' -f 1 "$work/source" | uniq)" "$(sql -c "$members")" \
	'every table has rows to lose (give a new one some in every_table.sql)'

pg_dump --file "$work/plain"
pg_dump --format custom --file "$work/custom"
pg_dump --format directory --jobs 4 --file "$work/directory"

for format in plain custom directory; do
	use_database "dump_$format"
	case $format in
	plain) sql -f "$work/plain" >/dev/null ;;
	custom) pg_restore --single-transaction --dbname "$PGDATABASE" "$work/custom" ;;
	directory) pg_restore --jobs 4 --exit-on-error --dbname "$PGDATABASE" "$work/directory" ;;
	esac
	is "$(contents | diff "$work/source" -)" '' "$format: every row is back"
	is "$(sql 2>&1 <<'SQL'
SELECT status, taxi_id FROM td_dispatch(td_request(2, 3, request_id => 'fetching'));
SELECT status FROM td_complete('riding', '2024-05-06 08:20Z');
SELECT taxi_id, pickup_at FROM td_trip WHERE request_id = 'next';
SELECT request_id, taxi_id FROM td_tick('2024-05-06 09:55Z');
SQL
	)" $'assigned|b\ncompleted\na|2024-05-06 08:21:00+00\nbooked|b' "$format: open jobs go on"
done
done_testing
