#include "engine/dispatch/match_waiting.h"
#include "engine/dispatch/progress.h"
#include "engine/dispatch/reassign.h"
#include "engine/dispatch/repool.h"
#include "engine/dispatch/reposition.h"
#include "engine/dispatch/tick.h"
#include "engine/dispatch/tour_progress.h"
#include "engine/dispatch/waiting_calls.h"
#include "engine/dispatch/withdraw.h"

static void
refresh_plan(TdTick *tick, TdPlan *plan)
{
	TdFleet *fleet = tick->dispatcher.fleet;
	TdJob retimed;
	TdJob *job = td_find_news(plan, td_track_of(fleet, plan->taxi), tick->now, &retimed);

	if (job != NULL && td_claim_taxi(tick, plan->taxi))
	{
		TdTaxi end = td_take_news(plan, job, &retimed, tick->now);

		td_fleet_commit(fleet, plan->taxi, end.place, end.free_at);
	}
}

static void
refresh_tour(TdTick *tick, const TdPlan *plan)
{
	TdTour tour;

	td_refresh_tour(tick, plan, &tour);
	td_free(tour.env, tour.stops.items);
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
		if (td_is_pooled(&plan))
			refresh_tour(tick, &plan);
		else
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

	td_believe(tick->dispatcher.model, tick->dispatcher.fleet, tick->now, NULL);
	if (!tick->goes_as_planned)
	{
		td_withdraw_lapsed(tick);
		refresh_times(tick);
	}
	td_serve_queued(tick);
	if (policy->kind->waits_for_tick)
		td_match_waiting(tick);
	if (policy->kind->waits_for_free_taxi)
		td_serve_waiting_calls(tick);
	if (policy->reassigns)
	{
		td_reassign(tick);
		td_repool(tick);
	}
	if (policy->repositions)
		td_reposition(tick);
}
