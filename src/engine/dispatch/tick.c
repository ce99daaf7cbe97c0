#include "engine/dispatch/match_waiting.h"
#include "engine/dispatch/reassign.h"
#include "engine/dispatch/reposition.h"
#include "engine/dispatch/tick.h"

static void
refresh_queue(TdTick *tick, TdQueue *queue)
{
	int taxi = queue->jobs[0]->taxi;

	for (int i = 0; i < queue->count; i++)
	{
		TdJob *job = queue->jobs[i];
		TdJob retimed = td_retimed(queue->model, job, tick->now);

		if (retimed.pickup_at == job->pickup_at && retimed.dropoff_at == job->dropoff_at)
			continue;
		if (td_claim_taxi(tick, taxi))
		{
			*job = retimed;
			td_queue_replan(queue, i + 1, job->request.destination, job->dropoff_at, tick->now);
			td_fleet_move(tick->dispatcher.fleet, taxi, queue->taxi.zone, queue->taxi.free_at);
		}
		return;
	}
}

static void
refresh_times(TdTick *tick)
{
	td_sort_by_taxi(&tick->jobs);
	for (int i = 0; i < tick->jobs.count;)
	{
		if (tick->jobs.items[i]->taxi == TD_NO_TAXI)
		{
			i++;
			continue;
		}

		TdQueue queue = td_queue_at(tick, i);

		tick->dispatcher.env->stop_if_asked();
		refresh_queue(tick, &queue);
		i += queue.count;
	}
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
