/* Serving a job ahead of others: one that is pinned to a taxi, or that has priority. */
#ifndef TD_DISPLACE_H
#define TD_DISPLACE_H

#include "engine/dispatch/tick_state.h"

extern bool td_clear_for_pinned(TdTick *tick, const TdJob *job);
extern bool td_overtake(TdTick *tick, TdJob *job);

#endif
