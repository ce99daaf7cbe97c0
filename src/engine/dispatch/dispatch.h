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
	const TdJobs *others; /* optional; the queued bookings among them are protected */
} TdDispatcher;

extern TdDispatcher td_dispatcher(const TdEnv *env, TdModel *model, TdFleet *fleet,
								  TdPolicy policy);
extern TdRanking td_rank_taxis(const TdDispatcher *dispatcher, const TdJob *job, TdTime now,
							   bool keep_all);
extern TdSearch td_search_for(const TdDispatcher *dispatcher, const TdJob *job, TdTime now);
extern void td_limit_sacrifice(const TdDispatcher *dispatcher, TdSearch *search);
extern bool td_choose_taxi(const TdDispatcher *dispatcher, const TdJob *job, TdTime now,
						   TdOffer *chosen);
extern void td_decide(const TdDispatcher *dispatcher, TdJob *job, TdTime now);

static inline bool
td_waits_for_match(const TdDispatcher *dispatcher, const TdJob *job)
{
	return dispatcher->policy.kind->waits_for_tick && !job->request.is_shared &&
		   !job->request.is_pinned && !td_is_booking(&job->request) && job->promised_at == TD_NEVER;
}

/* A job that has lost its taxi is owed one, so it takes the first that can come. */
static inline bool
td_waits_for_free_taxi(const TdDispatcher *dispatcher, const TdJob *job)
{
	return dispatcher->policy.kind->waits_for_free_taxi && !job->request.is_shared &&
		   !job->request.is_pinned && !td_is_booking(&job->request) && job->promised_at == TD_NEVER;
}

/*
 * Whether a job may take the place of others. td_receive leaves such a job queued, and its host
 * then calls td_serve_queued with all the open jobs.
 */
static inline bool
td_may_displace(const TdDispatcher *dispatcher, const TdJob *job)
{
	if (job->request.is_shared)
		return false;
	return job->request.is_pinned ||
		   (job->request.priority > 0 && job->promised_at == TD_NEVER &&
			!td_waits_for_match(dispatcher, job) && !td_waits_for_free_taxi(dispatcher, job));
}

#endif
