#!/usr/bin/env bash
# The antimeridian, the poles, NaN and swapped coordinates, in trips, traces and zones.
# shellcheck source=test/shell/lib/import.sh
source test/shell/lib/import.sh

# rides LON,LAT,LON,LAT...
rides() {
	local hour=0 row
	echo pickup_at,duration_seconds,origin_lon,origin_lat,destination_lon,destination_lat
	for row; do
		echo "2024-01-01 $((++hour)):00,600,$row"
	done
}

# trace LON,LAT,OCCUPIED...
trace() {
	local minute=10 row
	echo taxi_id,time,lon,lat,occupied
	for row; do
		echo "a,2024-01-01 08:$((minute++)),$row"
	done
}

# shapes RING...: a feature for each. Rings that are joined by "]],[[" are the parts of one.
shapes() {
	local ring features=() IFS=,
	for ring; do
		features+=("{\"type\":\"Feature\",\"geometry\":{\"type\":\"MultiPolygon\",\"coordinates\":[[[$ring]]]}}")
	done
	echo "{\"type\":\"FeatureCollection\",\"features\":[${features[*]}]}"
}

# box WEST SOUTH EAST NORTH
box() {
	echo "[$1,$2],[$3,$2],[$3,$4],[$1,$4],[$1,$2]"
}

routes() {
	trips | cut -d' ' -f4- | paste -sd,
}

centres() {
	query "SELECT string_agg(round(lon::numeric, 2) || ' ' || round(lat::numeric, 2), ', ' ORDER BY zone_id)
		FROM td_zone WHERE scenario = '$1'"
}

# Latitude -16.8 is in row floor(73.2 * 111.195) = 8139, where a degree is 106.45 km. So longitude
# 179.99 is in column floor(359.99 * 106.45) = 38320, and -179.99 in column 1.
fiji=(--time-zone Pacific/Fiji)
east=179.99,-16.8 west=-179.99,-16.8
east_cell=10008139038320 west_cell=10008139000001
load --scenario fiji "${fiji[@]}" <(rides $east,$west $west,$east)
is "$(routes)" "$east_cell $west_cell,$west_cell $east_cell" 'a grid lies across the antimeridian'
is "$(centres fiji)" '-179.99 -16.80, 179.99 -16.80' 'with a centre on each side'
is "$(grep -c warning <<<"$messages")" 0 'and the time zone is not doubted'
load --scenario fiji "${fiji[@]}" <(rides $east,$west $west,$east 10,-16.8,$east $east,$west $west,$east)
is "$(counts)" 'trips: 5 read, 4 loaded, 1 set aside
  outside the city: 1' 'a stray point between the two sides is not taken for the middle'
load --scenario fiji "${fiji[@]}" <(rides 180,-16.8,-180,-16.8)
is "$(query "SELECT count(td_zone_at(lon, -16.8, 'fiji')) FROM trips, unnest(ARRAY[origin_lon, destination_lon]) AS lon")" \
	2 'the meridian itself is in the city, by either name'
load --scenario fiji "${fiji[@]}" <(trace $east,0 $east,1 180,-16.8,1 $west,0)
is "$(routes)" "$east_cell $west_cell" 'a trace crosses it'

load --scenario cut "${fiji[@]}" \
	--zones <(shapes "$(box 179.8 -17 180 -16.6)]],[[$(box -180 -17 -179.9 -16.6)" "$(box -179.9 -17 -179.7 -16.6)") \
	<(rides $east,-179.91,-16.8 $west,-179.89,-16.8)
is "$(routes)" '1 1,1 2' 'a shape that is cut at the meridian holds both sides'
like "$(centres cut)" '179.90 -16.*, -179.80 -16.80' 'and has its centre in the larger part'
load --scenario uncut "${fiji[@]}" --zones <(shapes "$(box 179.8 -17 -179.9 -16.6)") <(rides $east,$west)
refused 'feature 1 *179.8 to -179.9*-wrapdateline' 'one that is not cut would go round the earth'

# The last row, floor(180 * 111.195) = 20015, is one cell. The first is a circle of 3.14 km, cut into four.
load --scenario north --time-zone UTC <(rides 0,90,120,90)
is "$(routes) $(centres north)" '10020015000000 10020015000000 180.00 90.00' 'the north pole is one cell'
load --scenario south --time-zone UTC <(rides 1,-90,-170,-89.999)
is "$(routes)" '10000000000001 10000000000000' 'the south pole is on the grid'
# Across the pole these are 1.4 and 1.9 degrees, or 156 and 211 km, from the middle. A grid reaches 200 km.
load --scenario south --time-zone UTC <(rides 10,-89.3,-170,-89.3 10,-89.3,-170,-88.8)
is "$(query 'SELECT destination_lat FROM trips')" -89.3 "the city's reach is measured across the pole"
load --scenario cap --time-zone UTC --zones <(shapes "$(box -180 -90 180 -89.9)" "$(box 0 -89.9 10 -89.8)") \
	<(trace 5,-89.85,0 5,-89.85,1 5,-90,1 -175,-89.95,0)
is "$(routes)" '2 1' 'a shape may go round a pole, and a trace over it'
run --scenario base --time-zone UTC --zones <(printf '%s\n' zone_id,lon,lat 1,0,-90 2,0,-90.01)
is "$(centres base)" '0.00 -90.00' "a zone's centre may be on a pole, but not beyond it"

berlin=(--time-zone Europe/Berlin)
good=13.4,52.5
load --scenario berlin "${berlin[@]}" <(rides $good,$good NaN,52.5,$good $good,13.4,nan 13.4,Infinity,$good \
	-inf,52.5,$good 1e999,52.5,$good 999,999,$good 999,999,$good 999,999,$good)
like "$(counts)" 'trips: 9 read, 1 loaded, 8 set aside' 'NaN and the like are set aside, and do not move the middle'
is "$(query "SELECT count(*) FROM td_zone WHERE scenario = 'berlin'")" 1 'and make no cell'
load --scenario berlin "${berlin[@]}" <(trace $good,0 $good,1 NaN,NaN,0 13.4,inf,0 $good,0)
is "$(query 'SELECT dropoff_at - pickup_at FROM trips')" 00:03:00 'nor do they end a ride in a trace'
run --scenario odd "${berlin[@]}" --zones <(printf '%s\n' zone_id,lon,lat 1,$good 2,NaN,52.5 3,13.4,inf)
is "$(centres odd)" '13.40 52.50' "nor give a zone's centre"
load --scenario nan "${berlin[@]}" --zones <(shapes "$(box 13 52 NaN 53)") <(rides $good,$good)
refused 'not valid JSON*NaN' 'NaN in GeoJSON'
run --scenario nan "${berlin[@]}" --zones <(shapes "$(box 13 52 '"NaN"' 53)" "$(box 13 52 14 53)")
like "$(centres nan) $report" '13.50 52.50 *unreadable shape: 1' 'and as text in it'

# Swapped, San Francisco is off the earth and Berlin is in the Gulf of Aden.
pacific=(--time-zone America/Los_Angeles)
load --scenario bay "${pacific[@]}" <(rides 37.8,-122.4,37.7,-122.4)
refused 'unreadable coordinates*-122.4*swapped' 'swapped trips that are off the earth'
load --scenario bay "${pacific[@]}" <(trace 37.8,-122.4,{0,1,0})
refused 'unreadable coordinates*-122.4*swapped' 'such a trace'
load --scenario bay "${pacific[@]}" --zones <(shapes "$(box 37.7 -122.5 37.8 -122.4)") <(rides -122.45,37.75,-122.45,37.75)
refused 'feature 1 *37.7, -122.5*swapped' 'such a shape'
load --scenario berlin "${berlin[@]}" <(rides $good,$good $good,$good 52.5,13.4,$good)
like "$(counts)" 'outside the city: 1' 'one swapped row among good ones'
load --scenario odd "${berlin[@]}" <(rides 52.5,13.4,52.5,13.4)
refused 'outside the city*swapped' "swapped trips that miss the scenario's zones"
load --scenario aden "${berlin[@]}" <(trace 52.5,13.4,{0,1,0})
like "$messages" 'warning: *longitude 52.50, latitude 13.40*swapped' 'a swapped trace in a new scenario is doubted'
run --scenario gulf "${berlin[@]}" --zones <(shapes "$(box 52.4 13.3 52.6 13.5)")
like "$messages" 'warning: *longitude 52.50, latitude 13.40*swapped' 'and so are swapped shapes'
load --scenario berlin "${berlin[@]}" <(rides 52.5,13.4,52.5,13.4)
like "$messages" 'swapped' 'and swapped trips for an existing grid'

done_testing
