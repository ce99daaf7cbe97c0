#include "engine/dispatch/tour.h"

#include <math.h>

/* Where a tour ends matters somewhat more than one taxi's price says. */
#define PLACE_WEIGHT 1.4

void
td_tour_clear(TdTour *tour, int taxi, const TdTaxi *start)
{
	tour->taxi = taxi;
	tour->start = *start;
	tour->legs.count = 0;
}

void
td_tour_add(const TdCosting *costing, TdTour *tour, TdJob *job)
{
	*TD_APPEND(costing->dispatcher->env, tour->legs) = (TdLeg){.job = job};
}

void
td_tour_add_legs(const TdCosting *costing, TdTour *tour, const TdTour *source, int from, int until)
{
	for (int i = from; i < until; i++)
		td_tour_add(costing, tour, source->legs.items[i].job);
}

static double
wait_at(const TdCosting *costing, const TdJob *job, double pickup_in)
{
	return TD_MAX(0, pickup_in + td_minutes(costing->prices.now - td_wanted_at(&job->request)));
}

/* Each minute costs more than the one before, so nobody is put back for ever. */
static double
cost_of_wait(const TdCosting *costing, double wait)
{
	return wait * (1 + wait / (2 * costing->patience));
}

static double
cost_of_ending(const TdCosting *costing, TdStop stop)
{
	return costing->time_price * stop.at -
		   PLACE_WEIGHT * td_price_of(&costing->prices, stop.zone,
									  costing->prices.now + (TdTime) (stop.at * TD_MINUTE));
}

/* A job that is already past a limit may stay so, but must not get worse. */
static bool
is_allowed(const TdCosting *costing, const TdTour *tour, const TdJob *job, TdTime pickup_at)
{
	const TdRequest *request = &job->request;
	TdTime max_wait = td_is_booking(request) ? 0 : costing->dispatcher->model->rules.max_wait;
	bool is_no_later = pickup_at <= job->pickup_at;

	return pickup_at <= TD_LAST_INSTANT && tour->start.seats >= request->seats &&
		   (request->needs == NULL || td_names_contain(tour->start.features, request->needs)) &&
		   (is_no_later || pickup_at - td_wanted_at(request) <= max_wait) &&
		   (pickup_at < tour->start.shift_end || (is_no_later && job->taxi == tour->taxi));
}

/* Ends the tour, and works out its costs with the true travel times. */
void
td_tour_cost(const TdCosting *costing, TdTour *tour)
{
	const TdModel *model = costing->dispatcher->model;
	TdTime now = costing->prices.now;
	TdTime free_at = TD_MAX(now, td_ready_at(&tour->start));
	TdStop stop = {tour->start.zone, td_minutes(free_at - now)};

	td_tour_add(costing, tour, NULL);
	tour->cost = INFINITY;

	TdLeg *last = &tour->legs.items[tour->legs.count - 1];
	double cost = 0;

	for (TdLeg *leg = tour->legs.items; leg < last; leg++)
	{
		const TdRequest *request = &leg->job->request;
		TdTime pickup_at = TD_MAX(request->pickup_after,
								  td_arrival(&model->travel, stop.zone, request->origin, free_at));

		free_at = td_ride_end(model, request, pickup_at);
		if (!is_allowed(costing, tour, leg->job, pickup_at) || free_at > TD_LAST_INSTANT)
			return;

		double wait = wait_at(costing, leg->job, td_minutes(pickup_at - now));

		*leg = (TdLeg){leg->job, stop, cost_of_wait(costing, wait), 1 + wait / costing->patience};
		stop = (TdStop){request->destination, td_minutes(free_at - now)};
		cost += leg->cost;
	}
	*last = (TdLeg){NULL, stop, cost_of_ending(costing, stop), costing->time_price};
	for (TdLeg *leg = last; leg > tour->legs.items; leg--)
		leg[-1].delay_cost += leg->delay_cost;
	tour->cost = cost + last->cost;
}

static inline double
guess_drive(const TdCosting *costing, TdStop from, int zone)
{
	return td_catchment(costing->dispatcher->model, zone)->minutes[from.zone] *
		   td_pace_in(&costing->paces, (float) from.at);
}

/* Roughly, the cost of doing a job from a stop, which becomes the job's end. */
double
td_guess_job(const TdCosting *costing, const TdJob *job, TdStop *stop)
{
	double pickup_in = stop->at + guess_drive(costing, *stop, job->request.origin);

	*stop = (TdStop){job->request.destination,
					 pickup_in + td_minutes(job->dropoff_at - job->pickup_at)};
	return cost_of_wait(costing, wait_at(costing, job, pickup_in));
}

/* Roughly, how much more a leg and all after it would cost from another start. */
double
td_guess_rest(const TdCosting *costing, const TdLeg *leg, TdStop start)
{
	if (leg->job == NULL)
		return cost_of_ending(costing, start) - leg->cost;

	int origin = leg->job->request.origin;

	return leg->delay_cost * (start.at + guess_drive(costing, start, origin) - leg->start.at -
							  guess_drive(costing, leg->start, origin));
}
