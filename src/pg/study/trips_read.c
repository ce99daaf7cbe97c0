#include "postgres.h"

#include "engine/base/random.h"
#include "engine/city/point.h"
#include "pg/study/trips_read.h"
#include "pg/support/user_query.h"
#include "pg/support/values.h"

/* Each zone is followed by its longitude and latitude. */
enum
{
	PICKUP_AT,
	DROPOFF_AT,
	REQUESTED_AT,
	PICKUP_AFTER,
	RIDE_TIME,
	TAXI_ID,
	ORIGIN,
	ORIGIN_LON,
	ORIGIN_LAT,
	DESTINATION,
	DESTINATION_LON,
	DESTINATION_LAT
};

static const TdColumn columns[] = {
	[PICKUP_AT] = {"pickup_at", TIMESTAMPTZOID, true, .unless = "requested_at"},
	[DROPOFF_AT] = {"dropoff_at", TIMESTAMPTZOID},
	[REQUESTED_AT] = {"requested_at", TIMESTAMPTZOID},
	[PICKUP_AFTER] = {"pickup_after", TIMESTAMPTZOID},
	[RIDE_TIME] = {"ride_time", INTERVALOID},
	[TAXI_ID] = {"taxi_id", TEXTOID},
	[ORIGIN] = {"origin", INT8OID, true, .unless = "origin_lon"},
	[ORIGIN_LON] = {"origin_lon", FLOAT8OID},
	[ORIGIN_LAT] = {"origin_lat", FLOAT8OID},
	[DESTINATION] = {"destination", INT8OID, true, .unless = "destination_lon"},
	[DESTINATION_LON] = {"destination_lon", FLOAT8OID},
	[DESTINATION_LAT] = {"destination_lat", FLOAT8OID},
};

typedef struct Reader
{
	const TdEnv *env;
	const TdZones *zones;
	int start_column;
	TdTrips trips;
} Reader;

/* Returns false if the row does not say where this end is. A receiver without a fix writes 0, 0. */
static bool
read_place(Reader *reader, const Datum *values, const bool *nulls, TdPlace *place)
{
	double lon = nulls[1] ? NAN : DatumGetFloat8(values[1]);
	double lat = nulls[2] ? NAN : DatumGetFloat8(values[2]);
	bool has_point = td_is_on_earth(lon, lat) && (lon != 0 || lat != 0);

	if (nulls[0])
	{
		if (has_point)
			*place = td_locate(reader->zones, lon, lat);
		return has_point;
	}

	int64 id = DatumGetInt64(values[0]);
	int zone = td_zone_number(reader->zones, id);

	if (zone == TD_NO_ZONE &&
		(reader->trips.unknown_zones++ == 0 || id < reader->trips.least_unknown_zone))
		reader->trips.least_unknown_zone = id;
	*place = has_point ? td_place_at(zone, lon, lat) : td_place_in(zone);
	return true;
}

static bool
is_instant(TdTime at)
{
	return at >= TD_FIRST_INSTANT && at <= TD_LAST_INSTANT;
}

/* Returns false if the ride has no start, or a time that cannot be. */
static bool
read_times(const Reader *reader, const Datum *values, const bool *nulls, TdPastRide *ride)
{
	ride->pickup_at = DatumGetTimestampTz(values[reader->start_column]);
	if (reader->start_column == REQUESTED_AT && !nulls[PICKUP_AFTER])
		ride->pickup_at = Max(ride->pickup_at, DatumGetTimestampTz(values[PICKUP_AFTER]));
	if (nulls[reader->start_column] || !is_instant(ride->pickup_at))
		return false;
	ride->dropoff_at = TD_NEVER;
	if (nulls[DROPOFF_AT] && nulls[RIDE_TIME])
		return true;
	ride->dropoff_at = nulls[DROPOFF_AT] ? ride->pickup_at + td_duration(values[RIDE_TIME])
										 : DatumGetTimestampTz(values[DROPOFF_AT]);
	return is_instant(ride->dropoff_at) && ride->dropoff_at >= ride->pickup_at;
}

/* A hash, which unlike PostgreSQL's is the same on every CPU. */
static uint64
taxi_key(const text *id)
{
	uint64 key = 1;

	for (size_t i = 0; i < VARSIZE_ANY_EXHDR(id); i++)
		key = td_mix(key + (unsigned char) VARDATA_ANY(id)[i]);
	return key;
}

static void
read_trip(void *state, const Datum *values, const bool *nulls)
{
	Reader *reader = state;
	TdPastRide ride = {.taxi = nulls[TAXI_ID] ? TD_UNKNOWN_TAXI
											  : taxi_key(DatumGetTextPP(values[TAXI_ID]))};

	if (read_times(reader, values, nulls, &ride) &&
		read_place(reader, &values[ORIGIN], &nulls[ORIGIN], &ride.origin) &&
		read_place(reader, &values[DESTINATION], &nulls[DESTINATION], &ride.destination))
		td_add_past_ride(reader->env, &reader->trips.rides, ride);
	else
		reader->trips.unusable++;
}

static bool
has(TdColumnSet present, int column)
{
	return (present >> column & 1) != 0;
}

static void
require_places(const TdScenario *scenario, TdColumnSet present, int zone_column)
{
	const TdZones *zones = &scenario->model.zones;

	if (has(present, zone_column))
		return;
	if (!has(present, zone_column + 2))
		ereport(ERROR, errcode(ERRCODE_UNDEFINED_COLUMN),
				errmsg("the trips query has no column \"%s\"", columns[zone_column + 2].name),
				errhint("Give each end a zone, or both a longitude and a latitude."));
	if (zones->landmarks.count == 0 && zones->shapes.of_zone == NULL)
		ereport(
			ERROR, errcode(ERRCODE_UNDEFINED_COLUMN),
			errmsg("the trips query has points but no zones, and scenario \"%s\" has no zone "
				   "centres",
				   scenario->name),
			errhint("Give the columns origin and destination, or td_zone rows with lon and lat."));
}

/* As for td_fit, calls without dropoff_at start at requested_at if they have it. */
TdTrips
td_read_trips(const TdEnv *env, const TdScenario *scenario, const char *sql)
{
	TdColumnSet present;
	char *wrapped = td_user_sql(&(TdUserQuery){"trips", columns, lengthof(columns)}, sql,
								scenario->time_zone, &present);
	bool are_calls =
		has(present, REQUESTED_AT) && !(has(present, PICKUP_AT) && has(present, DROPOFF_AT));
	Reader reader = {env, &scenario->model.zones, are_calls ? REQUESTED_AT : PICKUP_AT,
					 .trips.has_ends = has(present, DROPOFF_AT) || has(present, RIDE_TIME)};

	require_places(scenario, present, ORIGIN);
	require_places(scenario, present, DESTINATION);
	td_read_sql(wrapped, read_trip, &reader);
	td_sort_past_rides(env, &reader.trips.rides);
	return reader.trips;
}
