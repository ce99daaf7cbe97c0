/* Within a zone, tells the empty drive to a caller from the paid ride, which may be a round trip.
 */
#ifndef TD_OWN_ZONE_H
#define TD_OWN_ZONE_H

#include "engine/fit/travel_fit.h"

/* At the speeds of the zone's own pair. */
typedef struct TdApproach
{
	int metres;		/* 0: as the paid ride */
	double line_km; /* that it stands for; 0: unknown */
} TdApproach;

/* Returns one for each zone, and leaves the zones' own pairs as paid rides. */
extern TdApproach *td_split_own_zones(const TdEnv *env, const TdSample *sample,
									  TdFittedTravel *fitted);

#endif
