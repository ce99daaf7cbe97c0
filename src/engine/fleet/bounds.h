/* Lower bounds on the score of every zone's taxis, worked out for all zones at once. */
#ifndef TD_BOUNDS_H
#define TD_BOUNDS_H

#include "engine/fleet/search.h"

/* The terms that bound the time to reach the pickup. */
static inline TdBoundTerms
td_approach_terms(const TdSearch *search, double pace)
{
	return (TdBoundTerms){.now = search->now,
						  .free_flow =
							  td_free_flow_to(&search->model->travel, search->request->origin),
						  .near.pace = (float) pace};
}

/* Fills the fleet's zone_bounds, and returns a zone with about the lowest. */
static inline int
td_bound_zones(TdFleet *fleet, const TdBoundTerms *terms)
{
	return fleet->kernels->bound(terms, fleet->first_ready_at, fleet->zone_bounds,
								 fleet->zone_count);
}

/* Lists, in the fleet's zone_list, the zones whose bound does not exceed `cutoff`. */
static inline int
td_zones_within(TdFleet *fleet, double cutoff)
{
	double widened = cutoff + TD_BOUND_SLACK + (cutoff < 0 ? -cutoff : cutoff) * 1e-6;

	return fleet->kernels->within(fleet->zone_bounds, fleet->zone_count, (float) widened,
								  fleet->zone_list);
}

#endif
