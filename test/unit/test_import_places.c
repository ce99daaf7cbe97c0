/* td-import's points, grid cells, GeoJSON and GPS traces. */
#include <math.h>
#include <stdio.h>

#include "harness.h"
#include "import/parse/geojson.h"
#include "import/parse/grid.h"
#include "import/parse/trace.h"

static Reason
reason_of_point(const char *lon, const char *lat)
{
	Row row = {.cells = {[ROLE_LON] = text_of(lon), [ROLE_LAT] = text_of(lat)}};
	LonLat point;

	return read_point(&row, ROLE_LON, '.', &point);
}

static double
haversine_km(LonLat a, LonLat b)
{
	double north = sin((a.lat - b.lat) * M_PI / 360);
	double east = sin((a.lon - b.lon) * M_PI / 360);

	return 2 * 6371 *
		   asin(sqrt(north * north +
					 cos(a.lat * M_PI / 180) * cos(b.lat * M_PI / 180) * east * east));
}

static void
test_grid(void)
{
	TdRandom random = {1};
	int wrong = 0;

	/* 90 and 180 degrees are 10,007.55 and 20,015.1 km. */
	check(cell_at((LonLat){0, 0}, 1) == INT64_C(10010007020015), "an id is side, row and column");
	for (int i = 0; i < 100000; i++)
	{
		LonLat point = {td_random_uniform(&random) * 356 - 178,
						td_random_uniform(&random) * 140 - 70};
		double side_km = (1 + test_below(&random, 500)) / 10.0;
		int64_t cell = cell_at(point, side_km);
		LonLat centre = cell_centre(cell);
		double km = haversine_km(point, centre);

		wrong += cell_side_km(cell) != side_km || cell_at(centre, side_km) != cell ||
				 km > side_km * 0.72 || fabs(km_apart(point, centre) - km) > km / 100;
	}
	check(wrong == 0, "a point is within half a diagonal of its cell's centre");
	check(fabs(km_apart((LonLat){179.5, 0}, (LonLat){-179.5, 0}) - 111.195) < 1e-9,
		  "a distance may cross the date line");
	check(reason_of_point("-180", "0") == LOADED &&
			  reason_of_point("0", "0.0") == ZERO_COORDINATES &&
			  reason_of_point("1", "") == MISSING_COORDINATES &&
			  reason_of_point("1", "91") == UNREADABLE_COORDINATES &&
			  reason_of_point("x", "1") == UNREADABLE_COORDINATES,
		  "the flaws of a point");
}

/* With ' for each quote. */
static json_t *
parsed(const char *text)
{
	char *json = td_copy_text(&test_env, text);

	for (char *at = json; (at = strchr(at, '\'')) != NULL;)
		*at = '"';
	return json_loads(json, JSON_DECODE_ANY, NULL);
}

static void
print_ring(void *state, const double *lon_lat, int point_count)
{
	char *end = strchr(state, '\0');

	for (int i = 0; i < 2 * point_count; i++)
		end += sprintf(end, "%g", lon_lat[i]);
	sprintf(end, ";");
}

static void
check_geometry(const char *name, const char *text, Geometry expected, const char *digits)
{
	json_t *geometry = parsed(text);
	json_t *polygons = json_array();
	char rings[100] = "";
	LonLat point;
	Geometry found = read_geometry(geometry, &point, polygons);

	if (found == GEOMETRY_AREA)
		visit_rings(&test_env, polygons, print_ring, rings);
	if (found == GEOMETRY_POINT)
		print_ring(rings, (double[]){point.lon, point.lat}, 1);
	check(geometry != NULL && found == expected && strcmp(rings, digits) == 0, "%s", name);
	json_decref(polygons);
	json_decref(geometry);
}

static void
test_geometries(void)
{
	check_geometry("a point", "{'type':'Point','coordinates':[1,2,3]}", GEOMETRY_POINT, "12;");
	check_geometry("an open ring with heights, and a hole",
				   "{'type':'Polygon','coordinates':[[[0,0,7],[9,0,7],[9,9,7]],"
				   "[[2,1],[3,1],[3,2],[2.0,1.0]]]}",
				   GEOMETRY_AREA, "00909900;21313221;");
	check_geometry("the areas of a collection",
				   "{'type':'GeometryCollection','geometries':[{'type':'LineString'},{'type':"
				   "'MultiPolygon','coordinates':[[[[0,0],[1,0],[1,1]]],[[[5,5],[6,5],[6,6]]]]}]}",
				   GEOMETRY_AREA, "00101100;55656655;");
	check_geometry("feet are not degrees", "{'type':'Polygon','coordinates':[[[933100,192536]]]}",
				   GEOMETRY_PROJECTED, "");
	check_geometry("two corners are no ring", "{'type':'Polygon','coordinates':[[[0,0],[1,1]]]}",
				   GEOMETRY_UNREADABLE, "");
	check_geometry("a line is no zone", "{'type':'LineString'}", GEOMETRY_UNREADABLE, "");
	check_geometry("a feature may have no geometry", "null", GEOMETRY_NONE, "");
}

static void
test_properties(void)
{
	static const char *const expected[][2] = {{"Name", "Soho"},
											  {"tract", "36061.1"},
											  {"id", "1000000000000000"},
											  {"lon", "0.30000000000000004"},
											  {"list", ""},
											  {"feature id", "7"}};
	json_t *feature =
		parsed("{'type':'Feature','id':7,'properties':{'Name':' Soho ','tract':36061.1,"
			   "'id':1e15,'lon':0.30000000000000004,'list':[1]}}");
	json_t *features = features_of(feature);
	Header header = header_of_features(&test_env, features);

	for (int i = 0; i < LENGTH_OF(expected); i++)
	{
		char *value = text_copy(&test_env, property_text(&test_env, feature, expected[i][0]));

		check(header.count == LENGTH_OF(expected) && strcmp(header.names[i], expected[i][0]) == 0 &&
				  strcmp(value, expected[i][1]) == 0,
			  "the property %s is \"%s\"", expected[i][0], value);
	}
	check(features_of(json_object_get(feature, "properties")) == NULL,
		  "other JSON has no features");
	check(looks_like_json(text_of("\ufeff\n {")) && !looks_like_json(text_of("id,{")),
		  "JSON starts with a brace");
	json_decref(features);
	json_decref(feature);
}

/* A character a minute: x is occupied, . free, a space silence, and | starts another taxi. */
static void
check_trace(const char *trace, const char *expected)
{
	Cutter cutter = {0};
	TracedRide ride;
	char rides[100] = "";
	int taxi = 0;

	for (int i = 0; i <= (int) strlen(trace); i++)
	{
		Ping ping = {i * TD_MINUTE, .is_occupied = trace[i] == 'x', .taxi = taxi, .line = i};

		taxi += trace[i] == '|';
		if (trace[i] != ' ' && trace[i] != '|' &&
			cut_at_ping(&cutter, trace[i] != '\0' ? &ping : NULL, &ride))
			sprintf(strchr(rides, '\0'), "%s%d-%d%s;", ride.flaw == UNSEEN_START ? "?" : "",
					(int) ride.first.line, (int) ride.last.line,
					ride.flaw == UNSEEN_END ? "?" : "");
	}
	check(strcmp(rides, expected) == 0, "the trace \"%s\" has the rides %s", trace, rides);
}

int
main(void)
{
	test_grid();
	test_geometries();
	test_properties();
	check_trace(".xx..x.", "1-3;5-6;");
	check_trace("xx.xx", "?0-2;3-4?;");
	check_trace(".x|x.x.", "1-1?;?3-4;5-6;");
	check_trace(".x              x.", "1-17;");
	check_trace(".x               x.", "1-1?;?17-18;");
	return test_done();
}
