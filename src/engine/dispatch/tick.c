#include "engine/dispatch/tick.h"

static void
refresh_queue(TdBoard *board, TdQueue *queue)
{
	int taxi = queue->jobs[0]->taxi;

	for (int i = 0; i < queue->count; i++)
	{
		TdJob *job = queue->jobs[i];
		TdJob retimed = td_retimed(queue->model, job, board->now);

		if (retimed.pickup_at == job->pickup_at && retimed.dropoff_at == job->dropoff_at)
			continue;
		if (td_claim_taxi(board, taxi))
		{
			*job = retimed;
			td_queue_replan(queue, i + 1, job->request.destination, job->dropoff_at, board->now);
			td_fleet_move(board->dispatcher.fleet, taxi, queue->taxi.zone, queue->taxi.free_at);
		}
		return;
	}
}

static void
refresh_times(TdBoard *board)
{
	td_sort_by_taxi(&board->jobs);
	for (int i = 0; i < board->jobs.count;)
	{
		if (board->jobs.items[i]->taxi == TD_NO_TAXI)
		{
			i++;
			continue;
		}

		TdQueue queue = td_queue_at(board, i);

		board->dispatcher.env->stop_if_asked();
		refresh_queue(board, &queue);
		i += queue.count;
	}
}

void
td_run_tick(TdBoard *board)
{
	const TdPolicy *policy = &board->dispatcher.policy;

	board->booked_taxis.count = 0;
	board->moves.count = 0;

	/* In a simulation every job goes as planned. */
	if (board->claims != NULL)
		refresh_times(board);
	td_serve_queued(board);
	if (policy->kind->match != NULL)
		policy->kind->match(board);
	if (policy->reassigns)
		td_reassign(board);
	if (policy->repositions)
		td_reposition(board);
}
