#include "engine/dispatch/board.h"

/* A taxi that cannot be had is left out of all later searches. */
bool
td_claim_taxi(TdBoard *board, int taxi)
{
	TdTaxi *wanted = &board->dispatcher.fleet->taxis[taxi];

	if (board->claims != NULL && !wanted->passed_over &&
		!board->claims->taxi(board->claims->host, taxi))
		wanted->passed_over = true;
	return !wanted->passed_over;
}

bool
td_claim_job(TdBoard *board, const TdJob *job)
{
	return board->claims == NULL || board->claims->job(board->claims->host, job);
}

/* Puts a job at the end of a taxi's queue. Both must have been claimed. */
void
td_give(TdBoard *board, TdJob *job, int taxi)
{
	const TdDispatcher *dispatcher = &board->dispatcher;
	const TdTaxi *taker = &dispatcher->fleet->taxis[taxi];
	TdOffer offer = {.taxi = taxi};

	td_approach(dispatcher->model, taker, job->request.origin, board->now, &offer);
	td_plan_job(dispatcher->model, job, taker, &offer);
	td_fleet_move(dispatcher->fleet, taxi, job->request.destination, job->dropoff_at);
}

/* For a queued job that has no offer: rejects it, unless a taxi may yet turn up or was promised. */
void
td_give_up(TdBoard *board, TdJob *job)
{
	if (board->now < job->request.pickup_after || job->promised_at != TD_NEVER)
		return;

	TdSearch search = td_search_for(&board->dispatcher, job, board->now);
	TdReason reason = td_rejection_reason(&search);

	if (reason != TD_NO_REASON && td_claim_job(board, job))
		td_set_without_taxi(job, TD_REJECTED, reason);
}

/* The queue whose first job is at this index, the jobs being sorted by taxi. */
TdQueue
td_queue_at(const TdBoard *board, int index)
{
	TdJob **jobs = &board->jobs.items[index];
	int count = 1;

	while (index + count < board->jobs.count && jobs[count]->taxi == jobs[0]->taxi)
		count++;
	return (TdQueue){board->dispatcher.model, board->dispatcher.fleet->taxis[jobs[0]->taxi], jobs,
					 count};
}
