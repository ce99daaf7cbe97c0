/* What a report, a loss of a job or a tick does to a plan in which rides overlap: see progress.h.
 */
#ifndef TD_TOUR_PROGRESS_H
#define TD_TOUR_PROGRESS_H

#include "engine/dispatch/tick_state.h"
#include "engine/fleet/tour_expect.h"

extern TdTaxi td_tour_resume(TdPlan *plan, const TdJob *without, TdPlace place, TdTime free_at,
							 TdTime now);
extern TdTaxi td_tour_resume_at(TdTour *tour, int first, TdCursor start);
extern TdTaxi td_tour_reach(TdPlan *plan, TdJob *job, int index, TdPlace place, TdTime at);
extern TdTaxi td_tour_arrive(TdPlan *plan, TdJob *job, TdTime at);
extern TdTaxi td_tour_no_show(TdPlan *plan, const TdJob *job, TdTime at);
extern bool td_tour_has_set_off(const TdPlan *plan, const TdJob *job, TdTime at);
extern bool td_tour_waits_for_answer(const TdPlan *plan, const TdJob *job);
extern TdTaxi td_tour_leave_out(TdPlan *plan, const TdJob *job, const TdTrack *track,
								const TdPlace *reached, TdTime at);
extern void td_refresh_tour(TdTick *tick, const TdPlan *plan, TdTour *tour);

/* For a rider who is aboard. */
static inline bool
td_alights_next_at(const TdJob *job, const TdPlace *place)
{
	return job->via_done == job->request.via_count &&
		   td_is_same_place(&job->request.destination, place);
}

#endif
