/* A place: a zone and, where it is known, a point. */
#ifndef TD_PLACE_H
#define TD_PLACE_H

#include <math.h>

#include "engine/base/env.h"

#define TD_NO_ZONE (-1)
#define TD_KM_A_DEGREE 111.195

/* Roads are about this much longer than straight lines. */
#define TD_DETOUR 1.3

/* With nothing but `zone` set, it has no point. */
typedef struct TdPlace
{
	int zone;
	float km_a_degree_east; /* above zero if there is a point */
	double lon;
	double lat;
} TdPlace;

extern TdPlace td_place_at(int zone, double lon, double lat);

/* False for NaN. */
static inline bool
td_is_on_earth(double lon, double lat)
{
	return fabs(lon) <= 180 && fabs(lat) <= 90;
}

static inline TdPlace
td_place_in(int zone)
{
	return (TdPlace){.zone = zone};
}

static inline bool
td_has_point(const TdPlace *place)
{
	return place->km_a_degree_east > 0;
}

static inline bool
td_is_same_place(const TdPlace *a, const TdPlace *b)
{
	return a->zone == b->zone && td_has_point(a) == td_has_point(b) && a->lon == b->lon &&
		   a->lat == b->lat;
}

/* The short way round, which may cross the antimeridian. */
static inline double
td_degrees_east(const TdPlace *from, const TdPlace *to)
{
	double east = to->lon - from->lon;

	return east > 180 ? east - 360 : east < -180 ? east + 360 : east;
}

/* Within about a degree of a pole, where the way along a parallel is far from the shortest. */
static inline bool
td_is_polar(double km_a_degree_east)
{
	return km_a_degree_east < 2;
}

extern double td_polar_square_km(const TdPlace *a, const TdPlace *b) __attribute__((cold, pure));

/* Between two points. Over a city the earth is flat to a thousandth. */
static inline double
td_square_km(const TdPlace *a, const TdPlace *b)
{
	double km_a_degree_east = (double) (a->km_a_degree_east + b->km_a_degree_east) / 2;

	if (td_is_polar(km_a_degree_east))
		return td_polar_square_km(a, b);

	double east = td_degrees_east(a, b) * km_a_degree_east;
	double north = (b->lat - a->lat) * TD_KM_A_DEGREE;

	return east * east + north * north;
}

static inline double
td_straight_km(const TdPlace *a, const TdPlace *b)
{
	return sqrt(td_square_km(a, b));
}

#endif
