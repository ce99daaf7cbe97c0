#!/usr/bin/env bash
# What make demo TRIPS=FILE runs.
demo=$PWD/tools/demo
# shellcheck source=test/shell/lib/import.sh
source test/shell/lib/import.sh

# A 15-minute trip every 10 minutes, back and forth, keeps one or two taxis occupied.
query "DROP EXTENSION taxidispatch; COPY (
	SELECT timestamp '2024-03-05' + n * interval '10 min' AS start, 900 AS duration_seconds,
		1 + n % 2 AS origin, 2 - n % 2 AS destination
	FROM generate_series(0, 143) AS n) TO STDOUT CSV HEADER" >'my trips.csv'
printf '%s\n' '2024-03-05 12:00:00,5,1,2' '2024-03-05 12:00:00,900,1,' >>'my trips.csv'
printf '%s\n' id,name 1,Docks >zones

shown=$(TRIPS='my trips.csv' ZONES=zones TIME_ZONE=Asia/Tokyo REPORT='my report.html' "$demo" --map pickup_at=start 2>&1)
like "$shown" 'zones: 1 read*trips: 146 read*time zone: Asia/Tokyo' 'files, time zone and options reach td-import'
like "$shown" 'Tuesday 5 March 2024 has * requests, which occupy [0-9] taxis' 'the fleet is sized by the load'
like "$shown" 'nearest_idle: *auto: *browser: my report.html' 'policies are compared, and the report is named'
like "$(<'my report.html')" '"stage":"td-import","reason":*"rows":1}*"reason":"too short","rows":1}' \
	'it has the rows that the import and the fit set aside'

query 'DROP EXTENSION taxidispatch'
printf '%s\n' pickup_at,duration_seconds,origin,destination 2024-03-05T08:00:00Z,900,1,2 >utc.csv
like "$(TRIPS=utc.csv "$demo" --replace 2>&1 || true)" "end in Z*city's own hours*TIME_ZONE=" \
	'without a time zone it says why one is needed, and how to give it'

done_testing
