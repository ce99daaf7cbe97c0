/* Where within their zones rides start and end: a weighted list of rides to draw from. */
#ifndef TD_DEMAND_POINTS_H
#define TD_DEMAND_POINTS_H

#include "engine/base/random.h"
#include "engine/city/spots.h"
#include "engine/city/zones.h"

#define TD_MAX_DEMAND_POINTS 1000000

typedef struct TdPointRide
{
	TdVertex ends[TD_END_COUNT];
	double weight;
} TdPointRide;

typedef TD_LIST(TdPointRide) TdPointRides;

/* All zeroes is a city without a pattern. */
typedef struct TdDemandPoints
{
	TdPointRides rides;
	struct TdPointIndex *index; /* made on first use, as live dispatch never needs it */
} TdDemandPoints;

extern int td_compare_point_rides(const void *left, const void *right);
extern const struct TdPointIndex *td_index_points(const TdEnv *env, TdDemandPoints *points,
												  const TdZones *zones);
extern TdPlace td_draw_point(const struct TdPointIndex *index, int zone, TdEnd end,
							 TdRandom *random);
extern void td_draw_ride_points(const struct TdPointIndex *index, TdPlace *origin,
								TdPlace *destination, TdRandom *random);

#endif
