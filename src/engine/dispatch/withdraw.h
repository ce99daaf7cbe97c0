/*
 * Taking a job away from its taxi, which leaves it queued for td_serve_queued. The tick must hold
 * all the open jobs of that taxi, and have claimed it.
 */
#ifndef TD_WITHDRAW_H
#define TD_WITHDRAW_H

#include "engine/dispatch/progress.h"
#include "engine/dispatch/tick_state.h"

extern TdPlan td_plan_of_taxi(const TdTick *tick, int taxi);
extern bool td_has_begun(const TdTick *tick, const TdJob *job);
extern void td_withdraw(TdTick *tick, TdJob *job);
extern void td_decline(TdTick *tick, TdJob *job);
extern void td_withdraw_lapsed(TdTick *tick);

#endif
