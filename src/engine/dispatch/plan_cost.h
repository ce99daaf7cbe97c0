/* What a plan of jobs that have not begun costs, in minutes of wait: exactly, and as a quick guess.
 */
#ifndef TD_PLAN_COST_H
#define TD_PLAN_COST_H

#include "engine/dispatch/dispatch.h"
#include "engine/policy/forecast/standing.h"

/* What plans are judged by. */
typedef struct TdCosting
{
	const TdDispatcher *dispatcher;
	TdPrices prices;
	double patience; /* the wait, in minutes, after which a further minute counts double */
	double time_price;
	TdPaces paces;
	float *standing_charges; /* NULL unless the policy counts them */
} TdCosting;

/* Where a taxi is free, and in how many minutes. */
typedef struct TdFreeAt
{
	const TdPlace *place;
	double minutes;
} TdFreeAt;

typedef struct TdJobCost
{
	const TdJob *job; /* NULL in the item that follows the last job */
	int first_stop;
	TdFreeAt start;
	double cost;	   /* of its rider's wait; in the last item, of ending there */
	double delay_cost; /* of a minute's delay to this job and all later */
	double drive;	   /* to its pickup, as td_guess_drive has it; negative until that is needed */
} TdJobCost;

/* Its parts point into it, so it must be costed again after a copy. */
typedef struct TdCostedPlan
{
	TdPlan plan;
	TD_LIST(TdJobCost) parts;
	double cost; /* infinite if the plan breaks a limit */
} TdCostedPlan;

extern void td_cost_plan(const TdCosting *costing, TdCostedPlan *costed);
extern double td_cost_of_ending(const TdCosting *costing, TdFreeAt free);
extern double td_turning_cost(const TdJob *job);
extern double td_guess_drive(const TdCosting *costing, TdFreeAt from, const TdJob *job);
extern double td_guess_job(const TdCosting *costing, const TdJob *job, TdFreeAt *free,
						   double drive);
extern double td_guess_rest(const TdCosting *costing, TdJobCost *part, TdFreeAt start,
							double drive);

/* Of a plan that keeps the limits. */
static inline int
td_job_count(const TdCostedPlan *costed)
{
	return costed->parts.count - 1;
}

#endif
