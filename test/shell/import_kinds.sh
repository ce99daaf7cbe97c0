#!/usr/bin/env bash
# Requests, matrices, GPS traces and GeoJSON.
# shellcheck source=test/shell/lib/import.sh
source test/shell/lib/import.sh

times() {
	query "SELECT concat_ws(' ', origin, destination, days, time_of_day, travel_time) FROM td_od_time
		WHERE scenario = '$1' ORDER BY origin, destination, days, time_of_day"
}

printf '%s\n' from_id,to_id,travel_time 1,1,2 1,2,10 2,1,12.5 2,2,2 1,3,NA >matrix
run --time-zone UTC --matrix matrix
like "$status $messages" '1 *unit of the column "travel_time"*duration_minutes=' "a matrix's unit is not guessed"
run --time-zone UTC --matrix matrix --map duration_minutes=travel_time
is "$(counts) $(query 'SELECT count(*) FROM td_zone') $(query 'SELECT td_travel_time(2, 1)')" \
	'travel times: 5 read, 4 loaded, 1 set aside
  missing duration: 1 2 00:12:30' 'a matrix makes its zones and times'

printf '%s\n' sourceid,dstid,hod,mean_travel_time,geometric_mean_travel_time 1,2,8,600,1 1,2,8,660,1 1,2,23,300,1 \
	1,2,24,300,1 2,1,0,-5,1 >hourly
printf '%s\n' sourceid,dstid,dow,mean_travel_time 2,1,1,100 2,1,7,700 2,1,8,800 >weekly
run --scenario uber --time-zone UTC --matrix hourly --matrix weekly
is "$(times uber)" '1 2 all 08:00:00 00:10:30
1 2 all 23:00:00 00:05:00
2 1 mon 00:00:00 00:01:40
2 1 sun 00:00:00 00:11:40' "Uber Movement's hours and days; a repeated one gets the mean"
like "$report" 'unreadable days: 1*unreadable duration: 1*unreadable hour: 1' 'its bad rows are counted'
run --scenario uber --matrix <(printf '%s\n' 'origin;destination;day;time of day;minutes' '2;1;Weekend;7:30 PM;1,5')
is "$(times uber | tail -n +3)" '2 1 mon 00:00:00 00:01:40
2 1 weekend 19:30:00 00:01:30' 'a later matrix replaces only the pairs and days that it has'
sed 's/^2,1,7/2,1,0/' weekly >from_zero
run --scenario zero --time-zone UTC --matrix from_zero
like "$status $messages" '1 *--day-zero mon' 'day 0 is not guessed'
run --scenario zero --time-zone UTC --matrix from_zero --day-zero mon
is "$(times zero | cut -d' ' -f3,5 | paste -sd,)" 'mon 00:11:40,tue 00:01:40' '--day-zero settles it'

run --scenario zero --matrix <(sed '1s/dow/day/' weekly)
like "$status $messages" '1 *days of the month*--map days=' 'a day of the month is no weekday'
run --scenario zero --matrix <(printf '%s\n' from_index,to_index,time,start_hour 0,1,60,0730 0,1,60,)
like "$(times zero) $report $messages" '0 1 all 07:30:00*unreadable hour: 1*warning: *lacked*count from 0' \
	'zones that a matrix adds to a city are a warning'

for name in trips TOTALS travel_times min_travel_time s_time; do
	run --dry-run --matrix <(printf '%s\n' "origin,destination,$name" 1,2,30)
	like "$status $messages" '1 *no column for duration' "$name names no unit of time"
done
for name in time_s 'Duration (s)' travelTimeS; do
	run --dry-run --matrix <(printf '%s\n' "origin,destination,$name" 1,2,30)
	like "$report" '1 | 2 | all | 00:00 | 30' "$name is in seconds"
done
for square in $',1,2\n1,0,5' $'from,Docks,Park\nDocks,0,5'; do
	run --matrix - <<<"$square"
	like "$status $messages" '1 *a column for each destination' 'a square table is known for one'
done

table='[[0, 90.125], [null, 30]]'
for answer in '"durations": '"$table" '"times": '"$table" '"sources_to_targets": {"durations": '"$table}" \
	'"sources_to_targets": [[{"time": 0}, {"time": 90.125}], [{"time": null}, {"time": 30}]]'; do
	query "DELETE FROM td_od_time WHERE scenario = 'json'"
	run --scenario json --time-zone UTC --matrix - <<<"{$answer}"
	is "$(counts | tail -n 1) $(times json | cut -d' ' -f1,2,5 | paste -sd,)" \
		'  missing duration: 1 0 0 00:00:00,0 1 00:01:30.125,1 1 00:00:30' "a routing engine's JSON: ${answer:0:25}"
done
run --dry-run --matrix <(query "SELECT json_build_object('durations', array_fill(61.5, '{150, 150}'))")
like "$report" '22500 read, 22500 would be loaded' 'one that takes several reads'
run --matrix - <<<'{"durations": [[0, 1, 2], [3, 0, 4]]}'
like "$status $messages" '1 *not square*row 0 has 3' 'one from some places to others is refused'
run --matrix - <<<'{"durations": [[5]], "sources": [{"location": [1, 2]}], "destinations": [{"location": [1, 3]}]}'
like "$status $messages" '1 *different places' 'even if they are as many'
run --matrix - <<<'{"code": "NoTable"}'
like "$status $messages" '1 *no table named durations' 'and so is an answer without times'

{ echo booking_id,Request Time,From,To,Passengers && for hour in {0..23}; do
	echo "$hour,2024-03-05 $hour:00,$((1 + hour % 2)),$((2 - hour % 2)),2"
done; } >requests
run --into requests --time-zone Europe/Paris requests
is "$(counts) $(query 'TABLE requests LIMIT 1')" 'requests: 24 read, 24 loaded, 0 set aside 2024-03-04 23:00:00+00|1|2|2' \
	'requests get a table of their own shape'
is "$(query "SELECT count(*), max(wait) FROM td_simulate(requests => 'TABLE requests', fleet_size => 1)
	WHERE requested_at > '2024-03-05Z'")" '22|00:02:00' 'which td_simulate replays'
before=$(times default)
query "SELECT FROM td_fit('TABLE requests', 'Europe/Paris')" >/dev/null
is "$(times default) $(query 'SELECT count(DISTINCT (origin, destination)) FROM td_demand WHERE origin <> destination')" \
	"$before 2" 'and from which td_fit learns demand alone'
sed '1s/Request Time/pickup_at/; 1s/booking_id/Fertig/' requests >doubt
load --time-zone UTC doubt
refused 'no column for dropoff_at*--kind requests' 'trips whose end has an unknown name are not taken for requests'
load --time-zone UTC --kind requests doubt
like "$report" 'requests: 24 read' '--kind requests says that they are'
printf '%s\n' pickup_at,duration_seconds,origin,destination '2024-03-05 08:00,60,1,2' >trip
load --time-zone UTC trip requests
refused 'holds requests, but the files before it hold trips' 'the two do not share a table'

run --dry-run --time-zone Asia/Shanghai <(printf '%s\n' VehicleNum,Stime,Lng,Lat,OpenStatus,Speed \
	'7,2013-10-22 08:0'{0:00\,114\,22.5\,0,1:00\,114\,22.5\,1,9:00\,114.1\,22.5\,0},30)
like "$report" '08:01:00+08:00 | 2013-10-22 08:09:00+08:00 *| 7' "a trace under Shenzhen's headers"

# Taxi a's second ride runs from one file into the other; b is silent for 20 minutes on its ride.
cat >monday <<'END'
vehicle,timestamp,lat,lng,occupied
b,2024-03-04 10:00,50,10,0
a,2024-03-04 23:40,50.03,10.03,free
a,2024-03-04 23:30,50,10,1
a,2024-03-04 23:32,50,10,0
a,2024-03-04 23:33,50.01,10.01,1
b,2024-03-04 10:01,50,10,1
a,2024-03-04 23:36,50.02,10.02,true
a,2024-03-04 23:37,0,0,0
a,2024-03-04 23:38,50,10,perhaps
b,2024-03-04 10:21,50,10,0
a,2024-03-04 23:55,50.04,10.04,1
END
printf '%s\n' vehicle,timestamp,lat,lng,occupied 'a,2024-03-05 00:05,50.05,10.05,0' >tuesday
rides() {
	query "SELECT concat_ws(' ', taxi_id, pickup_at::time, dropoff_at - pickup_at, origin_lon, destination_lat)
		FROM trips ORDER BY pickup_at"
}
load --scenario trace --time-zone Etc/GMT-1 tuesday monday
is "$(rides)" 'a 22:33:00 00:07:00 10.01 50.03
a 22:55:00 00:10:00 10.04 50.05' 'traces are cut into rides, in whatever order their pings come'
is "$(counts)" 'pings: 12 read, 10 loaded, 2 set aside
  coordinates 0, 0: 1
  unreadable occupied flag: 1
trips: 4 read, 2 loaded, 2 set aside
  end not in the trace: 1
  start not in the trace: 1' 'a ride is kept only if both of its ends were seen'
printf '%s\n' '50.02 10.02 0 1709546520' '50.01 10.01 1 1709546460' '50 10 0 1709546400' >cab7.txt
load --scenario trace --time-zone Europe/Berlin --map lat=1,lon=2,occupied=3,time=4 cab7.txt
is "$(rides)" 'cab7 10:01:00 00:01:00 10.01 50.02' "one taxi's trace, with spaces and no header"
load --scenario trace --time-zone UTC <(cut -d, -f1-4 monday)
refused 'no column for occupied' 'a trace without its flag'

load --scenario trace --time-zone UTC <(sed '1s/vehicle/Wagen/' monday)
refused 'no column for taxi_id*Wagen*--map taxi_id=' 'a fleet is not taken for one taxi'

# square WEST SOUTH EAST NORTH
square() {
	echo "[[$1,$2],[$3,$2],[$3,$4],[$1,$4],[$1,$2]]"
}
# feature PROPERTIES POLYGON
feature() {
	echo "{\"type\":\"Feature\",\"properties\":{$1},\"geometry\":{\"type\":\"Polygon\",\"coordinates\":[$2]}}"
}
collection() {
	local IFS=,
	echo "{\"type\":\"FeatureCollection\",\"features\":[$*]}"
}
zones() {
	query "SELECT concat_ws(' ', zone_id, name, round(lon::numeric, 3), round(lat::numeric, 3), geometry ->> 'type')
		FROM td_zone LEFT JOIN td_zone_shape USING (scenario, zone_id) WHERE scenario = '$1' ORDER BY zone_id"
}
collection "$(feature '"zone_id":"1","name":"Wide \"one\""' "$(square 10 50 10.4 50.1)")" \
	"$(feature '"zone_id":2.0,"name":"Isles"' '[[10.4,50,7],[10.42,50,7],[10.42,50.1,7],[10.4,50.1,7]]')" \
	"$(feature '"zone_id":2,"name":"Isles"' "$(square 10.42 50 10.44 50.1)")" \
	"$(feature '"zone_id":3,"name":"Line"' '[[10,50],[11,50]]')" >shapes.geojson
load --scenario map --time-zone Europe/Berlin --zones shapes.geojson \
	<(printf '%s\n' pickup_at,duration_seconds,origin_lon,origin_lat,destination_lon,destination_lat \
		'2024-03-04 10:00,60,10.39,50.05,10.43,50.05')
is "$(zones map)" '1 Wide "one" 10.200 50.050 Polygon
2 Isles 10.420 50.050 MultiPolygon' 'GeoJSON gives ids, names, centres and shapes'
like "$report" 'unreadable shape: 1 (first at shapes.geojson:4)' 'a feature that is no area is counted'
is "$(query "SELECT origin, destination, td_zone_at(origin_lon, origin_lat, 'map') FROM trips")" '1|2|1' \
	'a point goes to the shape around it, and not to the nearest centre'
run --scenario named --time-zone Europe/Berlin \
	--zones <(printf '\xef\xbb\xbf' && collection "$(feature '"neighborhood":"Docks"' "$(square 10 50 10.2 50.2)")")
is "$(zones named)" "$((16#$(printf docks | sha256sum | cut -c1-12))) Docks 10.100 50.100 Polygon" \
	'without an id, a zone gets the one that its name has in trips'
run --time-zone UTC --zones <(collection "$(feature '"id":1' "$(square 933100 192536 933200 192600)")")
like "$status $messages" '1 *not longitude and latitude*EPSG:4326' 'shapes in feet'
run --time-zone UTC --zones <(head -c 90 shapes.geojson)
like "$status $messages" '1 *not valid JSON*line 1' 'half a GeoJSON file'

done_testing
