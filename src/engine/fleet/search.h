/* Finding the taxis that can take a request, without looking at those that cannot win. */
#ifndef TD_SEARCH_H
#define TD_SEARCH_H

#include "engine/fleet/plan.h"

/* More than rounding to microseconds can put a bound out by. */
#define TD_BOUND_SLACK 100.0

typedef struct TdSearch
{
	TdModel *model;
	TdFleet *fleet;
	const TdRequest *request;
	TdTime now;
	TdTime deadline;		/* the latest pickup allowed */
	const TdTime *ready_by; /* optional: taxis that are busy for longer are left out */
} TdSearch;

typedef TD_LIST(TdOffer) TdOffers;

extern const float *td_free_flows_from_points(const TdSearch *search);
extern TdReason td_make_offer(const TdSearch *search, const TdTaxi *taxi, TdOffer *offer);
extern bool td_next_offer(const TdSearch *search, int zone, int *index, TdTime latest,
						  TdOffer *offer);
extern int td_zones_arriving_by(const TdSearch *search, TdTime latest);
extern int td_zone_to_try(const TdFleet *fleet, int tried, int count);
extern bool td_next_close_offer(const TdSearch *search, int zone, int *index, TdTime latest,
								TdOffer *offer);
extern bool td_nearest_offer(const TdSearch *search, TdOffer *best);
extern void td_list_offers(const TdEnv *env, const TdSearch *search, TdTime latest, bool alike_too,
						   TdOffers *offers);
extern void td_first_offers(const TdEnv *env, const TdSearch *search, TdTime latest, int most,
							TdOffers *offers);
extern TdReason td_rejection_reason(const TdSearch *search);

/* The rule for equal scores. */
static inline bool
td_wins_tie(const TdOffer *a, const TdOffer *b)
{
	return a->ready_at < b->ready_at || (a->ready_at == b->ready_at && a->taxi < b->taxi);
}

static inline bool
td_is_on_points(const TdSearch *search)
{
	return search->fleet->point_count > 0 || td_has_point(&search->request->origin);
}

/* Whether a zone's taxis arrive in the order in which they are ready. */
static inline bool
td_arrive_in_order(const TdSearch *search)
{
	return !td_is_on_points(search) && search->fleet->break_count == 0;
}

/* For each zone, the least free-flow time of its taxis to the pickup. */
static inline const float *
td_least_free_flows(const TdSearch *search)
{
	if (td_is_on_points(search))
		return td_free_flows_from_points(search);
	return td_free_flow_to(&search->model->travel, search->request->origin.zone);
}

/* The terms that bound the time to reach the pickup, for all zones at once. */
static inline TdBoundTerms
td_approach_terms(const TdSearch *search, double pace)
{
	return (TdBoundTerms){
		.now = search->now, .free_flow = td_least_free_flows(search), .near.pace = (float) pace};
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
