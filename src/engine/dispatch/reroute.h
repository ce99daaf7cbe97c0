/* Fitting a shared job's stops into its own taxi's tour again, when they have changed. */
#ifndef TD_REROUTE_H
#define TD_REROUTE_H

#include "engine/dispatch/tick_state.h"
#include "engine/dispatch/tour_repair.h"

extern bool td_reroute(TdTick *tick, TdJob *job, const TdRequest *before, TdTime deadline);
extern TdTaxi td_put_back_in_tour(TdPlan *plan, TdJob *job, const TdLastStop *last);

#endif
