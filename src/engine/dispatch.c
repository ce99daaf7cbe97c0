#include "engine/dispatch.h"

TdDispatcher
td_dispatcher(const TdEnv *env, TdModel *model, TdFleet *fleet, TdPolicy policy)
{
	if (policy.kind->check != NULL)
		policy.kind->check(env, &policy, model, fleet);
	return (TdDispatcher){.env = env, .model = model, .fleet = fleet, .policy = policy};
}

static TdSearch
search_for(const TdDispatcher *dispatcher, const TdRequest *request, TdTime now)
{
	TdTime max_wait = dispatcher->model->rules.max_wait;

	return (TdSearch){dispatcher->model, dispatcher->fleet, request, now,
					  max_wait == TD_NEVER ? TD_NEVER : td_wanted_at(request) + max_wait};
}

TdRanking
td_rank_taxis(const TdDispatcher *dispatcher, const TdRequest *request, TdTime now, bool keep_all)
{
	TdSearch search = search_for(dispatcher, request, now);
	TdRanking ranking = {.env = dispatcher->env, .now = now, .keeps_all = keep_all};

	if (td_has_route(&dispatcher->model->travel, request->origin, request->destination))
		dispatcher->policy.kind->rank(&dispatcher->policy, &search, &ranking);
	if (keep_all)
		td_ranking_sort(&ranking);
	return ranking;
}

/* Fills in the job as the offer's taxi would do it. The fleet does not change. */
void
td_plan_job(const TdDispatcher *dispatcher, TdJob *job, const TdOffer *offer)
{
	job->status = TD_ASSIGNED;
	job->reason = TD_NO_REASON;
	job->taxi = offer->taxi;
	job->taxi_zone = offer->zone;
	job->taxi_free_at = offer->ready_at;
	job->depart_at = offer->depart_at;
	job->pickup_at = TD_MAX(offer->arrive_at, job->request.pickup_after);
	job->dropoff_at = td_dropoff_at(dispatcher->model, &job->request, offer->arrive_at);
	if (job->dropoff_at > TD_LAST_INSTANT)
		td_fail(dispatcher->env, TD_FAULT_TIME_RANGE,
				"Check requested_at, and the free_at of the taxis.",
				"the ride would end after the year 9999");
}

/* Plans the job for the policy's taxi, or rejects it. The fleet does not change. */
void
td_decide(const TdDispatcher *dispatcher, TdJob *job, TdTime now)
{
	TdRanking ranking = td_rank_taxis(dispatcher, &job->request, now, false);

	if (ranking.found)
		td_plan_job(dispatcher, job, &ranking.best.offer);
	else
	{
		TdSearch search = search_for(dispatcher, &job->request, now);

		job->status = TD_REJECTED;
		job->reason = td_rejection_reason(&search);
		job->taxi = TD_NO_TAXI;
	}
}
