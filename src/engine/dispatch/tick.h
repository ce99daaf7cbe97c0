/* All periodic work. Live ticks and the simulator both come through here. */
#ifndef TD_TICK_H
#define TD_TICK_H

#include "engine/dispatch/booking.h"

extern void td_run_tick(TdTick *tick);

#endif
