#!/usr/bin/env bash
# Zones files, zone names and coordinates.
# shellcheck source=test/shell/lib/import.sh
source test/shell/lib/import.sh

zones() {
	query "SELECT concat_ws(' ', zone_id, name, lon, lat) FROM td_zone WHERE scenario = '$1' ORDER BY zone_id"
}

# with_times HEADER ROW...: a file of such trips, an hour apart.
with_times() {
	local hour=0 row
	echo "pickup_at,duration_seconds,$1"
	for row in "${@:2}"; do
		echo "2024-01-01 $((++hour)):00,60,$row"
	done
}

routes() {
	trips | cut -d' ' -f4- | paste -sd,
}

printf '%s\r\n' '"LocationID","Borough","Zone"' '1,"A","Docks"' '2,"A","Park"' '3,"B","Park"' >lookup
printf '%s\n' 'Centres' 'ID;Longitude;Latitude' '1;10,0;50' '2;10,1;50' '2;11;51' 'x;1;1' '4;10;95' |
	iconv -t UTF-16 >centres
run --scenario town --time-zone europe/berlin --zones lookup --zones centres
is "$(zones town)" '1 Docks 10 50
2 Park 10.1 50
3 Park' 'names and centres from two files'
is "$(counts)" 'zones: 8 read, 5 loaded, 3 set aside
  repeated zone id: 1
  unreadable coordinates: 1
  unreadable zone: 1' 'bad zones are counted'
is "$(query 'SELECT scenario, time_zone FROM td_scenario')" 'town|Europe/Berlin' 'the scenario is made'
run --scenario new --zones centres
like "$status $messages" '1 *error: the scenario "new" is new, and needs a time zone*--time-zone' 'but not without a time zone'
run --scenario tlc --zones lookup --zones centres
is "$(query "SELECT time_zone FROM td_scenario WHERE scenario = 'tlc'")" America/New_York \
	"which any zones file's layout may give"

with_times origin,destination 'DOCKS,Old  Mill' 'old mill,Docks' 'Docks,Park' 'Nowhere,' >names
mill=$((16#$(printf 'old mill' | sha256sum | cut -c1-12)))
load --scenario town --time-zone UTC names
is "$(routes)" "1 $mill,$mill 1" 'a known name keeps its id, and a new one gets its hash'
like "$report" 'ambiguous zone name: 1' 'a name that two zones have is set aside'
is "$(zones town | tail -n +4)" "$mill Old  Mill" 'only loaded trips make zones'
is "$(query "SELECT time_zone FROM td_scenario WHERE scenario = 'town'")" Europe/Berlin \
	'an existing scenario is left alone'
load --scenario town --time-zone UTC --places names <(with_times origin,destination 1,1)
like "$(zones town | grep ' 1$')" "$((16#$(printf 1 | sha256sum | cut -c1-12))) 1" '--places names'

columns=origin_lon,origin_lat,destination_lon,destination_lat
with_times $columns 10.01,50,10.09,50.01 0,0,10,50 10,50,20,50 10,50,10, 10,50,190,50 >points
load --scenario town --time-zone UTC points
is "$(routes)" '1 2' 'points go to the nearest centre'
aside='trips: 5 read, 1 loaded, 4 set aside
  coordinates 0, 0: 1
  missing coordinates: 1
  outside the city: 1
  unreadable coordinates: 1'
is "$(counts)" "$aside" 'bad points are counted'
load --scenario grid --time-zone UTC points
is "$(counts)" "$aside" 'on a grid too'
load --scenario town --time-zone UTC --cell-km 2 points
refused '--cell-km cannot apply' 'a grid is not laid over other centres'

with_times origin,destination 1,2 >by_id
with_times origin,destination Docks,Hill >by_name
load --scenario mixed --time-zone UTC by_name by_id
refused 'by_id: its places are ids*have names*--zones' 'names and ids that nothing joins'
load --scenario mixed --time-zone UTC by_id points
refused 'points: its places are grid cells*have ids' 'nor ids and a grid'
load --time-zone UTC by_id
run --scenario mixed --time-zone UTC --into trips --append by_name
like "$status $messages" '1 *its places are names*have ids' 'nor in two imports'
load --scenario mixed --time-zone UTC --zones <(printf '%s\n' id,name 1,Docks 2,Hill) by_name by_id
is "$(routes)" '1 2,1 2' '--zones joins them'

# At 60 degrees a degree of longitude is 55.6 km: these points are 0.1 km and 5.6 km apart.
load --scenario north --time-zone UTC --cell-km 2 <(with_times $columns 0.01,60,0.012,60 0.01,60,0.11,60)
is "$(query 'SELECT origin = destination FROM trips ORDER BY pickup_at' | paste -sd' ')" 't f' \
	'near points share a cell, and far ones do not'
# Row floor(150 * 111.195 / 2) = 8339 has its middle at 8339.5 * 2 / 111.195 - 90 = 59.99775.
is "$(query "SELECT round(lat::numeric, 5), abs(lon - 0.01) * 55.6 <= 1 FROM td_zone
	WHERE scenario = 'north' AND zone_id IN (SELECT origin FROM trips)")" '59.99775|t' "a cell's centre"
first=$(query 'SELECT DISTINCT origin FROM trips')
load --scenario north --time-zone UTC <(with_times $columns 0.01,60,0.01,60.02)
is "$(query 'SELECT origin, destination / 1000000 FROM trips')" "$first|20008340" \
	'a later import carries on the grid'

load --scenario fine --time-zone UTC --cell-km 0.1 \
	<(echo "pickup_at,duration_seconds,$columns" && for i in {100..999}; do
		printf '2024-01-01 1:00,60,%s\n' "10,50.$i,10.1,50.$i" "10.2,50.$i,10.3,50.$i"
	done)
refused 'at most 2000*--cell-km' 'too many cells'
is "$(zones fine)" '' 'and none of them stays'

sql -c 'CREATE SCHEMA mine; CREATE TABLE mine.history (zone_id bigint)' \
	-c "CREATE FUNCTION mine.keep() RETURNS trigger LANGUAGE plpgsql AS
		'BEGIN INSERT INTO history VALUES (NEW.zone_id); RETURN NULL; END'" \
	-c 'CREATE TRIGGER keep AFTER INSERT ON td_zone FOR EACH ROW EXECUTE FUNCTION mine.keep()'
PGOPTIONS='-c search_path=mine' run --scenario watched --time-zone UTC --zones <(printf 'zone_id,name\n7,Port\n')
is "$status $(query 'TABLE mine.history')" '0 7' "a user's trigger on td_zone keeps their search_path"

sql <<'SQL'
CREATE FUNCTION mine.settings() RETURNS text RETURN concat_ws(' ', current_setting('TimeZone'),
	current_setting('DateStyle'), current_setting('plan_cache_mode'), current_setting('enable_mergejoin'));
CREATE TABLE mine.seen (relation name, settings text);
CREATE FUNCTION mine.see() RETURNS trigger LANGUAGE plpgsql AS
	'BEGIN INSERT INTO mine.seen VALUES (TG_TABLE_NAME, mine.settings()); RETURN NULL; END';
DROP TRIGGER keep ON td_zone;
CREATE TABLE mine.rides (pickup_at timestamptz, dropoff_at timestamptz, origin bigint, destination bigint, distance_km float8);
CREATE TRIGGER see AFTER INSERT ON td_zone EXECUTE FUNCTION mine.see();
CREATE TRIGGER see AFTER INSERT ON td_scenario EXECUTE FUNCTION mine.see();
CREATE TRIGGER see AFTER INSERT OR TRUNCATE ON mine.rides EXECUTE FUNCTION mine.see();
CREATE CONSTRAINT TRIGGER see_late AFTER INSERT ON mine.rides INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION mine.see();
SQL
run --scenario seen --time-zone Asia/Tokyo --into mine.rides --replace --zones <(printf 'zone_id,name\n7,Port\n') \
	<(printf 'pickup_at,duration_seconds,origin,destination\n25/03/2024 08:00,600,Port,Hill\n')
is "$status $(query 'SELECT count(DISTINCT relation), bool_and(settings = mine.settings()) FROM mine.seen')" '0 3|t' \
	'and their time zone, date style and planner settings'

done_testing
