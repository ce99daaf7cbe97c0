# shellcheck shell=bash
# Calls, reports, ticks and syncs from sixteen clients, through a crash.
# shellcheck source=test/shell/lib/crash.sh
source test/shell/lib/crash.sh

use_server load fsync=on
make_town
sql -f test/shell/lib/load.sql

operation 22 "CALL ride(concat_ws('-', :run, :client_id, :n))"
operation 6 "CALL ride(concat_ws('-', :run, :client_id, :n), any_of(60) * interval '1 minute')"
operation 8 'CALL retry()'
operation 11 "CALL report('pickup')"
operation 30 "CALL report('complete')"
operation 4 "CALL report('cancel')"
operation 8 'SELECT count(*) FROM td_tick(clock())'
operation 5 'CALL duty()'
operation 2 'CALL sync()'
operation 4 'INSERT INTO seen_fault TABLE open_fault'

run_and_crash load
acknowledged 1 2 | awk '$1 <= 1 { print $2 }' |
	sql -c 'CREATE TABLE acknowledged (request_id text)' -c '\copy acknowledged FROM pstdin'

none 'TABLE acknowledged EXCEPT SELECT request_id FROM td_trip' 'every acknowledged request is there'
none "SELECT t FROM answer a JOIN td_trip t USING (request_id)
	WHERE a.status = 'assigned' AND (t.status = 'rejected' OR t.promised_pickup_at IS NULL
		OR request_id NOT LIKE 'shared%' AND t.promised_pickup_at <> a.pickup_at)" \
	'every assignment keeps its promise on record'
none "SELECT request_id FROM answer GROUP BY 1 HAVING count(DISTINCT status = 'rejected') > 1" \
	'retries agree'
none 'TABLE seen_fault UNION ALL TABLE open_fault' 'queues and td_fleet agree, during the load and after it'
none "SELECT * FROM (
		SELECT taxi_id, request_id, depart_at,
			lag(dropoff_at) OVER (PARTITION BY taxi_id ORDER BY depart_at, dropoff_at) AS free_at
		FROM td_trip WHERE status IN ('assigned', 'picked_up', 'completed')) t
	WHERE depart_at < free_at" 'no taxi has ever had overlapping jobs'
none "SELECT t FROM td_trip t JOIN td_fleet f USING (taxi_id)
	WHERE status = 'completed' AND dropoff_at > coalesce(f.free_at, '-infinity')" \
	'no taxi is free before its last drop-off'

IFS='|' read -r served rejected cancelled queued requests retries < <(sql -c "
	SELECT count(*) FILTER (WHERE status IN ('assigned', 'picked_up', 'completed')),
		count(*) FILTER (WHERE status = 'rejected' AND reason IS NOT NULL),
		count(*) FILTER (WHERE status = 'cancelled'), count(*) FILTER (WHERE status = 'queued'),
		(SELECT count(DISTINCT request_id) FROM answer),
		(SELECT count(*) - count(DISTINCT request_id) FROM answer)
	FROM td_trip")
is $((served + rejected + cancelled + queued)) "$requests" 'the statuses add up to the requests'
is $((served > requests / 10 && rejected > 0 && cancelled > 0 && retries > 0)) 1 'the load was a mixed one'

echo "# $total operations, $before before the crash; $(grep -o '^tps = [0-9]*' "$work/report2") after it"
echo "# $requests requests: $served served, $rejected rejected, $cancelled cancelled, $queued queued;" \
	"$retries retries"
server_stop load
done_testing
