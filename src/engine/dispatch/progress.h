/*
 * What a report, or a change in the traffic, does to a taxi's plan. The steps use up the plan, and
 * return the taxi as it will be after its last stop.
 */
#ifndef TD_PROGRESS_H
#define TD_PROGRESS_H

#include "engine/fleet/plan.h"

extern TdTaxi td_pick_up(TdPlan *plan, TdJob *job, TdTime at);
extern TdTaxi td_drop_off(TdPlan *plan, TdJob *job, TdTime at, int zone);
extern TdTaxi td_call_off(TdPlan *plan, TdJob *job, TdTime at);
extern TdJob td_retimed(const TdModel *model, const TdJob *job, TdTime now);

#endif
