/* Finding a new shared rider a seat, which may change other riders' trips and a few taxis. */
#ifndef TD_PG_SEATING_H
#define TD_PG_SEATING_H

#include "pg/live/live_call.h"
#include "pg/live/moves.h"
#include "pg/live/open_trips.h"
#include "pg/support/row_lock.h"

/* What is to be written, once its taxis are locked. */
typedef struct TdSeating
{
	TdOpenTrips open; /* the taxis in order of number, and their trips without the new one */
	TdMoveRows moves;
} TdSeating;

extern void td_find_seat(TdLiveCall *call, TdObstacle *obstacle);
extern TdLockResult td_lock_pooled_taxis(const TdSeating *seating, int *taxi, TdObstacle *obstacle);

#endif
