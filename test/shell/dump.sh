# shellcheck shell=bash
# pg_dump and pg_restore bring back every row, and open jobs go on.
# shellcheck source=test/shell/lib/tap.sh
source test/shell/lib/tap.sh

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

use_database dump_source
sql -c 'CREATE SCHEMA "Taxi Dispatch"' -c 'CREATE EXTENSION taxidispatch SCHEMA "Taxi Dispatch"'
export PGOPTIONS='-c search_path="Taxi\ Dispatch"'
sql -f test/shell/lib/town.sql -f - >/dev/null <<'SQL'
SELECT td_load_example('p2');
UPDATE td_scenario SET keep_events = true;
INSERT INTO td_od_time VALUES (1, 2, 'sat', '08:00', '9 minutes', 'p2');
INSERT INTO td_distance_time VALUES (1, '3 minutes', 0.8, 1.4, 'p2');
INSERT INTO td_od_line VALUES (1, 3, 2, 'p2');
INSERT INTO td_od_road VALUES (1, 3, 2.5, 2, 'p2');
INSERT INTO td_demand_point VALUES (1, 1, 3, 1, 2, 'p2');
INSERT INTO td_approach VALUES (1, 0.5, 7, 0.4, 'p2');
INSERT INTO td_spot VALUES ('origin', 1, 1, 1, 0.1, 0.1, 0.1, 0.1, 0.1, 'p2');
INSERT INTO td_rank VALUES (1, 'p2');
INSERT INTO td_zone_shape VALUES (1, '{"type": "Polygon", "coordinates": [[[1, 1], [2, 1], [2, 2], [1, 1]]]}', 'p2');
INSERT INTO td_break VALUES ('a', '[2024-05-07 12:00Z,)');
INSERT INTO td_traffic VALUES (NULL, 2, '[2024-05-06 07:00Z,)', 0.5, 'p2');
UPDATE td_fleet SET zone_id = 9 WHERE scenario = 'p2';
SELECT td_tick('2024-05-06 07:00Z', 'auto(reposition=on)', 'p2');
SELECT td_dispatch(td_request(1, 1, '2024-05-06 07:00Z', 'done'));
SELECT td_complete('done', '2024-05-06 07:02Z');
SELECT td_prune_events('infinity');
SELECT td_dispatch(td_request(1, 2, '2024-05-06 08:00Z', 'riding'));
SELECT td_pickup('riding', '2024-05-06 08:01Z');
SELECT td_dispatch(td_request(2, 3, '2024-05-06 08:01Z', 'fetching'));
SELECT td_dispatch(td_request(2, 1, '2024-05-06 08:02Z', 'next'));
SELECT td_dispatch(td_request(3, 1, '2024-05-06 08:03Z', 'booked', '2024-05-06 10:00Z'));
SELECT td_dispatch(td_request(1, 2, '2024-05-06 08:04Z', E'"odd"\t\\é', needs => '{ramp,"a b"}'));
SELECT td_ping('a', 0.1, 0.001, '2024-05-06 06:00Z'), td_ping('stranger', 0, 0);
SQL
contents >"$work/source"
is "$(cut -d '|' -f 1 "$work/source" | uniq)" "$(sql -c "$members")" \
	'every table has rows to lose (give a new one some above)'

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
