#include "postgres.h"

#include "engine/city/point.h"
#include "pg/model/shape_table.h"
#include "pg/study/fit_read.h"
#include "pg/support/row_security.h"
#include "pg/support/user_query.h"
#include "pg/support/values.h"

/* What a fit replaces. */
#define DEMAND_TABLES (TD_TABLE(TD_REL_DEMAND_RATE) | TD_TABLE(TD_REL_DEMAND))
#define TRAVEL_TABLES (TD_TABLE(TD_REL_SPEED) | TD_TABLE(TD_REL_OD) | TD_TABLE(TD_REL_OD_TIME))

/* Each latitude follows its longitude. */
enum
{
	PICKUP_AT,
	DROPOFF_AT,
	ORIGIN,
	DESTINATION,
	DISTANCE_KM,
	ORIGIN_LON,
	ORIGIN_LAT,
	DESTINATION_LON,
	DESTINATION_LAT,
	COLUMN_COUNT
};

typedef struct Reader
{
	TdRecords *records;
	TdZones zones; /* the scenario's */
	const char *start_column;
	TdColumnSet present;
} Reader;

static bool
has_columns(const Reader *reader, int first, int second)
{
	return (reader->present >> first & reader->present >> second & 1) != 0;
}

static bool
can_place_points(const Reader *reader)
{
	return reader->zones.landmarks.count > 0 || reader->zones.shapes.of_zone != NULL;
}

static void
read_zone(void *state, const Datum *values, const bool *nulls)
{
	Reader *reader = state;
	TdZone zone = {DatumGetInt64(values[0]), {NAN, NAN, NAN}};

	if (!nulls[1] && !nulls[2])
	{
		zone.centre = td_point(DatumGetFloat8(values[1]), DatumGetFloat8(values[2]));
		if (!reader->records->are_calls)
			td_records_add_zone(reader->records, zone);
	}
	td_zones_add(reader->records->env, &reader->zones, zone);
}

/* A receiver without a fix writes 0, 0. */
static TdPlace
given_point(const Reader *reader, const Datum *values, const bool *nulls, int lon_column)
{
	if (!has_columns(reader, lon_column, lon_column + 1))
		return td_place_in(TD_NO_ZONE);

	double lon = nulls[lon_column] ? NAN : DatumGetFloat8(values[lon_column]);
	double lat = nulls[lon_column + 1] ? NAN : DatumGetFloat8(values[lon_column + 1]);

	return td_is_on_earth(lon, lat) && (lon != 0 || lat != 0) ? td_place_at(TD_NO_ZONE, lon, lat)
															  : td_place_in(TD_NO_ZONE);
}

/* Returns the flaw that leaves this end without a zone, or TD_FLAW_COUNT. */
static TdFlaw
find_zone(const Reader *reader, const Datum *value, const TdPlace *point, int64_t *id)
{
	if (value != NULL)
	{
		*id = DatumGetInt64(*value);
		return TD_FLAW_COUNT;
	}
	if (!td_has_point(point) || !can_place_points(reader))
		return TD_FLAW_MISSING_VALUE;

	int zone = td_zone_near(&reader->zones, point->lon, point->lat);

	if (zone == TD_NO_ZONE)
		return TD_FLAW_OUTSIDE_CITY;
	*id = reader->zones.items[zone].id;
	return TD_FLAW_COUNT;
}

static void
read_trip(void *state, const Datum *values, const bool *nulls)
{
	Reader *reader = state;
	TdPlace from = given_point(reader, values, nulls, ORIGIN_LON);
	TdPlace to = given_point(reader, values, nulls, DESTINATION_LON);
	TdRecordedTrip trip = {.pickup_at = DatumGetTimestampTz(values[PICKUP_AT]),
						   .dropoff_at = DatumGetTimestampTz(values[DROPOFF_AT]),
						   .distance_km =
							   nulls[DISTANCE_KM] ? NAN : DatumGetFloat8(values[DISTANCE_KM]),
						   .from = from,
						   .to = to};
	TdFlaw flaw =
		nulls[PICKUP_AT] || (nulls[DROPOFF_AT] && !reader->records->are_calls)
			? TD_FLAW_MISSING_VALUE
			: find_zone(reader, nulls[ORIGIN] ? NULL : &values[ORIGIN], &from, &trip.origin);

	if (flaw == TD_FLAW_COUNT)
		flaw = find_zone(reader, nulls[DESTINATION] ? NULL : &values[DESTINATION], &to,
						 &trip.destination);
	if (flaw != TD_FLAW_COUNT)
		reader->records->set_aside[flaw]++;
	else if (reader->records->are_calls)
		td_records_add_call(reader->records, &trip);
	else
		td_records_add(reader->records, &trip);
}

/* Under 0.1.0's definitions there is nowhere to keep what points would teach, so they are not read.
 */
static char *
trips_sql(Reader *reader, const char *sql, const char *time_zone, bool needs_zones)
{
	TdColumn columns[] = {
		[PICKUP_AT] = {reader->start_column, TIMESTAMPTZOID, true},
		[DROPOFF_AT] = {"dropoff_at", TIMESTAMPTZOID, !reader->records->are_calls},
		[ORIGIN] = {"origin", INT8OID, needs_zones},
		[DESTINATION] = {"destination", INT8OID, needs_zones},
		[DISTANCE_KM] = {"distance_km", FLOAT8OID},
		[ORIGIN_LON] = {"origin_lon", FLOAT8OID},
		[ORIGIN_LAT] = {"origin_lat", FLOAT8OID},
		[DESTINATION_LON] = {"destination_lon", FLOAT8OID},
		[DESTINATION_LAT] = {"destination_lat", FLOAT8OID},
	};
	TdUserQuery query = {"trips", columns,
						 td_catalog.release == TD_RELEASE_0_1 ? ORIGIN_LON : COLUMN_COUNT};

	return td_user_sql(&query, sql, time_zone, &reader->present);
}

/* Tells calls from trips, and gives the name of the column that has their start. */
static const char *
find_start_column(const char *sql, bool *are_calls)
{
	static const TdColumn columns[] = {
		{"pickup_at", .required = true},
		{"dropoff_at", .required = true},
		{"origin", .required = true},
		{"destination", .required = true},
		{"requested_at"},
	};
	TdColumnSet found = td_user_columns(&(TdUserQuery){"trips", columns, lengthof(columns)}, sql);
	bool has_pickup = (found >> PICKUP_AT & 1) != 0;
	bool has_request = (found >> (lengthof(columns) - 1) & 1) != 0;

	*are_calls = (found >> DROPOFF_AT & 1) == 0 && (has_pickup || has_request);
	if (*are_calls && has_pickup)
		ereport(
			WARNING, errcode(ERRCODE_UNDEFINED_COLUMN),
			errmsg(
				"the trips query has \"pickup_at\" but no \"dropoff_at\", so only demand is learnt"),
			errhint(
				"To learn travel times, name the end of each trip dropoff_at. If these are requests, give their time as requested_at alone, the name that td_simulate reads."));
	return *are_calls && has_request ? "requested_at" : "pickup_at";
}

/* First fails if row security hides rows that a fit of such records would replace. */
void
td_read_records(TdRecords *records, Datum scenario, const char *sql, const char *time_zone)
{
	static TdQuery zones = {"SELECT zone_id, lon, lat FROM @.td_zone WHERE scenario" EQ "$1",
							{TEXTOID}};
	Reader reader = {records, .start_column = find_start_column(sql, &records->are_calls)};
	char *trips = trips_sql(&reader, sql, time_zone, false);

	td_require_whole(scenario, records->are_calls ? DEMAND_TABLES : DEMAND_TABLES | TRAVEL_TABLES,
					 ACL_DELETE);
	td_query(&zones, &scenario, NULL, read_zone, &reader);
	td_load_shapes(records->env, &reader.zones, scenario);
	td_zones_finish(records->env, &reader.zones);
	if (!has_columns(&reader, ORIGIN, DESTINATION))
	{
		if (!has_columns(&reader, ORIGIN_LON, ORIGIN_LAT) ||
			!has_columns(&reader, DESTINATION_LON, DESTINATION_LAT))
			trips = trips_sql(&reader, sql, time_zone, true);
		else if (!can_place_points(&reader))
			ereport(
				ERROR, errcode(ERRCODE_UNDEFINED_COLUMN),
				errmsg(
					"the trips query has points but no zones, and scenario \"%s\" has no zone centres",
					TextDatumGetCString(scenario)),
				errhint(
					"Give td_zone rows with lon and lat, or load the trips with td-import, which makes a grid."));
	}
	td_read_sql(trips, read_trip, &reader);
}
