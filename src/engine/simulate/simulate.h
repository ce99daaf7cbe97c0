/* The simulator: a clock that hands requests to the dispatcher, and ticks. */
#ifndef TD_SIMULATE_H
#define TD_SIMULATE_H

#include "engine/dispatch/tick.h"

/* Where a run's requests come from, in order of time, and where its finished jobs go. */
typedef struct TdRunPorts
{
	bool (*next_request)(void *host, TdRequest *request, void **label);
	void (*finish_job)(void *host, const TdJob *job); /* in the order of the requests */
	void (*finish_move)(void *host, const TdMove *move);
	void *host;
} TdRunPorts;

extern double *td_pickup_weights(const TdEnv *env, const TdModel *model, TdTime at);
extern TdFleet *td_spread_fleet(const TdEnv *env, int zone_count, const double *weights, int size,
								TdTime free_at);
extern void td_run(const TdDispatcher *dispatcher, TdTime start_at, const TdRunPorts *ports);

#endif
