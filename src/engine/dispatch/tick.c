#include "engine/dispatch/match_waiting.h"
#include "engine/dispatch/progress.h"
#include "engine/dispatch/reassign.h"
#include "engine/dispatch/reposition.h"
#include "engine/dispatch/tick.h"

static void
refresh_plan(TdTick *tick, TdPlan *plan)
{
	for (int i = 0; i < plan->stops.count; i++)
	{
		TdJob *job = plan->stops.items[i].job;

		if (plan->stops.items[i].kind != TD_STOP_DROPOFF)
			continue;

		TdJob retimed = td_retimed(plan->model, job, tick->now);

		if (retimed.pickup_at == job->pickup_at && retimed.dropoff_at == job->dropoff_at)
			continue;
		if (td_claim_taxi(tick, plan->taxi))
		{
			*job = retimed;
			td_plan_skip_job(plan, job);

			TdTaxi end = td_plan_resume(plan, job->request.destination, job->dropoff_at, tick->now);

			td_fleet_move(tick->dispatcher.fleet, plan->taxi, end.zone, end.free_at);
		}
		return;
	}
}

static void
refresh_times(TdTick *tick)
{
	const TdDispatcher *dispatcher = &tick->dispatcher;
	TdPlan plan = {dispatcher->env, dispatcher->model};

	td_sort_by_taxi(&tick->jobs);
	for (int i = 0; i < tick->jobs.count;)
	{
		TdJob **jobs = &tick->jobs.items[i];

		if (jobs[0]->taxi == TD_NO_TAXI)
		{
			i++;
			continue;
		}
		dispatcher->env->stop_if_asked();
		i += td_plan_load(&plan, &dispatcher->fleet->taxis[jobs[0]->taxi], jobs,
						  tick->jobs.count - i);
		refresh_plan(tick, &plan);
	}
	td_free(dispatcher->env, plan.stops.items);
}

void
td_run_tick(TdTick *tick)
{
	const TdPolicy *policy = &tick->dispatcher.policy;

	tick->booked_taxis.count = 0;
	tick->moves.count = 0;

	/* In a simulation every job goes as planned. */
	if (tick->claims != NULL)
		refresh_times(tick);
	td_serve_queued(tick);
	if (policy->kind->waits_for_tick)
		td_match_waiting(tick);
	if (policy->reassigns)
		td_reassign(tick);
	if (policy->repositions)
		td_reposition(tick);
}
