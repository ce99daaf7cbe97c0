/* A ride's time at a quantile, and the pickup time that gets a rider there by a given time. */
#ifndef TD_RIDE_TIME_H
#define TD_RIDE_TIME_H

#include "engine/fleet/plan.h"

extern TdTime td_ride_end_at_quantile(const TdModel *model, const TdRequest *request,
									  TdTime pickup_at, double quantile);
extern TdTime td_latest_pickup(const TdModel *model, const TdRequest *request, TdTime arrive_by);

#endif
