/* A place's point as two SQL values: the longitude, and then the latitude. */
#ifndef TD_PG_POINTS_H
#define TD_PG_POINTS_H

#include "engine/city/place.h"

extern TdPlace td_place_from(int zone, const Datum *values, const bool *nulls, const char *owner);

static inline void
td_put_point(const TdPlace *place, Datum *values, bool *nulls)
{
	values[0] = Float8GetDatum(place->lon);
	values[1] = Float8GetDatum(place->lat);
	nulls[0] = nulls[1] = !td_has_point(place);
}

#endif
