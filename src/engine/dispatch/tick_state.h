/* What a tick works on: a fleet that it may change, and the jobs that are still open. */
#ifndef TD_TICK_STATE_H
#define TD_TICK_STATE_H

#include "engine/dispatch/dispatch.h"

/* A live fleet is shared, so whatever a tick changes it must claim first. It never waits. */
typedef struct TdClaims
{
	bool (*taxi)(void *host, int taxi);		   /* with its jobs */
	bool (*job)(void *host, const TdJob *job); /* one that has no taxi */
	void *host;
} TdClaims;

typedef struct TdTick
{
	TdDispatcher dispatcher;
	TdTime now;
	TdJobs jobs;
	const TdJobs *bookings; /* optional: the queued ones to protect, where `jobs` lacks some */
	const TdClaims *claims; /* NULL in a simulation */
	bool goes_as_planned;	/* so that no times need refreshing */

	struct TdPool *pool;	   /* made for the first shared job: see pool.h */
	TD_LIST(int) booked_taxis; /* that a booking counts on before long */
	TD_LIST(TdMove) moves;	   /* that the tick has made */
} TdTick;

extern bool td_claim_taxi(TdTick *tick, int taxi);
extern bool td_claim_job(TdTick *tick, const TdJob *job);
extern void td_give(TdTick *tick, TdJob *job, int taxi);
extern void td_give_up(TdTick *tick, TdJob *job);
extern void td_expire_queued(TdTick *tick);
extern bool td_has_zone_offers(const TdDispatcher *dispatcher, const TdRequest *request);

#endif
