# shellcheck shell=bash
# td_geojson, as GDAL reads it.
# shellcheck source=test/shell/lib/tap.sh
source test/shell/lib/tap.sh

use_database geojson
make_town
grep '^psql .*geojson' doc/maps.md >"$work/commands"
cd "$work"
sql -v name=$'"Docks" \\ </b>\tö' <<'END'
UPDATE td_zone SET name = :'name' WHERE zone_id = 1;
INSERT INTO td_zone_shape VALUES (2, '{"type": "Polygon", "coordinates": [[[0.15,-1], [0.25,-1], [0.25,1], [0.15,-1]]]}');
UPDATE td_fleet SET taxi_id = :'name' WHERE taxi_id = 'a';
SELECT FROM td_ping(:'name', 0.11, 0.01);
END
bash -e commands

# geometries FILE: what ogrinfo finds, on one line.
geometries() {
	ogrinfo -ro -al -q "$1" | sed -n 's/^  \(POINT\|LINESTRING\|POLYGON\)/\1/p' | paste -sd ';'
}

# of ROWS: the geometries of a literal array of rows.
of() {
	sql -v rows="$1" <<<"SELECT td_geojson(:'rows')" >rows.geojson
	geometries rows.geojson
}

is "$(geometries zones.geojson | tr ';' '\n' | sort | paste -sd ';')" \
	'POINT (0.1 0.0);POINT (0.3 0.0);POLYGON ((0.15 -1,0.25 -1,0.25 1.0,0.15 -1))' 'a zone is its shape, or else its centre'
is "$(ogrinfo -ro -al -q -where 'zone_id = 1' zones.geojson | sed -n 's/^  name (String) = //p')" $'"Docks" \\ </b>\tö' 'a name stays as it is'
is "$(ogrinfo -ro -al -q -where 'lat > 0' fleet.geojson | sed -n 's/^  taxi_id (String) = //p')" $'"Docks" \\ </b>\tö' "so does a taxi's"
is "$(geometries fleet.geojson)" 'POINT (0.11 0.01);POINT (0.2 0.0)' "a taxi is at its ping, or else at its zone's centre"
is "$(ogrinfo -ro -al -so legs.geojson | sed -n 's/^Feature Count: //p')" \
	"$(sql -c "SELECT count(*) FROM td_legs('auto', 10) WHERE km > 0")" 'each leg is a feature'
is "$(ogrinfo -ro -al -q -where "state = 'occupied'" legs.geojson | grep LINESTRING | sort -u)" '  LINESTRING (0.1 0.0,0.2 0.0)' \
	'and a ride runs from centre to centre'
like "$(ogrinfo -ro -al -so legs.geojson)" 'riders: Integer*start_at: DateTime' 'the columns keep their types'

is "$(of '[{"origin": 3, "destination": 1, "destination_lon": 0.12, "destination_lat": 0.5}]')" 'LINESTRING (0.3 0.0,0.12 0.5)' \
	'an end may have a point or only a zone'
is "$(of '[{"from_lon": 179.5, "from_lat": 1, "to_lon": -179.5, "to_lat": 1}]')" 'LINESTRING (179.5 1.0,180.5 1.0)' \
	'a line crosses the antimeridian the short way'
is "$(of '[{"zone_id": 9}, {"lon": "NaN", "lat": 0}, {"lon": 0, "lat": 91}, {"lon": true, "lat": {}}, {}, {"lon": 1, "lat": 2}]')" 'POINT (1 2)' \
	'rows with no known place have no geometry'
like "$(ogrinfo -ro -al -so rows.geojson)" 'Feature Count: 6' 'but are kept'
sql -c 'SELECT td_geojson(jsonb_agg(t)) FROM td_trip AS t' >none.geojson
like "$(ogrinfo -ro -al -so none.geojson)" 'Feature Count: 0' 'no rows give an empty collection'

for rows in '{"zone_id": 1}' '[{}, 7]' '[[{}]]' null; do
	like "$(of "$rows" 2>&1)" 'rows must be an array of objects*jsonb_agg' "$rows is refused"
done
like "$(sql -c "SELECT td_geojson('[]', 'absent')" 2>&1 || true)" 'scenario "absent" does not exist' 'so is an unknown scenario'

done_testing
