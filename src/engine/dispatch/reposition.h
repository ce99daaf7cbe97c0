/* The key `reposition`: sending idle taxis toward the coming demand. */
#ifndef TD_REPOSITION_H
#define TD_REPOSITION_H

#include "engine/dispatch/tick_state.h"

extern void td_reposition(TdTick *tick);

#endif
