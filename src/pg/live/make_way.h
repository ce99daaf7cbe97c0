/* What a new job changes besides its taxi's row: it cuts a move short, or retimes other jobs. */
#ifndef TD_PG_MAKE_WAY_H
#define TD_PG_MAKE_WAY_H

#include "pg/live/live_call.h"
#include "pg/live/live_tick.h"

typedef struct TdWayMade
{
	TdPlace place; /* where and when the taxi is now free */
	TdTime free_at;
	TdOpenTrips earlier;
	TdMoveRows moves;
} TdWayMade;

extern void td_retime_earlier_jobs(TdOpenTrips *open, const TdJob *job, TdTime now);
extern void td_make_way_in_tick(TdLiveTick *live);
extern void td_make_way(TdLiveCall *call, TdWayMade *way);
extern void td_write_way(TdWayMade *way);

#endif
