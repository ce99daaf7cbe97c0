/*
 * What a dispatcher changes by hand. The tick must hold all the open jobs, and have claimed the job
 * and the taxis named. Each call serves the jobs that it displaces. It returns why the change
 * cannot be made, and the tick must then be thrown away.
 */
#ifndef TD_BY_HAND_H
#define TD_BY_HAND_H

#include "engine/dispatch/tick_state.h"

extern TdReason td_pin_job(TdTick *tick, TdJob *job, int taxi);
extern TdReason td_replan_job(TdTick *tick, TdJob *job, const TdRequest *before);

#endif
