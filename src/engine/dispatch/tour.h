/* The jobs of one taxi that can still be changed, and what they cost in minutes of wait. */
#ifndef TD_TOUR_H
#define TD_TOUR_H

#include "engine/dispatch/tick_state.h"
#include "engine/policy/forecast/prices.h"

/* What tours are judged by. */
typedef struct TdCosting
{
	const TdDispatcher *dispatcher;
	TdPrices prices;
	double patience; /* the wait, in minutes, after which a further minute counts double */
	double time_price;
	TdPaces paces;
} TdCosting;

/* Where a taxi is free, and in how many minutes. */
typedef struct TdStop
{
	int zone;
	double at;
} TdStop;

typedef struct TdLeg
{
	TdJob *job; /* NULL in the leg that follows the last job */
	TdStop start;
	double cost;	   /* of its rider's wait; in the last leg, of ending there */
	double delay_cost; /* of a minute's delay to this leg and all later */
} TdLeg;

typedef struct TdTour
{
	int taxi;
	TdTaxi start;
	TD_LIST(TdLeg) legs;
	double cost; /* infinite if the tour breaks a rule */
} TdTour;

extern void td_tour_clear(TdTour *tour, int taxi, const TdTaxi *start);
extern void td_tour_add(const TdCosting *costing, TdTour *tour, TdJob *job);
extern void td_tour_add_legs(const TdCosting *costing, TdTour *tour, const TdTour *source, int from,
							 int until);
extern void td_tour_cost(const TdCosting *costing, TdTour *tour);
extern double td_guess_job(const TdCosting *costing, const TdJob *job, TdStop *stop);
extern double td_guess_rest(const TdCosting *costing, const TdLeg *leg, TdStop start);

static inline int
td_tour_length(const TdTour *tour)
{
	return tour->legs.count - 1;
}

#endif
