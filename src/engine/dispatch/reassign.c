/*
 * The paper's double horizon: a local search over the jobs whose taxi has not set off, or can be
 * turned round. Changes are screened with rough times, and the best for each job is kept if the
 * true times bear it out.
 */
#include <math.h>

#include "engine/base/random.h"
#include "engine/dispatch/cover.h"
#include "engine/dispatch/plan_cost.h"
#include "engine/dispatch/reassign.h"
#include "engine/fleet/rank.h"

/* Minutes of wait that a change must save, to be worth a message to two drivers. */
#define LEAST_GAIN 0.1

/* Taxis that a job is offered to: the nearest, as each costs a look at its whole plan. */
#define MOST_TAKERS 12

/* A taker may come this much later than the job's own taxi, since another rider may gain more. */
#define MOST_LATER (30 * TD_MINUTE)

/* Bounds the time for which a tick holds its taxis; the other jobs get the next ticks. */
#define MOST_JOBS_A_TICK 4000

/* A minute counts double for a rider who waits this many times the mean. */
#define PATIENCE 5

/* Minutes of wait for each minute by which a plan ends later, which later riders pay; and the share
 * of the fleet's time price on top, the rest of which the waits in the plans already show. */
#define BASE_TIME_PRICE 0.2
#define SCARCE_TIME_SHARE 0.4

/* Each so many jobs in a plan put one more tick between a job's turns, so work stays linear. */
#define JOBS_A_TURN 3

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

/* Where and when a taxi's plan ends. */
typedef struct End
{
	int taxi;
	TdPlace place;
	TdTime free_at;
} End;

/* The job that is being offered round. */
typedef struct Hand
{
	TdJobCost *part;
	double saved;		  /* by its plan, on losing it */
	double ending_before; /* the cost of ending its plan before it */
	Change best;
} Hand;

typedef struct Takers
{
	TdOffers offers;
	TdTime latest; /* that was searched for */
	int refusals;  /* by then */
} Takers;

typedef struct Planner
{
	TdTick *tick;
	TdCosting costing;
	bool has_ranks;

	/*
	 * Each taxi as it is before its movable jobs. This is the tick's own fleet, unless ranks or
	 * bookings need that as it is. In the first case, plans get their ends after the search.
	 */
	TdFleet *rewound;
	TD_LIST(End) old_ends;
	TD_LIST(End) new_ends;

	TdCostedPlan **plans; /* for each taxi, once needed */
	TD_LIST(TdCostedPlan *) begun;
	TdJobs movable;
	TdJob *found; /* each movable job, as it was before the search */
	Takers takers;
	Takers *zone_takers;
	int refusals; /* of claims, each of which takes a taxi out of the searches */
	Hand hand;
	TdCostedPlan without; /* the plan of the job in hand, less that job */
	TdCostedPlan trials[2];
} Planner;

static TdCostedPlan
empty_plan(const Planner *planner)
{
	return (TdCostedPlan){{planner->tick->dispatcher.env, planner->tick->dispatcher.model}};
}

static TdCostedPlan *
begin_plan(Planner *planner, int taxi)
{
	TdCostedPlan *costed = planner->plans[taxi] =
		TD_NEW(planner->tick->dispatcher.env, TdCostedPlan, 1);

	*TD_APPEND(planner->tick->dispatcher.env, planner->begun) = costed;
	*costed = empty_plan(planner);
	td_plan_clear(&costed->plan, taxi, &planner->rewound->taxis[taxi]);
	return costed;
}

static TdCostedPlan *
plan_of(Planner *planner, int taxi)
{
	if (planner->plans[taxi] == NULL)
		td_cost_plan(&planner->costing, begin_plan(planner, taxi));
	return planner->plans[taxi];
}

/* A driver who waited in a rank has earned the job. Shared jobs are repool.c's to move. */
static bool
is_fixed(const TdTick *tick, const TdJob *job)
{
	return job->request.is_shared || job->request.is_pinned || job->is_kept || job->has_arrived ||
		   (job->idle > 0 && tick->dispatcher.model->zones.items[job->taxi_place.zone].is_rank);
}

/* A taxi's last jobs that can be changed, as far back as the operator has not stepped in. */
static int
first_movable(const TdTick *tick, TdJob *const *jobs, int count)
{
	const TdFleet *fleet = tick->dispatcher.fleet;
	const TdTaxi *taxi = &fleet->taxis[jobs[0]->taxi];
	int zone = taxi->place.zone;
	TdTime free_at = taxi->free_at;
	int first = count;

	for (; first > 0 && taxi->on_duty; first--)
	{
		const TdJob *job = jobs[first - 1];
		bool has_set_off = job->depart_at <= tick->now && jobs[0]->status != TD_PICKED_UP;

		if (job->status != TD_ASSIGNED || is_fixed(tick, job) ||
			job->request.requested_at > tick->now || job->request.destination.zone != zone ||
			job->dropoff_at != free_at ||
			(has_set_off &&
			 (first > 1 || !td_can_turn_round(tick->dispatcher.model, td_track_of(fleet, job->taxi),
											  job, tick->now))))
			break;
		zone = job->taxi_place.zone;
		free_at = job->taxi_free_at;
	}
	return first;
}

/* Live ticks do not even read such a job, while a simulated street holds it until it is done. */
static bool
is_believed_over(const TdTick *tick, const TdJob *job)
{
	const TdDispatcher *dispatcher = &tick->dispatcher;

	return job->dropoff_at <= tick->now && job->answer_by == TD_NEVER &&
		   !td_is_under_way(dispatcher->model, td_track_of(dispatcher->fleet, job->taxi), job,
							tick->now);
}

static void
find_movable(Planner *planner)
{
	TdTick *tick = planner->tick;
	TdJob **jobs = tick->jobs.items;

	td_sort_by_taxi(&tick->jobs);
	for (int start = 0, end = 0; start < tick->jobs.count; start = end)
	{
		int taxi = jobs[start]->taxi;

		while (end < tick->jobs.count && jobs[end]->taxi == taxi)
			end++;
		if (taxi == TD_NO_TAXI)
			continue;
		while (start + 1 < end && is_believed_over(tick, jobs[start]))
			start++;

		int first = first_movable(tick, &jobs[start], end - start);

		if (first == 0 && jobs[start]->depart_at <= tick->now)
			jobs[start]->is_being_fetched = true;
		start += first;
		while (start < end)
			*TD_APPEND(tick->dispatcher.env, planner->movable) = jobs[start++];
	}
}

static void
rewind_taxi(Planner *planner, const TdJob *first)
{
	const TdDispatcher *dispatcher = &planner->tick->dispatcher;
	const TdTaxi *taxi = &planner->rewound->taxis[first->taxi];
	TdTime now = planner->tick->now;

	if (planner->rewound == dispatcher->fleet)
		*TD_APPEND(dispatcher->env, planner->old_ends) =
			(End){first->taxi, taxi->place, taxi->free_at};
	if (!first->is_being_fetched)
		td_fleet_move(planner->rewound, first->taxi, first->taxi_place, first->taxi_free_at);
	else
		td_fleet_move(
			planner->rewound, first->taxi,
			td_place_on_way(dispatcher->model, td_track_of(dispatcher->fleet, first->taxi),
							&first->taxi_place, first->depart_at, &first->request.origin, now),
			now);
}

static void
lay_out_plans(Planner *planner)
{
	const TdJobs *jobs = &planner->movable;

	for (int i = 0; i < jobs->count;)
	{
		const TdJob *first = jobs->items[i];

		rewind_taxi(planner, first);

		TdCostedPlan *costed = begin_plan(planner, first->taxi);

		while (i < jobs->count && jobs->items[i]->taxi == first->taxi)
			td_plan_add_job(&costed->plan, jobs->items[i++]);
		td_cost_plan(&planner->costing, costed);
	}
}

static void
consider(Change *best, Kind kind, int taxi, int position, double cost)
{
	if (cost < best->cost)
		*best = (Change){kind, taxi, position, cost};
}

static inline double
guess_rest(const TdCosting *costing, TdJobCost *part, TdFreeAt start)
{
	return td_guess_rest(costing, part, start, td_guess_drive(costing, start, part->job));
}

/* At one place in a taker's plan: before `other`, which the job in hand is `drive` minutes from. */
static void
screen_at(Planner *planner, const TdCostedPlan *taker, int position, double drive)
{
	const TdCosting *costing = &planner->costing;
	Hand *hand = &planner->hand;
	Change *best = &hand->best;
	TdJobCost *part = hand->part;
	TdJobCost *other = &taker->parts.items[position];
	int taxi = taker->plan.taxi;
	double turning = td_turning_cost(part->job) + td_turning_cost(other->job);
	TdFreeAt after = other->start;
	double placed = td_guess_job(costing, part->job, &after, drive);

	/* Most changes would not pay even if the drives that follow them took no time. */
	if (other->job == NULL ||
		placed + td_guess_rest(costing, other, after, 0) - hand->saved + turning < best->cost)
		consider(best, INSERT, taxi, position,
				 placed + guess_rest(costing, other, after) - hand->saved + turning);
	if (taker == &planner->without)
		return;

	double back = td_guess_drive(costing, part->start, other->job);

	consider(best, SWAP_TAILS, taxi, position,
			 td_guess_rest(costing, part, other->start, drive) +
				 (other->job != NULL ? td_guess_rest(costing, other, part->start, back)
									 : hand->ending_before - other->cost) +
				 turning);
	if (other->job == NULL)
		return;

	TdFreeAt swapped = part->start;
	double taken = td_guess_job(costing, other->job, &swapped, back);

	if (placed + td_guess_rest(costing, other + 1, after, 0) - other->cost +
			(taken + td_guess_rest(costing, part + 1, swapped, 0)) - part->cost + turning <
		best->cost)
		consider(best, SWAP_JOBS, taxi, position,
				 placed + guess_rest(costing, other + 1, after) - other->cost +
					 (taken + guess_rest(costing, part + 1, swapped)) - part->cost + turning);
}

/* `offer` is optional. Between points it has timed the drive from the plan's start as a guess
 * would. */
static void
screen(Planner *planner, const TdCostedPlan *taker, const TdOffer *offer)
{
	const TdJob *job = planner->hand.part->job;
	bool is_timed = offer != NULL && taker->plan.start.breaks == NULL &&
					td_either_has_point(&taker->plan.start.place, &job->request.origin);

	for (int position = 0; position < taker->parts.count && taker->cost < INFINITY; position++)
		screen_at(planner, taker, position,
				  position == 0 && is_timed
					  ? td_minutes(offer->arrive_at - offer->depart_at)
					  : td_guess_drive(&planner->costing, taker->parts.items[position].start, job));
}

/* Makes `trial` the plan `base` with its jobs from `from` until `until` replaced by another's. */
static void
splice(const Planner *planner, TdCostedPlan *trial, const TdCostedPlan *base, int from, int until,
	   const TdCostedPlan *donor, int donor_from, int donor_until)
{
	TdPlan *plan = &trial->plan;

	td_plan_clear(plan, base->plan.taxi, &base->plan.start);
	td_plan_add_stops(plan, &base->plan, 0, base->parts.items[from].first_stop);
	td_plan_add_stops(plan, &donor->plan, donor->parts.items[donor_from].first_stop,
					  donor->parts.items[donor_until].first_stop);
	td_plan_add_stops(plan, &base->plan, base->parts.items[until].first_stop,
					  base->plan.stops.count);
	td_cost_plan(&planner->costing, trial);
}

/* The first to arrive. The list may go on past `latest`, since a zone's plain requests share it. */
static const TdOffers *
takers_for(Planner *planner, const TdSearch *search, TdTime latest)
{
	const TdDispatcher *dispatcher = &planner->tick->dispatcher;
	bool is_shared = td_has_zone_offers(dispatcher, search->request);
	Takers *takers =
		is_shared ? &planner->zone_takers[search->request->origin.zone] : &planner->takers;

	if (!is_shared || takers->refusals != planner->refusals ||
		(takers->offers.count < MOST_TAKERS &&
		 (takers->offers.count == 0 || takers->latest < latest)))
	{
		td_first_offers(dispatcher->env, search, latest, MOST_TAKERS, &takers->offers);
		takers->latest = latest;
		takers->refusals = planner->refusals;
	}
	return &takers->offers;
}

static Change
best_change(Planner *planner, const TdCostedPlan *own, int index)
{
	const TdDispatcher *dispatcher = &planner->tick->dispatcher;
	TdJobCost *part = &own->parts.items[index];
	TdSearch search = {dispatcher->model, planner->rewound, &part->job->request, planner->tick->now,
					   TD_NEVER};
	TdTime latest = part->job->pickup_at + MOST_LATER;
	const TdOffers *takers = takers_for(planner, &search, latest);

	splice(planner, &planner->without, own, index, index + 1, own, 0, 0);
	planner->hand = (Hand){part,
						   own->cost - planner->without.cost,
						   td_cost_of_ending(&planner->costing, part->start),
						   {NO_CHANGE, .cost = -LEAST_GAIN}};
	if (td_job_count(own) > 1)
		screen(planner, &planner->without, NULL);
	for (int i = 0; i < takers->count && takers->items[i].arrive_at <= latest; i++)
	{
		TdOffer taker = takers->items[i];
		bool is_ranked =
			planner->has_ranks &&
			td_stands_in_rank(dispatcher->model, dispatcher->fleet, taker.taxi, search.now);

		if (is_ranked)
		{
			TdSearch standing = search;

			standing.fleet = dispatcher->fleet;
			(void) td_head_of_rank(&standing, taker.zone, &taker);
		}
		if (taker.taxi != own->plan.taxi)
			screen(planner, plan_of(planner, taker.taxi), is_ranked ? NULL : &taker);
	}
	return planner->hand.best;
}

static TdJob *
first_job(const TdPlan *plan)
{
	return plan->stops.count > 0 ? plan->stops.items[0].job : NULL;
}

static void
adopt(Planner *planner, TdCostedPlan *trial)
{
	int taxi = trial->plan.taxi;
	TdCostedPlan *costed = planner->plans[taxi];
	TdCostedPlan old = *costed;
	const TdDispatcher *dispatcher = &planner->tick->dispatcher;
	TdJob *was_first = first_job(&old.plan);
	TdTaxi end = td_plan_commit(&trial->plan);

	if (was_first != NULL && was_first != first_job(&trial->plan))
		was_first->is_being_fetched = false;
	*costed = *trial;
	*trial = old;
	costed->parts.items[0].start.place = &costed->plan.start.place;
	if (planner->rewound == dispatcher->fleet)
		*TD_APPEND(dispatcher->env, planner->new_ends) = (End){taxi, end.place, end.free_at};
	else
		td_fleet_commit(dispatcher->fleet, taxi, end.place, end.free_at);
}

static bool
harms_bookings(const Planner *planner, const TdCostedPlan *trial)
{
	const TdDispatcher *dispatcher = &planner->tick->dispatcher;
	const TdPlan *plan = &trial->plan;
	const TdStop *last = plan->stops.count > 0 ? &plan->stops.items[plan->stops.count - 1] : NULL;

	return last != NULL && planner->tick->booked_taxis.count > 0 &&
		   td_harms_bookings(dispatcher->model, dispatcher->fleet, &planner->tick->jobs, plan->taxi,
							 *last->place, last->at, planner->tick->now);
}

static bool
claim(Planner *planner, int taxi)
{
	planner->rewound->taxis[taxi].passed_over = !td_claim_taxi(planner->tick, taxi);
	planner->refusals += planner->rewound->taxis[taxi].passed_over;
	return !planner->rewound->taxis[taxi].passed_over;
}

static void
improve(Planner *planner, const TdJob *job)
{
	const TdCostedPlan *own = planner->plans[job->taxi];
	TdCostedPlan *trials = planner->trials;
	int index = 0;

	if (own->cost == INFINITY || planner->rewound->taxis[job->taxi].passed_over)
		return;
	while (own->parts.items[index].job != job)
		index++;

	Change change = best_change(planner, own, index);

	if (change.kind == NO_CHANGE)
		return;
	if (change.taxi == own->plan.taxi)
	{
		splice(planner, &trials[0], &planner->without, change.position, change.position, own, index,
			   index + 1);
		if (trials[0].cost < own->cost - LEAST_GAIN && !harms_bookings(planner, &trials[0]) &&
			claim(planner, own->plan.taxi))
			adopt(planner, &trials[0]);
		return;
	}

	const TdCostedPlan *taker = planner->plans[change.taxi];
	int given_until = change.kind == SWAP_TAILS ? td_job_count(own) : index + 1;
	int taken_until = change.kind == SWAP_TAILS ? td_job_count(taker)
												: change.position + (change.kind == SWAP_JOBS);

	splice(planner, &trials[0], own, index, given_until, taker, change.position, taken_until);
	splice(planner, &trials[1], taker, change.position, taken_until, own, index, given_until);
	if (trials[0].cost + trials[1].cost < own->cost + taker->cost - LEAST_GAIN &&
		!harms_bookings(planner, &trials[0]) && !harms_bookings(planner, &trials[1]) &&
		claim(planner, own->plan.taxi) && claim(planner, taker->plan.taxi))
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
	int length = planner->plans[job->taxi]->plan.stops.count / 2;

	return job->request.requested_at > tick->now - interval ||
		   job->depart_at <= tick->now + interval ||
		   td_mix((uint64_t) job->request.requested_at +
				  td_mix((uint64_t) tick->now + (uint64_t) job->pickup_at)) %
				   (uint64_t) (1 + length / JOBS_A_TURN) ==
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
	bool keeps_taxis_back = dispatcher->fleet->point_count > 0 && !dispatcher->policy.repositions;

	costing->prices = td_find_prices(dispatcher->env, dispatcher->model, dispatcher->fleet, now,
									 keeps_taxis_back ? TD_VIEW_FAR : TD_VIEW_NEAR);
	if (keeps_taxis_back && costing->prices.zones != NULL)
		costing->standing_charges =
			td_standing_charges(dispatcher->env, dispatcher->model, &costing->prices);
	costing->patience = 1 + PATIENCE * waits / planner->movable.count;
	costing->time_price = BASE_TIME_PRICE + SCARCE_TIME_SHARE * costing->prices.time_price;
	costing->paces = td_paces_from(dispatcher->model, now);
}

/* Drivers and riders hear only how a tick ends, so a change that it undid is none. */
static void
keep_net_change(const Planner *planner, TdJob *job, const TdJob *before)
{
	job->is_being_fetched = false;
	job->taxi_changes = before->taxi_changes + (job->taxi != before->taxi);
	if (job->taxi != before->taxi)
		return;
	job->answer_by = before->answer_by;

	/* A driver who keeps going has not set off anew. */
	if (before->is_being_fetched && first_job(&planner->plans[job->taxi]->plan) == job)
	{
		job->taxi_place = before->taxi_place;
		job->taxi_free_at = before->taxi_free_at;
		job->depart_at = before->depart_at;
		job->idle = before->idle;
	}
}

static void
rewind_fleet(Planner *planner)
{
	const TdDispatcher *dispatcher = &planner->tick->dispatcher;

	for (int zone = 0; zone < dispatcher->model->zones.count; zone++)
		planner->has_ranks |= dispatcher->model->zones.items[zone].is_rank;
	planner->rewound = planner->has_ranks || planner->tick->booked_taxis.count > 0
						   ? td_fleet_copy(dispatcher->env, dispatcher->fleet)
						   : dispatcher->fleet;
	lay_out_plans(planner);
}

static void
wind_fleet_on(const Planner *planner)
{
	TdFleet *fleet = planner->tick->dispatcher.fleet;

	for (int i = 0; i < planner->old_ends.count; i++)
	{
		const End *end = &planner->old_ends.items[i];

		td_fleet_move(fleet, end->taxi, end->place, end->free_at);
	}
	for (int i = 0; i < planner->new_ends.count; i++)
	{
		const End *end = &planner->new_ends.items[i];

		td_fleet_commit(fleet, end->taxi, end->place, end->free_at);
	}
}

static void
release_plan(TdCostedPlan *costed)
{
	td_free(costed->plan.env, costed->plan.stops.items);
	td_free(costed->plan.env, costed->parts.items);
}

static void
release(Planner *planner)
{
	const TdEnv *env = planner->tick->dispatcher.env;

	for (int i = 0; i < planner->begun.count; i++)
	{
		release_plan(planner->begun.items[i]);
		td_free(env, planner->begun.items[i]);
	}
	td_free(env, planner->begun.items);
	td_free(env, planner->plans);
	td_free(env, planner->old_ends.items);
	td_free(env, planner->new_ends.items);
	td_free(env, planner->costing.standing_charges);
	td_free(env, planner->movable.items);
	td_free(env, planner->found);
	td_free(env, planner->takers.offers.items);
	for (int zone = 0; zone < planner->rewound->zone_count; zone++)
		td_free(env, planner->zone_takers[zone].offers.items);
	td_free(env, planner->zone_takers);
	release_plan(&planner->without);
	release_plan(&planner->trials[0]);
	release_plan(&planner->trials[1]);
	td_free(env, planner->costing.prices.zones);
	if (planner->rewound != planner->tick->dispatcher.fleet)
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
	planner.plans = TD_NEW(env, TdCostedPlan *, tick->dispatcher.fleet->count);
	planner.zone_takers = TD_NEW(env, Takers, tick->dispatcher.fleet->zone_count);
	planner.without = planner.trials[0] = planner.trials[1] = empty_plan(&planner);
	rewind_fleet(&planner);
	planner.found = TD_NEW(env, TdJob, planner.movable.count);
	for (int i = 0; i < planner.movable.count; i++)
		planner.found[i] = *planner.movable.items[i];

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
	wind_fleet_on(&planner);
	for (int i = 0; i < planner.movable.count; i++)
		keep_net_change(&planner, planner.movable.items[i], &planner.found[i]);
	release(&planner);
}
