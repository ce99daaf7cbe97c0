/* The simulator: a clock that hands requests to the dispatcher. */
#ifndef TD_SIMULATE_H
#define TD_SIMULATE_H

#include "engine/dispatch.h"

/* Where a run's requests come from, in order of time, and where its finished jobs go. */
typedef struct TdRunPorts
{
	bool (*next_request)(void *host, TdJob *job); /* sets its request and label */
	void (*finish_job)(void *host, const TdJob *job);
	void *host;
} TdRunPorts;

extern double *td_pickup_weights(const TdEnv *env, const TdModel *model, TdTime at);
extern TdFleet *td_spread_fleet(const TdEnv *env, int zone_count, const double *weights, int size,
								TdTime free_at);
extern void td_run(TdDispatcher *dispatcher, const TdRunPorts *ports);

#endif
