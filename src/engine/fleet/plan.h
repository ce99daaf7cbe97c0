/*
 * A taxi's plan: the stops that it will make, in order. Every time of a job is worked out here, and
 * every limit is checked here, whether for one offer, a report or a change of several plans.
 * Where shared rides overlap, tour.h does the same.
 */
#ifndef TD_PLAN_H
#define TD_PLAN_H

#include "engine/city/drive.h"
#include "engine/fleet/fleet.h"

typedef enum TdStopKind
{
	TD_STOP_PICKUP,
	TD_STOP_VIA,
	TD_STOP_DROPOFF,
} TdStopKind;

typedef struct TdStop
{
	TdJob *job;
	TdStopKind kind;
	const TdPlace *place;
	TdTime wait; /* at a stop on the way */

	/* As last scheduled. */
	TdTime set_off_at; /* toward it */
	TdTime arrive_at;
	TdTime at; /* the job's pickup_at or dropoff_at, or when it leaves a stop on the way */
} TdStop;

/* All zeroes but for `env` and `model` is an empty one. */
typedef struct TdPlan
{
	const TdEnv *env;
	const TdModel *model;
	int taxi;
	TdTaxi start; /* the taxi before its first stop */
	TD_LIST(TdStop) stops;
} TdPlan;

/* How a taxi would get to a pickup that is put at the end of its plan. */
typedef struct TdOffer
{
	int taxi;
	int zone;
	TdTime ready_at;
	TdTime depart_at;
	TdTime arrive_at;
} TdOffer;

extern void td_sort_by_taxi(TdJobs *jobs);
extern void td_plan_clear(TdPlan *plan, int taxi, const TdTaxi *start);
extern void td_plan_add_job(TdPlan *plan, TdJob *job);
extern void td_plan_add_stops(TdPlan *plan, const TdPlan *source, int from, int until);
extern int td_plan_load(TdPlan *plan, const TdTaxi *taxi, TdJob *const *jobs, int count);
extern void td_plan_remove_job(TdPlan *plan, const TdJob *job);
extern void td_plan_skip_job(TdPlan *plan, const TdJob *job);
extern bool td_plan_schedule(TdPlan *plan, TdTime now);
extern bool td_plan_keeps_limits(const TdPlan *plan);
extern TdTaxi td_plan_commit(const TdPlan *plan);
extern TdTaxi td_plan_resume(TdPlan *plan, TdPlace place, TdTime free_at, TdTime now);

extern TdTime td_clear_of_breaks(const TdModel *model, const TdTaxi *taxi, const TdPlace *from,
								 const TdRequest *request, TdTime depart_at);
extern TdTime td_rest_of_ride(const TdModel *model, const TdRequest *request, int via_done,
							  TdTime leave_at);
extern bool td_can_ride(const TdModel *model, const TdRequest *request);
extern void td_set_pickup(TdJob *job, int number, const TdTaxi *taxi, TdTime depart_at,
						  TdTime pickup_at);
extern void td_set_dropoff(const TdModel *model, TdJob *job, TdTime dropoff_at);
extern void td_plan_job(const TdModel *model, TdJob *job, const TdTaxi *taxi, const TdOffer *offer);

/* Such a plan only lists the jobs. Their order and times are a tour's: see tour.h. */
static inline bool
td_is_pooled(const TdPlan *plan)
{
	for (int i = 0; i < plan->stops.count; i++)
	{
		if (plan->stops.items[i].job->is_staged)
			return true;
	}
	return false;
}

/* Eq. 1, plus t: the travel time is read when the taxi sets off. */
static inline void
td_approach(const TdModel *model, const TdTaxi *taxi, const TdRequest *request, TdTime now,
			TdOffer *offer)
{
	offer->zone = taxi->place.zone;
	offer->ready_at = td_ready_at(taxi);
	offer->depart_at = TD_MAX(now, offer->ready_at);
	if (taxi->breaks != NULL)
		offer->depart_at = td_clear_of_breaks(model, taxi, &taxi->place, request, offer->depart_at);
	offer->arrive_at = td_empty_arrival(model, &taxi->place, &request->origin, offer->depart_at);
}

/* A taxi that is early for a booking waits. */
static inline TdTime
td_pickup_at(const TdRequest *request, TdTime arrive_at)
{
	return TD_MAX(arrive_at, request->pickup_after);
}

/* At least TD_NEVER if the ride has no route. */
static inline TdTime
td_ride_end(const TdModel *model, const TdRequest *request, TdTime pickup_at)
{
	if (request->via_count > 0)
		return td_rest_of_ride(model, request, 0, pickup_at + model->rules.boarding);
	return td_paid_arrival(model, &request->origin, &request->destination,
						   pickup_at + model->rules.boarding) +
		   model->rules.alighting;
}

/* Eq. 4: when a taxi that reaches the pickup at `arrive_at` is free again. */
static inline TdTime
td_dropoff_at(const TdModel *model, const TdRequest *request, TdTime arrive_at)
{
	return td_ride_end(model, request, td_pickup_at(request, arrive_at));
}

/* Why the taxi could not carry this party at any time. */
static inline TdReason
td_unfit_for(const TdTaxi *taxi, const TdRequest *request)
{
	if (taxi->seats < request->seats)
		return TD_REASON_SEATS;
	return request->needs == NULL || td_names_contain(taxi->features, request->needs)
			   ? TD_NO_REASON
			   : TD_REASON_NEEDS;
}

/* Why a taxi must not reach the pickup at `arrive_at`. */
static inline TdReason
td_too_late_for(const TdModel *model, const TdRequest *request, TdTime arrive_at, TdTime shift_end,
				TdTime deadline)
{
	if (arrive_at == TD_NEVER)
		return TD_REASON_UNREACHABLE;
	if (td_pickup_at(request, arrive_at) >= shift_end ||
		(model->rules.finishes_within_shift && shift_end != TD_NEVER &&
		 td_dropoff_at(model, request, arrive_at) > shift_end))
		return TD_REASON_SHIFT;
	return arrive_at > deadline ? TD_REASON_MAX_WAIT : TD_NO_REASON;
}

#endif
