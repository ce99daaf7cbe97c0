/* Finding the best insertion in the fleet, without trying the taxis that cannot get there in time.
 */
#ifndef TD_POOL_SEARCH_H
#define TD_POOL_SEARCH_H

#include "engine/base/heap.h"
#include "engine/dispatch/insertion.h"
#include "engine/dispatch/pool.h"

/* Drafts that stand in for their taxis' own. */
typedef struct TdStandIns
{
	const TdDraft *items[3];
	int count;
} TdStandIns;

extern TdHeap td_passing_taxis(TdTick *tick, const TdSeeker *seeker, TdTime latest);
extern bool td_may_take(const TdFleet *fleet, int number, const TdRequest *request);
extern TdInsertion td_best_insertion(TdTick *tick, const TdSeeker *seeker,
									 const TdStandIns *stand_ins);
extern void td_draft_of(TdTick *tick, int taxi, const TdJob *job, TdDraft *copy);

#endif
