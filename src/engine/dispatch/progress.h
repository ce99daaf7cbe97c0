/*
 * What a report, a ping or a change in the traffic does to a taxi's plan. The steps use up the
 * plan, and return the taxi as it will be after its last stop.
 */
#ifndef TD_PROGRESS_H
#define TD_PROGRESS_H

#include "engine/fleet/expect.h"

extern TdTaxi td_go_on_from(TdPlan *plan, TdPlace place, TdTime free_at, TdTime now);
extern TdTaxi td_pick_up(TdPlan *plan, TdJob *job, TdTime at);
extern TdTaxi td_drop_off(TdPlan *plan, TdJob *job, TdTime at, TdPlace place);
extern TdTaxi td_call_off(TdPlan *plan, TdJob *job, const TdTrack *track, TdTime at);
extern TdTaxi td_no_show(TdPlan *plan, TdJob *job, TdTime at);
extern TdTaxi td_arrive(TdPlan *plan, TdJob *job, TdTime at);
extern bool td_is_next_stop(const TdModel *model, const TdJob *job, TdTime stopped_at,
							const TdPlace *point, TdTime at);
extern TdTaxi td_stop_over(TdPlan *plan, TdJob *job, TdTime at);
extern TdTaxi td_leave_out(TdPlan *plan, const TdJob *job, const TdTrack *track, bool has_set_off,
						   TdTime at);
extern TdTaxi td_resume_ride(TdPlan *plan, TdJob *job, TdTime stopped_at);
extern TdTaxi td_resume_approach(TdPlan *plan, TdJob *job, TdTime arrived_at);
extern bool td_has_set_off(const TdPlan *plan, const TdJob *job, TdTime at);
extern TdJob *td_find_news(const TdPlan *plan, const TdTrack *track, TdTime now, TdJob *retimed);
extern TdTaxi td_take_news(TdPlan *plan, TdJob *job, const TdJob *retimed, TdTime now);
extern void td_make_way_for(TdPlan *plan, const TdTrack *track, const TdJob *new_job, TdTime now);

#endif
