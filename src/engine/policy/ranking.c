#include "engine/policy/ranking.h"

#include <math.h>

/*
 * Scores are rounded to microseconds, so that equal ones tie whatever the order of their sums.
 * The threshold is not a half, because simple probabilities land exactly there.
 */
#define ROUNDING 0.503

static int
compare_choices(const void *left, const void *right)
{
	const TdChoice *a = left;
	const TdChoice *b = right;

	if (a->score != b->score)
		return TD_COMPARE(a->score, b->score);
	return td_wins_tie(&b->offer, &a->offer) - td_wins_tie(&a->offer, &b->offer);
}

void
td_rank_offer(TdRanking *ranking, const TdOffer *offer, double future)
{
	TdChoice choice = {.offer = *offer,
					   .future = future,
					   .score =
						   offer->arrive_at - ranking->now + (TdTime) floor(future + ROUNDING)};

	if (ranking->keeps_all)
		*TD_APPEND(ranking->env, ranking->all) = choice;
	if (!ranking->found || compare_choices(&choice, &ranking->best) < 0)
		ranking->best = choice;
	ranking->found = true;
}

void
td_ranking_sort(TdRanking *ranking)
{
	td_sort(ranking->all.items, ranking->all.count, sizeof(TdChoice), compare_choices);
}
