/* Giving queued jobs to taxis, in a tick or at once. */
#ifndef TD_PG_TICK_H
#define TD_PG_TICK_H

#include "pg/live/live_tick.h"

extern void td_serve_given_jobs(TdLiveTick *live);
extern void td_dispatch_again(FunctionCallInfo fcinfo, Datum request_ids, TdTime at);
extern void td_offer_waiting_calls(FunctionCallInfo fcinfo, TdTime at);

#endif
