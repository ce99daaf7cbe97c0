/* What the policy nearest_idle shares with the queue of calls that wait for it. */
#ifndef TD_NEAREST_IDLE_H
#define TD_NEAREST_IDLE_H

#include "engine/policy/policy.h"

extern bool td_is_idle(const TdFleet *fleet, int taxi, TdTime now);
extern double td_crow_minutes(const TdModel *model, const TdPlace *from, const TdPlace *to,
							  TdTime now);

#endif
