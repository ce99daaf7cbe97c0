/* The key `reassign`: moving jobs between taxis. */
#ifndef TD_REASSIGN_H
#define TD_REASSIGN_H

#include "engine/dispatch/tick_state.h"

extern void td_reassign(TdTick *tick);

#endif
