#include "engine/city/zones.h"

void
td_zones_add(const TdEnv *env, TdZones *zones, TdZone zone)
{
	if (zones->count == TD_MAX_ZONES)
		td_fail(env, TD_FAULT_LIMIT, "Use coarser zones, or a scenario for each part of the city.",
				"a scenario cannot have more than %d zones", TD_MAX_ZONES);
	*TD_APPEND(env, *zones) = zone;
}

static int
compare_zones(const void *left, const void *right)
{
	return TD_COMPARE(((const TdZone *) left)->id, ((const TdZone *) right)->id);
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
}
