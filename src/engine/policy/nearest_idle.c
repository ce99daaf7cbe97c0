/* The free taxi that is nearest in a straight line: what most fleets run, and the baseline. */
#include "engine/fleet/track.h"
#include "engine/policy/nearest_idle.h"

/* Scores are times, so a straight line counts as driven at 30 km/h. */
#define MINUTES_A_KM 2.0

bool
td_is_idle(const TdFleet *fleet, int taxi, TdTime now)
{
	const TdTrack *track = td_track_of(fleet, taxi);
	bool has_rider = track != NULL && track->jobs.count > 0 &&
					 track->jobs.items[0]->status == TD_PICKED_UP &&
					 track->free_at == track->jobs.items[track->jobs.count - 1]->dropoff_at;

	return fleet->taxis[taxi].on_duty && td_ready_at(&fleet->taxis[taxi]) <= now && !has_rider &&
		   td_break_within(&fleet->taxis[taxi], now, now + 1) == NULL;
}

/* Where there is neither a point nor a centre to measure from, the drive stands in. */
double
td_crow_minutes(const TdModel *model, const TdPlace *from, const TdPlace *to, TdTime now)
{
	double km = td_km_apart(model, from, to);

	return isnan(km) ? (double) (td_empty_arrival(model, from, to, now) - now) / TD_MINUTE
					 : MINUTES_A_KM * km;
}

static void
rank_idle(const TdPolicy *policy, const TdSearch *search, TdRanking *ranking)
{
	const TdFleet *fleet = search->fleet;

	for (int number = 0; number < fleet->count; number++)
	{
		const TdTaxi *taxi = &fleet->taxis[number];
		TdOffer offer = {.taxi = number};

		if (taxi->passed_over || !td_is_idle(fleet, number, search->now))
			continue;

		double score = TD_MINUTE * td_crow_minutes(search->model, &taxi->place,
												   &search->request->origin, search->now);

		if (score <= td_ranking_cutoff(ranking) &&
			td_make_offer(search, taxi, &offer) == TD_NO_REASON && offer.depart_at == search->now)
			td_rank_offer(ranking, &offer, score - (double) (offer.arrive_at - search->now));
	}
}

const TdPolicyKind td_policy_nearest_idle = {.name = "nearest_idle",
											 .example = "nearest_idle",
											 .rank = rank_idle,
											 .waits_for_free_taxi = true};
