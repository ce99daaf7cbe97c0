/* A ride's time at a quantile, and the pickup time that gets a rider there by a given time. */
#ifndef TD_RIDE_TIME_H
#define TD_RIDE_TIME_H

#include "engine/fleet/plan.h"

extern TdTime td_ride_end_at_quantile(const TdModel *model, const TdRequest *request,
									  TdTime pickup_at, double quantile);
extern TdTime td_planned_arrive_by(const TdModel *model, const TdRequest *request);
extern TdTime td_latest_pickup(const TdModel *model, const TdRequest *request, TdTime arrive_by);

/* From pickup to drop-off, for a shared ride that would take `direct` alone. */
static inline TdTime
td_longest_ride(const TdRules *rules, TdTime direct)
{
	if (direct > TD_LAST_INSTANT - TD_FIRST_INSTANT)
		return direct;
	return direct + (TdTime) (rules->detour_share * (double) direct) + rules->detour_allowance;
}

#endif
