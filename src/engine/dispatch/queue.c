#include "engine/dispatch/queue.h"

#include <string.h>

static int
compare_by_taxi(const void *left, const void *right)
{
	const TdJob *a = *(TdJob *const *) left;
	const TdJob *b = *(TdJob *const *) right;

	if (a->taxi != b->taxi)
		return TD_COMPARE(a->taxi, b->taxi);
	if (a->taxi == TD_NO_TAXI)
	{
		if (td_wanted_at(&a->request) != td_wanted_at(&b->request))
			return TD_COMPARE(td_wanted_at(&a->request), td_wanted_at(&b->request));
	}
	else if ((a->status == TD_PICKED_UP) != (b->status == TD_PICKED_UP))
		return a->status == TD_PICKED_UP ? -1 : 1;
	else if (a->depart_at != b->depart_at)
		return TD_COMPARE(a->depart_at, b->depart_at);
	else if (a->dropoff_at != b->dropoff_at)
		return TD_COMPARE(a->dropoff_at, b->dropoff_at);
	else if (a->taxi_free_at != b->taxi_free_at)
		return TD_COMPARE(a->taxi_free_at, b->taxi_free_at);
	return TD_COMPARE(a->order, b->order);
}

/* First the jobs without a taxi, most urgent first; then each taxi's, in the order it does them. */
void
td_sort_by_taxi(TdJobs *jobs)
{
	td_sort(jobs->items, jobs->count, sizeof(TdJob *), compare_by_taxi);
}

/* Plans the jobs from index `from` on anew. One that has lost its route is queued again. */
void
td_queue_replan(TdQueue *queue, int from, int zone, TdTime free_at, TdTime now)
{
	TdTaxi *taxi = &queue->taxi;

	taxi->zone = zone;
	taxi->free_at = free_at;
	for (int i = from; i < queue->count; i++)
	{
		TdJob *job = queue->jobs[i];
		const TdRequest *request = &job->request;
		TdOffer offer = {.taxi = job->taxi};

		queue->model->env.stop_if_asked();
		td_approach(queue->model, taxi, request->origin, TD_MAX(now, request->requested_at),
					&offer);
		if (offer.arrive_at == TD_NEVER ||
			!td_has_route(&queue->model->travel, request->origin, request->destination))
		{
			td_set_without_taxi(job, TD_QUEUED, TD_NO_REASON);
			continue;
		}
		td_plan_job(queue->model, job, taxi, &offer);
		taxi->zone = request->destination;
		taxi->free_at = job->dropoff_at;
	}
}

/* A driver may take jobs out of turn. The job then sets off as the first one would have. */
static TdJob *
start_job(TdQueue *queue, int index, TdTime pickup_at)
{
	TdJob *job = queue->jobs[index];
	TdJob first = *queue->jobs[0];

	memmove(&queue->jobs[1], &queue->jobs[0], (size_t) index * sizeof(TdJob *));
	queue->jobs[0] = job;
	job->taxi_zone = first.taxi_zone;
	job->taxi_free_at = first.taxi_free_at;
	job->depart_at = TD_MIN(TD_MAX(first.depart_at, job->request.requested_at), pickup_at);
	job->pickup_at = pickup_at;
	job->idle = first.taxi_free_at == TD_ALWAYS
					? first.idle
					: TD_MAX(0, first.idle + job->depart_at - first.depart_at);
	return job;
}

void
td_queue_pick_up(TdQueue *queue, int index, TdTime at)
{
	TdTime planned_ride = queue->jobs[index]->dropoff_at - queue->jobs[index]->pickup_at;
	TdJob *job = start_job(queue, index, at);
	TdTime end = td_ride_end(queue->model, &job->request, at);

	job->status = TD_PICKED_UP;
	job->dropoff_at = TD_MIN(end >= TD_NEVER ? at + planned_ride : end, TD_LAST_INSTANT);
	td_queue_replan(queue, 1, job->request.destination, job->dropoff_at, at);
}

/* If the pickup was never reported, it is taken to have gone as planned. */
void
td_queue_complete(TdQueue *queue, int index, TdTime at, int zone)
{
	TdJob *job = start_job(queue, index, TD_MIN(queue->jobs[index]->pickup_at, at));

	job->status = TD_COMPLETED;
	job->dropoff_at = at;
	td_queue_replan(queue, 1, zone, at, at);
}

/* A taxi that is on its way stops in whichever end of the drive is nearer. */
void
td_queue_cancel(TdQueue *queue, int index, TdTime at)
{
	TdJob *job = queue->jobs[index];
	bool has_set_off = at > job->depart_at && queue->jobs[0]->status != TD_PICKED_UP;
	TdTime arrive_at = TD_MIN(job->pickup_at, td_arrival(&queue->model->travel, job->taxi_zone,
														 job->request.origin, job->depart_at));
	bool is_past_half_way = has_set_off && at - job->depart_at >= arrive_at - at;

	job->status = TD_CANCELLED;
	job->reason = has_set_off && at >= job->pickup_at ? TD_REASON_NO_SHOW : TD_NO_REASON;
	td_queue_replan(queue, index + 1, is_past_half_way ? job->request.origin : job->taxi_zone,
					has_set_off ? at : job->taxi_free_at, at);
}

/* The job with the travel times known now. A ride that is not reported complete has not ended. */
TdJob
td_retimed(const TdModel *model, const TdJob *job, TdTime now)
{
	TdJob retimed = *job;

	if (job->status == TD_ASSIGNED)
		retimed.pickup_at =
			TD_MAX(job->request.pickup_after,
				   td_arrival(&model->travel, job->taxi_zone, job->request.origin, job->depart_at));
	retimed.dropoff_at = td_ride_end(model, &job->request, retimed.pickup_at);
	if (retimed.dropoff_at > TD_LAST_INSTANT)
		retimed = *job;
	retimed.dropoff_at = TD_MAX(retimed.dropoff_at, now);
	return retimed;
}
