#include "engine/bounds.h"

/* Keeps a bound below the true value whatever single precision rounds away. */
#define SHRINK 0.99999F

/* Fills the fleet's zone_bounds, and returns the zone with the lowest. */
int
td_bound_zones(TdFleet *fleet, const TdBoundTerms *terms)
{
	double now = (double) terms->now;
	float kept = (1 - terms->busy_relief) * SHRINK;
	float relief = terms->busy_relief * SHRINK;
	int lowest = 0;

	for (int zone = 0; zone < fleet->zone_count; zone++)
	{
		float busy = (float) (fleet->first_ready_at[zone] - now);

		busy = TD_MAX(busy, 0);
		fleet->zone_bounds[zone] = kept * busy + relief * TD_MIN(busy, terms->relief_after) +
								   terms->pace * terms->free_flow[zone] +
								   terms->bias_weight * terms->bias[zone];
		if (fleet->zone_bounds[zone] < fleet->zone_bounds[lowest])
			lowest = zone;
	}
	return lowest;
}

/* Lists, in the fleet's zone_list, the zones whose bound does not exceed `cutoff`. */
int
td_zones_within(TdFleet *fleet, double cutoff)
{
	int count = 0;

	for (int zone = 0; zone < fleet->zone_count; zone++)
	{
		if (fleet->zone_bounds[zone] <= cutoff + TD_BOUND_SLACK)
			fleet->zone_list[count++] = zone;
	}
	return count;
}
