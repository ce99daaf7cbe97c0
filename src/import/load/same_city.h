/*
 * Zones made from names or cells have ids that no file of ids uses, so trips of two such kinds
 * would be two cities with no road between them. A sample of each side is enough to tell.
 */
#ifndef TD_IMPORT_SAME_CITY_H
#define TD_IMPORT_SAME_CITY_H

#include "import/load/db.h"

typedef struct CitySample
{
	const char *zone_table; /* NULL if there is nothing to compare with */
	const char *old_zones;
	TextArray new_zones;
	int new_rides;
} CitySample;

extern CitySample sample_old_rides(void);
extern void sample_new_ride(CitySample *sample, const int64_t zones[2]);
extern void check_same_city(CitySample *sample);

#endif
