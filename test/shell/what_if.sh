# shellcheck shell=bash
# A change to one scenario makes a connection read neither the model nor the fleet of another again.
# shellcheck source=test/shell/lib/tap.sh
source test/shell/lib/tap.sh

use_database what_if
sql -c 'CREATE EXTENSION taxidispatch' -f - >/dev/null <<'SQL'
SELECT td_load_example('p1', 'live');
INSERT INTO td_fleet (taxi_id, zone_id, scenario)
SELECT 'extra' || n, (SELECT min(zone_id) FROM td_zone), 'live' FROM generate_series(1, 200) AS n;
INSERT INTO td_traffic VALUES (NULL, NULL, '(,)', 0.9, 'live');
CREATE TABLE ride AS
SELECT timestamptz '2024-05-06 08:00Z' + n * interval '1 minute' AS pickup_at, 1 + n % 2 AS origin, 2 - n % 2 AS destination,
    timestamptz '2024-05-06 08:10Z' + n * interval '1 minute' AS dropoff_at
FROM generate_series(1, 500) AS n;

-- The tables that a call reads. td_break stands for the fleet, with which it is always loaded.
CREATE FUNCTION reread() RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    counts CONSTANT text := $q$
        SELECT jsonb_object_agg(relname, CASE relname WHEN 'td_break' THEN seq_scan + idx_scan
            ELSE seq_tup_read + coalesce(idx_tup_fetch, 0) END)
        FROM pg_stat_xact_user_tables WHERE relname IN ('td_speed', 'td_traffic', 'td_break')$q$;
    before jsonb;
    after jsonb;
BEGIN
    EXECUTE counts INTO before;
    PERFORM FROM td_candidates(td_request(1, 2, '2024-05-06 08:00Z'), 'nearest', scenario => 'live');
    EXECUTE counts INTO after;
    RETURN (SELECT coalesce(string_agg(key, ' ' ORDER BY key), 'nothing') FROM jsonb_each(after) WHERE value <> before -> key);
END
$$;
SQL

coproc live { sql; }

# after STATEMENT TABLES: once another connection has run it, the live one reads these again.
after() {
	local answer
	PGOPTIONS='-c taxidispatch.scenario=idea -c client_min_messages=error' sql -c "$1" >/dev/null
	echo 'SELECT reread();' >&"${live[1]}"
	read -r answer <&"${live[0]}"
	is "$answer" "$2" "$1: $2"
}

readonly all='td_break td_speed td_traffic' of_idea="WHERE scenario = 'idea'"
after 'SELECT' "$all"
after "SELECT td_copy_scenario('live')" nothing
after "UPDATE td_speed SET speed_kmh = 20 $of_idea" nothing
after "UPDATE td_scenario SET max_wait = '1 hour' $of_idea" nothing
after 'INSERT INTO td_traffic VALUES (1, 2, DEFAULT, 0.5)' nothing
after "INSERT INTO td_fleet VALUES ('new', 1)" nothing
after "UPDATE td_fleet SET taxi_id = 'newer' $of_idea AND taxi_id = 'new'" nothing
after "DELETE FROM td_fleet $of_idea AND taxi_id = 'newer'" nothing
after "INSERT INTO td_break VALUES ('extra1')" nothing
after 'SELECT td_dispatch(td_request(1, 2))' nothing
after "DELETE FROM td_trip $of_idea" nothing
after "SELECT td_fit('TABLE ride')" nothing
after 'ANALYZE' nothing
after 'SELECT td_drop_scenario()' nothing
after "UPDATE td_od SET distance_km = 1 WHERE false" nothing

after "SELECT td_dispatch(td_request(1, 2, now(), id), scenario => 'live') FROM unnest('{done,open}'::text[]) AS id;
	SELECT td_cancel('done', scenario => 'live')" nothing
after "DELETE FROM td_trip WHERE request_id = 'done'" nothing
after "DELETE FROM td_trip WHERE request_id = 'open'" td_break
after "UPDATE td_traffic SET speed_factor = 0.8" td_traffic
after "INSERT INTO td_fleet (taxi_id, zone_id, scenario) VALUES ('new', 1, 'live')" td_break
after "INSERT INTO td_zone (zone_id, scenario) SELECT 1000, 'idea' || n FROM generate_series(1, 500) AS n
	UNION ALL VALUES (1000, 'live')" "$all"
after "UPDATE td_zone SET scenario = 'idea' WHERE (zone_id, scenario) = (1000, 'live')" "$all"
after "UPDATE td_zone SET scenario = 'live' $of_idea" "$all"
after 'TRUNCATE td_od_time' "$all"
after "DROP INDEX _td_token_scope; INSERT INTO td_zone VALUES (1)" nothing
after "UPDATE td_traffic SET speed_factor = 0.7" td_traffic

is "$(sql -c 'SELECT FROM reread()' -c BEGIN -c "SELECT td_copy_scenario('live', 'own')" -c 'SELECT reread()' | xargs)" \
	'own nothing' "nor does the analyst's own transaction"

done_testing
