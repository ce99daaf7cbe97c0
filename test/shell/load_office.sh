# shellcheck shell=bash
# A control room's private and shared calls from sixteen clients, through a crash, while a reader follows the feed.
# shellcheck source=test/shell/lib/crash.sh
source test/shell/lib/crash.sh

use_server office fsync=on
make_town
sql -f test/pgtap/include/office.sql -f test/pgtap/include/shared_office.sql -f - <<'SQL'
INSERT INTO td_fleet (taxi_id, zone_id, seats) SELECT 't' || n, 1 + n % 3, 4 + 2 * (n % 2) FROM generate_series(1, 14) AS n;
UPDATE td_scenario SET policy = 'auto(reassign=on, reposition=on)', notify_channel = 'drivers';
CREATE SEQUENCE operations;
CREATE FUNCTION clock() RETURNS timestamptz
RETURN timestamptz '2024-05-06 00:00Z' + nextval('operations') * interval '15 seconds';
-- Several taxis in one transaction may deadlock, and the other clients count on the ids that they have read.
CREATE FUNCTION any_single_step() RETURNS text
RETURN regexp_replace(any_shared_step(), '^(drive|shift|delete|rename|replace)$', 'astray');
CREATE TABLE seen_fault AS TABLE office_fault;
SQL

operation 8 "CALL office_step('call', clock(), concat_ws('-', :run, :client_id, :n))"
operation 44 "CALL office_step(any_office_step(), clock(), concat_ws('-', :run, :client_id, :n))"
operation 44 "CALL shared_step(any_single_step(), clock(), concat_ws('-', :run, :client_id, :n))"
operation 4 'INSERT INTO seen_fault TABLE shared_fault'
run_and_crash office

acknowledged 1 2 | awk '$1 == 0 { print $2 }' |
	sql -c 'CREATE TABLE acknowledged (request_id text)' -c '\copy acknowledged FROM pstdin'
sql -c 'DO $$ BEGIN WHILE follow_feed() LOOP END LOOP; END $$'

none 'TABLE acknowledged EXCEPT SELECT request_id FROM td_trip' 'every acknowledged request is there'
none 'TABLE seen_fault UNION ALL TABLE shared_fault' 'no rider is lost, seats hold and only shared rides overlap, during the load or after it'
none 'TABLE feed_fault' 'the feed missed nothing, gave no job two drivers, and replays to td_trip'
is "$(sql -c 'SELECT count(DISTINCT step) FROM office_outcome WHERE is_done')" 29 'every kind of step was taken'

echo "# $total operations, $before before the crash"
server_stop office
done_testing
