#include "engine/dispatch/plan_cost.h"

#include <math.h>

/* A factor on the price of where a plan ends, since the price counts only the next rider there. */
#define PLACE_WEIGHT 1.4

/* Minutes of wait that turning a driver round must save: more than a ping can be wrong by. */
#define TURNING_MINUTES 1.0

/* Minutes of head start at which a rider's wait counts double, so that ticks keep what priority
 * won. */
#define DOUBLING_HEAD_START 5

static double
wait_at(const TdCosting *costing, const TdJob *job, double pickup_in)
{
	return TD_MAX(0, pickup_in + td_minutes(costing->prices.now - td_wanted_at(&job->request)));
}

static double
weight_of(const TdJob *job)
{
	return job->request.priority > 0
			   ? 1 + td_minutes(td_head_start(&job->request)) / DOUBLING_HEAD_START
			   : 1;
}

/* Each minute costs more than the one before, so nobody is put back for ever. */
static double
cost_of_wait(const TdCosting *costing, double wait)
{
	return wait * (1 + wait / (2 * costing->patience));
}

double
td_cost_of_ending(const TdCosting *costing, TdFreeAt free)
{
	double standing =
		costing->standing_charges != NULL ? costing->standing_charges[free.place->zone] : 0;

	return costing->time_price * free.minutes - PLACE_WEIGHT * standing -
		   PLACE_WEIGHT * td_price_of(&costing->prices, free.place->zone,
									  costing->prices.now + (TdTime) (free.minutes * TD_MINUTE));
}

/* Of taking a job from the head of its taxi's plan. */
double
td_turning_cost(const TdJob *job)
{
	return job != NULL && job->is_being_fetched ? TURNING_MINUTES : 0;
}

/* On points, where pings would otherwise pass a rider from taxi to taxi, changes are limited. */
static bool
keeps_promises(const TdCosting *costing, const TdPlan *plan, const TdStop *pickup)
{
	const TdPolicy *policy = &costing->dispatcher->policy;
	const TdJob *job = pickup->job;
	bool is_tracked = td_either_has_point(&job->request.origin, &job->taxi_place);

	if (job->taxi != plan->taxi && is_tracked && job->taxi_changes >= policy->max_changes)
		return false;
	return pickup->at <= job->pickup_at ||
		   td_minutes(pickup->at - job->promised_at) <= policy->max_sacrifice;
}

/* Schedules the plan, and works out its costs with the true travel times. */
void
td_cost_plan(const TdCosting *costing, TdCostedPlan *costed)
{
	TdPlan *plan = &costed->plan;
	TdTime now = costing->prices.now;
	TdFreeAt free = {&plan->start.place, td_minutes(TD_MAX(now, td_ready_at(&plan->start)) - now)};
	double cost = 0;

	costed->cost = INFINITY;
	costed->parts.count = 0;
	if (!td_plan_schedule(plan, now) || !td_plan_keeps_limits(plan))
		return;
	for (int i = 0; i < plan->stops.count; i += 2 + plan->stops.items[i].job->request.via_count)
	{
		const TdStop *pickup = &plan->stops.items[i];
		const TdStop *dropoff = pickup + 1 + pickup->job->request.via_count;
		double weight = weight_of(pickup->job);
		double wait = wait_at(costing, pickup->job, td_minutes(pickup->at - now));
		TdJobCost part = {pickup->job,
						  i,
						  free,
						  weight * cost_of_wait(costing, wait),
						  weight * (1 + wait / costing->patience),
						  .drive = -1};

		if (!keeps_promises(costing, plan, pickup))
			return;
		if (costing->standing_charges != NULL)
			cost += td_busy_charge(free.minutes);
		if (i > 0 || pickup->job->taxi != plan->taxi)
			cost += td_turning_cost(pickup->job);
		*TD_APPEND(plan->env, costed->parts) = part;
		free = (TdFreeAt){dropoff->place, td_minutes(dropoff->at - now)};
		cost += part.cost;
	}

	TdJobCost *last = TD_APPEND(plan->env, costed->parts);

	*last = (TdJobCost){NULL, plan->stops.count, free, td_cost_of_ending(costing, free),
						costing->time_price};
	for (TdJobCost *part = last; part > costed->parts.items; part--)
		part[-1].delay_cost += part->delay_cost;
	costed->cost = cost + last->cost;
}

/* Roughly, the minutes to a job's pickup; none if there is no job. */
double
td_guess_drive(const TdCosting *costing, TdFreeAt from, const TdJob *job)
{
	if (job == NULL)
		return 0;

	TdModel *model = costing->dispatcher->model;
	const TdPlace *to = &job->request.origin;

	if (td_either_has_point(from.place, to))
	{
		TdTime at =
			costing->prices.now + (TdTime) (TD_MIN(from.minutes, TD_FAR_MINUTES) * TD_MINUTE);

		return TD_MIN(td_minutes(td_point_arrival(model, from.place, to, at) - at), TD_FAR_MINUTES);
	}
	return td_catchment(model, to->zone)->minutes[from.place->zone] *
		   td_pace_in(&costing->paces, (float) from.minutes);
}

/* Roughly, the cost of doing a job after a drive from `free`, which becomes its end. */
double
td_guess_job(const TdCosting *costing, const TdJob *job, TdFreeAt *free, double drive)
{
	double pickup_in = free->minutes + drive;

	*free = (TdFreeAt){&job->request.destination,
					   pickup_in + td_minutes(job->dropoff_at - job->pickup_at)};
	return weight_of(job) * cost_of_wait(costing, wait_at(costing, job, pickup_in));
}

/*
 * Roughly, how much more a job and all after it would cost after a drive from another start. It
 * grows with the drive, so one of zero gives a bound.
 */
double
td_guess_rest(const TdCosting *costing, TdJobCost *part, TdFreeAt start, double drive)
{
	if (part->job == NULL)
		return td_cost_of_ending(costing, start) - part->cost;
	if (part->drive < 0)
		part->drive = td_guess_drive(costing, part->start, part->job);
	return part->delay_cost * (start.minutes + drive - part->start.minutes - part->drive);
}
