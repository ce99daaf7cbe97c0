/* The tick of the policy `batch`: waiting requests are matched to taxis all at once. */
#include "engine/base/matching.h"
#include "engine/dispatch/cover.h"
#include "engine/dispatch/match_waiting.h"
#include "engine/fleet/rank.h"

/* More than any drive, so that leaving a rider out never pays. */
#define LEFT_OUT (36500 * TD_DAY)

/* When riders outnumber taxis, this many minutes waited count as one minute nearer. */
#define AGEING 4

typedef struct Batch
{
	TdTick *tick;
	TdJobs jobs;
	TdOffers offers;
	TdTime free_by;
} Batch;

static void
extend_offers(void *host, int row, TdEdgeGroup *group)
{
	Batch *batch = host;
	const TdDispatcher *dispatcher = &batch->tick->dispatcher;
	TdSearch search = td_search_for(dispatcher, batch->jobs.items[row], batch->tick->now);
	int wanted = 4 + 3 * group->edges.count;

	td_limit_sacrifice(dispatcher, &search);
	search.ready_by = &batch->free_by;
	td_first_offers(dispatcher->env, &search, TD_NEVER, wanted, &batch->offers);
	for (int i = group->edges.count; i < batch->offers.count; i++)
		*TD_APPEND(dispatcher->env, group->edges) =
			(TdEdge){batch->offers.items[i].arrive_at - search.now, batch->offers.items[i].taxi};
	group->is_complete = batch->offers.count < wanted;
}

/* Plain requests from one zone get the same offers. The others have a group each, after those. */
static int
group_of(const Batch *batch, int row)
{
	const TdDispatcher *dispatcher = &batch->tick->dispatcher;
	const TdRequest *request = &batch->jobs.items[row]->request;

	if (td_has_zone_offers(dispatcher, request) && dispatcher->model->rules.max_wait == TD_NEVER)
		return request->origin.zone;
	return dispatcher->fleet->zone_count + row;
}

/* Ranks keep their order, and bookings their taxis, whatever the matching says. */
static void
give_matched(TdTick *tick, TdJob *job, int taxi, int rank)
{
	TdDispatcher dispatcher = tick->dispatcher;
	TdSearch search = td_search_for(&dispatcher, job, tick->now);
	TdOffer offer = {.taxi = taxi};

	dispatcher.others = &tick->jobs;

	bool is_found = td_head_of_rank(&search, job->request.origin.zone, &offer) ||
					(rank != TD_NO_ZONE && td_head_of_rank(&search, rank, &offer)) ||
					td_make_offer(&search, &dispatcher.fleet->taxis[taxi], &offer) == TD_NO_REASON;

	if (is_found && td_harms_bookings(
						dispatcher.model, dispatcher.fleet, dispatcher.others, offer.taxi,
						job->request.destination,
						td_dropoff_at(dispatcher.model, &job->request, offer.arrive_at), tick->now))
		is_found = td_choose_taxi(&dispatcher, job, tick->now, &offer);
	if (is_found && td_claim_job(tick, job) && td_claim_taxi(tick, offer.taxi))
		td_give(tick, job, offer.taxi);
}

static void
carry_out(Batch *batch, const TdMatchRow *rows)
{
	TdTick *tick = batch->tick;
	const TdFleet *fleet = tick->dispatcher.fleet;
	int *ranks = TD_NEW(fleet->env, int, batch->jobs.count);

	for (int row = 0; row < batch->jobs.count; row++)
	{
		int taxi = rows[row].column;

		ranks[row] = taxi != TD_UNMATCHED &&
							 td_stands_in_rank(tick->dispatcher.model, fleet, taxi, tick->now)
						 ? fleet->taxis[taxi].place.zone
						 : TD_NO_ZONE;
	}
	for (int row = 0; row < batch->jobs.count; row++)
	{
		if (rows[row].column != TD_UNMATCHED)
			give_matched(tick, batch->jobs.items[row], rows[row].column, ranks[row]);
	}
	td_free(fleet->env, ranks);
	for (int row = 0; row < batch->jobs.count; row++)
	{
		TdSearch search = td_search_for(&tick->dispatcher, batch->jobs.items[row], tick->now);
		TdOffer offer;

		tick->dispatcher.env->stop_if_asked();
		if (rows[row].column == TD_UNMATCHED && !td_nearest_offer(&search, &offer))
			td_give_up(tick, batch->jobs.items[row]);
	}
}

void
td_match_waiting(TdTick *tick)
{
	const TdDispatcher *dispatcher = &tick->dispatcher;
	const TdEnv *env = dispatcher->env;
	Batch batch = {tick,
				   .free_by = tick->now + (TdTime) (dispatcher->policy.values[0] * TD_MINUTE)};

	td_sort_by_taxi(&tick->jobs);
	for (int i = 0; i < tick->jobs.count; i++)
	{
		TdJob *job = tick->jobs.items[i];

		if (job->status != TD_QUEUED || !td_waits_for_match(dispatcher, job) ||
			job->request.requested_at > tick->now)
			continue;
		if (td_can_ride(dispatcher->model, &job->request))
			*TD_APPEND(env, batch.jobs) = job;
		else
			td_give_up(tick, job);
	}
	if (batch.jobs.count == 0)
		return;

	int group_count = dispatcher->fleet->zone_count + batch.jobs.count;
	TdEdgeGroup *groups = TD_NEW(env, TdEdgeGroup, group_count);
	TdMatchRow *rows = TD_NEW(env, TdMatchRow, batch.jobs.count);

	for (int row = 0; row < batch.jobs.count; row++)
		rows[row] = (TdMatchRow){
			&groups[group_of(&batch, row)],
			LEFT_OUT + (tick->now - batch.jobs.items[row]->request.requested_at) / AGEING +
				td_head_start(&batch.jobs.items[row]->request)};
	td_match(&(TdMatching){env, rows, batch.jobs.count, dispatcher->fleet->count, extend_offers,
						   &batch});
	carry_out(&batch, rows);
	for (int group = 0; group < group_count; group++)
		td_free(env, groups[group].edges.items);
	td_free(env, groups);
	td_free(env, rows);
	td_free(env, batch.jobs.items);
	td_free(env, batch.offers.items);
}
