/* Requests that wait in the queue until a taxi has to set off for them. */
#ifndef TD_BOOKING_H
#define TD_BOOKING_H

#include "engine/dispatch/tick_state.h"

/* A booking further ahead than this is not looked at. */
#define TD_BOOKING_HORIZON TD_DAY

extern bool td_can_wait(const TdDispatcher *dispatcher, const TdRequest *request, TdTime now,
						TdOffer *offer);
extern TdReason td_lasting_obstacle(const TdDispatcher *dispatcher, const TdRequest *request);
extern void td_receive(const TdDispatcher *dispatcher, TdJob *job);
extern void td_receive_shared(TdTick *tick, TdJob *job);
extern void td_serve_queued(TdTick *tick);

#endif
