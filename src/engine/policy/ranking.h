/* Collects the scores that a policy gives to offers: the best one, or all of them. */
#ifndef TD_RANKING_H
#define TD_RANKING_H

#include "engine/fleet/search.h"

typedef struct TdChoice
{
	TdOffer offer;
	double future; /* what the policy adds to the time to reach the pickup */
	TdTime score;
} TdChoice;

typedef struct TdRanking
{
	const TdEnv *env;
	TdTime now;
	bool keeps_all;
	const char *scored_by; /* set by a policy that others hand their work to */
	bool found;
	TdChoice best;
	TD_LIST(TdChoice) all;
} TdRanking;

extern void td_rank_offer(TdRanking *ranking, const TdOffer *offer, double future);
extern void td_ranking_sort(TdRanking *ranking);

/* A policy may skip any offer that it knows to score above this. */
static inline double
td_ranking_cutoff(const TdRanking *ranking)
{
	return ranking->found && !ranking->keeps_all ? (double) ranking->best.score + 1
												 : (double) TD_NEVER;
}

#endif
