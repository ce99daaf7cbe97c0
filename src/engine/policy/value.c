/* The wait now, plus what the taxi is worth to the coming riders where it is: see prices.h. */
#include "engine/policy/forecast/prices.h"
#include "engine/policy/policy.h"

static double
future_cost(const TdPrices *prices, const TdOffer *offer)
{
	return td_price_of(prices, offer->zone, offer->ready_at) * TD_MINUTE +
		   prices->time_price * (double) (offer->arrive_at - offer->depart_at);
}

static void
rank_by_value(const TdPolicy *policy, const TdSearch *search, TdRanking *ranking)
{
	TdOffer nearest;
	TdOffers rivals = {0};

	ranking->scored_by = td_policy_value.name;
	if (!td_nearest_offer(search, &nearest))
		return;

	TdPrices prices = td_find_prices(ranking->env, search->model, search->fleet, search->now,
									 policy->repositions ? TD_VIEW_NEAR : TD_VIEW_FAR);

	td_rank_offer(ranking, &nearest, future_cost(&prices, &nearest));
	td_list_offers(ranking->env, search, search->now + (TdTime) td_ranking_cutoff(ranking),
				   ranking->keeps_all, &rivals);
	for (int i = 0; i < rivals.count; i++)
	{
		if (rivals.items[i].taxi != nearest.taxi)
			td_rank_offer(ranking, &rivals.items[i], future_cost(&prices, &rivals.items[i]));
	}
	td_free(ranking->env, rivals.items);
	td_free(ranking->env, prices.zones);
}

const TdPolicyKind td_policy_value = {.name = "value", .example = "value", .rank = rank_by_value};
