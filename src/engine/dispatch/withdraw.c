#include "engine/dispatch/withdraw.h"
#include "engine/fleet/expect.h"

/* The taxi must have an open job. The caller frees the stops. */
TdPlan
td_plan_of_taxi(const TdTick *tick, int taxi)
{
	const TdDispatcher *dispatcher = &tick->dispatcher;
	TdPlan plan = {dispatcher->env, dispatcher->model};
	TdJobs jobs = {0};

	for (int i = 0; i < tick->jobs.count; i++)
	{
		TdJob *job = tick->jobs.items[i];

		if (job->taxi == taxi && (job->status == TD_ASSIGNED || job->status == TD_PICKED_UP))
			*TD_APPEND(dispatcher->env, jobs) = job;
	}
	td_sort_by_taxi(&jobs);
	if (jobs.count > 0)
		(void) td_plan_load(&plan, &dispatcher->fleet->taxis[taxi], jobs.items, jobs.count);
	td_free(dispatcher->env, jobs.items);
	return plan;
}

/* Whether the taxi has reached the rider: by report, or by the plan if its driver makes none. */
bool
td_has_begun(const TdTick *tick, const TdJob *job)
{
	const TdTrack *track = td_track_of(tick->dispatcher.fleet, job->taxi);

	if (job->status != TD_ASSIGNED || job->has_arrived)
		return true;
	return job->pickup_at < tick->now && job->answer_by == TD_NEVER &&
		   (track == NULL || !track->reports_pickups) &&
		   !td_is_under_way(tick->dispatcher.model, track, job, tick->now);
}

/* A taxi that loses a job is free when the one that it is on is believed to end, not as planned. */
static void
believe_job_under_way(TdTick *tick, int taxi)
{
	const TdModel *model = tick->dispatcher.model;
	const TdTrack *track = td_track_of(tick->dispatcher.fleet, taxi);
	TdPlan plan = td_plan_of_taxi(tick, taxi);
	TdJob *first = plan.stops.count > 0 ? plan.stops.items[0].job : NULL;

	if (first != NULL && !td_is_pooled(&plan) &&
		td_is_under_way(model, track, first, td_round_down(tick->now, TD_BELIEF_STEP)))
	{
		TdJob expected = td_expected_job(model, track, first, tick->now);

		if (expected.dropoff_at != first->dropoff_at)
		{
			TdTaxi end = td_take_news(&plan, first, &expected, tick->now);

			td_fleet_commit(tick->dispatcher.fleet, taxi, end.place, end.free_at);
		}
	}
	td_free(plan.env, plan.stops.items);
}

static void
take_away(TdTick *tick, TdJob *job, bool may_have_left)
{
	TdPlan plan = td_plan_of_taxi(tick, job->taxi);
	TdTaxi end = td_leave_out(&plan, job, td_track_of(tick->dispatcher.fleet, job->taxi),
							  may_have_left && td_has_set_off(&plan, job, tick->now), tick->now);

	td_fleet_commit(tick->dispatcher.fleet, plan.taxi, end.place, end.free_at);
	td_set_without_taxi(job, TD_QUEUED, TD_NO_REASON);
	td_free(plan.env, plan.stops.items);
	if (!tick->goes_as_planned)
		believe_job_under_way(tick, plan.taxi);
}

void
td_withdraw(TdTick *tick, TdJob *job)
{
	take_away(tick, job, true);
}

/* The job never comes back to this taxi, and a driver in a rank goes to its end. */
void
td_decline(TdTick *tick, TdJob *job)
{
	const TdDispatcher *dispatcher = &tick->dispatcher;
	TdRequest *request = &job->request;
	int *refused = TD_NEW(dispatcher->env, int, request->refused_count + 1);

	for (int i = 0; i < request->refused_count; i++)
		refused[i] = request->refused[i];
	refused[request->refused_count++] = job->taxi;
	request->refused = refused;
	request->is_pinned = false;
	if (dispatcher->model->zones.items[job->taxi_place.zone].is_rank)
		job->taxi_free_at = TD_MAX(job->taxi_free_at, tick->now);
	take_away(tick, job, job->has_arrived || dispatcher->model->rules.offer_timeout > 0);
}

/* A taxi that fell silent before it was due at the pickup is not taken to have got there. */
static bool
is_lost_in_silence(const TdTick *tick, const TdJob *job)
{
	const TdTrack *track = td_track_of(tick->dispatcher.fleet, job->taxi);

	return track != NULL && track->is_silent && !job->has_arrived &&
		   (!td_has_begun(tick, job) || !td_was_heard(track) || track->ping.at < job->pickup_at);
}

static bool
is_in_break(const TdTick *tick, const TdJob *job)
{
	return job->depart_at >= tick->now && !job->has_arrived &&
		   td_break_within(&tick->dispatcher.fleet->taxis[job->taxi], job->depart_at,
						   job->dropoff_at) != NULL;
}

/* Offers that were not answered, the jobs of silent taxis, and jobs that a new break falls on. */
void
td_withdraw_lapsed(TdTick *tick)
{
	td_sort_by_taxi(&tick->jobs);
	for (int i = tick->jobs.count - 1; i >= 0; i--)
	{
		TdJob *job = tick->jobs.items[i];

		if (job->status != TD_ASSIGNED || job->taxi == TD_NO_TAXI)
			continue;

		bool has_lapsed = job->answer_by <= tick->now;
		bool is_silent = is_lost_in_silence(tick, job);

		if (!(has_lapsed || is_silent || is_in_break(tick, job)) || !td_claim_taxi(tick, job->taxi))
			continue;
		tick->dispatcher.env->stop_if_asked();
		if (has_lapsed)
			td_decline(tick, job);
		else
			take_away(tick, job, !is_silent);
	}
}
