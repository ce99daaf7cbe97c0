/*
 * The paper's double horizon: a local search over the jobs whose taxi has not set off. Changes are
 * screened with rough times, and the best for each job is kept if the true times bear it out.
 */
#include <math.h>

#include "engine/base/random.h"
#include "engine/dispatch/reassign.h"
#include "engine/dispatch/tour.h"

/* Minutes of wait that a change must save, to be worth a message to two drivers. */
#define LEAST_GAIN 0.1

/* A job is offered to the nearest taxis, even to some that are later than its own. */
#define MOST_TAKERS 12
#define MOST_LATER (30 * TD_MINUTE)

#define MOST_JOBS_A_TICK 4000

/* A minute counts double for a rider who waits this many times the mean. */
#define PATIENCE 5

typedef enum Kind
{
	NO_CHANGE,
	INSERT,
	SWAP_JOBS,
	SWAP_TAILS
} Kind;

typedef struct Change
{
	Kind kind;
	int taxi;
	int position;
	double cost;
} Change;

typedef struct Planner
{
	TdTick *tick;
	TdCosting costing;
	TdFleet *rewound; /* each taxi as it is before its movable jobs */
	TdTour **tours;	  /* for each taxi, once needed */
	TdJobs movable;
	TdOffers offers;
	TdTour without; /* the tour of the job in hand, less that job */
	TdTour trials[2];
} Planner;

static TdTour *
tour_of(Planner *planner, int taxi)
{
	if (planner->tours[taxi] == NULL)
	{
		planner->tours[taxi] = TD_NEW(planner->tick->dispatcher.env, TdTour, 1);
		td_tour_clear(planner->tours[taxi], taxi, &planner->rewound->taxis[taxi]);
		td_tour_cost(&planner->costing, planner->tours[taxi]);
	}
	return planner->tours[taxi];
}

/* The jobs at the end of a queue that have not begun, as far back as the operator has not stepped
 * in. */
static int
first_movable(const TdQueue *queue, TdTime now)
{
	int zone = queue->taxi.zone;
	TdTime free_at = queue->taxi.free_at;
	int first = queue->count;

	for (; first > 0 && queue->taxi.on_duty; first--)
	{
		const TdJob *job = queue->jobs[first - 1];

		if (job->status != TD_ASSIGNED ||
			(job->depart_at <= now && queue->jobs[0]->status != TD_PICKED_UP) ||
			job->request.requested_at > now || job->request.destination != zone ||
			job->dropoff_at != free_at)
			break;
		zone = job->taxi_zone;
		free_at = job->taxi_free_at;
	}
	return first;
}

static void
find_movable(Planner *planner)
{
	TdTick *tick = planner->tick;

	td_sort_by_taxi(&tick->jobs);
	for (int i = 0; i < tick->jobs.count; i++)
	{
		if (tick->jobs.items[i]->taxi == TD_NO_TAXI)
			continue;

		TdQueue queue = td_queue_at(tick, i);

		for (int k = first_movable(&queue, tick->now); k < queue.count; k++)
			*TD_APPEND(tick->dispatcher.env, planner->movable) = queue.jobs[k];
		i += queue.count - 1;
	}
}

static void
lay_out_tours(Planner *planner)
{
	const TdJobs *jobs = &planner->movable;

	for (int start = 0, end = 0; start < jobs->count; start = end)
	{
		const TdJob *first = jobs->items[start];
		TdTour *tour = planner->tours[first->taxi] =
			TD_NEW(planner->tick->dispatcher.env, TdTour, 1);

		td_fleet_move(planner->rewound, first->taxi, first->taxi_zone, first->taxi_free_at);
		td_tour_clear(tour, first->taxi, &planner->rewound->taxis[first->taxi]);
		for (; end < jobs->count && jobs->items[end]->taxi == first->taxi; end++)
			td_tour_add(&planner->costing, tour, jobs->items[end]);
		td_tour_cost(&planner->costing, tour);
	}
}

static void
consider(Change *best, Kind kind, int taxi, int position, double cost)
{
	if (cost < best->cost)
		*best = (Change){kind, taxi, position, cost};
}

static double
guess_replacing(const TdCosting *costing, const TdJob *job, const TdLeg *at, const TdLeg *next)
{
	TdStop stop = at->start;
	double cost = td_guess_job(costing, job, &stop);

	return cost + td_guess_rest(costing, next, stop);
}

/* `leg` is the job in hand, and `saved` what its tour gains by losing it. */
static void
screen(const Planner *planner, const TdLeg *leg, double saved, const TdTour *taker, Change *best)
{
	const TdCosting *costing = &planner->costing;

	for (int position = 0; position < taker->legs.count && taker->cost < INFINITY; position++)
	{
		const TdLeg *other = &taker->legs.items[position];

		consider(best, INSERT, taker->taxi, position,
				 guess_replacing(costing, leg->job, other, other) - saved);
		if (taker == &planner->without)
			continue;
		consider(best, SWAP_TAILS, taker->taxi, position,
				 td_guess_rest(costing, leg, other->start) +
					 td_guess_rest(costing, other, leg->start));
		if (other->job != NULL)
			consider(best, SWAP_JOBS, taker->taxi, position,
					 guess_replacing(costing, leg->job, other, other + 1) - other->cost +
						 guess_replacing(costing, other->job, leg, leg + 1) - leg->cost);
	}
}

/* Makes `trial` the tour `base` with its legs from `from` until `until` replaced by another's. */
static void
splice(const Planner *planner, TdTour *trial, const TdTour *base, int from, int until,
	   const TdTour *donor, int donor_from, int donor_until)
{
	td_tour_clear(trial, base->taxi, &base->start);
	td_tour_add_legs(&planner->costing, trial, base, 0, from);
	td_tour_add_legs(&planner->costing, trial, donor, donor_from, donor_until);
	td_tour_add_legs(&planner->costing, trial, base, until, td_tour_length(base));
	td_tour_cost(&planner->costing, trial);
}

static Change
best_change(Planner *planner, const TdTour *own, int index)
{
	const TdDispatcher *dispatcher = &planner->tick->dispatcher;
	const TdLeg *leg = &own->legs.items[index];
	TdSearch search = {dispatcher->model, planner->rewound, &leg->job->request, planner->tick->now,
					   TD_NEVER};
	Change best = {NO_CHANGE, .cost = -LEAST_GAIN};

	splice(planner, &planner->without, own, index, index + 1, own, 0, 0);

	double saved = own->cost - planner->without.cost;

	if (td_tour_length(own) > 1)
		screen(planner, leg, saved, &planner->without, &best);
	td_first_offers(dispatcher->env, &search, leg->job->pickup_at + MOST_LATER, MOST_TAKERS,
					&planner->offers);
	for (int i = 0; i < planner->offers.count; i++)
	{
		if (planner->offers.items[i].taxi != own->taxi)
			screen(planner, leg, saved, tour_of(planner, planner->offers.items[i].taxi), &best);
	}
	return best;
}

static void
adopt(Planner *planner, TdTour *trial)
{
	TdTour *tour = planner->tours[trial->taxi];
	TdTour old = *tour;

	*tour = *trial;
	*trial = old;
	td_fleet_move(planner->tick->dispatcher.fleet, tour->taxi, tour->start.zone,
				  tour->start.free_at);
	for (int i = 0; i < td_tour_length(tour); i++)
		td_give(planner->tick, tour->legs.items[i].job, tour->taxi);
}

static bool
claim(Planner *planner, int taxi)
{
	planner->rewound->taxis[taxi].passed_over = !td_claim_taxi(planner->tick, taxi);
	return !planner->rewound->taxis[taxi].passed_over;
}

static void
improve(Planner *planner, const TdJob *job)
{
	const TdTour *own = planner->tours[job->taxi];
	TdTour *trials = planner->trials;
	int index = 0;

	if (own->cost == INFINITY || planner->rewound->taxis[job->taxi].passed_over)
		return;
	while (own->legs.items[index].job != job)
		index++;

	Change change = best_change(planner, own, index);

	if (change.kind == NO_CHANGE)
		return;
	if (change.taxi == own->taxi)
	{
		splice(planner, &trials[0], &planner->without, change.position, change.position, own, index,
			   index + 1);
		if (trials[0].cost < own->cost - LEAST_GAIN && claim(planner, own->taxi))
			adopt(planner, &trials[0]);
		return;
	}

	const TdTour *taker = planner->tours[change.taxi];
	int given_until = change.kind == SWAP_TAILS ? td_tour_length(own) : index + 1;
	int taken_until = change.kind == SWAP_TAILS ? td_tour_length(taker)
												: change.position + (change.kind == SWAP_JOBS);

	splice(planner, &trials[0], own, index, given_until, taker, change.position, taken_until);
	splice(planner, &trials[1], taker, change.position, taken_until, own, index, given_until);
	if (trials[0].cost + trials[1].cost < own->cost + taker->cost - LEAST_GAIN &&
		claim(planner, own->taxi) && claim(planner, taker->taxi))
	{
		adopt(planner, &trials[0]);
		adopt(planner, &trials[1]);
	}
}

/* New jobs and those about to begin; of a long backlog, the others take turns. */
static bool
has_turn(const Planner *planner, const TdJob *job)
{
	const TdTick *tick = planner->tick;
	TdTime interval = tick->dispatcher.model->rules.tick_interval;
	int length = td_tour_length(planner->tours[job->taxi]);

	return job->request.requested_at > tick->now - interval ||
		   job->depart_at <= tick->now + interval ||
		   td_mix((uint64_t) job->request.requested_at +
				  td_mix((uint64_t) tick->now + (uint64_t) job->pickup_at)) %
				   (uint64_t) (1 + length / 3) ==
			   0;
}

static void
prepare_costing(Planner *planner)
{
	const TdDispatcher *dispatcher = &planner->tick->dispatcher;
	TdCosting *costing = &planner->costing;
	TdTime now = planner->tick->now;
	double waits = 0;

	for (int i = 0; i < planner->movable.count; i++)
		waits += td_minutes(td_job_wait(planner->movable.items[i]));
	costing->dispatcher = dispatcher;
	costing->prices =
		td_find_prices(dispatcher->env, dispatcher->model, dispatcher->fleet, now, TD_VIEW_NEAR);
	costing->patience = 1 + PATIENCE * waits / planner->movable.count;
	costing->time_price = 0.2 + 0.4 * costing->prices.time_price;
	costing->paces = td_paces_from(dispatcher->model, now);
}

static void
release(Planner *planner)
{
	const TdEnv *env = planner->tick->dispatcher.env;

	for (int taxi = 0; taxi < planner->rewound->count; taxi++)
	{
		if (planner->tours[taxi] != NULL)
			td_free(env, planner->tours[taxi]->legs.items);
		td_free(env, planner->tours[taxi]);
	}
	td_free(env, planner->tours);
	td_free(env, planner->movable.items);
	td_free(env, planner->offers.items);
	td_free(env, planner->without.legs.items);
	td_free(env, planner->trials[0].legs.items);
	td_free(env, planner->trials[1].legs.items);
	td_free(env, planner->costing.prices.zones);
	td_fleet_destroy(planner->rewound);
}

void
td_reassign(TdTick *tick)
{
	const TdEnv *env = tick->dispatcher.env;
	Planner planner = {tick};
	int allowed = MOST_JOBS_A_TICK;

	find_movable(&planner);
	if (planner.movable.count == 0)
		return;
	prepare_costing(&planner);
	planner.rewound = td_fleet_copy(env, tick->dispatcher.fleet);
	planner.tours = TD_NEW(env, TdTour *, planner.rewound->count);
	lay_out_tours(&planner);

	/* Starting somewhere else each time gives every job its turn, however many there are. */
	int offset = (int) (td_mix((uint64_t) tick->now) % (uint64_t) planner.movable.count);

	for (int i = 0; i < planner.movable.count && allowed > 0; i++)
	{
		const TdJob *job = planner.movable.items[(offset + i) % planner.movable.count];

		env->stop_if_asked();
		if (has_turn(&planner, job))
		{
			improve(&planner, job);
			allowed--;
		}
	}
	release(&planner);
}
