/* All periodic work. Live ticks and the simulator both come through here. */
#ifndef TD_TICK_H
#define TD_TICK_H

#include "engine/dispatch/booking.h"

extern void td_run_tick(TdBoard *board);
extern void td_reassign(TdBoard *board);
extern void td_reposition(TdBoard *board);

#endif
