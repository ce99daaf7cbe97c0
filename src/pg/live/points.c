#include "postgres.h"

#include "pg/live/points.h"
#include "pg/support/values.h"

/* Two nulls give the zone alone. `owner` says whose point it is, for an error. */
TdPlace
td_place_from(int zone, const Datum *values, const bool *nulls, const char *owner)
{
	if (nulls[0] && nulls[1])
		return td_place_in(zone);
	if (nulls[0] || nulls[1])
		ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
				errmsg("%s has a %s but no %s", owner, nulls[0] ? "latitude" : "longitude",
					   nulls[0] ? "longitude" : "latitude"),
				errhint("Give both, or neither and a zone."));

	double lon = DatumGetFloat8(values[0]);
	double lat = DatumGetFloat8(values[1]);

	td_require_point(lon, lat);
	return td_place_at(zone, lon, lat);
}

/*
 * For the columns of td_trip, which have no constraints. A point that was spoilt by hand counts as
 * missing, as an error would stop every tick, and the calls that could drop the trip.
 */
TdPlace
td_stored_place(int zone, const Datum *values, const bool *nulls)
{
	return td_is_point((NullableDatum){values[0], nulls[0]}, (NullableDatum){values[1], nulls[1]})
			   ? td_place_at(zone, DatumGetFloat8(values[0]), DatumGetFloat8(values[1]))
			   : td_place_in(zone);
}
