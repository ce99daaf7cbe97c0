#!/usr/bin/env bash
# A drawn week in San Francisco, beside the rides that it was learnt from and those that came later.
# shellcheck source=test/shell/lib/import.sh
source test/shell/lib/import.sh
require_data 'drawn rides on real records'

readonly clock=America/Los_Angeles split="'2008-05-29 00:00-07'"
gzip -dc "$TD_DATA/sf/rides.csv.gz" >rides.csv
load --time-zone "$clock" rides.csv
query "SELECT FROM td_fit(\$\$SELECT * FROM trips WHERE pickup_at < $split\$\$, '$clock')" >/dev/null
sql <<SQL
UPDATE td_scenario SET demand_multiplier = 0.25;
CREATE TABLE leg AS
SELECT * FROM td_legs('nearest', 200, 1, '2008-06-02 04:00-07', '2008-06-09 04:00-07') WHERE state = 'occupied';
CREATE FUNCTION line_km(lon float8, lat float8, lon2 float8, lat2 float8) RETURNS float8
RETURN 111.2 * sqrt((lat - lat2) ^ 2 + ((lon - lon2) * 0.79) ^ 2);
SQL

# near WHAT DRAWN RECORDED SLACK: the two means are within this share of each other.
near() {
	local drawn learnt later
	IFS=' ' read -r drawn learnt later < <(query "
		SELECT concat_ws(' ', (SELECT round(avg($2)::numeric, 2) FROM leg),
			round(avg($3) FILTER (WHERE pickup_at < $split)::numeric, 2),
			round(avg($3) FILTER (WHERE pickup_at >= $split)::numeric, 2))
		FROM trips")
	echo "# $1: $drawn drawn, $learnt learnt from, $later later" >&2
	is "$(query "SELECT abs($drawn / $learnt - 1) <= $4")" t "drawn rides have the records' $1"
}

near minutes "date_part('epoch', end_at - start_at) / 60" "date_part('epoch', dropoff_at - pickup_at) / 60" 0.04
near 'straight km' 'line_km(from_lon, from_lat, to_lon, to_lat)' \
	'line_km(origin_lon, origin_lat, destination_lon, destination_lat)' 0.03
# A few traces jump by thousands of km, and the fit takes no distance that needs over 200 km/h.
near 'road km' km "CASE WHEN distance_km < date_part('epoch', dropoff_at - pickup_at) / 18 THEN distance_km END" 0.03
is "$(query 'SELECT every(td_zone_at(from_lon, from_lat) IS NOT DISTINCT FROM from_zone
	AND td_zone_at(to_lon, to_lat) IS NOT DISTINCT FROM to_zone) FROM leg')" t 'every point lies in its zone'

done_testing
