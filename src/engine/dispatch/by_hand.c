#include "engine/dispatch/booking.h"
#include "engine/dispatch/by_hand.h"
#include "engine/dispatch/cover.h"
#include "engine/dispatch/displace.h"
#include "engine/dispatch/reroute.h"
#include "engine/dispatch/share.h"
#include "engine/dispatch/withdraw.h"
#include "engine/fleet/expect.h"

/* A taxi is not kept standing for longer than this, beyond the margin, for a booking put back. */
#define LONGEST_STAND (15 * TD_MINUTE)

/* Its taxi may have left the fleet. */
static void
queue_again(TdTick *tick, TdJob *job)
{
	if (job->taxi != TD_NO_TAXI)
		td_withdraw(tick, job);
	else
		td_set_without_taxi(job, TD_QUEUED, TD_NO_REASON);
}

static TdReason
give_when_due(TdTick *tick, TdJob *job, int taxi)
{
	const TdDispatcher *dispatcher = &tick->dispatcher;
	TdSearch search = td_search_for(dispatcher, job, tick->now);
	TdOffer offer;

	if (job->request.pickup_after > tick->now + TD_BOOKING_HORIZON ||
		td_can_wait(dispatcher, &job->request, tick->now, &offer))
		return TD_NO_REASON;
	if (job->request.is_shared)
		td_serve_shared(tick, job);
	else
		(void) td_clear_for_pinned(tick, job);
	if (job->status == TD_ASSIGNED)
		return TD_NO_REASON;

	TdReason reason = td_make_offer(&search, &dispatcher->fleet->taxis[taxi], &offer);

	if (reason == TD_NO_REASON)
		td_give(tick, job, taxi);
	return reason;
}

/* The job must not have begun, nor count the taxi among those that have refused it. */
TdReason
td_pin_job(TdTick *tick, TdJob *job, int taxi)
{
	job->request.is_pinned = true;
	job->request.pinned_taxi = taxi;
	if (job->taxi == taxi)
		return TD_NO_REASON;

	TdReason reason = td_lasting_obstacle(&tick->dispatcher, &job->request);

	if (reason != TD_NO_REASON)
		return reason;
	td_believe(tick->dispatcher.model, tick->dispatcher.fleet, tick->now, NULL);
	queue_again(tick, job);
	reason = give_when_due(tick, job, taxi);
	if (reason == TD_NO_REASON)
		td_serve_queued(tick);
	return reason;
}

static bool
is_made_late(const TdTick *tick, const TdJob *job, TdTime old_pickup_at)
{
	const TdRules *rules = &tick->dispatcher.model->rules;
	const TdRequest *request = &job->request;
	TdTime deadline = td_wanted_at(request) + (td_is_booking(request) ? 0 : rules->max_wait);

	return job->status == TD_ASSIGNED && !request->is_pinned && job->pickup_at > old_pickup_at &&
		   td_too_late_for(tick->dispatcher.model, request, job->pickup_at,
						   tick->dispatcher.fleet->taxis[job->taxi].shift_end,
						   deadline) != TD_NO_REASON;
}

/* The taxi's later jobs follow the job's new times, or are queued again if that makes them late. */
static void
retime(TdTick *tick, TdJob *job, const TdJob *retimed)
{
	const TdEnv *env = tick->dispatcher.env;
	TdPlan plan = td_plan_of_taxi(tick, job->taxi);
	TdTime *old_pickups = TD_NEW(env, TdTime, tick->jobs.count);

	for (int i = 0; i < tick->jobs.count; i++)
		old_pickups[i] = tick->jobs.items[i]->pickup_at;

	TdTaxi end = td_take_news(&plan, job, retimed, tick->now);

	td_fleet_commit(tick->dispatcher.fleet, plan.taxi, end.place, end.free_at);
	for (int i = 0; i < tick->jobs.count; i++)
	{
		TdJob *other = tick->jobs.items[i];

		env->stop_if_asked();
		if (other != job && other->taxi == plan.taxi && is_made_late(tick, other, old_pickups[i]))
			td_withdraw(tick, other);
	}
	td_free(env, old_pickups);
	td_free(env, plan.stops.items);
}

static TdReason
redirect(TdTick *tick, TdJob *job, const TdRequest *before)
{
	const TdModel *model = tick->dispatcher.model;
	TdJob retimed = *job;

	if (!td_can_ride(model, &job->request))
		return TD_REASON_NO_ROUTE;
	if (job->request.is_shared && job->taxi != TD_NO_TAXI)
	{
		(void) td_reroute(tick, job, before, TD_NEVER);
		td_serve_queued(tick);
		return TD_NO_REASON;
	}
	retimed.dropoff_at = td_ride_end(model, &job->request, job->pickup_at);

	/* Time that was lost at the stops stays lost. */
	if (job->via_done > 0 && td_can_ride(model, before))
		retimed.dropoff_at += job->dropoff_at - td_ride_end(model, before, job->pickup_at);
	retimed.dropoff_at = TD_MIN(TD_MAX(retimed.dropoff_at, tick->now), TD_LAST_INSTANT);
	if (job->taxi == TD_NO_TAXI)
	{
		*job = retimed;
		job->is_staged = false;
		return TD_NO_REASON;
	}
	retimed =
		td_expected_job(model, td_track_of(tick->dispatcher.fleet, job->taxi), &retimed, tick->now);
	retime(tick, job, &retimed);
	td_serve_queued(tick);
	return TD_NO_REASON;
}

/* The taxi as it would be with its earlier jobs only, and turned round if it has set off. */
static TdTaxi
taxi_before(const TdTick *tick, const TdJob *job, const TdRequest *before)
{
	TdPlan plan = td_plan_of_taxi(tick, job->taxi);
	bool has_set_off = td_has_set_off(&plan, job, tick->now);
	TdJob old = *job;

	old.request = *before;
	plan.stops.count = 0;
	td_plan_add_job(&plan, &old);

	TdTaxi taxi = td_leave_out(&plan, &old, td_track_of(tick->dispatcher.fleet, job->taxi),
							   has_set_off, tick->now);

	td_free(plan.env, plan.stops.items);
	return taxi;
}

/* How its own taxi would reach the job, keeping its place in the plan. */
static TdJob
in_same_place(const TdTick *tick, const TdJob *job, const TdRequest *before, TdTime *arrive_at)
{
	const TdModel *model = tick->dispatcher.model;
	const TdRequest *request = &job->request;
	TdJob kept = *job;

	if (!td_is_same_place(&request->origin, &before->origin))
	{
		TdTaxi taxi = taxi_before(tick, job, before);
		TdOffer offer = {.taxi = job->taxi};

		td_approach(model, &taxi, request, tick->now, &offer);
		*arrive_at = offer.arrive_at;
		kept.has_arrived = false;
		if (offer.arrive_at != TD_NEVER)
			td_plan_job(model, &kept, &taxi, &offer);
		return kept;
	}
	*arrive_at = job->pickup_at;

	/* A taxi that was to wait for the old time is there before it. */
	if (job->pickup_at == before->pickup_after)
		*arrive_at =
			TD_MIN(job->pickup_at,
				   job->has_arrived
					   ? tick->now
					   : TD_MAX(tick->now, td_empty_arrival(model, &job->taxi_place,
															&request->origin, job->depart_at)));
	kept.pickup_at = td_pickup_at(request, *arrive_at);
	kept.dropoff_at = TD_MAX(td_ride_end(model, request, kept.pickup_at), tick->now);
	return kept;
}

/* A pickup that was late already may stay as late. */
static TdTime
deadline_to_keep(const TdTick *tick, const TdJob *job, const TdRequest *before)
{
	const TdRequest *request = &job->request;
	TdTime as_before = request->pickup_after == before->pickup_after ? job->pickup_at : TD_ALWAYS;

	if (request->is_pinned)
		return TD_NEVER;
	if (request->pickup_after > tick->now)
		return TD_MAX(request->pickup_after, as_before);
	return TD_MAX(tick->now + tick->dispatcher.model->rules.max_wait, as_before);
}

static bool
stands_long(const TdTick *tick, const TdRequest *request, const TdRequest *before, TdTime arrive_at)
{
	return request->pickup_after > before->pickup_after &&
		   request->pickup_after - TD_MAX(arrive_at, tick->now) >
			   tick->dispatcher.model->rules.booking_margin + LONGEST_STAND;
}

static bool
keep_shared_taxi(TdTick *tick, TdJob *job, const TdRequest *before)
{
	return !stands_long(tick, &job->request, before, job->pickup_at) &&
		   td_unfit_for(&tick->dispatcher.fleet->taxis[job->taxi], &job->request) == TD_NO_REASON &&
		   td_reroute(tick, job, before, deadline_to_keep(tick, job, before));
}

static bool
keep_private_taxi(TdTick *tick, TdJob *job, const TdRequest *before)
{
	const TdModel *model = tick->dispatcher.model;
	const TdTaxi *taxi = &tick->dispatcher.fleet->taxis[job->taxi];
	const TdRequest *request = &job->request;
	TdTime arrive_at;
	TdJob kept = in_same_place(tick, job, before, &arrive_at);

	if (stands_long(tick, request, before, arrive_at) ||
		td_unfit_for(taxi, request) != TD_NO_REASON ||
		td_too_late_for(model, request, arrive_at, taxi->shift_end,
						deadline_to_keep(tick, job, before)) != TD_NO_REASON ||
		kept.dropoff_at > TD_LAST_INSTANT ||
		td_break_within(taxi, kept.depart_at, kept.dropoff_at) != NULL)
		return false;
	if (kept.promised_at == TD_NEVER)
		kept.promised_at = kept.pickup_at;
	retime(tick, job, &kept);
	return true;
}

/* A rider who no longer shares may have company in the old plan. */
static bool
keep_taxi(TdTick *tick, TdJob *job, const TdRequest *before)
{
	if (job->request.is_shared)
		return keep_shared_taxi(tick, job, before);
	return !before->is_shared && keep_private_taxi(tick, job, before);
}

static bool
is_uncovered(const TdTick *tick, TdJob *job)
{
	const TdDispatcher *dispatcher = &tick->dispatcher;
	TdJob booking = *job;

	if (!dispatcher->model->rules.refuses_uncovered || job->request.pickup_after <= tick->now)
		return false;

	/* It must not count among the other bookings. */
	job->status = TD_CANCELLED;

	bool can_keep =
		td_can_keep_booking(dispatcher->model, dispatcher->fleet, &tick->jobs, &booking, tick->now);

	job->status = booking.status;
	return !can_keep;
}

/* A rider who had a taxi must get another at once, unless they now want it later. */
static TdReason
serve_afresh(TdTick *tick, TdJob *job, const TdRequest *before, bool had_taxi)
{
	TdRequest amended = job->request;
	bool is_owed = had_taxi && amended.pickup_after <= TD_MAX(before->pickup_after, tick->now);

	job->request = *before;
	queue_again(tick, job);
	job->request = amended;
	job->stages = NULL; /* it may need more of them */
	if (is_uncovered(tick, job))
		return TD_REASON_UNCOVERED;
	td_serve_queued(tick);
	if (job->status != TD_QUEUED || !is_owed)
		return job->reason;

	TdSearch search = td_search_for(&tick->dispatcher, job, tick->now);

	return td_rejection_reason(&search);
}

/* For a job that has its new request and its old times. A new time is a new promise. */
TdReason
td_replan_job(TdTick *tick, TdJob *job, const TdRequest *before)
{
	td_believe(tick->dispatcher.model, tick->dispatcher.fleet, tick->now, NULL);
	if (job->status == TD_PICKED_UP)
		return redirect(tick, job, before);

	TdReason obstacle = td_lasting_obstacle(&tick->dispatcher, &job->request);
	bool had_taxi = job->status == TD_ASSIGNED;

	if (job->request.is_shared && !before->is_shared)
		td_check_pooling(tick->dispatcher.env, &tick->dispatcher.policy);
	if (obstacle != TD_NO_REASON)
		return obstacle;
	if (job->request.pickup_after != before->pickup_after && job->request.pickup_after > tick->now)
		job->promised_at = TD_NEVER;
	if (job->taxi == TD_NO_TAXI || !keep_taxi(tick, job, before))
		return serve_afresh(tick, job, before, had_taxi);
	td_serve_queued(tick);
	return TD_NO_REASON;
}
