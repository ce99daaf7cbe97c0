#include "engine/dispatch/tick_state.h"

/* A taxi that cannot be had is left out of all later searches. */
bool
td_claim_taxi(TdTick *tick, int taxi)
{
	TdTaxi *wanted = &tick->dispatcher.fleet->taxis[taxi];

	if (tick->claims != NULL && !wanted->passed_over &&
		!tick->claims->taxi(tick->claims->host, taxi))
		wanted->passed_over = true;
	return !wanted->passed_over;
}

bool
td_claim_job(TdTick *tick, const TdJob *job)
{
	return tick->claims == NULL || tick->claims->job(tick->claims->host, job);
}

/* Puts a job at the end of a taxi's plan. Both must have been claimed. */
void
td_give(TdTick *tick, TdJob *job, int taxi)
{
	const TdDispatcher *dispatcher = &tick->dispatcher;
	const TdTaxi *taker = &dispatcher->fleet->taxis[taxi];
	TdOffer offer = {.taxi = taxi};

	td_approach(dispatcher->model, taker, &job->request.origin, tick->now, &offer);
	td_plan_job(dispatcher->model, job, taker, &offer);
	td_fleet_commit(dispatcher->fleet, taxi, job->request.destination, job->dropoff_at);
}

/* For a queued job that has no offer: rejects it, unless a taxi may yet turn up or was promised. */
void
td_give_up(TdTick *tick, TdJob *job)
{
	if (tick->now < job->request.pickup_after || job->promised_at != TD_NEVER)
		return;

	TdSearch search = td_search_for(&tick->dispatcher, job, tick->now);
	TdReason reason = td_rejection_reason(&search);

	if (reason != TD_NO_REASON && td_claim_job(tick, job))
		td_set_without_taxi(job, TD_REJECTED, reason);
}
