/* Eq. 13: the wait now, less alpha times the wait that the same taxi would give the next caller. */
#include "engine/bounds.h"
#include "engine/policy.h"

typedef struct Heuristic
{
	const TdSearch *search;
	TdRanking *ranking;
	double alpha;
	TdTime next_at; /* t + h(t) */
	const TdSlice *slice;
} Heuristic;

/* The sum in Eq. 13, over the origins that the taxi can reach. */
static double
expected_next_wait(const Heuristic *h1, const TdOffer *offer)
{
	const TdSlice *slice = h1->slice;
	TdTime depart_at = TD_MAX(h1->next_at, offer->ready_at);
	double drive = 0;
	double share = 0;

	for (int i = 0; i < slice->origin_count; i++)
	{
		TdTime arrive_at =
			td_arrival(&h1->search->model->travel, offer->zone, slice->origins[i], depart_at);

		if (arrive_at != TD_NEVER)
		{
			drive += slice->origin_shares[i] * (double) (arrive_at - depart_at);
			share += slice->origin_shares[i];
		}
	}
	return (double) (depart_at - h1->next_at) + (share > 0 ? drive / share : 0);
}

/* The same mean in free flow, for every zone. */
static void
prepare_mean_free_flow(TdModel *model, TdSlice *slice)
{
	float *means = TD_NEW(&model->env, float, model->zones.count);

	for (int zone = 0; zone < model->zones.count; zone++)
	{
		double drive = 0;
		double share = 0;

		for (int i = 0; i < slice->origin_count; i++)
		{
			if (td_has_route(&model->travel, zone, slice->origins[i]))
			{
				drive += slice->origin_shares[i] *
						 td_free_flow_to(&model->travel, slice->origins[i])[zone];
				share += slice->origin_shares[i];
			}
		}
		means[zone] = share > 0 ? (float) (drive / share) : 0;
	}
	slice->mean_free_flow = means;
}

/* The least that an offer can score, if no drive is slower than `pace`. */
static double
least_score(const Heuristic *h1, const TdOffer *offer, double pace)
{
	double next_wait = (double) TD_MAX(0, offer->ready_at - h1->next_at) +
					   pace * h1->slice->mean_free_flow[offer->zone];

	return (double) (offer->arrive_at - h1->search->now) - h1->alpha * next_wait - TD_BOUND_SLACK;
}

static void
rank_zone(const Heuristic *h1, int zone)
{
	const TdTravel *travel = &h1->search->model->travel;
	TdTime longest =
		(TdTime) TD_MIN(travel->longest_free_flow * travel->week_pace.high, (double) TD_NEVER);
	TdTime last_depart_at = TD_ALWAYS;
	TdOffer offer;

	for (int place = 0; td_next_offer(h1->search, zone, &place, TD_NEVER, &offer);)
	{
		double cutoff = td_ranking_cutoff(h1->ranking);
		TdTime next_depart_at = TD_MAX(h1->next_at, offer.ready_at);

		/* This bound only grows along the rank. */
		if (least_score(h1, &offer, travel->week_pace.high) -
				h1->alpha * (double) (offer.arrive_at - offer.depart_at) >
			cutoff)
			break;

		/* Of the taxis that are free in time for the next caller, the first is the best. */
		if (next_depart_at == last_depart_at && !h1->ranking->keeps_all)
			continue;
		last_depart_at = next_depart_at;
		if (least_score(h1, &offer,
						td_pace_between(travel, next_depart_at, next_depart_at + longest).high) <=
			cutoff)
		{
			h1->ranking->env->stop_if_asked();
			td_rank_offer(h1->ranking, &offer, -h1->alpha * expected_next_wait(h1, &offer));
		}
	}
}

static void
rank_h1(const TdPolicy *policy, const TdSearch *search, TdRanking *ranking)
{
	TdModel *model = search->model;
	TdFleet *fleet = search->fleet;
	TdTime headway = td_headway(&model->demand, search->now);
	TdSlice *slice =
		headway == TD_NEVER ? NULL : td_slice_at(&model->demand, search->now + headway);

	if (slice == NULL)
	{
		td_policy_nearest.rank(policy, search, ranking);
		return;
	}
	if (slice->mean_free_flow == NULL)
		prepare_mean_free_flow(model, slice);

	Heuristic h1 = {search, ranking, policy->values[0], search->now + headway, slice};
	TdBoundTerms terms = td_approach_terms(search, model->travel.week_pace.low);

	terms.bias = slice->mean_free_flow;
	terms.bias_weight = (float) (-h1.alpha * model->travel.week_pace.high);
	terms.busy_relief = (float) h1.alpha;
	terms.relief_after = (float) headway;

	int likely_zone = td_bound_zones(fleet, &terms);

	rank_zone(&h1, likely_zone);

	int count = td_zones_within(fleet, td_ranking_cutoff(ranking));

	for (int i = 0; i < count; i++)
	{
		if (fleet->zone_list[i] != likely_zone)
			rank_zone(&h1, fleet->zone_list[i]);
	}
}

const TdPolicyKind td_policy_h1 = {
	.name = "h1",
	.example = "h1(0.7)",
	.parameters = {{.name = "alpha", .fallback = 0.7, .least = 0, .most = 1}},
	.rank = rank_h1,
};
