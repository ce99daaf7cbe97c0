#include "engine/base/maths.h"
#include "engine/city/place.h"

TdPlace
td_place_at(int zone, double lon, double lat)
{
	/* Even a pole is a point. */
	double east = TD_MAX(TD_KM_A_DEGREE * td_sin_degrees(lat + 90), 1e-6);

	return (TdPlace){zone, (float) east, lon, lat};
}

/* The law of cosines, with the pole as the third corner. */
double
td_polar_square_km(const TdPlace *a, const TdPlace *b)
{
	double chord = 2 * td_sin_degrees(fabs(td_degrees_east(a, b)) / 2) * 180 / M_PI;
	double north = (b->lat - a->lat) * TD_KM_A_DEGREE;

	return chord * chord * ((double) a->km_a_degree_east * b->km_a_degree_east) + north * north;
}
