/* The wait now, plus what the taxi is worth to the coming riders where it is: see prices.h and
 * standing.h. */
#include "engine/policy/forecast/standing.h"
#include "engine/policy/policy.h"

typedef struct Appraisal
{
	TdPrices prices;
	float *standing_charges; /* only between points, and if no tick will fetch stranded taxis */
	bool doubts_busy_taxis;	 /* on zones too, if times vary */
} Appraisal;

static double
future_cost(const Appraisal *appraisal, const TdOffer *offer)
{
	const TdPrices *prices = &appraisal->prices;
	double cost = td_price_of(prices, offer->zone, offer->ready_at) * TD_MINUTE +
				  prices->time_price * (double) (offer->arrive_at - offer->depart_at);

	double busy = td_busy_charge(td_minutes(offer->depart_at - prices->now));

	if (appraisal->standing_charges != NULL)
		return cost + TD_MINUTE * (appraisal->standing_charges[offer->zone] + busy);
	return appraisal->doubts_busy_taxis ? cost + TD_MINUTE * busy : cost;
}

static void
rank_by_value(const TdPolicy *policy, const TdSearch *search, TdRanking *ranking)
{
	TdOffer nearest;
	TdOffers rivals = {0};

	ranking->scored_by = td_policy_value.name;
	if (!td_nearest_offer(search, &nearest))
		return;

	Appraisal appraisal = {td_find_prices(ranking->env, search->model, search->fleet, search->now,
										  policy->repositions ? TD_VIEW_NEAR : TD_VIEW_FAR)};

	appraisal.doubts_busy_taxis = search->model->drive_curve.has_spread && !policy->repositions;
	if (td_is_on_points(search) && appraisal.prices.zones != NULL && !policy->repositions)
		appraisal.standing_charges =
			td_standing_charges(ranking->env, search->model, &appraisal.prices);
	td_rank_offer(ranking, &nearest, future_cost(&appraisal, &nearest));
	td_list_offers(ranking->env, search, search->now + (TdTime) td_ranking_cutoff(ranking),
				   ranking->keeps_all, &rivals);
	for (int i = 0; i < rivals.count; i++)
	{
		if (rivals.items[i].taxi != nearest.taxi)
			td_rank_offer(ranking, &rivals.items[i], future_cost(&appraisal, &rivals.items[i]));
	}
	td_free(ranking->env, rivals.items);
	td_free(ranking->env, appraisal.prices.zones);
	td_free(ranking->env, appraisal.standing_charges);
}

const TdPolicyKind td_policy_value = {
	.name = "value", .example = "value", .rank = rank_by_value, .pooling = TD_POOLS_BY_VALUE};
