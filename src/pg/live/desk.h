/* The frame of the calls that may displace any open job: by a pin, an amendment or priority. */
#ifndef TD_PG_DESK_H
#define TD_PG_DESK_H

#include "pg/live/live_tick.h"
#include "pg/live/trip_step.h"

extern bool td_hold_at_desk(TdLiveTick *live, const TdReport *order, int other_taxi);
extern TdOpenTrip *td_read_at_desk(TdLiveTick *live, const TdReport *order);
extern void td_end_at_desk(TdLiveTick *live);
extern void td_serve_all(FunctionCallInfo fcinfo, const char *policy_text, TdTime at);

#endif
