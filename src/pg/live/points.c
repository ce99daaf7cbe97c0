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
