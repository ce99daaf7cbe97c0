#include "engine/city/point.h"

#include <float.h>
#include <math.h>

#include "engine/base/maths.h"

#define EARTH_RADIUS_KM 6371.0088

/* A point this close to a centre is in the city, however small the zones. */
#define LEAST_REACH_KM 5.0

TdPoint
td_point(double lon, double lat)
{
	double across = EARTH_RADIUS_KM * td_sin_degrees(lat + 90);

	return (TdPoint){across * td_sin_degrees(lon + 90), across * td_sin_degrees(lon),
					 EARTH_RADIUS_KM * td_sin_degrees(lat)};
}

/* The chord, which within a city is the arc. NaN if either point is missing. */
double
td_km_between(TdPoint a, TdPoint b)
{
	return sqrt((a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y) + (a.z - b.z) * (a.z - b.z));
}

/* The first landmark that is at least this far along. */
static int
landmark_from(const TdZones *zones, double along)
{
	int low = 0;

	for (int high = zones->landmarks.count; low < high;)
	{
		int middle = (low + high) / 2;

		if (zones->landmarks.items[middle].along < along)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

/*
 * The nearest centre that is further than `beyond_km`, and of equals the lowest zone. It walks out
 * both ways along the axis, until that distance alone is too great.
 */
static int
nearest_centre(const TdZones *zones, TdPoint point, double beyond_km, double *km)
{
	double along = td_along(point, zones->axis);
	int above = landmark_from(zones, along);
	int below = above - 1;
	int nearest = TD_NO_ZONE;
	double least = INFINITY;

	while (below >= 0 || above < zones->landmarks.count)
	{
		const TdLandmark *marks = zones->landmarks.items;
		bool goes_up = below < 0 || (above < zones->landmarks.count &&
									 marks[above].along - along < along - marks[below].along);
		const TdLandmark *mark = &marks[goes_up ? above++ : below--];

		if (fabs(mark->along - along) > least)
			break;

		double distance = td_km_between(mark->centre, point);

		if (distance > beyond_km &&
			(distance < least || (distance == least && mark->zone < nearest)))
		{
			nearest = mark->zone;
			*km = least = distance;
		}
	}
	return nearest;
}

/* The zone with the nearest centre. It reaches as far as that centre's own nearest neighbour. */
static int
zone_by_centre(const TdZones *zones, TdPoint point)
{
	double km = 0;
	double spacing = 0;
	int zone = nearest_centre(zones, point, -1, &km);

	if (km <= LEAST_REACH_KM)
		return zone;
	(void) nearest_centre(zones, zones->items[zone].centre, 0, &spacing);
	return km <= spacing ? zone : TD_NO_ZONE;
}

/* The zone whose shape has the point, or else by the centres. TD_NO_ZONE outside the city. */
int
td_zone_near(const TdZones *zones, double lon, double lat)
{
	int zone = zones->shapes.of_zone != NULL
				   ? td_shapes_zone_at(&zones->shapes, (TdVertex){lon, lat})
				   : TD_NO_ZONE;

	return zone != TD_NO_ZONE ? zone : zone_by_centre(zones, td_point(lon, lat));
}

TdZone
td_zone_around(int64_t id, double lon, double lat)
{
	return (TdZone){id, td_point(lon, lat), td_place_at(TD_NO_ZONE, lon, lat)};
}

/* Outside the city its zone is TD_NO_ZONE. */
TdPlace
td_locate(const TdZones *zones, double lon, double lat)
{
	return td_place_at(td_zone_near(zones, lon, lat), lon, lat);
}

/*
 * The degrees east and north to a share of the way, on a flat map with the pole in the middle.
 * Halving finds the angle, because libm's atan2 differs between CPUs.
 */
static TdVertex
step_by_pole(const TdPlace *from, const TdPlace *to, double share)
{
	double east = td_degrees_east(from, to);
	double start = 90 - fabs(from->lat);
	double end = 90 - fabs(to->lat);
	double x = (1 - share) * start + share * end * td_sin_degrees(fabs(east) + 90);
	double y = share * end * td_sin_degrees(fabs(east));
	double turn = 0;
	double more = fabs(east);

	for (int halving = 0; halving < DBL_MANT_DIG; halving++)
	{
		more /= 2;
		if (x * td_sin_degrees(turn + more) <= y * td_sin_degrees(turn + more + 90))
			turn += more;
	}
	return (TdVertex){copysign(turn, east),
					  copysign(90 - sqrt(x * x + y * y), from->lat) - from->lat};
}

/* The place at a share of the straight line between two points. Over a bay it has an end's zone. */
TdPlace
td_place_between(const TdZones *zones, const TdPlace *from, const TdPlace *to, double share)
{
	if (share <= 0 || share >= 1)
		return share <= 0 ? *from : *to;

	TdVertex step = {share * td_degrees_east(from, to), share * (to->lat - from->lat)};

	if (td_is_polar((from->km_a_degree_east + to->km_a_degree_east) / 2) && from->lat * to->lat > 0)
		step = step_by_pole(from, to, share);

	double lon = from->lon + step.lon;
	TdPlace place =
		td_locate(zones, fabs(lon) > 180 ? lon - copysign(360, lon) : lon, from->lat + step.lat);

	if (place.zone == TD_NO_ZONE)
		place.zone = share < 0.5 ? from->zone : to->zone;
	return place;
}
