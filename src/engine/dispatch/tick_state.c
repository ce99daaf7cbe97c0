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

	td_approach(dispatcher->model, taker, &job->request, tick->now, &offer);
	td_plan_job(dispatcher->model, job, taker, &offer);
	td_fleet_commit(dispatcher->fleet, taxi, job->request.destination, job->dropoff_at);
}

/*
 * For a queued job that has no offer: rejects it, unless a taxi may yet turn up or was promised.
 * There is nothing to wait for once every driver who could take it has refused, or in a simulation.
 */
void
td_give_up(TdTick *tick, TdJob *job)
{
	bool is_owed = tick->now < job->request.pickup_after ||
				   (job->promised_at != TD_NEVER && tick->claims != NULL);

	if (is_owed && job->request.refused_count == 0)
		return;

	TdSearch search = td_search_for(&tick->dispatcher, job, tick->now);
	TdReason reason = td_rejection_reason(&search);

	if (reason != TD_NO_REASON && (!is_owed || reason == TD_REASON_DECLINED) &&
		td_claim_job(tick, job))
		td_set_without_taxi(job, TD_REJECTED, reason);
}

/* Rejects the queued riders who have waited for longer than give_up_after. */
void
td_expire_queued(TdTick *tick)
{
	TdTime patience = tick->dispatcher.model->rules.give_up_after;

	for (int i = 0; i < tick->jobs.count && patience > 0; i++)
	{
		TdJob *job = tick->jobs.items[i];

		if (job->status == TD_QUEUED && tick->now - td_wanted_at(&job->request) > patience &&
			td_claim_job(tick, job))
			td_set_without_taxi(job, TD_REJECTED, TD_REASON_EXPIRED);
	}
}

/* Whether a request gets the same offers as any plain one from its zone, deadlines aside. */
bool
td_has_zone_offers(const TdDispatcher *dispatcher, const TdRequest *request)
{
	return !td_has_point(&request->origin) && request->seats == 1 && request->needs == NULL &&
		   request->refused_count == 0 && !request->is_pinned && !td_is_booking(request) &&
		   dispatcher->fleet->break_count == 0 && !dispatcher->model->rules.finishes_within_shift;
}
