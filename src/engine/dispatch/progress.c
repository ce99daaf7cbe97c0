#include "engine/city/point.h"
#include "engine/dispatch/progress.h"
#include "engine/dispatch/tour_progress.h"
#include "engine/dispatch/tour_repair.h"

/* A taxi that pings within this drive of a pickup is at it: no fix is exact, and no drive is
 * shorter. */
#define NEAR_PICKUP (90 * TD_SECOND)

static TdTime
planned_arrival(const TdModel *model, const TdJob *job)
{
	return td_empty_arrival(model, &job->taxi_place, &job->request.origin, job->depart_at);
}

/* A driver may take jobs out of turn. The job then sets off as the first one would have. */
static void
start_job(TdPlan *plan, TdJob *job, TdTime pickup_at)
{
	TdJob first = *plan->stops.items[0].job;

	td_plan_remove_job(plan, job);
	job->taxi_place = first.taxi_place;
	job->taxi_free_at = first.taxi_free_at;
	job->depart_at = TD_MIN(TD_MAX(first.depart_at, job->request.requested_at), pickup_at);
	job->pickup_at = pickup_at;
	job->idle = first.taxi_free_at == TD_ALWAYS
					? first.idle
					: TD_MAX(0, first.idle + job->depart_at - first.depart_at);
}

/* For a taxi that is empty then. */
TdTaxi
td_go_on_from(TdPlan *plan, TdPlace place, TdTime free_at, TdTime now)
{
	return td_is_pooled(plan) ? td_tour_resume(plan, NULL, place, free_at, now)
							  : td_plan_resume(plan, place, free_at, now);
}

/* The job must be out of the plan. A ride that has lost its route ends at `or_else`. */
static TdTaxi
ride_until(TdPlan *plan, TdJob *job, TdTime end, TdTime or_else, TdTime now)
{
	job->dropoff_at = TD_MIN(end >= TD_NEVER ? or_else : end, TD_LAST_INSTANT);
	return td_go_on_from(plan, job->request.destination, job->dropoff_at, now);
}

TdTaxi
td_pick_up(TdPlan *plan, TdJob *job, TdTime at)
{
	if (td_is_pooled(plan))
		return td_tour_reach(plan, job, 0, job->request.origin, at);

	TdTime planned_ride = job->dropoff_at - job->pickup_at;

	start_job(plan, job, at);
	job->status = TD_PICKED_UP;
	return ride_until(plan, job, td_ride_end(plan->model, &job->request, at), at + planned_ride,
					  at);
}

/* If the pickup was never reported, it is taken to have gone as planned. */
TdTaxi
td_drop_off(TdPlan *plan, TdJob *job, TdTime at, TdPlace place)
{
	if (td_is_pooled(plan))
		return td_tour_reach(plan, job, job->request.via_count + 1, place, at);
	start_job(plan, job, TD_MIN(job->pickup_at, at));
	job->status = TD_COMPLETED;
	job->dropoff_at = at;
	return td_plan_resume(plan, place, at, at);
}

/* Without points, a taxi that is on its way stops in whichever end of the drive is nearer. */
static TdPlace
place_reached(const TdModel *model, const TdJob *job, TdTime at)
{
	TdTime arrive_at = TD_MIN(job->pickup_at, planned_arrival(model, job));

	if (td_has_point(&job->taxi_place) && td_has_point(&job->request.origin) && at < arrive_at)
		return td_place_between(&model->zones, &job->taxi_place, &job->request.origin,
								(double) (at - job->depart_at) /
									(double) (arrive_at - job->depart_at));
	return at - job->depart_at >= arrive_at - at ? job->request.origin : job->taxi_place;
}

static bool
is_seen_on_way(const TdTrack *track, const TdJob *job)
{
	return !job->has_arrived && td_has_pinged(track) && track->ping.at >= job->depart_at;
}

static TdPlace
place_on_way_to(const TdModel *model, const TdJob *job, const TdTrack *track, TdTime at)
{
	if (is_seen_on_way(track, job))
		return td_place_on_way(model, track, &job->taxi_place, job->depart_at, &job->request.origin,
							   at);
	return job->has_arrived ? job->request.origin : place_reached(model, job, at);
}

/* Takes a job out of the plan. A taxi that has not set off stays put. `track` may be NULL. */
TdTaxi
td_leave_out(TdPlan *plan, const TdJob *job, const TdTrack *track, bool has_set_off, TdTime at)
{
	TdPlace place = has_set_off ? place_on_way_to(plan->model, job, track, at) : job->taxi_place;

	if (td_is_pooled(plan))
		return td_tour_leave_out(plan, job, track, has_set_off ? &place : NULL, at);
	td_plan_skip_job(plan, job);
	return td_plan_resume(plan, place, has_set_off ? at : job->taxi_free_at, at);
}

/* A driver who has not answered an offer has not left for it. */
bool
td_has_set_off(const TdPlan *plan, const TdJob *job, TdTime at)
{
	if (td_is_pooled(plan))
		return td_tour_has_set_off(plan, job, at);
	return job->has_arrived || (at > job->depart_at && job->answer_by == TD_NEVER &&
								plan->stops.items[0].job->status != TD_PICKED_UP);
}

/* A call-off once the taxi is there, by its pings or else by the plan, is taken for a no-show. */
TdTaxi
td_call_off(TdPlan *plan, TdJob *job, const TdTrack *track, TdTime at)
{
	bool has_set_off = td_has_set_off(plan, job, at);
	TdTime there_at = job->pickup_at;

	if (is_seen_on_way(track, job))
		there_at =
			td_pickup_at(&job->request, td_empty_arrival(plan->model, &track->ping.place,
														 &job->request.origin, track->ping.at) -
											NEAR_PICKUP);
	job->status = TD_CANCELLED;
	job->reason = has_set_off && at >= there_at ? TD_REASON_NO_SHOW : TD_NO_REASON;
	return td_leave_out(plan, job, track, has_set_off, at);
}

/* A driver whose rider fails to come in their own rank keeps their place in it. */
TdTaxi
td_no_show(TdPlan *plan, TdJob *job, TdTime at)
{
	TdPlace place = job->request.origin;
	bool keeps_place =
		plan->model->zones.items[place.zone].is_rank && job->taxi_place.zone == place.zone;

	job->status = TD_CANCELLED;
	job->reason = TD_REASON_NO_SHOW;
	if (td_is_pooled(plan))
		return td_tour_no_show(plan, job, at);
	td_plan_remove_job(plan, job);
	return td_plan_resume(plan, place, keeps_place ? TD_MIN(job->taxi_free_at, at) : at, at);
}

/* The taxi is at the pickup, and waits. It must have no rider on board, unless both share. */
TdTaxi
td_arrive(TdPlan *plan, TdJob *job, TdTime at)
{
	if (td_is_pooled(plan))
		return td_tour_arrive(plan, job, at);

	TdTime planned_ride = job->dropoff_at - job->pickup_at;

	start_job(plan, job, at);
	job->has_arrived = true;
	job->pickup_at = td_pickup_at(&job->request, at);
	return ride_until(plan, job, td_ride_end(plan->model, &job->request, job->pickup_at),
					  job->pickup_at + planned_ride, at);
}

/*
 * For a ride that has reached a stop, last at `stopped_at`: whether a report is of the next one,
 * and no repeat. Its point tells, or else whether half the time to get there has passed.
 */
bool
td_is_next_stop(const TdModel *model, const TdJob *job, TdTime stopped_at, const TdPlace *point,
				TdTime at)
{
	if (job->via_done == job->request.via_count || stopped_at == TD_NEVER)
		return job->via_done < job->request.via_count;

	const TdVia *last = &job->request.via[job->via_done - 1];
	const TdVia *next = last + 1;

	if (td_has_point(point) && at > stopped_at)
	{
		double km_to_next = td_km_apart(model, point, &next->place);

		for (const TdVia *done = job->request.via; done < next; done++)
		{
			if (td_km_apart(model, point, &done->place) < km_to_next)
				return false;
		}
		if (td_km_apart(model, point, &last->place) > km_to_next)
			return true;
	}

	TdTime due_at = td_paid_arrival(model, &last->place, &next->place, stopped_at + last->wait);

	return at - stopped_at >= TD_MAX((due_at - stopped_at) / 2, TD_MINUTE);
}

/* The ride has reached its next stop, of which it must have one left. The pickup is implied. */
TdTaxi
td_stop_over(TdPlan *plan, TdJob *job, TdTime at)
{
	if (td_is_pooled(plan))
		return td_tour_reach(plan, job, job->via_done + 1, job->request.via[job->via_done].place,
							 at);

	TdTime leave_at = at + job->request.via[job->via_done++].wait;

	if (job->status == TD_ASSIGNED)
		start_job(plan, job, TD_MIN(job->pickup_at, at));
	job->status = TD_PICKED_UP;
	td_plan_remove_job(plan, job);
	return ride_until(plan, job,
					  td_rest_of_ride(plan->model, &job->request, job->via_done, leave_at),
					  TD_MAX(job->dropoff_at, leave_at), at);
}

/* For a private ride that was wrongly said to be over. It goes on from its pickup, or its last
 * stop. */
TdTaxi
td_resume_ride(TdPlan *plan, TdJob *job, TdTime stopped_at)
{
	const TdRequest *request = &job->request;
	TdTime end = job->via_done > 0 && stopped_at != TD_NEVER
					 ? td_rest_of_ride(plan->model, request, job->via_done,
									   stopped_at + request->via[job->via_done - 1].wait)
					 : td_ride_end(plan->model, request, job->pickup_at);

	job->status = TD_PICKED_UP;
	return ride_until(plan, job, end, job->dropoff_at, job->pickup_at);
}

/* For a private job that has no rider after all. The taxi is on its way, unless it has an
 * `arrived_at`. */
TdTaxi
td_resume_approach(TdPlan *plan, TdJob *job, TdTime arrived_at)
{
	TdTime ride = job->dropoff_at - job->pickup_at;

	td_plan_remove_job(plan, job);
	job->status = TD_ASSIGNED;
	job->via_done = 0;
	job->has_arrived = arrived_at != TD_NEVER;

	TdTime there_at = job->has_arrived ? arrived_at : planned_arrival(plan->model, job);

	if (there_at != TD_NEVER)
		job->pickup_at = td_pickup_at(&job->request, there_at);
	return ride_until(plan, job, td_ride_end(plan->model, &job->request, job->pickup_at),
					  job->pickup_at + ride, job->depart_at);
}

/* A job of which only the plan is known, with the travel times known now. */
static TdJob
retimed_by_plan(const TdModel *model, const TdJob *job, TdTime now)
{
	TdJob retimed = *job;

	retimed.pickup_at = td_pickup_at(&job->request, planned_arrival(model, job));
	retimed.dropoff_at = td_ride_end(model, &job->request, retimed.pickup_at);
	if (retimed.dropoff_at > TD_LAST_INSTANT)
		retimed = *job;
	retimed.dropoff_at = TD_MAX(retimed.dropoff_at, now);
	return retimed;
}

/* The first job whose times are out of date, and what they should be; or NULL, as for any pooled
 * plan. */
TdJob *
td_find_news(const TdPlan *plan, const TdTrack *track, TdTime now, TdJob *retimed)
{
	TdTime step = td_round_down(now, TD_BELIEF_STEP);
	bool is_first = true;

	if (td_is_pooled(plan))
		return NULL;
	for (int i = 0; i < plan->stops.count; i++)
	{
		TdJob *job = plan->stops.items[i].job;

		if (plan->stops.items[i].kind != TD_STOP_DROPOFF)
			continue;
		if (is_first && td_is_under_way(plan->model, track, job, step))
			*retimed = td_expected_job(plan->model, track, job, now);
		else if (is_first && job->dropoff_at <= step)
			continue; /* it is believed to be over */
		else
			*retimed = retimed_by_plan(plan->model, job, now);
		if (retimed->pickup_at != job->pickup_at || retimed->dropoff_at != job->dropoff_at)
			return job;
		is_first = false;
	}
	return NULL;
}

/* For a job that is not staged. */
TdTaxi
td_take_news(TdPlan *plan, TdJob *job, const TdJob *retimed, TdTime now)
{
	if (td_is_pooled(plan))
		return td_tour_follow(plan, job, retimed, now);
	*job = *retimed;
	td_plan_skip_job(plan, job);
	return td_plan_resume(plan, job->request.destination, job->dropoff_at, now);
}

/* A new job starts when the taxi is believed to be free, so its other jobs are brought in line. */
void
td_make_way_for(TdPlan *plan, const TdTrack *track, const TdJob *new_job, TdTime now)
{
	TdJob retimed;
	TdJob *job =
		new_job->taxi_free_at != track->free_at ? td_find_news(plan, track, now, &retimed) : NULL;

	if (job != NULL)
		(void) td_take_news(plan, job, &retimed, now);
}
