/* Giving a tour its times again after a change that was made outside it. */
#ifndef TD_TOUR_REPAIR_H
#define TD_TOUR_REPAIR_H

#include "engine/fleet/tour.h"
#include "engine/fleet/track.h"

/* The drive to the first of the stops that a tour has lost. */
typedef struct TdGap
{
	TdPlace from;
	TdTime free_at;
	TdTime set_off_at;
} TdGap;

/* The last place at which a taxi is known to have stopped. */
typedef struct TdLastStop
{
	TdPlace place;
	TdTime arrive_at;
	TdTime leave_at;
	bool is_halt; /* others may get in and out there */
} TdLastStop;

extern TdCursor td_cursor_at_last_stop(const TdTour *tour, const TdLastStop *last);
extern TdTaxi td_tour_restart(const TdPlan *plan, const TdLastStop *last);
extern TdTaxi td_tour_close_gap(const TdPlan *plan, const TdGap *gap, const TdTrack *track,
								TdTime now);
extern TdTaxi td_tour_follow(const TdPlan *plan, TdJob *job, const TdJob *retimed, TdTime now);

#endif
