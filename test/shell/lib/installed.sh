# shellcheck shell=bash
# What a new user does with an installation, whose commands are on the PATH.

# try_commands NAME: an import, a dispatch and a report, in a new database.
try_commands() {
	local -x PGDATABASE=commands
	createdb commands
	sql -c 'CREATE EXTENSION taxidispatch'
	# A 15-minute trip every 10 minutes, back and forth.
	like "$(sql -c "COPY (
			SELECT timestamp '2024-03-05' + n * interval '10 min' AS pickup_at, 900 AS duration_seconds,
				1 + n % 2 AS origin, 2 - n % 2 AS destination
			FROM generate_series(0, 143) AS n) TO STDOUT CSV HEADER" |
		td-import --into trips --time-zone UTC - 2>&1)" '144 loaded' "$1: td-import loads trips"
	sql -c "SELECT td_fit('TABLE trips', time_zone => 'UTC')" -c "INSERT INTO td_fleet VALUES ('ann', 1)" >/dev/null
	is "$(sql -c "SELECT taxi_id, (dropoff_at - pickup_at)::interval(0)
			FROM td_dispatch(td_request(1, 2, '2024-03-12 12:00Z'))")" 'ann|00:15:00' \
		"$1: a dispatch takes the time that was learnt from them"
	like "$(td-report --quiet --fleet-sizes 3 --seeds 2 "${work:?}/$1.html" 2>&1)" 'nearest_idle: *auto: ' \
		"$1: td-report compares the policies"
	like "$(<"$work/$1.html")" 'id="data">{*Leaflet 1.*uPlot' "$1: and its page has the figures and the libraries"
}
