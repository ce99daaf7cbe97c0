# shellcheck shell=bash
# Ticks on the real clock, from pg_cron and from a loop.
# shellcheck source=test/shell/lib/tap.sh
source test/shell/lib/tap.sh

use_server cron shared_preload_libraries=pg_cron cron.use_background_workers=on
make_town

# The booking is queued for want of a taxi, and due by the time that one comes on duty.
book() {
	sql -c 'UPDATE td_fleet SET on_duty = false' \
		-c "SELECT status FROM td_dispatch(td_request($2, 3, now(), '$1', now() + '5 minutes'))" \
		-c 'UPDATE td_fleet SET on_duty = true'
}

trip() {
	sql -c "SELECT status, taxi_id FROM td_trip WHERE request_id = '$1'"
}

is "$(book looped 1)" queued 'a booking waits for the loop'
while sleep 0.1 && [[ ! -e $work/stop ]]; do psql -X -c 'SELECT count(*) FROM td_tick()'; done >/dev/null &
await "SELECT status <> 'queued' FROM td_trip WHERE request_id = 'looped'"
touch "$work/stop"
wait
is "$(trip looped)" 'assigned|a' 'which assigns it'

# Off duty, a would give its job up.
sql -c "SELECT FROM td_cancel('looped')" -c "DELETE FROM td_fleet WHERE taxi_id = 'a'" >/dev/null
is "$(book scheduled 2)" queued 'a booking waits for pg_cron'

# The manual's own statement, but run at the next start and not at the next full minute.
sql -c 'CREATE EXTENSION pg_cron'
grep -h '^SELECT cron.schedule(.taxidispatch.,' doc/trips.md | sed "s/'\* \* \* \* \*'/'@reboot'/" |
	sql >/dev/null
server_stop cron
server_start cron
await "SELECT count(*) > 0 FROM cron.job_run_details WHERE status IN ('succeeded', 'failed')"
is "$(sql -c 'SELECT DISTINCT status FROM cron.job_run_details')" succeeded 'the job runs in a background worker'
is "$(trip scheduled)" 'assigned|b' 'and assigns it'
server_stop cron
done_testing
