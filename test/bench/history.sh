#!/usr/bin/env bash
# The cost of live calls with a long history against none, and a backend's memory over many calls.
#   tools/with-server test/bench/history.sh [TRIPS [CALLS]]
# Both are a million by default, and 0 calls leave the memory out. Reading that needs Linux.
# Ten million trips take a few GB of disk and five minutes.
set -euo pipefail

# shellcheck source=test/shell/lib/tap.sh
source test/shell/lib/tap.sh

readonly trips=${1:-1000000} calls=${2:-1000000} rounds=9 rides=2000

for database in none long; do
	use_database $database
	make_town
	sql -f test/shell/lib/history.sql -f - <<'SQL'
INSERT INTO td_fleet SELECT 't' || n, 1 + n % 3 FROM generate_series(1, 98) AS n;

-- Each ride is four calls and a commit. The result is the mean microseconds of three of them.
CREATE PROCEDURE ride(rides int, since timestamptz, ids text,
    OUT dispatch float8, OUT complete float8, OUT tick float8)
LANGUAGE plpgsql AS $$
DECLARE
    at timestamptz := since;
    id text;
    times timestamptz[];
BEGIN
    SELECT 0, 0, 0 INTO dispatch, complete, tick;
    FOR n IN 1..rides LOOP
        at := at + interval '30 minutes';
        id := CASE ids WHEN 'random' THEN gen_random_uuid()::text WHEN 'ascending' THEN 'r' || at END;
        times[1] := clock_timestamp();
        SELECT request_id INTO id FROM td_dispatch(td_request(1 + n % 3, 1 + n / 3 % 3, at, id));
        times[2] := clock_timestamp();
        PERFORM td_tick(at);
        times[3] := clock_timestamp();
        PERFORM td_pickup(id, at + interval '5 minutes');
        times[4] := clock_timestamp();
        PERFORM td_complete(id, at + interval '20 minutes');
        times[5] := clock_timestamp();
        dispatch := dispatch + date_part('epoch', times[2] - times[1]) * 1e6 / rides;
        tick := tick + date_part('epoch', times[3] - times[2]) * 1e6 / rides;
        complete := complete + date_part('epoch', times[5] - times[4]) * 1e6 / rides;
        COMMIT;
    END LOOP;
END
$$;
SQL
done

# The key is built afterwards, as random ids would each fetch a page of it. No trigger need fire.
sql -d long -c 'ALTER TABLE td_trip DROP CONSTRAINT td_trip_pkey' -c 'SET session_replication_role = replica' \
	-c "CALL add_history($trips)"
sql -d long -c 'ALTER TABLE td_trip ADD PRIMARY KEY (request_id, scenario)' -c 'VACUUM ANALYZE' -c CHECKPOINT

# The two take turns, so that other work on the machine falls on both. Ascending ids share a page
# of the key, while each random one needs its own.
for ((round = 1; round <= rounds; round++)); do
	for run in {default,ascending,random},{none,long}; do
		sql -d "${run#*,}" -F , -c 'UPDATE td_fleet SET free_at = NULL' \
			-c "CALL ride($rides, '2025-01-01', '${run%,*}', NULL, NULL, NULL)" \
			-c "DELETE FROM td_trip WHERE requested_at > '2024-06-01'" -c VACUUM | sed "s/^/$run,/"
	done
done >"$work/times"

sql -f test/bench/common.sql \
	-c 'CREATE TEMP TABLE times (ids text, history text, dispatch float8, complete float8, tick float8)' \
	-c '\copy times FROM pstdin CSV' \
	-c "SELECT pg_temp.figure(format('td_%s, %s ids: %s finished trips / none', call, ids, to_char($trips, 'FM9,999,999,999')),
			percentile_cont(0.5) WITHIN GROUP (ORDER BY cost) FILTER (WHERE history = 'long'),
			percentile_cont(0.5) WITHIN GROUP (ORDER BY cost) FILTER (WHERE history = 'none'),
			'us', CASE WHEN ids = 'random' AND call = 'dispatch' THEN '' ELSE '<= 1.2' END)
		FROM times, LATERAL (VALUES ('dispatch', dispatch), ('complete', complete), ('tick', tick)) v (call, cost)
		GROUP BY ids, call ORDER BY ids, call" <"$work/times"

((calls > 0)) || exit 0
echo 'One backend: calls so far, kB in its memory contexts, kB of private memory:'
{
	echo 'ALTER TABLE td_trip RESET (autovacuum_enabled);'
	for ((part = 1; part <= 10; part++)); do
		echo "CALL ride($((calls / 40)), '$((2100 + part * 100))-01-01', 'random', NULL, NULL, NULL) \\gset"
		echo "SELECT $((calls * part / 10)), sum(total_bytes)::bigint / 1024,
			substring(pg_read_file('/proc/self/status') FROM 'RssAnon:\\s*(\\d+)')
			FROM pg_backend_memory_contexts;"
	done
} | sql -d none -F $'\t'
