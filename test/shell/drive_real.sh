#!/usr/bin/env bash
# td_drive_time on San Francisco's rides of 29 May 2008, learnt from earlier ones through td-import.
# shellcheck source=test/shell/lib/import.sh
source test/shell/lib/import.sh
require_data 'td_drive_time on real records'

readonly clock=America/Los_Angeles
sql -c 'CREATE UNLOGGED TABLE ride (taxi_id text, pickup_at timestamptz, dropoff_at timestamptz, origin_lon float8,
	origin_lat float8, destination_lon float8, destination_lat float8, distance_km float8)'
gzip -dc "$TD_DATA/sf/rides.csv.gz" | sql -c 'COPY ride FROM STDIN CSV HEADER'

# judge NAME LEARNT JUDGED MOST_ERROR SLACK: LEARNT and JUDGED are the ends of queries on the rides,
# and SLACK is how far from 80% the share inside the 10% to 90% range may be.
judge() {
	local error inside short
	sql -c "COPY (SELECT * FROM ride WHERE pickup_at < '2008-05-29 00:00-07' $2) TO STDOUT CSV HEADER" >learnt.csv
	load --scenario "$1" --time-zone "$clock" learnt.csv
	query "SELECT FROM td_fit('TABLE trips', '$clock', '$1')" >/dev/null
	IFS=' ' read -r error inside short < <(query "
		SELECT concat_ws(' ', round(avg(abs(taken - at[2]))::numeric / 60, 3),
			round(100 * avg((taken BETWEEN at[1] AND at[3])::integer), 1),
			round((percentile_cont(0.5) WITHIN GROUP (ORDER BY taken / at[2]) FILTER (WHERE km < 1.5))::numeric, 3))
		FROM (
			SELECT date_part('epoch', dropoff_at - pickup_at) AS taken,
				111.2 * sqrt((origin_lat - destination_lat) ^ 2 + ((origin_lon - destination_lon) * 0.79) ^ 2) AS km,
				ARRAY(SELECT date_part('epoch', td_drive_time(origin_lon, origin_lat, destination_lon,
					destination_lat, pickup_at, q, '$1')) FROM unnest('{0.1, 0.5, 0.9}'::float8[]) AS q) AS at
			FROM ride WHERE pickup_at BETWEEN $3 OFFSET 0
		) AS judged")
	is "$(query "SELECT $error <= $4")" t "$1: a mean absolute error of $error minutes"
	is "$(query "SELECT abs($inside - 80) <= $5")" t "$1: the range holds $inside%"
	is "$(query "SELECT $short BETWEEN 0.95 AND 1.05")" t "$1: short rides take $short times their estimate"
}

readonly day="'2008-05-29 04:00-07' AND '2008-05-30 04:00-07'"
judge all '' "$day" 1.99 3
judge thin 'ORDER BY md5(ride::text) LIMIT 2000' "$day" 2.3 5
judge afternoon "AND pickup_at BETWEEN '2008-05-28 16:00-07' AND '2008-05-28 20:00-07'" \
	"'2008-05-29 16:00-07' AND '2008-05-29 20:00-07'" 2.3 5

done_testing
