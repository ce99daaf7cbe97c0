/* Finding a new shared rider a seat, which may change other riders' trips and a few taxis. */
#ifndef TD_PG_SEATING_H
#define TD_PG_SEATING_H

#include "pg/live/live_call.h"
#include "pg/live/live_tick.h"

typedef struct TdSeating
{
	TdLiveTick live; /* what it has claimed is yet to be locked; its open trips lack the new one */
	TdObstacle *obstacle;
} TdSeating;

extern void td_find_seat(TdLiveCall *call, TdObstacle *obstacle);
extern TdLockResult td_lock_pooled_taxis(const TdSeating *seating, int *taxi, TdObstacle *obstacle);

#endif
