#include "engine/dispatch/cover.h"
#include "engine/dispatch/dispatch.h"
#include "engine/fleet/rank.h"

/* Taxis that are tried for a job, in the hope of one that no booking needs. */
#define MOST_TRIES 8

TdDispatcher
td_dispatcher(const TdEnv *env, TdModel *model, TdFleet *fleet, TdPolicy policy)
{
	td_check_policy(env, &policy, model, fleet->on_duty_count);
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
	if (job->promised_at == TD_NEVER && !job->request.is_pinned && rules->max_wait != TD_NEVER)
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

	if (td_is_booking(request) || request->is_pinned ||
		(kind->waits_for_free_taxi && !td_waits_for_free_taxi(dispatcher, job)))
		kind = &td_policy_nearest;

	TdSearch search = td_search_for(dispatcher, job, now);
	TdRanking ranking = {
		.env = dispatcher->env, .now = now, .keeps_all = keep_all, .scored_by = kind->name};

	if (!td_is_in_city(request) || !td_can_ride(dispatcher->model, request))
		return ranking;
	td_believe(dispatcher->model, dispatcher->fleet, now, &request->origin);
	td_limit_sacrifice(dispatcher, &search);
	kind->rank(&dispatcher->policy, &search, &ranking);
	if (keep_all)
		td_ranking_sort(&ranking);
	return ranking;
}

/* A call from a rank goes to its head, and so does any job that one of its taxis would get. */
static bool
choose_by_policy(const TdDispatcher *dispatcher, const TdJob *job, TdTime now, TdOffer *chosen)
{
	TdRanking ranking = td_rank_taxis(dispatcher, job, now, false);
	const TdZone *zones = dispatcher->model->zones.items;

	*chosen = ranking.best.offer;
	if (ranking.found && (zones[job->request.origin.zone].is_rank || zones[chosen->zone].is_rank))
	{
		TdSearch search = td_search_for(dispatcher, job, now);

		if (!td_head_of_rank(&search, job->request.origin.zone, chosen) &&
			td_stands_in_rank(dispatcher->model, dispatcher->fleet, chosen->taxi, now))
			(void) td_head_of_rank(&search, chosen->zone, chosen);
	}
	return ranking.found;
}

static bool
harms_bookings(const TdDispatcher *dispatcher, const TdJob *job, const TdOffer *offer, TdTime now)
{
	return dispatcher->others != NULL && dispatcher->others->count > 0 &&
		   td_harms_bookings(dispatcher->model, dispatcher->fleet, dispatcher->others, offer->taxi,
							 job->request.destination,
							 td_dropoff_at(dispatcher->model, &job->request, offer->arrive_at),
							 now);
}

/* The policy's taxi, unless a booking needs that one and another would do. False if none can come.
 */
bool
td_choose_taxi(const TdDispatcher *dispatcher, const TdJob *job, TdTime now, TdOffer *chosen)
{
	if (!choose_by_policy(dispatcher, job, now, chosen))
		return false;
	if (!harms_bookings(dispatcher, job, chosen, now))
		return true;

	TdJob other = *job;
	int *avoided = TD_NEW(dispatcher->env, int, job->request.refused_count + MOST_TRIES);
	bool found = false;

	for (int i = 0; i < job->request.refused_count; i++)
		avoided[i] = job->request.refused[i];
	other.request.refused = avoided;
	for (int tries = 0; tries < MOST_TRIES && !found; tries++)
	{
		avoided[other.request.refused_count++] = chosen->taxi;
		if (!choose_by_policy(dispatcher, &other, now, chosen))
			break;
		found = !harms_bookings(dispatcher, job, chosen, now);
	}
	td_free(dispatcher->env, avoided);
	return found || choose_by_policy(dispatcher, job, now, chosen);
}

/* Plans the job for its taxi, rejects it, or leaves it to wait for a free taxi. */
void
td_decide(const TdDispatcher *dispatcher, TdJob *job, TdTime now)
{
	TdOffer offer;

	if (td_choose_taxi(dispatcher, job, now, &offer))
		td_plan_job(dispatcher->model, job, &dispatcher->fleet->taxis[offer.taxi], &offer);
	else
	{
		TdSearch search = td_search_for(dispatcher, job, now);
		TdOffer later;
		bool may_wait = td_waits_for_free_taxi(dispatcher, job);

		if (may_wait && td_can_ride(dispatcher->model, &job->request) &&
			td_nearest_offer(&search, &later))
			return;

		TdReason reason = td_rejection_reason(&search);

		if (reason != TD_NO_REASON || !may_wait)
			td_set_without_taxi(job, TD_REJECTED, reason);
	}
}
