/* The other half of nearest_idle: a taxi that has become free takes the nearest waiting call. */
#ifndef TD_WAITING_CALLS_H
#define TD_WAITING_CALLS_H

#include "engine/dispatch/tick_state.h"

extern void td_serve_waiting_calls(TdTick *tick);

#endif
