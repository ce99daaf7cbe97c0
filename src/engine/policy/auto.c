/*
 * Sampled futures see chains of jobs that prices miss, but beyond this many taxis their noise
 * outweighs that, and they assume that no job will be moved and that places are zones.
 */
#include "engine/policy/policy.h"

#define MOST_ROLLOUT_TAXIS 50

static void
rank_automatically(const TdPolicy *policy, const TdSearch *search, TdRanking *ranking)
{
	TdPolicy chosen = *policy;

	if (search->model->demand.most_pairs == 0)
		chosen.kind = &td_policy_nearest;
	else if (search->fleet->on_duty_count > MOST_ROLLOUT_TAXIS || policy->reassigns ||
			 td_is_on_points(search))
		chosen.kind = &td_policy_value;
	else
		chosen.kind = &td_policy_rollout;
	chosen.values[0] = chosen.kind->parameters[0].fallback;
	chosen.kind->rank(&chosen, search, ranking);
}

const TdPolicyKind td_policy_auto = {
	.name = "auto", .example = "auto", .rank = rank_automatically, .pooling = TD_POOLS_BY_VALUE};
