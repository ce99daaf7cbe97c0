/*
 * The best place for a shared job in one taxi's draft. Its cost is the time that the rider and
 * those already there lose, plus a price on the taxi's added time, plus what the taxi is then worth
 * less to later riders. No part is negative, so a search may stop as soon as one is too high.
 */
#ifndef TD_INSERTION_H
#define TD_INSERTION_H

#include "engine/dispatch/draft.h"
#include "engine/policy/forecast/prices.h"

/* A minute by which a booking or an `arrive_by` is missed counts as so many minutes of wait. */
#define TD_LATE_WEIGHT 10

typedef struct TdTariffs
{
	TdTime now;
	TdPrices prices;  /* without zones for a policy that pools plainly */
	double taxi_time; /* minutes of a rider's time for each minute of a taxi's */
} TdTariffs;

typedef struct TdSeeker
{
	const TdTariffs *tariffs;
	TdJob *job;
	TdTime deadline; /* for its pickup */
	bool joins_only; /* it must ride with others */
} TdSeeker;

extern TdTariffs td_pooling_tariffs(const TdDispatcher *dispatcher, TdTime now);
extern TdTime td_worth_at(const TdTariffs *tariffs, int zone, TdTime free_at);
extern void td_try_insertions(const TdSeeker *seeker, const TdDraft *draft, TdInsertion *best);

static inline TdInsertion
td_no_insertion(void)
{
	return (TdInsertion){.taxi = TD_NO_TAXI, .cost = TD_NEVER};
}

/* How many minutes of an ordinary wait one of this rider's counts as. */
static inline int
td_rider_weight(const TdRequest *request)
{
	return 1 + TD_MIN(request->priority, TD_LATE_WEIGHT - 1);
}

static inline int
td_wait_weight(const TdRequest *request)
{
	return td_is_booking(request) ? TD_LATE_WEIGHT : td_rider_weight(request);
}

/* Bookings seldom lie exactly a drive apart, so one that joins others may be fetched a little late.
 */
static inline TdSeeker
td_joiner(const TdTariffs *tariffs, const TdRules *rules, TdJob *booking)
{
	return (TdSeeker){
		tariffs, booking,
		booking->request.pickup_after + TD_MIN(rules->detour_allowance, rules->max_wait), true};
}

/* Whether a booking adds less to the taxi's work than its own ride would take. */
static inline bool
td_saves_driving(const TdModel *model, const TdRequest *booking, const TdInsertion *insertion)
{
	return insertion->added <=
		   td_ride_end(model, booking, booking->pickup_after) - booking->pickup_after;
}

/* No later pickup can beat `best`. */
static inline TdTime
td_last_useful_pickup(const TdSeeker *seeker, const TdInsertion *best)
{
	const TdRequest *request = &seeker->job->request;

	return best->taxi == TD_NO_TAXI
			   ? seeker->deadline
			   : TD_MIN(seeker->deadline,
						td_wanted_at(request) + best->cost / td_wait_weight(request));
}

#endif
