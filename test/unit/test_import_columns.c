/* Which columns td-import takes for which roles, and the words that it knows. */
#include <stdio.h>

#include "harness.h"
#include "import/parse/columns.h"
#include "import/parse/record.h"
#include "import/parse/synonyms.h"

typedef struct Case
{
	Kind kind;
	const char *header;
	const char *roles; /* of each column in turn, and then any that are missing */
	const char *map;
} Case;

static const Case cases[] = {
	{KIND_TRIPS,
	 "VendorID,lpep_pickup_datetime,lpep_dropoff_datetime,PULocationID,DOLocationID,trip_distance",
	 "- pickup_at dropoff_at origin destination distance_miles"},
	{KIND_TRIPS,
	 "Trip Start Timestamp,Trip End Timestamp,Trip Seconds,Pickup Community Area,Dropoff Community Area",
	 "pickup_at - duration_seconds origin destination"},
	{KIND_TRIPS,
	 "started_at,ended_at,pickup_location_id,dropoff_location_id,vehicle_id,passenger_count",
	 "pickup_at dropoff_at origin destination taxi_id seats"},
	{KIND_TRIPS, "Start Time,End Time,Duration (min),From,To,Distance (km)",
	 "pickup_at dropoff_at - origin destination distance_km"},
	{KIND_TRIPS, "pickup_date,pickup_time,trip_minutes,lat_from,lon_from,lat_to,lon_to",
	 "pickup_date pickup_at duration_minutes origin_lat origin_lon destination_lat destination_lon"},
	{KIND_REQUESTS,
	 "request_time,pickup_location,dropoff_location,pickup_lng,pickup_lat,dropoff_lng,dropoff_lat",
	 "requested_at - - origin_lon origin_lat destination_lon destination_lat"},
	{KIND_TRIPS, "start,end,dx,origin,destination",
	 "- - - origin destination !pickup_at !dropoff_at"},
	{KIND_TRIPS, "pickup_at,dropoff_at,origin,destination,seats",
	 "pickup_at dropoff_at destination origin -", "origin=Destination, destination=ORIGIN,seats="},
	{KIND_REQUESTS, "a,b,c", "destination requested_at - !origin",
	 "requested_at=2,origin=4,destination=1"},
	{KIND_REQUESTS, "3,1,2", "destination requested_at origin",
	 "requested_at=1,origin=2,destination=3"},
	{KIND_PINGS, "cab,timestamp,latitude,longitude,occupancy", "taxi_id time lat lon occupied"},
	{KIND_ZONES, "LocationID,Borough,Zone", "zone_id - name"},
	{KIND_MATRIX, "sourceid,dstid,hod,mean_travel_time",
	 "origin destination hour duration_seconds"},
	{KIND_MATRIX, "start_vid,end_vid,agg_cost", "origin destination duration"},
};

static void
test_case(const Case *given)
{
	char *names[10];
	char *keys[10];
	Header header = {0, names, keys};
	Map map = {0};
	char roles[300] = "";
	char *end = roles;

	for (char *rest = td_copy_text(&test_env, given->header); rest != NULL; header.count++)
	{
		names[header.count] = strsep(&rest, ",");
		keys[header.count] = text_key(&test_env, text_of(names[header.count]));
	}
	parse_map(&test_env, given->map != NULL ? given->map : "", &map);

	Columns columns = match_columns(&test_env, given->kind, &header, &map);

	for (int place = 0; place < header.count; place++)
	{
		int role = role_at(&columns, place);

		end += sprintf(end, " %s", role < 0 ? "-" : columns.of[role].as->word);
	}
	for (Role role = 0; role < ROLE_COUNT; role++)
	{
		if ((missing_roles(&columns) & BIT(role)) != 0)
			end += sprintf(end, " !%s", usual_word(given->kind, role)->word);
	}
	check(strcmp(roles + 1, given->roles) == 0, "%s:%s", given->header, roles);
}

static bool
is_days(const char *text, bool monday_is_zero, const char *expected)
{
	const char *days = read_days(text_of(text), monday_is_zero);

	return strcmp(days != NULL ? days : "", expected) == 0;
}

int
main(void)
{
	static const char *const no_places[] = {"Unknown Location", "-", "N/A", "(not specified)", "—"};
	static const char *const places[] = {"Unknown Soldier Square", "Zone A", "No 5", "東京"};
	Map map = {0};
	TdTime at;

	for (int i = 0; i < LENGTH_OF(cases); i++)
		test_case(&cases[i]);
	parse_map(&test_env, "origin=From, as text, nonsense = x", &map);
	check(map.count == 2 && strcmp(map.items[0].header, "From, as text") == 0 &&
			  map.items[1].as == NULL,
		  "a header in --map may hold a comma");
	for (int i = 0; i < LENGTH_OF(no_places); i++)
		check(names_no_place(text_of(no_places[i])), "%s is no place", no_places[i]);
	for (int i = 0; i < LENGTH_OF(places); i++)
		check(!names_no_place(text_of(places[i])), "%s is a place", places[i]);
	check(is_days("0", false, "sun") && is_days("7", false, "sun") && is_days("1", false, "mon") &&
			  is_days("0", true, "mon") && is_days("7", true, "") &&
			  is_days("Weekends", false, "weekend") && is_days("Friday", true, "fri"),
		  "days by number and by name");
	check(read_time_of_day(text_of("7"), &at) && at == 7 * TD_HOUR &&
			  read_time_of_day(text_of("7:30 PM"), &at) && at == 1170 * TD_MINUTE &&
			  !read_time_of_day(text_of("24"), &at) && !read_time_of_day(text_of("7:30Z"), &at),
		  "a matrix's hours are those of the local day");
	return test_done();
}
