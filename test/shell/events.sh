# shellcheck shell=bash
# Cursors under load, on a standby, and in another cluster.
# shellcheck source=test/shell/lib/tap.sh
source test/shell/lib/tap.sh

use_server feed max_prepared_transactions=2
make_town
sql -f - <<'SQL'
UPDATE td_scenario SET keep_events = true;
CREATE TABLE seen (n serial, cursor text, event_id bigint, request_id text);

-- Bookings far ahead stay queued, so their writers do not meet.
CREATE PROCEDURE book(id text) LANGUAGE sql AS $$
    SELECT td_dispatch(td_request(1, 2, '2024-05-06 08:00Z', id, '2024-06-06 08:00Z'))
$$;
CREATE PROCEDURE read(most integer) LANGUAGE sql AS $$
    INSERT INTO seen (cursor, event_id, request_id)
    SELECT cursor, event_id, request_id FROM td_events((SELECT cursor FROM seen ORDER BY n DESC LIMIT 1)) LIMIT most
$$;
SQL

# follow CURSOR: sets `ids` to the trips of the events after it, and `cursor` to the last one's.
follow() {
	local rows
	rows=$(sql -c "SELECT request_id, cursor FROM td_events(nullif('$1', ''))")
	ids=$(cut -d '|' -f 1 <<<"$rows" | xargs)
	cursor=${rows:+${rows##*|}}
	cursor=${cursor:-$1}
}

server_create_standby feed_standby feed
server_start feed_standby
on_standby() {
	local position
	position=$(sql -c 'SELECT pg_current_wal_lsn()')
	PGHOST=$(server_host feed_standby) await "SELECT pg_last_wal_replay_lsn() >= '$position'"
	PGHOST=$(server_host feed_standby) "$@"
}

sql -c "BEGIN; CALL book('slow'); PREPARE TRANSACTION 'slow'" -c "CALL book('quick')"
on_standby follow ''
is "$ids" quick 'a standby shows what is committed'
before_slow=$cursor
sql -c "COMMIT PREPARED 'slow'"
on_standby follow "$cursor"
is "$ids" slow 'and then a lower number that commits later'
server_stop feed_standby

# The writers take their transaction ids before they wait for a trip, and some roll back.
sql -c "CALL book('0')" -c "CALL book('1')" -c "CALL book('2')" -c "CALL book('3')"
cat >"$work/writer" <<'BENCH'
\set trip random(0, 3)
\set pause random(0, 4000)
BEGIN;
SELECT pg_current_xact_id();
\sleep :pause us
UPDATE td_trip SET priority = priority + 1 WHERE request_id = :trip::text;
\sleep :pause us
\if :pause % 5 = 0
ROLLBACK;
\else
COMMIT;
\endif
BENCH
printf '%s\n' '\set most random(1, 4)' 'CALL read(:most);' '\sleep 1 ms' >"$work/reader"
pgbench --no-vacuum --client 6 --transactions 80 --file "$work/writer" >/dev/null &
writers=$!
pgbench --no-vacuum --transactions 400 --file "$work/reader" >/dev/null
wait $writers
sql -c 'CALL read(10000)'
is "$(sql -c 'SELECT event_id FROM seen ORDER BY 1')" "$(sql -c 'SELECT event_id FROM td_event ORDER BY 1')" \
	'a reader that races with writers gets each event once'
is "$(sql -c 'SELECT count(*) FILTER (WHERE event_id < earlier), count(*) > 300 FROM (
	SELECT event_id, lag(event_id) OVER (PARTITION BY request_id ORDER BY n) AS earlier FROM seen) AS s')" \
	'0|t' "and each trip's in order"

follow ''
at_end=$cursor
everything=$ids
pg_dump --file "$work/dump"
server_stop feed

# Its transaction ids start again below the old ones, and then pass through them.
use_server feed_restored max_prepared_transactions=2
sql -f "$work/dump" >/dev/null
follow "$before_slow"
is "$ids" "${everything/ quick/}" 'in another cluster, an old cursor gives the rest, with the late one'
follow "$cursor"
is "$ids" '' 'and nothing twice'
sql -c "BEGIN; CALL book('slower'); PREPARE TRANSACTION 'slow'" -c "CALL book('new')"
follow "$at_end"
is "$ids" new 'new events follow the old ones'
sql -c "COMMIT PREPARED 'slow'"
follow "$cursor"
is "$ids" slower 'also if they are late'

sql -c 'TRUNCATE seen' -c 'DO $$ BEGIN FOR i IN 1..300 LOOP CALL read(2); COMMIT; END LOOP; END $$'
is "$(sql -c 'SELECT event_id FROM seen ORDER BY n')" "$(sql -c 'SELECT event_id FROM td_event ORDER BY 1')" \
	'old rows come once, while new transactions take the ids of their writers'

sql -c "UPDATE td_scenario SET notify_channel = 'desk'"
is "$(sql -c 'LISTEN desk' -c "UPDATE td_trip SET priority = 1000" | grep -o '{.*}')" \
	'{"scenario": "default", "status": "new_events"}' 'one message wakes a reader'
sql -c 'UPDATE td_scenario SET keep_events = false'
is "$(sql -c 'LISTEN desk' -c "UPDATE td_trip SET priority = 2000")" '' 'and none is sent without keep_events'
server_stop feed_restored
done_testing
