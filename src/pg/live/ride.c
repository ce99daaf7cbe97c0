#include "postgres.h"

#include "utils/jsonb.h"

#include "engine/city/point.h"
#include "engine/fleet/ride_time.h"
#include "pg/live/points.h"
#include "pg/live/ride.h"
#include "pg/live/via.h"

/* The first arguments of each function that takes a ride. */
typedef enum RideField
{
	ORIGIN_LON,
	ORIGIN_LAT,
	DESTINATION_LON,
	DESTINATION_LAT,
	REQUESTED_AT,
	REQUEST_ID,
	ORIGIN,
	DESTINATION,
	PICKUP_AFTER,
	ARRIVE_BY,
	VIA,
	SEATS,
	NEEDS,
	PRIORITY,
	SHARED,
	TAXI_ID,
	FIELD_COUNT
} RideField;

static void
require_end(bool lacks_zone, const TdPlace *point, const char *end)
{
	if (lacks_zone && !td_has_point(point))
		ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED), errmsg("the ride has no %s", end),
				errhint("Give %s_lon and %s_lat, or a zone as %s.", end, end, end));
}

TdRide
td_ride_arguments(FunctionCallInfo fcinfo)
{
	static const RideField sources[TD_REQUEST_FIELD_COUNT] = {
		ORIGIN, DESTINATION, REQUESTED_AT, REQUEST_ID, PICKUP_AFTER, SEATS, NEEDS};
	Datum values[FIELD_COUNT];
	bool nulls[FIELD_COUNT];
	TdRide ride = {0};

	for (int field = 0; field < FIELD_COUNT; field++)
	{
		values[field] = PG_GETARG_DATUM(field);
		nulls[field] = PG_ARGISNULL(field);
	}
	for (int field = 0; field < TD_REQUEST_FIELD_COUNT; field++)
	{
		ride.row.values[field] = values[sources[field]];
		ride.row.nulls[field] = nulls[sources[field]];
	}
	ride.origin = td_place_from(TD_NO_ZONE, &values[ORIGIN_LON], &nulls[ORIGIN_LON], "the origin");
	ride.destination = td_place_from(TD_NO_ZONE, &values[DESTINATION_LON], &nulls[DESTINATION_LON],
									 "the destination");
	require_end(nulls[ORIGIN], &ride.origin, "origin");
	require_end(nulls[DESTINATION], &ride.destination, "destination");
	ride.is_shared = !nulls[SHARED] && DatumGetBool(values[SHARED]);
	ride.has_arrive_by = !nulls[ARRIVE_BY];
	ride.arrive_by = DatumGetTimestampTz(values[ARRIVE_BY]);
	ride.via = nulls[VIA] ? 0 : PointerGetDatum(PG_GETARG_JSONB_P(VIA));
	ride.priority = nulls[PRIORITY] ? 0 : DatumGetInt32(values[PRIORITY]);
	ride.taxi_id = nulls[TAXI_ID] ? NULL : PG_GETARG_TEXT_PP(TAXI_ID);
	return ride;
}

/* A zone that is given stands, unless it has a centre and the point is outside the city. */
static TdPlace
place_of_end(const TdScenario *scenario, const TdRide *ride, TdRequestField field, TdPlace point,
			 const char *end)
{
	const TdZones *zones = &scenario->model.zones;

	if (ride->row.nulls[field] && td_has_point(&point))
		return td_locate(zones, point.lon, point.lat);
	td_require(ride->row.nulls[field], end);

	int zone = td_zone_argument(scenario, ride->row.values[field], end);
	bool is_outside = !ride->is_recorded && td_has_point(&point) &&
					  td_has_point(&zones->items[zone].middle) &&
					  td_locate(zones, point.lon, point.lat).zone == TD_NO_ZONE;

	point.zone = is_outside ? TD_NO_ZONE : zone;
	return point;
}

TdRequest
td_request_of_ride(const TdEnv *env, const TdScenario *scenario, const TdRide *ride)
{
	const TdRequestRow *row = &ride->row;
	TdRequest request = td_request_terms(env, row->values, row->nulls);

	request.origin = place_of_end(scenario, ride, TD_REQUEST_ORIGIN, ride->origin, "origin");
	request.destination =
		place_of_end(scenario, ride, TD_REQUEST_DESTINATION, ride->destination, "destination");
	if (ride->via != 0)
		td_read_new_via(env, scenario, ride->via, &request);
	request.is_shared = ride->is_shared;
	request.priority = ride->priority;
	if (request.priority < 0)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("priority must be 0 or more, not %d", request.priority),
				errhint("Give 0 for an ordinary ride, and more for one that is more urgent."));
	if (ride->has_arrive_by)
	{
		TdTime arrive_by = td_checked_instant(TimestampTzGetDatum(ride->arrive_by), "arrive_by");

		request.has_arrive_by = true;
		request.arrive_by = arrive_by;
		if (row->nulls[TD_REQUEST_PICKUP_AFTER])
			request.pickup_after = td_latest_pickup(&scenario->model, &request, arrive_by);
	}
	return request;
}

/* What td_trip keeps of the stops: NULL if there are none. */
NullableDatum
td_via_of_ride(const TdRide *ride)
{
	return (NullableDatum){ride->via,
						   ride->via == 0 || JB_ROOT_COUNT(DatumGetJsonbP(ride->via)) == 0};
}
