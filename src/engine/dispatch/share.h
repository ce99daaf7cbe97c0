/* Giving a taxi to a job that may share it. The tick must hold all the open jobs. */
#ifndef TD_SHARE_H
#define TD_SHARE_H

#include "engine/dispatch/tick_state.h"

extern void td_check_pooling(const TdEnv *env, const TdPolicy *policy);
extern void td_serve_shared(TdTick *tick, TdJob *job);
extern void td_join_if_on_the_way(TdTick *tick, TdJob *job);

#endif
