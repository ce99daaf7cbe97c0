#include "engine/city/zones.h"

void
td_zones_add(const TdEnv *env, TdZones *zones, TdZone zone)
{
	if (zones->count == TD_MAX_ZONES)
		td_fail(env, TD_FAULT_LIMIT, "Use coarser zones, or a scenario for each part of the city.",
				"a scenario cannot have more than %d zones", TD_MAX_ZONES);
	*TD_APPEND(env, *zones) = zone;
}

/* An outer ring or a hole, as pairs of longitude and latitude. Its zone may come later, or never.
 */
void
td_zones_add_ring(const TdEnv *env, TdZones *zones, int64_t zone_id, const double *lon_lat,
				  int point_count)
{
	td_shapes_add_ring(env, &zones->shapes, zone_id, lon_lat, point_count);
}

static int
compare_zones(const void *left, const void *right)
{
	return TD_COMPARE(((const TdZone *) left)->id, ((const TdZone *) right)->id);
}

static int
widest_axis(const TdZones *zones)
{
	double widest = 0;
	int found = 0;

	for (int axis = 0; axis < 3; axis++)
	{
		double least = INFINITY;
		double most = -INFINITY;

		for (int i = 0; i < zones->landmarks.count; i++)
		{
			least = TD_MIN(least, td_along(zones->landmarks.items[i].centre, axis));
			most = TD_MAX(most, td_along(zones->landmarks.items[i].centre, axis));
		}
		if (most - least > widest)
		{
			widest = most - least;
			found = axis;
		}
	}
	return found;
}

static int
compare_landmarks(const void *left, const void *right)
{
	return TD_COMPARE(((const TdLandmark *) left)->along, ((const TdLandmark *) right)->along);
}

static void
list_landmarks(const TdEnv *env, TdZones *zones)
{
	for (int zone = 0; zone < zones->count; zone++)
	{
		if (!isnan(zones->items[zone].centre.x))
			*TD_APPEND(env, zones->landmarks) = (TdLandmark){0, zones->items[zone].centre, zone};
	}
	zones->axis = widest_axis(zones);
	for (int i = 0; i < zones->landmarks.count; i++)
		zones->landmarks.items[i].along = td_along(zones->landmarks.items[i].centre, zones->axis);
	td_sort(zones->landmarks.items, zones->landmarks.count, sizeof(TdLandmark), compare_landmarks);
}

/* Numbers the zones, once all have been added. */
void
td_zones_finish(const TdEnv *env, TdZones *zones)
{
	unsigned size = 4;

	while (size < 8 * (unsigned) zones->count)
		size *= 2;
	td_sort(zones->items, zones->count, sizeof(TdZone), compare_zones);
	zones->bucket_mask = size - 1;
	zones->buckets = TD_NEW(env, int, size);
	for (unsigned bucket = 0; bucket < size; bucket++)
		zones->buckets[bucket] = TD_NO_ZONE;
	for (int zone = 0; zone < zones->count; zone++)
	{
		unsigned bucket = td_zone_bucket(zones, zones->items[zone].id);

		while (zones->buckets[bucket] != TD_NO_ZONE)
			bucket = (bucket + 1) & zones->bucket_mask;
		zones->buckets[bucket] = zone;
		zones->items[zone].middle.zone = zone;
	}
	list_landmarks(env, zones);
	for (int i = 0; i < zones->shapes.rings.count; i++)
	{
		TdRing *ring = &zones->shapes.rings.items[i];

		ring->zone = td_zone_number(zones, ring->zone_id);
	}
	td_shapes_finish(env, &zones->shapes, zones->count);
}

/* Once finished: a central point inside the zone's shape. False if it has no shape. */
bool
td_shape_centre(const TdEnv *env, const TdZones *zones, int64_t zone_id, double *lon, double *lat)
{
	int zone = td_zone_number(zones, zone_id);

	if (zone == TD_NO_ZONE || zones->shapes.of_zone == NULL ||
		zones->shapes.of_zone[zone].ring_count == 0)
		return false;

	TdVertex centre = td_shapes_centre(env, &zones->shapes, zone);

	*lon = centre.lon;
	*lat = centre.lat;
	return true;
}
