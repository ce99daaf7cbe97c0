#include "engine/dispatch/displace.h"
#include "engine/dispatch/withdraw.h"

typedef bool (*Yields)(const TdTick *tick, const TdJob *other, const TdJob *job);

static bool
yields_to_pin(const TdTick *tick, const TdJob *other, const TdJob *job)
{
	return !other->request.is_pinned && !td_has_begun(tick, other);
}

/* A driver who has set off is not turned round, and a booking is a promise. */
static bool
yields_to_priority(const TdTick *tick, const TdJob *other, const TdJob *job)
{
	return yields_to_pin(tick, other, job) && !other->is_kept && !other->request.is_shared &&
		   other->depart_at > tick->now && !td_is_booking(&other->request) &&
		   other->request.priority < job->request.priority &&
		   td_turn_at(&other->request) > td_turn_at(&job->request);
}

/* The last job of the taxi, if it yields; or NULL. */
static TdJob *
last_yielding(const TdTick *tick, int taxi, const TdJob *job, Yields yields)
{
	TdPlan plan = td_plan_of_taxi(tick, taxi);
	TdJob *last = plan.stops.count > 0 ? plan.stops.items[plan.stops.count - 1].job : NULL;

	td_free(plan.env, plan.stops.items);
	return last != NULL && yields(tick, last, job) ? last : NULL;
}

/* Withdraws the jobs that yield, from the end of a taxi's plan. False if there were none. */
static bool
clear_end(TdTick *tick, int taxi, const TdJob *job, Yields yields)
{
	bool any = false;

	for (TdJob *last; (last = last_yielding(tick, taxi, job, yields)) != NULL; any = true)
	{
		tick->dispatcher.env->stop_if_asked();
		td_withdraw(tick, last);
	}
	return any;
}

/* True if jobs were withdrawn. A taxi that could not take the job anyway keeps them. */
bool
td_clear_for_pinned(TdTick *tick, const TdJob *job)
{
	int number = job->request.pinned_taxi;
	const TdTaxi *taxi = &tick->dispatcher.fleet->taxis[number];

	return taxi->on_duty && TD_MAX(tick->now, job->request.pickup_after) < taxi->shift_end &&
		   td_unfit_for(taxi, &job->request) == TD_NO_REASON &&
		   td_can_ride(tick->dispatcher.model, &job->request) &&
		   last_yielding(tick, number, job, yields_to_pin) != NULL && td_claim_taxi(tick, number) &&
		   clear_end(tick, number, job, yields_to_pin);
}

/* Each taxi as it would be without the jobs at its end that yield. NULL if none does. */
static TdFleet *
fleet_without_yielding(const TdTick *tick, const TdJob *job)
{
	const TdEnv *env = tick->dispatcher.env;
	TdFleet *rewound = NULL;
	TdJobs jobs = {0};
	int stopped = TD_NO_TAXI;

	for (int i = 0; i < tick->jobs.count; i++)
	{
		if (tick->jobs.items[i]->taxi != TD_NO_TAXI && tick->jobs.items[i]->status == TD_ASSIGNED)
			*TD_APPEND(env, jobs) = tick->jobs.items[i];
	}
	td_sort_by_taxi(&jobs);
	for (int i = jobs.count - 1; i >= 0; i--)
	{
		const TdJob *other = jobs.items[i];

		if (other->taxi == stopped || !yields_to_priority(tick, other, job))
		{
			stopped = other->taxi;
			continue;
		}
		if (rewound == NULL)
			rewound = td_fleet_copy(env, tick->dispatcher.fleet);
		td_fleet_move(rewound, other->taxi, other->taxi_place, other->taxi_free_at);
	}
	td_free(env, jobs.items);
	return rewound;
}

/* Makes room on the taxi that would be best without less urgent jobs. True if any were withdrawn.
 */
bool
td_overtake(TdTick *tick, TdJob *job)
{
	TdDispatcher rewound = tick->dispatcher;
	TdOffer offer;

	rewound.fleet = fleet_without_yielding(tick, job);
	if (rewound.fleet == NULL)
		return false;

	/* The copy already leaves out the silent taxis, and has no pings to judge them by again. */
	rewound.fleet->ping_timeout = 0;

	bool found = td_choose_taxi(&rewound, job, tick->now, &offer);

	td_fleet_destroy(rewound.fleet);
	if (!found || last_yielding(tick, offer.taxi, job, yields_to_priority) == NULL ||
		!td_claim_job(tick, job) || !td_claim_taxi(tick, offer.taxi))
		return false;
	(void) clear_end(tick, offer.taxi, job, yields_to_priority);
	td_give(tick, job, offer.taxi);
	return true;
}
