/* How many taxis each zone can count on. */
#ifndef TD_CENSUS_H
#define TD_CENSUS_H

#include "engine/fleet/fleet.h"

extern TdStock td_take_census(TdFleet *fleet, TdTime now, double horizon, float *stocks);

#endif
