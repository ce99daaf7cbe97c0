/* Serving the requests that wait for a tick. */
#ifndef TD_MATCH_WAITING_H
#define TD_MATCH_WAITING_H

#include "engine/dispatch/tick_state.h"

extern void td_match_waiting(TdTick *tick);

#endif
