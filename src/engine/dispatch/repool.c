#include "engine/base/heap.h"
#include "engine/base/random.h"
#include "engine/dispatch/repool.h"

/* What a change must save, to be worth a message to the drivers. */
#define LEAST_GAIN (6 * TD_SECOND)

/* Bounds the time for which a tick holds its taxis; the other jobs get the next ticks. */
#define MOST_SEARCHES_A_TICK 2000

/* Riders who are taken out to see whether a job fits in their place, and of those that it does, the
 * best for whom a new place is then sought. */
#define MOST_TAKEN_OUT 40
#define MOST_SWAPS 3

/* Changed drafts of up to three taxis, which are adopted together or not at all. */
typedef struct Exchange
{
	TdTick *tick;
	const TdTariffs *tariffs;
	TdDraft drafts[3];
	int count;
	int searches;
} Exchange;

/* A rider in whose place a job would fit. */
typedef struct Swap
{
	TdJob *job;
	TdInsertion insertion;
} Swap;

static bool
is_movable(const TdTick *tick, const TdDraft *draft, int position)
{
	const TdTourStop *stop = &draft->tour.stops.items[position];
	const TdJob *job = stop->job;

	return stop->kind == TD_STOP_PICKUP && job->request.is_shared && !job->request.is_pinned &&
		   !job->is_kept && !job->has_arrived && job->request.requested_at <= tick->now &&
		   (!td_has_point(&job->request.origin) ||
			job->taxi_changes < tick->dispatcher.policy.max_changes);
}

/* Only differences count. */
static double
cost_of(const Exchange *exchange, const TdDraft *draft)
{
	TdTime now = exchange->tick->now;
	double cost = exchange->tariffs->taxi_time * (double) TD_MAX(0, draft->end_at - now) -
				  (double) td_worth_at(exchange->tariffs, draft->end_place.zone, draft->end_at);

	for (const TdTourStop *stop = draft->tour.stops.items;
		 stop < draft->tour.stops.items + draft->tour.stops.count; stop++)
		cost += stop->kind == TD_STOP_DROPOFF
					? td_rider_weight(&stop->job->request) * (double) (stop->at - now)
					: 0;
	return cost;
}

static double
gain_of(Exchange *exchange)
{
	double gain = 0;

	for (const TdDraft *draft = exchange->drafts; draft < exchange->drafts + exchange->count;
		 draft++)
	{
		const TdDraft *old = td_pool_draft(exchange->tick, draft->tour.taxi);
		TdDraft alone = {0};

		if (old == NULL)
			td_draft_begin(&alone, &exchange->tick->dispatcher, draft->tour.taxi, NULL,
						   exchange->tick->now);
		gain += cost_of(exchange, old != NULL ? old : &alone) - cost_of(exchange, draft);
	}
	return gain;
}

static TdDraft *
draft_for(Exchange *exchange, int taxi, const TdJob *job)
{
	for (int i = 0; i < exchange->count; i++)
	{
		if (exchange->drafts[i].tour.taxi == taxi)
			return &exchange->drafts[i];
	}
	td_draft_of(exchange->tick, taxi, job, &exchange->drafts[exchange->count]);
	return &exchange->drafts[exchange->count++];
}

static TdSeeker
seeker_for(const Exchange *exchange, TdJob *job)
{
	return (TdSeeker){exchange->tariffs, job,
					  td_latest_pickup_of(&exchange->tick->dispatcher.model->rules, job)};
}

/* Puts a job that has been taken out in its best place. False if it has none. */
static bool
put_back(Exchange *exchange, TdJob *job)
{
	TdSeeker seeker = seeker_for(exchange, job);
	TdStandIns stand_ins = {0};

	for (; stand_ins.count < exchange->count; stand_ins.count++)
		stand_ins.items[stand_ins.count] = &exchange->drafts[stand_ins.count];

	TdInsertion best = td_best_insertion(exchange->tick, &seeker, &stand_ins);

	exchange->searches++;
	if (best.taxi != TD_NO_TAXI)
		td_draft_insert(draft_for(exchange, best.taxi, job), job, &best);
	return best.taxi != TD_NO_TAXI;
}

static bool
adopt(Exchange *exchange, TdJob *job)
{
	TdTick *tick = exchange->tick;

	for (int i = 0; i < exchange->count; i++)
	{
		if (td_draft_harms_bookings(&exchange->drafts[i], tick, job) ||
			!td_claim_taxi(tick, exchange->drafts[i].tour.taxi))
			return false;
	}
	for (int i = 0; i < exchange->count; i++)
		td_draft_commit(&exchange->drafts[i], tick);
	return true;
}

/* Adds the riders of one taxi in whose place the job fits, keyed by what that would cost. */
static int
add_swaps(Exchange *exchange, const TdSeeker *seeker, const TdDraft *own, Swap *swaps, int count,
		  TdHeap *best)
{
	TdDraft *without = &exchange->drafts[2];

	for (int i = own->fixed; i < own->tour.stops.count && count < MOST_TAKEN_OUT; i++)
	{
		if (!is_movable(exchange->tick, own, i))
			continue;

		Swap *swap = &swaps[count++];

		*swap = (Swap){own->tour.stops.items[i].job, td_no_insertion()};
		td_draft_copy(without, own);
		if (td_draft_remove(without, swap->job))
			td_try_insertions(seeker, without, &swap->insertion);
		if (swap->insertion.taxi != TD_NO_TAXI)
			td_heap_push(own->tour.env, best,
						 swap->insertion.cost +
							 (TdTime) (cost_of(exchange, without) - cost_of(exchange, own)),
						 count - 1);
	}
	return count;
}

/* From the taxis that pass closest. The caller frees the result, which indexes `swaps`. */
static TdHeap
find_swaps(Exchange *exchange, const TdSeeker *seeker, Swap *swaps)
{
	TdTick *tick = exchange->tick;
	const TdJob *job = seeker->job;
	TdHeap closest = td_passing_taxis(tick, seeker, seeker->deadline);
	TdHeap best = {0};

	for (int count = 0; closest.count > 0 && count < MOST_TAKEN_OUT;)
	{
		int taxi = td_heap_pop(&closest).item;
		bool may_take =
			taxi != job->taxi && td_may_take(tick->dispatcher.fleet, taxi, &job->request);
		const TdDraft *own = may_take ? td_pool_draft(tick, taxi) : NULL;

		tick->dispatcher.env->stop_if_asked();
		if (own != NULL)
			count = add_swaps(exchange, seeker, own, swaps, count, &best);
	}
	exchange->searches++;
	td_free(tick->dispatcher.env, closest.items);
	return best;
}

static bool
take_out(Exchange *exchange, const TdJob *job)
{
	return job->taxi == TD_NO_TAXI || td_draft_remove(draft_for(exchange, job->taxi, job), job);
}

/* Puts the job in another rider's place, and that rider in their best. A queued job needs no gain.
 */
static bool
try_swaps(Exchange *exchange, const TdSeeker *seeker)
{
	TdJob *job = seeker->job;
	Swap swaps[MOST_TAKEN_OUT];
	TdHeap best = find_swaps(exchange, seeker, swaps);
	int tries = job->taxi == TD_NO_TAXI ? MOST_TAKEN_OUT : MOST_SWAPS;
	bool is_done = false;

	for (; best.count > 0 && tries > 0 && !is_done; tries--)
	{
		const Swap *swap = &swaps[td_heap_pop(&best).item];

		exchange->count = 0;
		if (!take_out(exchange, job) || !take_out(exchange, swap->job))
			continue;
		td_draft_insert(draft_for(exchange, swap->job->taxi, job), job, &swap->insertion);
		is_done = put_back(exchange, swap->job) &&
				  (job->taxi == TD_NO_TAXI ? td_claim_job(exchange->tick, job)
										   : gain_of(exchange) > LEAST_GAIN) &&
				  adopt(exchange, job);
	}
	td_free(exchange->tick->dispatcher.env, best.items);
	return is_done;
}

static void
close_exchange(Exchange *exchange)
{
	for (size_t i = 0; i < sizeof(exchange->drafts) / sizeof(exchange->drafts[0]); i++)
		td_draft_free(&exchange->drafts[i]);
}

/* For a queued job that fits nowhere as the tours stand. True if it now has a taxi. */
bool
td_make_room_for(TdTick *tick, const TdSeeker *seeker)
{
	Exchange exchange = {tick, seeker->tariffs};

	if (tick->pool->is_carried)
		td_pool_forget_past(tick);

	bool is_placed = try_swaps(&exchange, seeker);

	close_exchange(&exchange);
	return is_placed;
}

static void
improve(Exchange *exchange, TdJob *job)
{
	TdTick *tick = exchange->tick;

	(void) td_pool_of(tick);

	const TdDraft *own = tick->dispatcher.fleet->taxis[job->taxi].passed_over
							 ? NULL
							 : td_pool_draft(tick, job->taxi);
	int position = own != NULL ? td_tour_find(&own->tour, job) : 0;

	exchange->count = 0;
	if (own == NULL || position < own->fixed || !is_movable(tick, own, position) ||
		!take_out(exchange, job))
		return;
	if (put_back(exchange, job) && gain_of(exchange) > LEAST_GAIN && adopt(exchange, job))
		return;

	TdSeeker seeker = seeker_for(exchange, job);

	(void) try_swaps(exchange, &seeker);
}

void
td_repool(TdTick *tick)
{
	const TdDispatcher *dispatcher = &tick->dispatcher;
	TdJobs waiting = {0};

	td_sort_by_taxi(&tick->jobs);
	for (int i = 0; i < tick->jobs.count; i++)
	{
		TdJob *job = tick->jobs.items[i];

		if (job->request.is_shared && job->status == TD_ASSIGNED && job->taxi != TD_NO_TAXI &&
			job->depart_at >= tick->now)
			*TD_APPEND(dispatcher->env, waiting) = job;
	}
	if (waiting.count == 0)
		return;
	td_believe(dispatcher->model, dispatcher->fleet, tick->now, NULL);

	TdTariffs tariffs = td_pooling_tariffs(dispatcher, tick->now);
	Exchange exchange = {tick, &tariffs};

	/* Starting somewhere else each time gives every job its turn, however many there are. */
	int offset = (int) (td_mix((uint64_t) tick->now) % (uint64_t) waiting.count);

	for (int i = 0; i < waiting.count && exchange.searches < MOST_SEARCHES_A_TICK; i++)
	{
		dispatcher->env->stop_if_asked();
		improve(&exchange, waiting.items[(offset + i) % waiting.count]);
	}
	close_exchange(&exchange);
	td_free(dispatcher->env, tariffs.prices.zones);
	td_free(dispatcher->env, waiting.items);
}
