#include <string.h>

#include "engine/fleet/plan.h"

static int
compare_by_taxi(const void *left, const void *right)
{
	const TdJob *a = *(TdJob *const *) left;
	const TdJob *b = *(TdJob *const *) right;

	if (a->taxi != b->taxi)
		return TD_COMPARE(a->taxi, b->taxi);
	if (a->taxi == TD_NO_TAXI)
	{
		if (td_turn_at(&a->request) != td_turn_at(&b->request))
			return TD_COMPARE(td_turn_at(&a->request), td_turn_at(&b->request));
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

void
td_plan_clear(TdPlan *plan, int taxi, const TdTaxi *start)
{
	plan->taxi = taxi;
	plan->start = *start;
	plan->stops.count = 0;
}

/* A rider who is on board has no pickup left. */
void
td_plan_add_job(TdPlan *plan, TdJob *job)
{
	if (job->status != TD_PICKED_UP)
		*TD_APPEND(plan->env, plan->stops) = (TdStop){job, TD_STOP_PICKUP, &job->request.origin};
	for (int i = job->via_done; i < job->request.via_count; i++)
		*TD_APPEND(plan->env, plan->stops) =
			(TdStop){job, TD_STOP_VIA, &job->request.via[i].place, job->request.via[i].wait};
	*TD_APPEND(plan->env, plan->stops) = (TdStop){job, TD_STOP_DROPOFF, &job->request.destination};
}

void
td_plan_add_stops(TdPlan *plan, const TdPlan *source, int from, int until)
{
	for (int i = from; i < until; i++)
		*TD_APPEND(plan->env, plan->stops) = source->stops.items[i];
}

/* Takes the first taxi's jobs from a list that is sorted by taxi, and returns how many they are. */
int
td_plan_load(TdPlan *plan, const TdTaxi *taxi, TdJob *const *jobs, int count)
{
	int taken = 0;

	td_plan_clear(plan, jobs[0]->taxi, taxi);
	plan->start.place = jobs[0]->taxi_place;
	plan->start.free_at = jobs[0]->taxi_free_at;
	while (taken < count && jobs[taken]->taxi == plan->taxi)
		td_plan_add_job(plan, jobs[taken++]);
	return taken;
}

void
td_plan_remove_job(TdPlan *plan, const TdJob *job)
{
	int kept = 0;

	for (int i = 0; i < plan->stops.count; i++)
	{
		if (plan->stops.items[i].job != job)
			plan->stops.items[kept++] = plan->stops.items[i];
	}
	plan->stops.count = kept;
}

/* Leaves only the stops that come after the job's last. */
void
td_plan_skip_job(TdPlan *plan, const TdJob *job)
{
	int first = plan->stops.count;

	while (plan->stops.items[first - 1].job != job)
		first--;
	plan->stops.count -= first;
	memmove(plan->stops.items, &plan->stops.items[first],
			(size_t) plan->stops.count * sizeof(TdStop));
}

/* From leaving the pickup, or the last of `via_done` stops, to the drop-off. */
TdTime
td_rest_of_ride(const TdModel *model, const TdRequest *request, int via_done, TdTime leave_at)
{
	const TdPlace *from = via_done > 0 ? &request->via[via_done - 1].place : &request->origin;

	for (int i = via_done; i < request->via_count; i++)
	{
		leave_at =
			td_paid_arrival(model, from, &request->via[i].place, leave_at) + request->via[i].wait;
		from = &request->via[i].place;
	}
	return td_paid_arrival(model, from, &request->destination, leave_at) + model->rules.alighting;
}

/* Whether each leg of the ride has a route. All its places must be in the city. */
bool
td_can_ride(const TdModel *model, const TdRequest *request)
{
	const TdPlace *from = &request->origin;

	for (int i = 0; i < request->via_count; i++)
	{
		if (!td_has_way(model, from, &request->via[i].place))
			return false;
		from = &request->via[i].place;
	}
	return td_has_way(model, from, &request->destination);
}

/* A job that would run into a break is begun after it. Returns when the taxi sets off. */
TdTime
td_clear_of_breaks(const TdModel *model, const TdTaxi *taxi, const TdPlace *from,
				   const TdRequest *request, TdTime depart_at)
{
	for (;;)
	{
		TdTime end = td_dropoff_at(model, request,
								   td_empty_arrival(model, from, &request->origin, depart_at));
		const TdBreak *pause = td_break_within(taxi, depart_at, TD_MAX(end, depart_at + 1));

		if (pause == NULL || end >= TD_NEVER)
			return depart_at;
		depart_at = pause->until;
	}
}

/* Returns the first stop that has no route, or NULL. */
static const TdStop *
schedule(TdPlan *plan, TdTime now)
{
	const TdModel *model = plan->model;
	TdTime leave_at = TD_MAX(now, td_ready_at(&plan->start));
	const TdPlace *place = &plan->start.place;

	for (TdStop *stop = plan->stops.items; stop < plan->stops.items + plan->stops.count; stop++)
	{
		const TdRequest *request = &stop->job->request;
		bool is_pickup = stop->kind == TD_STOP_PICKUP;

		stop->set_off_at = TD_MAX(leave_at, request->requested_at);
		if (is_pickup && plan->start.breaks != NULL)
			stop->set_off_at =
				td_clear_of_breaks(model, &plan->start, place, request, stop->set_off_at);
		stop->arrive_at = is_pickup ? td_empty_arrival(model, place, stop->place, stop->set_off_at)
									: td_paid_arrival(model, place, stop->place, stop->set_off_at);
		if (stop->arrive_at == TD_NEVER)
			return stop;
		stop->at = is_pickup
					   ? td_pickup_at(request, stop->arrive_at)
					   : stop->arrive_at +
							 (stop->kind == TD_STOP_VIA ? stop->wait : model->rules.alighting);
		leave_at = stop->at + (is_pickup ? model->rules.boarding : 0);
		place = stop->place;
	}
	return NULL;
}

/* Works out the times of the stops, setting off no earlier than `now`. False without a route. */
bool
td_plan_schedule(TdPlan *plan, TdTime now)
{
	return schedule(plan, now) == NULL;
}

/* A job that is already past a limit may stay so, but must not get worse. */
static bool
keeps_limits_at(const TdPlan *plan, const TdStop *pickup)
{
	const TdJob *job = pickup->job;
	const TdRequest *request = &job->request;
	TdTime max_wait = td_is_booking(request) ? 0 : plan->model->rules.max_wait;
	TdTime deadline = TD_MAX(job->pickup_at, td_wanted_at(request) + max_wait);
	TdTime shift_end = plan->start.shift_end;

	if (job->taxi == plan->taxi)
		shift_end =
			TD_MAX(shift_end, plan->model->rules.finishes_within_shift ? job->dropoff_at + 1
																	   : job->pickup_at + 1);
	return !td_was_refused_by(request, plan->taxi) &&
		   td_unfit_for(&plan->start, request) == TD_NO_REASON &&
		   td_too_late_for(plan->model, request, pickup->arrive_at, shift_end, deadline) ==
			   TD_NO_REASON;
}

/* Whether a scheduled plan may replace the times that its jobs have. */
bool
td_plan_keeps_limits(const TdPlan *plan)
{
	for (const TdStop *stop = plan->stops.items; stop < plan->stops.items + plan->stops.count;
		 stop++)
	{
		if (stop->at > TD_LAST_INSTANT ||
			(stop->kind == TD_STOP_PICKUP && !keeps_limits_at(plan, stop)))
			return false;
	}
	return true;
}

void
td_set_pickup(TdJob *job, int number, const TdTaxi *taxi, TdTime depart_at, TdTime pickup_at)
{
	job->status = TD_ASSIGNED;
	job->reason = TD_NO_REASON;
	if (job->taxi != TD_NO_TAXI && job->taxi != number)
	{
		job->taxi_changes++;
		td_forget_driver(job);
	}
	job->taxi = number;
	job->is_staged = false;
	job->taxi_place = taxi->place;
	job->taxi_free_at = taxi->free_at;
	job->depart_at = depart_at;
	job->pickup_at = pickup_at;
	job->idle = td_ready_at(taxi) == TD_ALWAYS ? 0 : depart_at - td_ready_at(taxi);
	if (job->promised_at == TD_NEVER)
		job->promised_at = pickup_at;
}

void
td_set_dropoff(const TdModel *model, TdJob *job, TdTime dropoff_at)
{
	job->dropoff_at = dropoff_at;
	if (dropoff_at > TD_LAST_INSTANT)
		td_fail(&model->env, TD_FAULT_TIME_RANGE,
				"Check requested_at, and the free_at of the taxis.",
				"the ride would end after the year 9999");
}

/* Gives the jobs the times of a scheduled plan. Returns the taxi as it is after its last stop. */
TdTaxi
td_plan_commit(const TdPlan *plan)
{
	TdTaxi taxi = plan->start;

	for (const TdStop *stop = plan->stops.items; stop < plan->stops.items + plan->stops.count;
		 stop++)
	{
		if (stop->kind == TD_STOP_PICKUP)
			td_set_pickup(stop->job, plan->taxi, &taxi, stop->set_off_at, stop->at);
		else if (stop->kind == TD_STOP_DROPOFF)
			td_set_dropoff(plan->model, stop->job, stop->at);
		taxi.place = *stop->place;
		taxi.free_at = stop->at;
	}
	return taxi;
}

/* The first stop that has lost its route, or that a delay has newly put behind a break. */
static const TdStop *
first_stranded(TdPlan *plan, TdTime now)
{
	const TdStop *lost = schedule(plan, now);

	for (int i = 0; lost == NULL && plan->start.breaks != NULL && i < plan->stops.count; i++)
	{
		const TdStop *stop = &plan->stops.items[i];

		if (stop->kind == TD_STOP_PICKUP && stop->set_off_at > stop->job->depart_at &&
			td_break_within(&plan->start, stop->job->depart_at, stop->set_off_at) != NULL)
			return stop;
	}
	return lost;
}

/* Schedules and commits the plan from a new start. A job that is stranded is queued again. */
TdTaxi
td_plan_resume(TdPlan *plan, TdPlace place, TdTime free_at, TdTime now)
{
	plan->start.place = place;
	plan->start.free_at = free_at;
	for (const TdStop *stranded; (stranded = first_stranded(plan, now)) != NULL;)
	{
		plan->env->stop_if_asked();
		td_set_without_taxi(stranded->job, TD_QUEUED, TD_NO_REASON);
		td_plan_remove_job(plan, stranded->job);
	}
	return td_plan_commit(plan);
}

/* Commits a job to the end of the plan of the taxi that made the offer. */
void
td_plan_job(const TdModel *model, TdJob *job, const TdTaxi *taxi, const TdOffer *offer)
{
	td_set_pickup(job, offer->taxi, taxi, offer->depart_at,
				  td_pickup_at(&job->request, offer->arrive_at));
	td_set_dropoff(model, job, td_ride_end(model, &job->request, job->pickup_at));
}
