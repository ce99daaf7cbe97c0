#include "engine/dispatch/progress.h"

static TdTime
planned_arrival(const TdModel *model, const TdJob *job)
{
	return td_arrival(&model->travel, job->taxi_zone, job->request.origin, job->depart_at);
}

/* A driver may take jobs out of turn. The job then sets off as the first one would have. */
static void
start_job(TdPlan *plan, TdJob *job, TdTime pickup_at)
{
	TdJob first = *plan->stops.items[0].job;

	td_plan_remove_job(plan, job);
	job->taxi_zone = first.taxi_zone;
	job->taxi_free_at = first.taxi_free_at;
	job->depart_at = TD_MIN(TD_MAX(first.depart_at, job->request.requested_at), pickup_at);
	job->pickup_at = pickup_at;
	job->idle = first.taxi_free_at == TD_ALWAYS
					? first.idle
					: TD_MAX(0, first.idle + job->depart_at - first.depart_at);
}

TdTaxi
td_pick_up(TdPlan *plan, TdJob *job, TdTime at)
{
	TdTime planned_ride = job->dropoff_at - job->pickup_at;
	TdTime end = td_ride_end(plan->model, &job->request, at);

	start_job(plan, job, at);
	job->status = TD_PICKED_UP;
	job->dropoff_at = TD_MIN(end >= TD_NEVER ? at + planned_ride : end, TD_LAST_INSTANT);
	return td_plan_resume(plan, job->request.destination, job->dropoff_at, at);
}

/* If the pickup was never reported, it is taken to have gone as planned. */
TdTaxi
td_drop_off(TdPlan *plan, TdJob *job, TdTime at, int zone)
{
	start_job(plan, job, TD_MIN(job->pickup_at, at));
	job->status = TD_COMPLETED;
	job->dropoff_at = at;
	return td_plan_resume(plan, zone, at, at);
}

/* A taxi that is on its way stops in whichever end of the drive is nearer. */
TdTaxi
td_call_off(TdPlan *plan, TdJob *job, TdTime at)
{
	bool has_set_off = at > job->depart_at && plan->stops.items[0].kind == TD_STOP_PICKUP;
	TdTime arrive_at = TD_MIN(job->pickup_at, planned_arrival(plan->model, job));
	bool is_past_half_way = has_set_off && at - job->depart_at >= arrive_at - at;

	job->status = TD_CANCELLED;
	job->reason = has_set_off && at >= job->pickup_at ? TD_REASON_NO_SHOW : TD_NO_REASON;
	td_plan_skip_job(plan, job);
	return td_plan_resume(plan, is_past_half_way ? job->request.origin : job->taxi_zone,
						  has_set_off ? at : job->taxi_free_at, at);
}

/* The job with the travel times known now. A ride that is not reported complete has not ended. */
TdJob
td_retimed(const TdModel *model, const TdJob *job, TdTime now)
{
	TdJob retimed = *job;

	if (job->status == TD_ASSIGNED)
		retimed.pickup_at = td_pickup_at(&job->request, planned_arrival(model, job));
	retimed.dropoff_at = td_ride_end(model, &job->request, retimed.pickup_at);
	if (retimed.dropoff_at > TD_LAST_INSTANT)
		retimed = *job;
	retimed.dropoff_at = TD_MAX(retimed.dropoff_at, now);
	return retimed;
}
