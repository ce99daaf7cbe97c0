/* What is known of the length of the road between pairs of zones. */
#ifndef TD_ROAD_PAIRS_H
#define TD_ROAD_PAIRS_H

#include "engine/base/env.h"

typedef struct TdRoadPair
{
	int origin;
	int destination;
	double road_km;		/* the mean of the rides; NaN if unknown */
	double straight_km; /* the mean between their points; NaN if unknown */
} TdRoadPair;

typedef TD_LIST(TdRoadPair) TdRoadPairs;

typedef struct TdRoadLengths
{
	TdRoadPairs recorded; /* if there are any, the ways' distances are only times in disguise */
	TdRoadPairs replaced; /* the distances of ways whose place a timetable has taken */

	/* For the pairs that are not recorded; NaN if unknown. */
	double over_way;
	double over_line;
} TdRoadLengths;

#endif
