/* Eq. 2: the taxi that gets there first, busy ones included. */
#include "engine/policy/policy.h"

static void
rank_nearest(const TdPolicy *policy, const TdSearch *search, TdRanking *ranking)
{
	TdOffer nearest;

	ranking->scored_by = td_policy_nearest.name;
	if (ranking->keeps_all)
	{
		TdOffers offers = {0};

		td_list_offers(ranking->env, search, TD_NEVER, true, &offers);
		for (int i = 0; i < offers.count; i++)
			td_rank_offer(ranking, &offers.items[i], 0);
		td_free(ranking->env, offers.items);
	}
	else if (td_nearest_offer(search, &nearest))
		td_rank_offer(ranking, &nearest, 0);
}

const TdPolicyKind td_policy_nearest = {
	.name = "nearest", .example = "nearest", .rank = rank_nearest, .pooling = TD_POOLS_PLAINLY};
