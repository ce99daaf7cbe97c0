/* The wait now, plus what the taxi is worth to the coming riders where it is: see prices.h and
 * standing.h. */
#include "engine/policy/forecast/standing.h"
#include "engine/policy/policy.h"

typedef struct Appraisal
{
	TdPrices prices;
	float *standing_charges; /* only between points, and if no tick will fetch stranded taxis */
	bool doubts_busy_taxis;	 /* with those charges, and on zones too if times vary */
} Appraisal;

/* In minutes, for a taxi of the zone that sets off then. */
static inline double
charges_on(const Appraisal *appraisal, int zone, TdTime depart_at)
{
	double standing = appraisal->standing_charges != NULL ? appraisal->standing_charges[zone] : 0;
	double busy = td_busy_charge(td_minutes(depart_at - appraisal->prices.now));

	return appraisal->doubts_busy_taxis ? standing + busy : standing;
}

static double
future_cost(const Appraisal *appraisal, const TdOffer *offer)
{
	const TdPrices *prices = &appraisal->prices;
	double cost = td_price_of(prices, offer->zone, offer->ready_at) * TD_MINUTE +
				  prices->time_price * (double) (offer->arrive_at - offer->depart_at);

	return cost + TD_MINUTE * charges_on(appraisal, offer->zone, offer->depart_at);
}

/* At most the future cost of any taxi of the zone, however single precision rounds it. */
static float
least_future_cost(const Appraisal *appraisal, int zone)
{
	if (appraisal->standing_charges == NULL)
		return 0;

	double price = appraisal->prices.zones[zone].price;

	return (float) (0.999 * TD_MINUTE *
					(appraisal->standing_charges[zone] + TD_MIN(price, TD_BUSY_MINUTES)));
}

/* No taxi of the zone that is ready then or later can win, if it arrives after this. */
static TdTime
latest_to_win(const Appraisal *appraisal, const TdRanking *ranking, int zone, TdTime ready_at)
{
	const TdPrices *prices = &appraisal->prices;
	double cutoff = td_ranking_cutoff(ranking);
	double minutes = charges_on(appraisal, zone, ready_at);

	/* A winner is ready before the cutoff, and its discount is above that curve's tangent. */
	double discount = 1 - cutoff / (prices->horizon * TD_MINUTE);

	if (prices->zones != NULL && discount > 0)
		minutes += prices->zones[zone].price * discount;

	double least = TD_MAX(0.999 * TD_MINUTE * minutes, least_future_cost(appraisal, zone));

	return prices->now + (TdTime) TD_MAX(cutoff - least, -1);
}

static void
rank_zone(const Appraisal *appraisal, const TdSearch *search, int zone, TdRanking *ranking)
{
	const TdZoneTaxis *listed = &search->fleet->in_zone[zone];
	TdOffer offer;

	for (int index = 0;
		 index < listed->count &&
		 td_next_close_offer(search, zone, &index,
							 latest_to_win(appraisal, ranking, zone, listed->items[index].ready_at),
							 &offer);)
	{
		td_rank_offer(ranking, &offer, future_cost(appraisal, &offer));

		/* Those that would set off with it lose the tie. */
		if (td_arrive_in_order(search) && !ranking->keeps_all)
			index = td_count_ready_by(search->fleet, zone, offer.depart_at);
	}
}

static void
rank_by_value(const TdPolicy *policy, const TdSearch *search, TdRanking *ranking)
{
	TdFleet *fleet = search->fleet;
	Appraisal appraisal = {td_find_prices(ranking->env, search->model, fleet, search->now,
										  policy->repositions ? TD_VIEW_NEAR : TD_VIEW_FAR)};

	ranking->scored_by = td_policy_value.name;
	if (td_is_on_points(search) && appraisal.prices.zones != NULL && !policy->repositions)
		appraisal.standing_charges =
			td_standing_charges(ranking->env, search->model, &appraisal.prices);
	appraisal.doubts_busy_taxis = appraisal.standing_charges != NULL ||
								  (search->model->drive_curve.has_spread && !policy->repositions);

	int count = td_zones_arriving_by(search, search->deadline);

	for (int i = 0; i < count; i++)
		fleet->zone_bounds[fleet->zone_list[i]] +=
			least_future_cost(&appraisal, fleet->zone_list[i]);
	if (count > 0)
	{
		/* The likeliest zone rules out most of the others. */
		int likeliest = td_zone_to_try(fleet, 0, count);

		rank_zone(&appraisal, search, likeliest, ranking);
		fleet->zone_bounds[likeliest] = TD_FAR;
		count = td_zones_within(fleet, td_ranking_cutoff(ranking));
	}
	for (int i = 0; i < count; i++)
	{
		int zone = td_zone_to_try(fleet, i, count);

		if (fleet->zone_bounds[zone] <= td_ranking_cutoff(ranking) + TD_BOUND_SLACK)
			rank_zone(&appraisal, search, zone, ranking);
	}
	td_free(ranking->env, appraisal.prices.zones);
	td_free(ranking->env, appraisal.standing_charges);
}

const TdPolicyKind td_policy_value = {
	.name = "value", .example = "value", .rank = rank_by_value, .pooling = TD_POOLS_BY_VALUE};
