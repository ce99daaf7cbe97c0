#include "engine/dispatch/repool.h"
#include "engine/dispatch/share.h"
#include "engine/fleet/rank.h"

/* Taxis that are tried for a job, in the hope of one that no booking needs. */
#define MOST_TRIES 4

void
td_check_pooling(const TdEnv *env, const TdPolicy *policy)
{
	if (policy->kind->pooling == TD_CANNOT_POOL)
		td_fail(env, TD_FAULT_ARGUMENT,
				"Use the policy auto, value or nearest, or do not mark the request as shared.",
				"policy \"%s\" cannot pool shared rides", policy->kind->name);
}

/* A rider who would start a taxi from a rank gets its head, as a private one does. */
static void
keep_to_rank(TdTick *tick, const TdSeeker *seeker, TdInsertion *best)
{
	const TdDispatcher *dispatcher = &tick->dispatcher;
	const TdRequest *request = &seeker->job->request;
	TdSearch search = {dispatcher->model, dispatcher->fleet, request, tick->now, seeker->deadline};
	TdInsertion found = td_no_insertion();
	TdDraft alone = {0};
	TdOffer head;

	if (td_pool_draft(tick, best->taxi) != NULL ||
		!(td_head_of_rank(&search, request->origin.zone, &head) ||
		  (td_stands_in_rank(dispatcher->model, dispatcher->fleet, best->taxi, tick->now) &&
		   td_head_of_rank(&search, dispatcher->fleet->taxis[best->taxi].place.zone, &head))) ||
		td_pool_draft(tick, head.taxi) != NULL)
		return;
	td_draft_begin(&alone, dispatcher, head.taxi, &request->origin, tick->now);
	td_try_insertions(seeker, &alone, &found);
	*best = found.taxi != TD_NO_TAXI ? found : *best;
}

static bool
draft_best(TdTick *tick, const TdSeeker *seeker, TdDraft *draft, TdInsertion *best)
{
	*best = td_best_insertion(tick, seeker, &(TdStandIns){0});
	if (best->taxi == TD_NO_TAXI)
		return false;
	keep_to_rank(tick, seeker, best);
	td_draft_of(tick, best->taxi, seeker->job, draft);
	td_draft_insert(draft, seeker->job, best);
	return true;
}

/* The best insertion, unless a booking needs that taxi and another would do. False if there is
 * none. */
static bool
choose(TdTick *tick, const TdSeeker *seeker, TdDraft *draft, TdInsertion *best)
{
	TdTaxi *taxis = tick->dispatcher.fleet->taxis;
	int avoided[MOST_TRIES];
	int count = 0;
	TdSeeker other = *seeker;
	bool found;

	while ((found = draft_best(tick, &other, draft, best)) &&
		   td_draft_harms_bookings(draft, tick, seeker->job))
	{
		/* One booking is not made late for the sake of another. */
		if (td_is_booking(&seeker->job->request))
			other.deadline = draft->tour.stops.items[best->pickup].at;
		found = false;
		taxis[best->taxi].passed_over = true;
		avoided[count++] = best->taxi;
		if (count == MOST_TRIES)
			break;
	}
	for (int i = 0; i < count; i++)
		taxis[avoided[i]].passed_over = false;
	return found || (count > 0 && draft_best(tick, seeker, draft, best));
}

/* False if the fleet has no place for the job. */
static bool
place(TdTick *tick, const TdSeeker *seeker)
{
	TdJob *job = seeker->job;
	TdDraft draft = {0};
	TdInsertion best;
	bool found;

	while ((found = choose(tick, seeker, &draft, &best)) && td_claim_job(tick, job))
	{
		if (seeker->joins_only && !td_saves_driving(tick->dispatcher.model, &job->request, &best))
			break;
		if (td_claim_taxi(tick, best.taxi))
		{
			td_draft_commit(&draft, tick);
			break;
		}
	}
	td_draft_free(&draft);
	return found;
}

static TdTariffs
look_around(TdTick *tick, const TdJob *job)
{
	const TdDispatcher *dispatcher = &tick->dispatcher;

	td_believe(dispatcher->model, dispatcher->fleet, tick->now, &job->request.origin);
	(void) td_pool_of(tick);
	return td_pooling_tariffs(dispatcher, tick->now);
}

/* Plans a queued job, or rejects it; or leaves it queued, as td_give_up may. */
void
td_serve_shared(TdTick *tick, TdJob *job)
{
	const TdDispatcher *dispatcher = &tick->dispatcher;

	if (!td_can_ride(dispatcher->model, &job->request))
	{
		td_give_up(tick, job);
		return;
	}

	TdTariffs tariffs = look_around(tick, job);
	TdSearch search = td_search_for(dispatcher, job, tick->now);

	td_limit_sacrifice(dispatcher, &search);

	TdSeeker seeker = {&tariffs, job, TD_MAX(search.deadline, job->request.pickup_after)};

	if (!place(tick, &seeker) && !(dispatcher->policy.reassigns && td_make_room_for(tick, &seeker)))
		td_give_up(tick, job);
	td_free(dispatcher->env, tariffs.prices.zones);
}

/* For a booking that could wait: it takes a seat that passes at its time, and adds less than its
 * own ride would. */
void
td_join_if_on_the_way(TdTick *tick, TdJob *job)
{
	TdTariffs tariffs = look_around(tick, job);

	TdSeeker seeker = td_joiner(&tariffs, &tick->dispatcher.model->rules, job);

	(void) place(tick, &seeker);
	td_free(tick->dispatcher.env, tariffs.prices.zones);
}
