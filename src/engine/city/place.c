#include "engine/base/maths.h"
#include "engine/city/place.h"

TdPlace
td_place_at(int zone, double lon, double lat)
{
	/* Even a pole is a point. */
	double east = TD_MAX(TD_KM_A_DEGREE * td_sin_degrees(lat + 90), 1e-6);

	return (TdPlace){zone, (float) east, lon, lat};
}
