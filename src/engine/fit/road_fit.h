/* The length of the road between zones, from the records' distances. */
#ifndef TD_ROAD_FIT_H
#define TD_ROAD_FIT_H

#include "engine/city/road_pairs.h"
#include "engine/fit/sample.h"

extern TdRoadPair td_fit_road(const TdSample *sample, const TdSeenPair *pair);

#endif
