# shellcheck shell=bash
# A warm connection follows what another does to the tables without firing their triggers.
# shellcheck source=test/shell/lib/tap.sh
source test/shell/lib/tap.sh

use_database stale_caches
sql -c 'CREATE EXTENSION taxidispatch' -c 'CREATE EXTENSION dblink' -f - >/dev/null <<'SQL'
CREATE PROCEDURE reset_town() LANGUAGE sql AS $$
    TRUNCATE td_trip, td_fleet, td_traffic, td_speed, td_od, td_zone, td_scenario;
    INSERT INTO td_scenario DEFAULT VALUES;
    INSERT INTO td_zone VALUES (1), (2);
    INSERT INTO td_od VALUES (1, 1, 2), (1, 2, 10), (2, 1, 10), (2, 2, 2);
    INSERT INTO td_speed (speed_kmh) VALUES (60);
    INSERT INTO td_fleet VALUES ('a', 1);
$$;
CREATE FUNCTION minutes() RETURNS float8 LANGUAGE sql AS $$
    SELECT date_part('minute', wait) FROM td_candidates(td_request(2, 1, '2024-05-06 08:00Z'))
$$;
CREATE FUNCTION elsewhere(command text, link text DEFAULT 'other') RETURNS void LANGUAGE plpgsql AS $$
BEGIN
    IF (link = ANY (dblink_get_connections())) IS NOT TRUE THEN
        PERFORM dblink_connect(link, format('dbname=%s host=%s port=%s user=%s', current_database(),
            current_setting('unix_socket_directories'), current_setting('port'), current_user));
    END IF;
    PERFORM dblink_exec(link, command);
END
$$;
SQL

# warm STATEMENT...: what they print on a connection that has cached the town.
warm() {
	sql -c 'CALL reset_town()'
	printf '%s;\n' 'DO $$ BEGIN PERFORM minutes(); END $$' "$@" | sql | xargs
}

# untriggered TABLE STATEMENT: runs it elsewhere, as pg_restore --disable-triggers would.
untriggered() {
	echo "SELECT elsewhere(\$\$ALTER TABLE $1 DISABLE TRIGGER ALL; $2; ALTER TABLE $1 ENABLE TRIGGER ALL\$\$)"
}

readonly ask='SELECT minutes()' drive="SELECT td_travel_time(1, 2, '2024-05-06 08:00Z')"
readonly longer='UPDATE td_od SET distance_km = 20' moved='UPDATE td_fleet SET zone_id = 2'
readonly jam="INSERT INTO td_traffic VALUES (1, 2, '(,)', 0.5)"
readonly rewrite='ALTER TABLE td_od ALTER distance_km TYPE float8 USING distance_km * 2'

is "$(warm "$ask" "SELECT elsewhere('$rewrite')" "$ask")" '10 20' 'a rewritten model'
is "$(warm BEGIN "$drive" "SELECT elsewhere('$rewrite')" "$drive")" '00:10:00 00:20:00' \
	'within a transaction that has no lock on it'
is "$(warm "SELECT elsewhere('ALTER TABLE td_fleet ALTER zone_id TYPE bigint USING 2')" "$ask")" 2 \
	'a rewritten fleet'
is "$(warm "$(untriggered td_od "$longer")" "$ask")" 20 'a model loaded without triggers'
is "$(warm "$(untriggered td_traffic "$jam")" "$ask")" 20 'traffic loaded without triggers'
is "$(warm "$(untriggered td_fleet "$moved")" "$ask")" 2 'a taxi moved without triggers'
is "$(warm "SELECT elsewhere(\$\$SET session_replication_role = replica; $longer\$\$)" "$ask")" 20 \
	'a replica writes after ENABLE TRIGGER ALL'

for change in "td_od|$longer|20" "td_traffic|$jam|20" "td_fleet|$moved|2"; do
	IFS='|' read -r table statement minutes <<<"$change"
	is "$(warm "ALTER TABLE $table DISABLE TRIGGER ALL" "$ask" "SELECT elsewhere(\$\$$statement\$\$)" \
		"$ask" "ALTER TABLE $table ENABLE TRIGGER ALL")" "10 $minutes" "while $table has its triggers off"
	is "$(warm 'BEGIN ISOLATION LEVEL REPEATABLE READ' "$(untriggered "$table" "$statement")" "$ask" \
		COMMIT "$ask")" "10 $minutes" "$table read again under an old snapshot is not kept"
done

is "$(warm 'CREATE TABLE parent (distance_km float8)' 'ALTER TABLE td_od INHERIT parent' "$ask" \
	"SELECT elsewhere('UPDATE parent SET distance_km = 20')" "$ask" 'ALTER TABLE td_od NO INHERIT parent')" \
	'10 20' 'a write through a parent table'

is "$(warm "SELECT status FROM td_dispatch(td_request(1, 2, '2024-05-06 08:00Z', 'first'))" BEGIN \
	"\\! psql -Xq -c 'REINDEX TABLE CONCURRENTLY td_fleet' -c 'REINDEX TABLE CONCURRENTLY td_trip'" \
	"SELECT status FROM td_dispatch(td_request(1, 2, '2024-05-06 08:01Z', 'second'))")" \
	'assigned assigned' 'REINDEX CONCURRENTLY after BEGIN'

# One transaction ends as another gains a subtransaction, so as many ids are running as before.
is "$(warm 'CREATE TABLE note (n integer)' "CREATE FUNCTION watch() RETURNS interval LANGUAGE plpgsql AS \$\$
	BEGIN
		PERFORM elsewhere('BEGIN; $longer', 'editor');
		PERFORM elsewhere('BEGIN; INSERT INTO note VALUES (1)');
		PERFORM elsewhere('INSERT INTO note VALUES (2)', 'third');
		PERFORM td_travel_time(1, 2);
		PERFORM elsewhere('SAVEPOINT s; INSERT INTO note VALUES (3)');
		PERFORM elsewhere('COMMIT', 'editor');
		RETURN td_travel_time(1, 2);
	END \$\$" 'SELECT watch()')" 00:20:00 'a commit within a long statement'

done_testing
