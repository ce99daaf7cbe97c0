#include "engine/dispatch/dispatch.h"

TdDispatcher
td_dispatcher(const TdEnv *env, TdModel *model, TdFleet *fleet, TdPolicy policy)
{
	if (policy.kind->check != NULL)
		policy.kind->check(env, &policy, model, fleet);
	return (TdDispatcher){.env = env, .model = model, .fleet = fleet, .policy = policy};
}

/* A rider who was once promised a taxi gets one, however late. Missed ticks lose no booking. */
TdSearch
td_search_for(const TdDispatcher *dispatcher, const TdJob *job, TdTime now)
{
	const TdRules *rules = &dispatcher->model->rules;
	TdSearch search = {dispatcher->model, dispatcher->fleet, &job->request, now, TD_NEVER};
	TdTime since = td_wanted_at(&job->request);

	if (td_is_booking(&job->request))
		since = TD_MAX(since, now - rules->tick_interval);
	if (job->promised_at == TD_NEVER && rules->max_wait != TD_NEVER)
		search.deadline = since + rules->max_wait;
	return search;
}

/* The key max_sacrifice: leaves out the taxis that would come too long after the earliest. */
void
td_limit_sacrifice(const TdDispatcher *dispatcher, TdSearch *search)
{
	double minutes = dispatcher->policy.max_sacrifice;
	TdOffer earliest;

	if (minutes < INFINITY && td_nearest_offer(search, &earliest))
		search->deadline =
			TD_MIN(search->deadline, earliest.arrive_at + (TdTime) (minutes * TD_MINUTE));
}

/*
 * A booking is a promise to be on time, so whatever the policy it gets the nearest taxi. The fleet
 * is left as it is believed to be for this pickup.
 */
TdRanking
td_rank_taxis(const TdDispatcher *dispatcher, const TdJob *job, TdTime now, bool keep_all)
{
	const TdRequest *request = &job->request;
	const TdPolicyKind *kind = dispatcher->policy.kind;

	if (td_is_booking(request) ||
		(kind->waits_for_free_taxi && !td_waits_for_free_taxi(dispatcher, job)))
		kind = &td_policy_nearest;

	TdSearch search = td_search_for(dispatcher, job, now);
	TdRanking ranking = {
		.env = dispatcher->env, .now = now, .keeps_all = keep_all, .scored_by = kind->name};

	if (!td_is_in_city(request) ||
		!td_has_way(dispatcher->model, &request->origin, &request->destination))
		return ranking;
	td_believe(dispatcher->model, dispatcher->fleet, now, &request->origin);
	td_limit_sacrifice(dispatcher, &search);
	kind->rank(&dispatcher->policy, &search, &ranking);
	if (keep_all)
		td_ranking_sort(&ranking);
	return ranking;
}

/* Plans the job for the policy's taxi, rejects it, or leaves it to wait for a free taxi. */
void
td_decide(const TdDispatcher *dispatcher, TdJob *job, TdTime now)
{
	TdRanking ranking = td_rank_taxis(dispatcher, job, now, false);
	const TdOffer *offer = &ranking.best.offer;

	if (ranking.found)
		td_plan_job(dispatcher->model, job, &dispatcher->fleet->taxis[offer->taxi], offer);
	else
	{
		TdSearch search = td_search_for(dispatcher, job, now);
		TdOffer later;
		bool may_wait = td_waits_for_free_taxi(dispatcher, job);

		if (may_wait &&
			td_has_way(dispatcher->model, &job->request.origin, &job->request.destination) &&
			td_nearest_offer(&search, &later))
			return;

		TdReason reason = td_rejection_reason(&search);

		if (reason != TD_NO_REASON || !may_wait)
			td_set_without_taxi(job, TD_REJECTED, reason);
	}
}
