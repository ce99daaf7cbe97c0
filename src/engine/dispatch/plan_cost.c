#include "engine/dispatch/plan_cost.h"

#include <math.h>

/* A factor on the price of where a plan ends, since the price counts only the next rider there. */
#define PLACE_WEIGHT 1.4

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
cost_of_ending(const TdCosting *costing, TdFreeAt free)
{
	return costing->time_price * free.minutes -
		   PLACE_WEIGHT * td_price_of(&costing->prices, free.zone,
									  costing->prices.now + (TdTime) (free.minutes * TD_MINUTE));
}

/* Schedules the plan, and works out its costs with the true travel times. */
void
td_cost_plan(const TdCosting *costing, TdCostedPlan *costed)
{
	TdPlan *plan = &costed->plan;
	TdTime now = costing->prices.now;
	TdFreeAt free = {plan->start.zone, td_minutes(TD_MAX(now, td_ready_at(&plan->start)) - now)};
	double cost = 0;

	costed->cost = INFINITY;
	costed->parts.count = 0;
	if (!td_plan_schedule(plan, now) || !td_plan_keeps_limits(plan))
		return;
	for (int i = 0; i < plan->stops.count; i += TD_STOPS_A_JOB)
	{
		const TdStop *pickup = &plan->stops.items[i];
		double wait = wait_at(costing, pickup->job, td_minutes(pickup->at - now));
		TdJobCost part = {pickup->job, free, cost_of_wait(costing, wait),
						  1 + wait / costing->patience};

		*TD_APPEND(plan->env, costed->parts) = part;
		free = (TdFreeAt){pickup[1].zone, td_minutes(pickup[1].at - now)};
		cost += part.cost;
	}

	TdJobCost *last = TD_APPEND(plan->env, costed->parts);

	*last = (TdJobCost){NULL, free, cost_of_ending(costing, free), costing->time_price};
	for (TdJobCost *part = last; part > costed->parts.items; part--)
		part[-1].delay_cost += part->delay_cost;
	costed->cost = cost + last->cost;
}

static inline double
guess_drive(const TdCosting *costing, TdFreeAt from, int zone)
{
	return td_catchment(costing->dispatcher->model, zone)->minutes[from.zone] *
		   td_pace_in(&costing->paces, (float) from.minutes);
}

/* Roughly, the cost of doing a job from `free`, which becomes its end. */
double
td_guess_job(const TdCosting *costing, const TdJob *job, TdFreeAt *free)
{
	double pickup_in = free->minutes + guess_drive(costing, *free, job->request.origin);

	*free = (TdFreeAt){job->request.destination,
					   pickup_in + td_minutes(job->dropoff_at - job->pickup_at)};
	return cost_of_wait(costing, wait_at(costing, job, pickup_in));
}

/* Roughly, how much more a job and all after it would cost from another start. */
double
td_guess_rest(const TdCosting *costing, const TdJobCost *part, TdFreeAt start)
{
	if (part->job == NULL)
		return cost_of_ending(costing, start) - part->cost;

	int origin = part->job->request.origin;

	return part->delay_cost * (start.minutes + guess_drive(costing, start, origin) -
							   part->start.minutes - guess_drive(costing, part->start, origin));
}
