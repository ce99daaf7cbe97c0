/*
 * The frame of any call that changes several trips and taxis: a copy of the fleet, the open trips,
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
	bool *claimed; /* for each taxi */
	TdMoveRows moves;
} TdLiveTick;

extern void td_begin_tick(TdLiveTick *live, FunctionCallInfo fcinfo, const char *policy_text,
						  TdTime at);
extern bool td_hold_taxi(TdLiveTick *live, int taxi, TdObstacle *obstacle);
extern void td_hand_over_jobs(TdLiveTick *live);
extern TdTaxiChange td_record_of(const TdFleet *fleet, int taxi);
extern void td_gather_taxis(TdLiveTick *live);
extern void td_end_tick(TdLiveTick *live);

#endif
