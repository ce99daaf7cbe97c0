/* A place's point as two SQL values: the longitude, and then the latitude. */
#ifndef TD_PG_POINTS_H
#define TD_PG_POINTS_H

#include "engine/city/place.h"

extern TdPlace td_place_from(int zone, const Datum *values, const bool *nulls, const char *owner);
extern TdPlace td_stored_place(int zone, const Datum *values, const bool *nulls);

static inline bool
td_is_point(NullableDatum lon, NullableDatum lat)
{
	return !lon.isnull && !lat.isnull &&
		   td_is_on_earth(DatumGetFloat8(lon.value), DatumGetFloat8(lat.value));
}

static inline void
td_put_point(const TdPlace *place, Datum *values, bool *nulls)
{
	values[0] = Float8GetDatum(place->lon);
	values[1] = Float8GetDatum(place->lat);
	nulls[0] = nulls[1] = !td_has_point(place);
}

#endif
