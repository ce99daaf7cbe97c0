/* Deciding one request. Live dispatch and the simulator both come through here. */
#ifndef TD_DISPATCH_H
#define TD_DISPATCH_H

#include "engine/fleet/belief.h"
#include "engine/policy/policy.h"

typedef struct TdDispatcher
{
	const TdEnv *env;
	TdModel *model;
	TdFleet *fleet;
	TdPolicy policy;
} TdDispatcher;

extern TdDispatcher td_dispatcher(const TdEnv *env, TdModel *model, TdFleet *fleet,
								  TdPolicy policy);
extern TdRanking td_rank_taxis(const TdDispatcher *dispatcher, const TdJob *job, TdTime now,
							   bool keep_all);
extern TdSearch td_search_for(const TdDispatcher *dispatcher, const TdJob *job, TdTime now);
extern void td_limit_sacrifice(const TdDispatcher *dispatcher, TdSearch *search);
extern void td_decide(const TdDispatcher *dispatcher, TdJob *job, TdTime now);

static inline bool
td_waits_for_match(const TdDispatcher *dispatcher, const TdJob *job)
{
	return dispatcher->policy.kind->waits_for_tick && !td_is_booking(&job->request) &&
		   job->promised_at == TD_NEVER;
}

/* A job that has lost its taxi is owed one, so it takes the first that can come. */
static inline bool
td_waits_for_free_taxi(const TdDispatcher *dispatcher, const TdJob *job)
{
	return dispatcher->policy.kind->waits_for_free_taxi && !td_is_booking(&job->request) &&
		   job->promised_at == TD_NEVER;
}

#endif
