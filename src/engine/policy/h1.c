/*
 * Eq. 13: the wait now, less alpha times the wait that the same taxi would give the next caller.
 * Scores are first only bounded. The sum is worked out for the few taxis that may still win.
 */
#include "engine/policy/forecast/mean_marks.h"
#include "engine/policy/policy.h"

/* Taxis kept before their sums are worked out, in the hope that a later one beats them unseen. */
#define MOST_FINALISTS 16

typedef struct Finalist
{
	TdOffer offer;
	double least_score;
} Finalist;

typedef struct Heuristic
{
	const TdSearch *search;
	const TdTravel *travel;
	const TdMeanDrives *means;
	const float *free_flow; /* the least to the pickup, from each zone */
	TdRanking *ranking;
	double alpha;
	TdTime next_at;	 /* t + h(t) */
	TdTime first_at; /* the earliest that any taxi could set off for the next caller */
	TdMeanMarks *marks;

	/* Taxis that are ready by the end of the ceilings are bounded by those and by the coming paces,
	 * and others by the week's. */
	const TdMeanCeilings *near;
	double near_pace;	   /* the least */
	double cutoff;		   /* some taxi scores no more */
	TdDeparture departure; /* the last whose sums were worked out */
	Finalist finalists[MOST_FINALISTS];
	int finalist_count;
} Heuristic;

static const TdDeparture *
departure_of(Heuristic *h1, TdTime ready_at)
{
	TdTime at = TD_MAX(ready_at, h1->first_at);

	if (at != h1->departure.at)
		td_depart(h1->travel, at, &h1->departure);
	return &h1->departure;
}

/* The last term of Eq. 13, given the taxi's mean drive to the next caller. */
static inline double
future_for(const Heuristic *h1, TdTime ready_at, double mean_drive)
{
	return -h1->alpha * ((double) TD_MAX(0, ready_at - h1->next_at) + mean_drive);
}

static void
score_finalists(Heuristic *h1)
{
	for (const Finalist *finalist = h1->finalists; finalist < h1->finalists + h1->finalist_count;
		 finalist++)
	{
		const TdOffer *offer = &finalist->offer;

		if (finalist->least_score > h1->cutoff)
			continue;
		h1->ranking->env->stop_if_asked();
		td_rank_offer(h1->ranking, offer,
					  future_for(h1, offer->ready_at,
								 td_mean_drive(h1->travel, h1->means,
											   departure_of(h1, offer->ready_at), offer->zone)));
		h1->cutoff = TD_MIN(h1->cutoff, td_ranking_cutoff(h1->ranking));
	}
	h1->finalist_count = 0;
}

static void
drop_beaten(Heuristic *h1)
{
	int kept = 0;

	for (int i = 0; i < h1->finalist_count; i++)
	{
		if (h1->finalists[i].least_score <= h1->cutoff)
			h1->finalists[kept++] = h1->finalists[i];
	}
	h1->finalist_count = kept;
}

static void
admit(Heuristic *h1, const TdOffer *offer, TdRange mean_drive)
{
	double wait = (double) (offer->arrive_at - h1->search->now);
	double least_score = wait + future_for(h1, offer->ready_at, mean_drive.high) - TD_BOUND_SLACK;

	if (least_score > h1->cutoff)
		return;
	if (!h1->ranking->keeps_all)
		h1->cutoff = TD_MIN(h1->cutoff, wait + future_for(h1, offer->ready_at, mean_drive.low) +
											TD_BOUND_SLACK);
	drop_beaten(h1);
	if (h1->finalist_count == MOST_FINALISTS)
		score_finalists(h1);
	h1->finalists[h1->finalist_count++] = (Finalist){*offer, least_score};
}

/* Whether a taxi that is ready then could win, if its two drives take at least and at most this. */
static inline bool
may_win(const Heuristic *h1, TdTime ready_at, double approach, double mean_drive)
{
	return (double) TD_MAX(0, ready_at - h1->search->now) + approach +
			   future_for(h1, ready_at, mean_drive) - TD_BOUND_SLACK <=
		   h1->cutoff;
}

/* The index of the first taxi that is ready after `at`. */
static int
first_after(const TdZoneTaxis *listed, int low, TdTime at)
{
	for (int high = listed->count; low < high;)
	{
		int middle = (low + high) / 2;

		if (listed->items[middle].ready_at <= at)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

static void
rank_zone(Heuristic *h1, int zone)
{
	const TdZoneTaxis *listed = &h1->search->fleet->in_zone[zone];
	double free_flow = h1->free_flow[zone];
	double far_approach = h1->travel->week_pace.low * free_flow;
	double far_drive = h1->travel->week_pace.high * h1->means->mean_free_flow[zone];
	double near_drive = td_mean_ceiling(h1->marks, zone);
	TdTime near_until = h1->near->until;
	TdOffer offer;

	for (int index = 0; index < listed->count;)
	{
		TdTime ready_at = listed->items[index].ready_at;

		/* Both bounds only grow along the list. */
		if (!may_win(h1, ready_at, far_approach, far_drive))
			return;
		if (ready_at <= near_until && !may_win(h1, ready_at, h1->near_pace * free_flow, near_drive))
		{
			if (!may_win(h1, near_until, far_approach, far_drive))
				return;
			index = first_after(listed, index, near_until);
			continue;
		}
		if (!td_next_offer(h1->search, zone, &index, TD_NEVER, &offer))
			return;
		if (offer.ready_at > near_until ||
			may_win(h1, offer.ready_at, (double) (offer.arrive_at - offer.depart_at), near_drive))
			admit(h1, &offer,
				  td_bound_mean_drive(h1->marks, zone, TD_MAX(offer.ready_at, h1->first_at)));

		/* Of the taxis that would set off for the next caller together, the first is the best. */
		if (!h1->ranking->keeps_all && td_arrive_in_order(h1->search))
			index = first_after(listed, index, TD_MAX(offer.ready_at, h1->next_at));
	}
}

static void
rank_zones(Heuristic *h1)
{
	TdFleet *fleet = h1->search->fleet;
	TdRange week = h1->travel->week_pace;
	TdBoundTerms terms = td_approach_terms(h1->search, h1->near_pace);

	h1->free_flow = terms.free_flow;
	terms.near =
		(TdBoundLine){terms.near.pace, (float) h1->alpha, (float) h1->alpha, h1->near->of_zone};
	terms.far = (TdBoundLine){(float) week.low, (float) h1->alpha, (float) (h1->alpha * week.high),
							  h1->means->mean_free_flow};
	terms.near_for = (float) (h1->near->until - h1->search->now);
	terms.relief_after = (float) (h1->first_at - h1->search->now);

	int likely_zone = td_bound_zones(fleet, &terms);

	rank_zone(h1, likely_zone);

	int count =
		td_zones_within(fleet, h1->cutoff + h1->alpha * (double) (h1->first_at - h1->next_at));

	for (int i = 0; i < count; i++)
	{
		if (fleet->zone_list[i] != likely_zone)
			rank_zone(h1, fleet->zone_list[i]);
	}
}

static void
rank_h1(const TdPolicy *policy, const TdSearch *search, TdRanking *ranking)
{
	TdModel *model = search->model;
	TdTime headway = td_headway(&model->demand, search->now);
	TdSlice *slice =
		headway == TD_NEVER ? NULL : td_slice_at(&model->demand, search->now + headway);
	Heuristic h1;

	if (slice == NULL)
	{
		td_policy_nearest.rank(policy, search, ranking);
		return;
	}
	h1.search = search;
	h1.travel = &model->travel;
	h1.means = td_mean_drives(model, slice);
	h1.ranking = ranking;
	h1.alpha = policy->values[0];
	h1.next_at = search->now + headway;
	h1.first_at = td_first_ready_from(search->fleet, h1.next_at);
	h1.marks = td_mean_marks(model, h1.means);
	h1.near = td_mean_ceilings(h1.marks, h1.first_at);
	h1.near_pace = td_pace_between(h1.travel, h1.first_at > h1.next_at ? h1.first_at : search->now,
								   h1.near->until + td_longest_drive(h1.travel))
					   .low;

	/* A drive between points can outlast the longest between zones. */
	if (td_is_on_points(search))
		h1.near_pace = h1.travel->week_pace.low;
	h1.cutoff = (double) TD_NEVER;
	h1.departure.at = TD_ALWAYS;
	h1.finalist_count = 0;
	rank_zones(&h1);

	/* Nobody reads the score of a winner that has no rival. */
	if (h1.finalist_count == 1 && !ranking->found && !ranking->keeps_all)
		td_rank_offer(ranking, &h1.finalists[0].offer, 0);
	else
		score_finalists(&h1);
}

const TdPolicyKind td_policy_h1 = {
	.name = "h1",
	.example = "h1(0.7)",
	.parameters = {{.name = "alpha", .fallback = 0.7, .least = 0, .most = 1}},
	.rank = rank_h1,
};
