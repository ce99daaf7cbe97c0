/* The simulator: a clock that hands requests to the dispatcher, and ticks. */
#ifndef TD_SIMULATE_H
#define TD_SIMULATE_H

#include "engine/dispatch/tick.h"
#include "engine/simulate/ports.h"

extern double *td_pickup_weights(const TdEnv *env, const TdModel *model, TdTime at);
extern TdFleet *td_spread_fleet(const TdEnv *env, const TdZones *zones, const double *weights,
								int size, TdTime free_at, bool at_centres);
extern void td_run(const TdDispatcher *dispatcher, TdTime start_at, const TdRunPorts *ports);

#endif
