/*
 * The frame of any call that changes several trips and taxis: the fleet or a copy, the open trips,
 * locks on what changes, and one write at the end.
 */
#ifndef TD_PG_LIVE_TICK_H
#define TD_PG_LIVE_TICK_H

#include "pg/live/moves.h"
#include "pg/live/trip_writes.h"
#include "pg/support/row_lock.h"

/* Its parts point at each other, so it must not be copied. */
typedef struct TdLiveTick
{
	TdOpenTrips open;
	TdClaims claims;
	TdTick tick;
	bool *claimed;				/* for each taxi */
	TD_LIST(TdTaxiChange) held; /* those taxis, as they were when claimed */
	TdMoveRows moves;
} TdLiveTick;

extern void td_begin_tick(TdLiveTick *live, FunctionCallInfo fcinfo, const char *policy_text,
						  TdTime at);
extern void td_begin_tick_in_place(TdLiveTick *live, FunctionCallInfo fcinfo,
								   const char *policy_text, TdTime at);
extern void td_run_tick_in_place(TdLiveTick *live);
extern bool td_hold_taxi(TdLiveTick *live, int taxi, TdObstacle *obstacle);
extern void td_hand_over_jobs(TdLiveTick *live);
extern TdTaxiChange td_record_of(const TdFleet *fleet, int taxi);
extern void td_end_tick(TdLiveTick *live);

#endif
