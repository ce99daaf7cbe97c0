/*
 * Requests wait for a tick. It serves as many as it can, one to a taxi, with the least total time
 * to their pickups, counting the taxis that will be free within `soon` minutes.
 */
#include "engine/policy/policy.h"

/* For td_candidates, and for a job that has lost its taxi. */
static void
rank_alone(const TdPolicy *policy, const TdSearch *search, TdRanking *ranking)
{
	td_policy_nearest.rank(policy, search, ranking);
}

const TdPolicyKind td_policy_batch = {
	.name = "batch",
	.example = "batch(10)",
	.parameters = {{.name = "soon", .fallback = 10, .least = 0, .most = 1440}},
	.rank = rank_alone,
	.waits_for_tick = true,
};
