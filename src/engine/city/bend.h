/*
 * For departures within a slot, how far an arrival can lie from the straight line between the
 * arrivals of the slot's two ends.
 */
#ifndef TD_BEND_H
#define TD_BEND_H

#include "engine/city/travel.h"

#define TD_BEND_SLOTS 16

typedef struct TdBends
{
	TdTime from;

	/* At any profile, for a drive that ends by the end of this slot, of the next, and so on. */
	double most[TD_BEND_SLOTS];
} TdBends;

extern TdBends td_bends_from(const TdTravel *travel, TdTime from);
extern double td_bend_at_profiles(const TdBends *bends, TdTime last_arrival);
extern double td_bend(const TdTravel *travel, const TdBends *bends, int origin, int destination,
					  TdTime last_arrival);

#endif
