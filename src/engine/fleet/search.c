#include "engine/fleet/search.h"

/* If the first taxi tried comes within this, the bounds need not be worked out again. */
#define USUAL_APPROACH (15 * TD_MINUTE)

/* Zones that are tried in the order of their bounds: a pickup's own and those around it. */
#define FIRST_ZONES 8

/* With fewer taxis left in a zone, it does not pay to work out which cells are in reach. */
#define MANY_TAXIS 12

/* A place without a point is no nearer than its zone's centre. */
static inline const TdPlace *
point_of(const TdModel *model, const TdPlace *place)
{
	return td_has_point(place) ? place : &model->zones.items[place->zone].middle;
}

/* For a zone that has taxis, and whose curve unit is set. */
static double
least_free_flow_from(const TdSearch *search, int zone)
{
	const TdModel *model = search->model;
	const TdPlace *pickup = &search->request->origin;
	TdFleet *fleet = search->fleet;

	if (fleet->curve_units[zone] == 0)
		return td_least_free_flow(model, zone, INFINITY, pickup);
	if (!fleet->boxes[zone].is_current)
		td_measure_box(fleet, zone);

	const TdTaxiBox *around = &fleet->boxes[zone];
	const TdBox *box = &around->box;
	TdBox with_centre;

	if (around->has_pointless_taxi)
	{
		with_centre = *box;
		td_box_add(&with_centre, &model->zones.items[zone].middle);
		box = &with_centre;
	}

	double least = fleet->curve_units[zone] *
				   td_least_mean_time(&model->drive_curve,
									  td_square_km_from_box(box, point_of(model, pickup)));

	if (around->has_pointless_taxi && !td_has_point(pickup))
		return fmin(least, td_free_flow_to(&model->travel, pickup->zone)[zone]);
	return least;
}

/* Good until the fleet's next search, as are the curve_units that it fills in. */
const float *
td_free_flows_from_points(const TdSearch *search)
{
	TdFleet *fleet = search->fleet;
	int pickup = search->request->origin.zone;
	const float *units = td_curve_units_to(search->model, pickup);

	for (int zone = 0; zone < fleet->zone_count; zone++)
	{
		fleet->free_flow[zone] = TD_FAR;
		if (fleet->in_zone[zone].count == 0)
			continue;
		fleet->curve_units[zone] =
			units != NULL ? units[zone] : td_curve_unit(search->model, zone, pickup);

		double least = least_free_flow_from(search, zone);

		fleet->free_flow[zone] = (float) TD_MIN(least, TD_FAR);
	}
	return fleet->free_flow;
}

/* Fills in all of the offer but its taxi's number, for one of the fleet's taxis, or says why there
 * is none. */
TdReason
td_make_offer(const TdSearch *search, const TdTaxi *taxi, TdOffer *offer)
{
	const TdRequest *request = search->request;
	int number = (int) (taxi - search->fleet->taxis);

	if (!taxi->on_duty || (request->is_pinned && number != request->pinned_taxi))
		return TD_REASON_NO_TAXI;

	TdReason unfit = td_unfit_for(taxi, request);

	if (unfit != TD_NO_REASON)
		return unfit;
	td_approach(search->model, taxi, request, search->now, offer);
	if (offer->depart_at >= TD_NEVER)
		return TD_REASON_NO_TAXI; /* it is on a break that has no end */

	TdReason late = td_too_late_for(search->model, request, offer->arrive_at, taxi->shift_end,
									search->deadline);

	return late == TD_NO_REASON && td_was_refused_by(request, number) ? TD_REASON_DECLINED : late;
}

static TdCellRange
cells_in_reach(const TdSearch *search, int zone, TdTime latest, double unit)
{
	const TdTaxiBox *around = &search->fleet->boxes[zone];
	double mean_time = ((double) (latest - search->now) + TD_BOUND_SLACK) / unit;

	if (around->has_pointless_taxi || !around->is_current)
		return TD_ALL_CELLS;
	return td_cells_within(&around->box, point_of(search->model, &search->request->origin),
						   td_longest_line(&search->model->drive_curve, mean_time));
}

/* With `unit` above zero, it skips the taxis whose line takes too many of those. */
static inline bool
next_offer(const TdSearch *search, int zone, int *index, TdTime latest, double unit, TdOffer *offer)
{
	const TdZoneTaxis *listed = &search->fleet->in_zone[zone];
	const TdPlace *pickup = point_of(search->model, &search->request->origin);

	latest = TD_MIN(latest, search->deadline);

	TdTime ready_by = search->ready_by != NULL ? TD_MIN(latest, *search->ready_by) : latest;

	TdCellRange in_reach = unit > 0 && listed->count - *index >= MANY_TAXIS
							   ? cells_in_reach(search, zone, latest, unit)
							   : TD_ALL_CELLS;

	for (int next = *index; next < listed->count && listed->items[next].ready_at <= ready_by;)
	{
		TdReadyTaxi ready = listed->items[next++];
		const TdTaxi *taxi = &search->fleet->taxis[ready.taxi];

		if (!td_is_in_range(ready.cell, in_reach))
			continue;

		/* Taxis whose shift is over have stood longest, so they come first in their zones. */
		if (taxi->shift_end <= search->now)
			continue;
		if (unit > 0 && td_has_point(&taxi->place) &&
			unit * td_least_mean_time(&search->model->drive_curve,
									  td_square_km(&taxi->place, pickup)) >
				(double) (latest - TD_MAX(search->now, ready.ready_at)) + TD_BOUND_SLACK)
			continue;
		offer->taxi = ready.taxi;
		*index = next;

		TdReason reason =
			taxi->passed_over ? TD_REASON_NO_TAXI : td_make_offer(search, taxi, offer);

		if (reason == TD_NO_REASON && offer->arrive_at <= latest)
			return true;
		if ((reason == TD_NO_REASON || reason == TD_REASON_UNREACHABLE ||
			 reason == TD_REASON_MAX_WAIT) &&
			td_arrive_in_order(search))
			return false;
	}
	return false;
}

/*
 * The next offer from a zone's taxis, starting at *index, that arrives by `latest`. Leaving later
 * never arrives earlier, so without points and breaks a zone's offers come in order of arrival.
 */
bool
td_next_offer(const TdSearch *search, int zone, int *index, TdTime latest, TdOffer *offer)
{
	return next_offer(search, zone, index, latest, 0, offer);
}

/* The same but quicker among points, once td_zones_arriving_by has been called for this search. */
bool
td_next_close_offer(const TdSearch *search, int zone, int *index, TdTime latest, TdOffer *offer)
{
	if (!td_is_on_points(search))
		return td_next_offer(search, zone, index, latest, offer);
	if (latest < search->now)
		return false;

	double pace = td_pace_between(&search->model->travel, search->now, latest).low;

	return next_offer(search, zone, index, latest, pace * search->fleet->curve_units[zone], offer);
}

/* Lists, in the fleet's zone_list, the zones from which a taxi might arrive by `latest`. */
int
td_zones_arriving_by(const TdSearch *search, TdTime latest)
{
	TdBoundTerms terms =
		td_approach_terms(search, td_pace_between(&search->model->travel, search->now, latest).low);

	td_bound_zones(search->fleet, &terms);
	return td_zones_within(search->fleet, (double) (latest - search->now));
}

static bool
nearest_on_zones(const TdSearch *search, TdOffer *best)
{
	const TdFleet *fleet = search->fleet;
	TdTime soon = search->now + USUAL_APPROACH;
	TdBoundTerms terms =
		td_approach_terms(search, td_pace_between(&search->model->travel, search->now, soon).low);
	TdClosest closest = search->model->travel.closest[search->request->origin.zone];
	TdTime unbeaten =
		search->now +
		(TdTime) TD_MIN(terms.near.pace * closest.runner_up - TD_BOUND_SLACK, USUAL_APPROACH);
	int index = 0;

	/* Most often a taxi stands so close that no other zone need be looked at. */
	if (td_next_offer(search, closest.zone, &index, unbeaten, best))
		return true;
	index = 0;

	int likely_zone = td_bound_zones(search->fleet, &terms);
	bool found = td_next_offer(search, likely_zone, &index, TD_NEVER, best);
	int count = found && best->arrive_at <= soon
					? td_zones_within(search->fleet, (double) (best->arrive_at - search->now))
					: td_zones_arriving_by(search, found ? best->arrive_at : search->deadline);

	for (int i = 0; i < count; i++)
	{
		int zone = fleet->zone_list[i];
		TdTime latest = found ? best->arrive_at : TD_NEVER;
		TdOffer offer;

		index = 0;
		if (zone == likely_zone ||
			fleet->zone_bounds[zone] > (double) (latest - search->now) + TD_BOUND_SLACK ||
			!td_next_offer(search, zone, &index, latest, &offer))
			continue;
		if (!found || offer.arrive_at < best->arrive_at || td_wins_tie(&offer, best))
			*best = offer;
		found = true;
	}
	return found;
}

/*
 * Appends every offer that arrives by `latest`. Taxis that would set off from one zone together,
 * and whose shifts end together, are alike: the first of them wins any tie.
 */
void
td_list_offers(const TdEnv *env, const TdSearch *search, TdTime latest, bool alike_too,
			   TdOffers *offers)
{
	const TdFleet *fleet = search->fleet;
	int count = td_zones_arriving_by(search, TD_MIN(latest, search->deadline));

	for (int i = 0; i < count; i++)
	{
		TdOffer offer;
		TdTime last_depart_at = TD_ALWAYS;
		TdTime last_shift_end = TD_ALWAYS;

		for (int index = 0;
			 td_next_close_offer(search, fleet->zone_list[i], &index, latest, &offer);)
		{
			TdTime shift_end = fleet->taxis[offer.taxi].shift_end;

			if (alike_too || !td_arrive_in_order(search) || offer.depart_at != last_depart_at ||
				shift_end != last_shift_end)
				*TD_APPEND(env, *offers) = offer;
			last_depart_at = offer.depart_at;
			last_shift_end = shift_end;
		}
	}
}

static bool
comes_before(const TdOffer *a, const TdOffer *b)
{
	return a->arrive_at < b->arrive_at || (a->arrive_at == b->arrive_at && td_wins_tie(a, b));
}

/* Keeps the list in order and no longer than `most`. False if the offer is not among them. */
static bool
insert_offer(const TdEnv *env, TdOffers *offers, int most, const TdOffer *offer)
{
	if (offers->count < most)
		(void) TD_APPEND(env, *offers);
	else if (!comes_before(offer, &offers->items[most - 1]))
		return false;

	int at = offers->count - 1;

	for (; at > 0 && comes_before(offer, &offers->items[at - 1]); at--)
		offers->items[at] = offers->items[at - 1];
	offers->items[at] = *offer;
	return true;
}

/* Moves the zone with the lowest bound to the front. */
static void
bring_forward(const TdFleet *fleet, int *zones, int count)
{
	float least = fleet->zone_bounds[zones[0]];
	int lowest = 0;

	for (int i = 1; i < count; i++)
	{
		float bound = fleet->zone_bounds[zones[i]];

		lowest = bound < least ? i : lowest;
		least = TD_MIN(bound, least);
	}

	int zone = zones[lowest];

	zones[lowest] = zones[0];
	zones[0] = zone;
}

/*
 * Of `count` zones in the fleet's zone_list, the one to try after `tried` others. Among points each
 * taxi of a zone is looked at, so it pays to start with the zones that will win.
 */
int
td_zone_to_try(const TdFleet *fleet, int tried, int count)
{
	if (tried < FIRST_ZONES)
		bring_forward(fleet, &fleet->zone_list[tried], count - tried);
	return fleet->zone_list[tried];
}

/* Makes the list the first `most` offers to arrive, of those that do so by `latest`. */
void
td_first_offers(const TdEnv *env, const TdSearch *search, TdTime latest, int most, TdOffers *offers)
{
	const TdFleet *fleet = search->fleet;
	int count = td_zones_arriving_by(search, TD_MIN(latest, search->deadline));
	bool is_unordered = !td_arrive_in_order(search);

	offers->count = 0;
	for (int i = 0; i < count; i++)
	{
		int zone = is_unordered ? td_zone_to_try(fleet, i, count) : fleet->zone_list[i];
		TdOffer offer;

		if (fleet->zone_bounds[zone] > (double) (latest - search->now) + TD_BOUND_SLACK)
			continue;
		for (int index = 0; td_next_close_offer(search, zone, &index, latest, &offer) &&
							(insert_offer(env, offers, most, &offer) || is_unordered);)
			latest = offers->count == most ? offers->items[most - 1].arrive_at : latest;
	}
}

/* Eq. 2: the taxi that gets there first. */
bool
td_nearest_offer(const TdSearch *search, TdOffer *best)
{
	TdOffers first = {best, 0, 1};

	if (td_arrive_in_order(search))
		return nearest_on_zones(search, best);
	td_first_offers(search->fleet->env, search, TD_NEVER, 1, &first);
	return first.count > 0;
}

/* What stopped the taxi that came closest to an offer; none, if it was only passed over. */
TdReason
td_rejection_reason(const TdSearch *search)
{
	TdReason closest = TD_REASON_NO_TAXI;

	if (!td_is_in_city(search->request))
		return TD_REASON_OUTSIDE_CITY;
	if (!td_can_ride(search->model, search->request))
		return TD_REASON_NO_ROUTE;
	for (int taxi = 0; taxi < search->fleet->count; taxi++)
	{
		TdOffer offer;
		const TdTaxi *candidate = &search->fleet->taxis[taxi];

		if (closest >= TD_REASON_MAX_WAIT && search->request->refused_count == 0 &&
			!candidate->passed_over)
			continue;

		TdReason reason = td_make_offer(search, candidate, &offer);

		if (reason == TD_NO_REASON)
			return reason;
		closest = TD_MAX(closest, reason);
	}
	return closest;
}
