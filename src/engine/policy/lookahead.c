/*
 * Eq. 12, by Bellman's recursion. Request n comes at t + n h(t), and each future taxi is chosen
 * once its request is seen:
 *
 *     V(0) = 0,   V(n) = sum of p(i, j) x min over k of [w + V(n - 1) after the update]
 *
 * Two facts cut the work without changing a decision. The last request needs only the two nearest
 * taxis to each origin. And no choice leaves a better fleet than the present one plus an extra
 * taxi that has done the ride as early as any could, which bounds V from below.
 */
#include "engine/policy/policy.h"

/* Requests looked ahead. Each multiplies the work by the taxis times the pairs of zones. */
#define MOST_STEPS 3

/* Looks at a taxi for one request, before bounds cut them: seconds of work, not hours. */
#define MOST_WORK 1e9

/* The wait charged for a future request that no taxi can reach. */
#define UNSERVED_WAIT ((double) TD_DAY)

/* The two taxis that would reach one origin of the last request first. */
typedef struct Closest
{
	int taxi;
	TdTime arrive_at;
	TdTime runner_up_at; /* TD_ALWAYS until it is needed */
} Closest;

typedef struct Horizon
{
	const TdEnv *env;
	TdModel *model;
	TdFleet *fleet; /* beyond one step, a copy with a spare taxi for each step */
	int first_spare;
	int steps;
	TdTime at[MOST_STEPS + 1];
	const TdSlice *slices[MOST_STEPS + 1];
	TdOffers offers[MOST_STEPS];
	Closest *closest;
} Horizon;

/* In a bound, a request may be left unserved if that is cheaper, so more taxis never cost more. */
typedef enum Mode
{
	EXACT,
	LOWER_BOUND
} Mode;

static double expected_waits(Horizon *horizon, int step, Mode mode);

static TdRequest
future_request(const Horizon *horizon, int step, int origin, int destination)
{
	return (TdRequest){.requested_at = horizon->at[step],
					   .pickup_after = TD_ALWAYS,
					   .origin = td_place_in(origin),
					   .destination = td_place_in(destination),
					   .seats = 1};
}

static TdOffer
nearest_for_last(const Horizon *horizon, int origin)
{
	TdRequest request = future_request(horizon, horizon->steps, origin, origin);
	TdSearch search = {horizon->model, horizon->fleet, &request, request.requested_at, TD_NEVER};
	TdOffer offer;

	if (!td_nearest_offer(&search, &offer))
		return (TdOffer){.taxi = TD_NO_TAXI, .arrive_at = TD_NEVER};
	return offer;
}

static void
find_closest(Horizon *horizon)
{
	const TdSlice *slice = horizon->slices[horizon->steps];

	for (int i = 0; slice != NULL && i < slice->origin_count; i++)
	{
		TdOffer offer = nearest_for_last(horizon, slice->origins[i]);

		horizon->closest[i] = (Closest){offer.taxi, offer.arrive_at, TD_ALWAYS};
	}
}

/* When the nearest taxi but `busy` would reach the last request's i-th origin. */
static TdTime
closest_but(Horizon *horizon, int i, int busy)
{
	Closest *closest = &horizon->closest[i];

	if (busy == TD_NO_TAXI || closest->taxi != busy)
		return closest->arrive_at;
	if (closest->runner_up_at == TD_ALWAYS)
	{
		horizon->fleet->taxis[busy].passed_over = true;
		closest->runner_up_at =
			nearest_for_last(horizon, horizon->slices[horizon->steps]->origins[i]).arrive_at;
		horizon->fleet->taxis[busy].passed_over = false;
	}
	return closest->runner_up_at;
}

/* Eq. 7 for the last request, with taxi `busy` changed into `after`. */
static double
expected_last_wait(Horizon *horizon, int busy, const TdTaxi *after, Mode mode)
{
	const TdSlice *slice = horizon->slices[horizon->steps];
	TdTime at = horizon->at[horizon->steps];
	TdTime depart_at = TD_MAX(at, after->free_at);
	double sum = 0;

	for (int i = 0; slice != NULL && i < slice->origin_count; i++)
	{
		TdTime first = closest_but(horizon, i, busy);

		if (depart_at < first)
		{
			TdPlace origin = td_place_in(slice->origins[i]);
			TdTime own = td_empty_arrival(horizon->model, &after->place, &origin, depart_at);

			if (own < first && own < after->shift_end)
				first = own;
		}

		double wait = (double) (first - at);

		if (first == TD_NEVER || (mode == LOWER_BOUND && wait > UNSERVED_WAIT))
			wait = UNSERVED_WAIT;
		sum += slice->servable_shares[i] * wait;
	}
	return sum;
}

/* V for the requests after `step`, with taxi `busy` changed into `after`; or with it added. */
static double
waits_after(Horizon *horizon, int step, int busy, const TdTaxi *after, Mode mode)
{
	if (step + 1 == horizon->steps)
		return expected_last_wait(horizon, busy, after, mode);

	int taxi = busy == TD_NO_TAXI ? horizon->first_spare + step : busy;
	TdTaxi before = horizon->fleet->taxis[taxi];

	td_fleet_replace(horizon->fleet, taxi, *after);

	double waits = expected_waits(horizon, step + 1, mode);

	td_fleet_replace(horizon->fleet, taxi, before);
	return waits;
}

/* Eq. 8 to 11, and then V. */
static double
waits_after_taking(Horizon *horizon, int step, const TdRequest *request, const TdOffer *offer,
				   Mode mode)
{
	TdTaxi after = horizon->fleet->taxis[offer->taxi];

	after.place = request->destination;
	after.free_at = td_dropoff_at(horizon->model, request, offer->arrive_at);
	return waits_after(horizon, step, offer->taxi, &after, mode);
}

/* No choice of taxi gives a lower V than this. */
static double
least_waits_after(Horizon *horizon, int step, const TdRequest *request, const TdOffer *nearest)
{
	TdTaxi extra = td_plain_taxi(request->destination,
								 td_dropoff_at(horizon->model, request, nearest->arrive_at));

	return waits_after(horizon, step, TD_NO_TAXI, &extra, LOWER_BOUND) - TD_BOUND_SLACK;
}

/* Lists the offers that wait at most `longest`. */
static const TdOffers *
list_rivals(Horizon *horizon, int step, const TdSearch *search, double longest, bool alike_too)
{
	TdOffers *offers = &horizon->offers[step];

	offers->count = 0;
	td_list_offers(horizon->env, search, search->now + (TdTime) TD_MIN(longest, (double) TD_NEVER),
				   alike_too, offers);
	return offers;
}

/* The minimum over k, for a future request that is not the last; negative if no taxi can come. */
static double
least_cost(Horizon *horizon, int step, const TdRequest *request, Mode mode)
{
	TdSearch search = {horizon->model, horizon->fleet, request, horizon->at[step], TD_NEVER};
	TdOffer nearest;

	if (!td_nearest_offer(&search, &nearest))
		return -1;

	double floor = least_waits_after(horizon, step, request, &nearest);
	double best = (double) (nearest.arrive_at - search.now);

	if (mode == LOWER_BOUND)
		return best + TD_MAX(floor, 0);
	best += waits_after_taking(horizon, step, request, &nearest, mode);

	const TdOffers *rivals = list_rivals(horizon, step, &search, best - floor, false);

	for (int i = 0; i < rivals->count; i++)
	{
		const TdOffer *offer = &rivals->items[i];
		double cost = (double) (offer->arrive_at - search.now);

		if (offer->taxi == nearest.taxi || cost + floor > best)
			continue;
		cost += waits_after_taking(horizon, step, request, offer, mode);
		best = TD_MIN(best, cost);
	}
	return best;
}

/* V for the requests after `step`, if the one at `step` changes nothing. */
static double
waits_if_unserved(Horizon *horizon, int step, Mode mode)
{
	TdTaxi absent = {.free_at = TD_NEVER};

	return waits_after(horizon, step, TD_NO_TAXI, &absent, mode);
}

/* V for the requests from `step` on, of which there are at least two. */
static double
expected_waits(Horizon *horizon, int step, Mode mode)
{
	const TdSlice *slice = horizon->slices[step];
	double unserved = -1;
	double sum = 0;

	horizon->env->stop_if_asked();
	if (step + 1 == horizon->steps)
		find_closest(horizon);
	if (slice == NULL)
		return waits_if_unserved(horizon, step, mode);

	for (int i = 0; i < slice->pair_count; i++)
	{
		const TdDemandRow *pair = &slice->pairs[i];
		TdRequest request = future_request(horizon, step, pair->origin, pair->destination);
		bool has_route = td_has_route(&horizon->model->travel, pair->origin, pair->destination);
		double cost = has_route ? least_cost(horizon, step, &request, mode) : -1;

		if (cost < 0 || (mode == LOWER_BOUND && cost > UNSERVED_WAIT))
		{
			if (unserved < 0)
				unserved = waits_if_unserved(horizon, step, mode);

			double charge = unserved + (has_route ? UNSERVED_WAIT : 0);

			cost = cost < 0 ? charge : TD_MIN(cost, charge);
		}
		sum += pair->weight * cost;
	}
	return sum;
}

static void
rank_by_horizon(Horizon *horizon, const TdSearch *search, const TdOffer *nearest,
				TdRanking *ranking)
{
	if (horizon->steps == 1)
		find_closest(horizon);
	td_rank_offer(ranking, nearest,
				  waits_after_taking(horizon, 0, search->request, nearest, EXACT));

	double floor = least_waits_after(horizon, 0, search->request, nearest);
	const TdOffers *rivals =
		list_rivals(horizon, 0, search, td_ranking_cutoff(ranking) - floor, ranking->keeps_all);

	for (int i = 0; i < rivals->count; i++)
	{
		const TdOffer *offer = &rivals->items[i];

		if (offer->taxi == nearest->taxi ||
			(double) (offer->arrive_at - search->now) + floor > td_ranking_cutoff(ranking))
			continue;
		horizon->env->stop_if_asked();
		td_rank_offer(ranking, offer,
					  waits_after_taking(horizon, 0, search->request, offer, EXACT));
	}
}

static void
prepare_servable_shares(TdModel *model, TdSlice *slice)
{
	double *shares = TD_NEW(&model->env, double, slice->origin_count);
	int i = 0;

	for (const TdDemandRow *pair = slice->pairs; pair < slice->pairs + slice->pair_count; pair++)
	{
		i += slice->origins[i] != pair->origin;
		if (td_has_route(&model->travel, pair->origin, pair->destination))
			shares[i] += pair->weight;
	}
	slice->servable_shares = shares;
}

static void
rank_lookahead(const TdPolicy *policy, const TdSearch *search, TdRanking *ranking)
{
	const TdEnv *env = ranking->env;
	const TdDemand *demand = &search->model->demand;
	TdFleet *fleet = search->fleet;
	TdTime headway = td_headway(demand, search->now);
	TdOffer nearest;

	if (headway == TD_NEVER || !td_nearest_offer(search, &nearest))
	{
		td_policy_nearest.rank(policy, search, ranking);
		return;
	}

	Horizon horizon = {.env = env,
					   .model = search->model,
					   .fleet = fleet,
					   .first_spare = fleet->count,
					   .steps = (int) policy->values[0]};

	for (int step = 0; step <= horizon.steps; step++)
	{
		TdSlice *slice = td_slice_at(demand, search->now + step * headway);

		if (slice != NULL && slice->servable_shares == NULL)
			prepare_servable_shares(search->model, slice);
		horizon.at[step] = search->now + step * headway;
		horizon.slices[step] = slice;
	}
	horizon.closest = TD_NEW(env, Closest, demand->most_origins);
	if (horizon.steps > 1)
		horizon.fleet =
			td_fleet_create(env, fleet->zone_count, fleet->taxis, fleet->count, horizon.steps);

	rank_by_horizon(&horizon, search, &nearest, ranking);

	if (horizon.steps > 1)
		td_fleet_destroy(horizon.fleet);
	for (int step = 0; step < MOST_STEPS; step++)
		td_free(env, horizon.offers[step].items);
	td_free(env, horizon.closest);
}

static void
check_work(const TdEnv *env, const TdPolicy *policy, const TdModel *model, int taxis)
{
	int steps = (int) policy->values[0];
	double work = (double) taxis * model->demand.most_origins;

	for (int step = 1; step < steps; step++)
		work *= (double) taxis * model->demand.most_pairs;
	if (work > MOST_WORK)
		td_fail(
			env, TD_FAULT_LIMIT, "Use h1(0.7), or fewer steps.",
			"lookahead(%d) with %d taxis and %d pairs of zones needs %.2g steps of work a request, above the limit of %.0g",
			steps, taxis, model->demand.most_pairs, work, MOST_WORK);
}

const TdPolicyKind td_policy_lookahead = {
	.name = "lookahead",
	.example = "lookahead(1)",
	.parameters = {{.name = "steps", .fallback = 1, .least = 1, .most = MOST_STEPS, .whole = true}},
	.check = check_work,
	.rank = rank_lookahead,
};
