/* Playing drawn futures with a quick rule and rough times, several side by side. */
#ifndef TD_PLAYS_H
#define TD_PLAYS_H

#include "engine/policy/forecast/futures.h"

typedef struct TdPlay
{
	const TdFuture *future;
	int taxi;
	TdCab start; /* where and when that taxi is next free */
	double cost; /* the result: the riders' waits */
} TdPlay;

extern void td_play_futures(TdFutures *futures, TdPlay *plays, int count);

#endif
