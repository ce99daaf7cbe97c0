#!/usr/bin/env bash
# Real records load without a flag, and agree with what awk finds in them.
manual=$PWD/doc/import.md
# shellcheck source=test/shell/lib/import.sh
source test/shell/lib/import.sh
require_data 'td-import on real records'

# agrees FILE CONDITION: the rows loaded are as many as meet the awk condition.
agrees() {
	local counted
	counted=$(gzip -dcf "$TD_DATA/$1" |
		awk -F, "NR > 1 && ($2) { n++ } END { print NR - 1, \"read,\", n, \"loaded\" }")
	load --scenario "$1" "$TD_DATA/$1"
	like "$report $(query 'SELECT count(*) FROM trips') loaded" "trips: $counted* ${counted#*, }" "$1"
}

# shellcheck disable=SC2016
{
	agrees as-saved/coordinates.csv '$8 != 0 && $10 != 0'
	agrees as-saved/zone_names.csv '$11 != "" && $12 != ""'
	agrees as-saved/us_12_hour.csv '$9 < 264 && $10 < 264 && $3 $4 !~ /11\/05\/2017 1:..:.. AM/'
	like "$(trips)" '2017-03-25 12:55:43 00:14:04 100 231 5.375' 'its first trip'
	agrees as-saved/day_first.csv '$8 < 264 && $9 < 264'
	agrees chicago/trips_2022-03-01.csv.gz '$5 != "" && $9 != "" && $10 != ""'
	like "$(trips)" '2022-03-01 06:00:00 00:12:00 76 76 0.483' 'its first trip between known areas'
}

load --zones "$TD_DATA/nyc/taxi_zone_lookup.csv" --zones "$TD_DATA/nyc/zone_centroids.csv" \
	"$TD_DATA/nyc/green_tripdata_2025-11.csv.gz"
is "$(query "SELECT count(*), count(lon) FROM td_zone WHERE scenario = 'default'")" '265|260' "New York's zones"
is "$(query "SELECT count(*), max(dropoff_at - pickup_at) < '1 hour' FROM trips
	WHERE pickup_at >= '2025-11-02 05:00Z' AND pickup_at < '2025-11-02 07:00Z'")" '2|t' \
	'of the repeated hour, the two trips that end "before" they start are kept'

# Zone 245 has one trip in this month, of five seconds.
query 'DROP EXTENSION taxidispatch; CREATE EXTENSION taxidispatch'
load "$TD_DATA/nyc/green_tripdata_2023-03.csv.gz"
query "SELECT td_fit('TABLE trips', 'America/New_York')" >/dev/null
like "$(query "SELECT td_simulate('nearest', 0, requests => 'SELECT pickup_at AS requested_at, * FROM trips')" 2>&1 || true)" \
	'245 is not a zone*IN (SELECT zone_id FROM td_zone)' 'a replay of all the trips says how to leave out an unknown zone'
like "$(awk '/^```$/ { shown = 0 } shown; /^```sql notest$/ { shown = 1 }' "$manual" | sql 2>/dev/null)" '71293|' \
	"the manual's replay has the other 71,293 of them"

done_testing
