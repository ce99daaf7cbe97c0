/* Making the fleet's taxis what their tracks say they are, before a search. */
#ifndef TD_BELIEF_H
#define TD_BELIEF_H

#include "engine/fleet/expect.h"

extern bool td_is_silent(const TdFleet *fleet, int taxi, TdTime now);
extern void td_believe(const TdModel *model, TdFleet *fleet, TdTime now, const TdPlace *pickup);

#endif
