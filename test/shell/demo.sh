#!/usr/bin/env bash
# What make demo TRIPS=FILE runs.
demo=$PWD/tools/demo
# shellcheck source=test/shell/lib/import.sh
source test/shell/lib/import.sh

# A 15-minute trip every 20 seconds, back and forth, keeps 45 taxis occupied.
query "DROP EXTENSION taxidispatch; COPY (
	SELECT timestamp '2024-03-05' + n * interval '20 s' AS start, 900 AS duration_seconds,
		1 + n % 2 AS origin, 2 - n % 2 AS destination
	FROM generate_series(0, 4319) AS n) TO STDOUT CSV HEADER" >'my trips.csv'
printf '%s\n' id,name 1,Docks >zones

shown=$(TRIPS='my trips.csv' ZONES=zones TIME_ZONE=Asia/Tokyo "$demo" --map pickup_at=start 2>&1)
like "$shown" 'zones: 1 read*trips: 4320 read*time zone: Asia/Tokyo' 'files, time zone and options reach td-import'
like "$shown" 'on a Tuesday, which occupy [45][0-9] taxis' 'the fleet is sized by the load'
like "$shown" '| nearest *| h1(0.5) ' 'policies are compared'

query 'DROP EXTENSION taxidispatch'
printf '%s\n' pickup_at,duration_seconds,origin,destination 2024-03-05T08:00:00Z,900,1,2 >utc.csv
like "$(TRIPS=utc.csv "$demo" --replace 2>&1 || true)" "end in Z*city's own hours*TIME_ZONE=" \
	'without a time zone it says why one is needed, and how to give it'

done_testing
