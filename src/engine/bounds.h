/* Lower bounds on the score of every zone's taxis, worked out for all zones at once. */
#ifndef TD_BOUNDS_H
#define TD_BOUNDS_H

#include "engine/search.h"

/*
 * With `busy` the time until a zone's first taxi is ready, its bound is
 *
 *     busy - busy_relief x max(0, busy - relief_after) + pace x free_flow + bias_weight x bias
 *
 * Bounds are single precision and only ever rule taxis out, so they change no decision.
 */
typedef struct TdBoundTerms
{
	TdTime now;
	const float *free_flow;
	float pace;
	const float *bias;
	float bias_weight;
	float busy_relief;
	float relief_after;
} TdBoundTerms;

extern int td_bound_zones(TdFleet *fleet, const TdBoundTerms *terms);
extern int td_zones_within(TdFleet *fleet, double cutoff);

/* The terms that bound the time to reach the pickup. */
static inline TdBoundTerms
td_approach_terms(const TdSearch *search, double pace)
{
	const float *free_flow = td_free_flow_to(&search->model->travel, search->request->origin);

	return (TdBoundTerms){
		.now = search->now, .free_flow = free_flow, .pace = (float) pace, .bias = free_flow};
}

#endif
