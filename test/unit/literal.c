#include "literal.h"

#include <math.h>

typedef struct World
{
	TdModel *model;
	TdTaxi *taxis;
	int count;
	TdTime now;
	TdTime headway;
	int steps;
} World;

static TdTime
available_at(const TdTaxi *taxi)
{
	return taxi->free_at > taxi->shift_start ? taxi->free_at : taxi->shift_start;
}

/* Eq. 1; negative if there is no route. */
static TdTime
wait_for(const World *world, TdTime t, const TdTaxi *taxi, TdPlace origin)
{
	TdTime busy = available_at(taxi) > t ? available_at(taxi) - t : 0;
	TdTime arrival = td_empty_arrival(world->model, &taxi->place, &origin, t + busy);

	return arrival == TD_NEVER ? -1 : arrival - t;
}

static TdTime
wait_on_shift(const World *world, TdTime t, const TdTaxi *taxi, TdPlace origin)
{
	TdTime wait = taxi->on_duty ? wait_for(world, t, taxi, origin) : -1;

	return t + wait < taxi->shift_end ? wait : -1;
}

static double value(const World *world, int step);

/* Eq. 8 to 11, then the value of the following steps. */
static double
value_after(const World *world, int step, TdTaxi *taxi, TdTime pickup_at, TdPlace origin,
			TdPlace destination)
{
	const TdRules *rules = &world->model->rules;
	TdTaxi before = *taxi;

	if (step == world->steps)
		return 0;
	taxi->free_at =
		td_paid_arrival(world->model, &origin, &destination, pickup_at + rules->boarding) +
		rules->alighting;
	taxi->place = destination;

	double rest = value(world, step + 1);

	*taxi = before;
	return rest;
}

static double
value(const World *world, int step)
{
	if (step > world->steps)
		return 0;

	TdTime t = world->now + step * world->headway;
	const TdSlice *slice = td_slice_at(&world->model->demand, t);
	double sum = 0;

	if (slice == NULL)
		return value(world, step + 1);
	for (const TdDemandRow *pair = slice->pairs; pair < slice->pairs + slice->pair_count; pair++)
	{
		bool has_route =
			td_arrival(&world->model->travel, pair->origin, pair->destination, t) != TD_NEVER;
		double least = INFINITY;

		for (int k = 0; k < world->count && has_route; k++)
		{
			TdTime wait = wait_on_shift(world, t, &world->taxis[k], td_place_in(pair->origin));

			if (wait >= 0)
				least = fmin(least, (double) wait + value_after(world, step, &world->taxis[k],
																t + wait, td_place_in(pair->origin),
																td_place_in(pair->destination)));
		}
		if (isinf(least))
			least = (has_route ? (double) TD_DAY : 0) + value(world, step + 1);
		sum += pair->weight * least;
	}
	return sum;
}

/* The sum in Eq. 13. */
static double
next_wait(const World *world, const TdTaxi *taxi)
{
	TdTime t = world->now + world->headway;
	const TdSlice *slice = td_slice_at(&world->model->demand, t);
	double sum = 0;
	double share = 0;
	TdTaxi in_zone = *taxi; /* the next caller has no point, so the taxi's does not count */

	in_zone.place = td_place_in(taxi->place.zone);
	if (slice == NULL)
		return 0;
	for (const TdDemandRow *pair = slice->pairs; pair < slice->pairs + slice->pair_count; pair++)
	{
		TdTime wait = wait_for(world, t, &in_zone, td_place_in(pair->origin));

		if (wait >= 0)
		{
			sum += pair->weight * (double) wait;
			share += pair->weight;
		}
	}
	return share > 0 ? sum / share : fmax(0, (double) (available_at(taxi) - t));
}

static double
score_of(const World *world, TdTaxi *taxi, const TdRequest *request, double alpha)
{
	TdTime wait = wait_on_shift(world, world->now, taxi, request->origin);
	double future = 0;

	if (wait < 0 || wait > world->model->rules.max_wait || taxi->seats < request->seats ||
		(request->needs != NULL && taxi->features == NULL) ||
		td_paid_arrival(world->model, &request->origin, &request->destination, world->now) ==
			TD_NEVER)
		return NAN;
	if (world->headway != TD_NEVER)
		future = alpha > 0 ? -alpha * next_wait(world, taxi)
						   : value_after(world, 0, taxi, world->now + wait, request->origin,
										 request->destination);
	return (double) wait + floor(future + 0.503);
}

int
literal_choice(TdModel *model, TdTaxi *taxis, int count, const TdRequest *request,
			   LiteralPolicy policy, double *scores)
{
	World world = {model,
				   taxis,
				   count,
				   request->requested_at,
				   td_headway(&model->demand, request->requested_at),
				   policy.steps};
	int best = TD_NO_TAXI;

	for (int k = 0; k < count; k++)
	{
		scores[k] = score_of(&world, &taxis[k], request, policy.alpha);
		if (!isnan(scores[k]) &&
			(best == TD_NO_TAXI || scores[k] < scores[best] ||
			 (scores[k] == scores[best] && available_at(&taxis[k]) < available_at(&taxis[best]))))
			best = k;
	}
	return best;
}
