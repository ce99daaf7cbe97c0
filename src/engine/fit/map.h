/* Where the zones lie. Those without a centre are placed by the trips to and from them. */
#ifndef TD_MAP_H
#define TD_MAP_H

#include "engine/fit/sample.h"

typedef struct TdMap
{
	int zone_count;
	TdPoint *centres;
	double *radii; /* km */
	int *islands;  /* zones are connected if they share this; TD_NO_ZONE for one that is nowhere */
} TdMap;

extern TdMap td_draw_map(const TdEnv *env, const TdZones *zones, const TdSample *sample);
extern double td_map_km(const TdMap *map, int origin, int destination);
extern int *td_map_areas(const TdEnv *env, const TdMap *map, int area_count);

static inline bool
td_are_connected(const TdMap *map, int origin, int destination)
{
	return map->islands[origin] != TD_NO_ZONE && map->islands[origin] == map->islands[destination];
}

#endif
