/* Recorded rides by hour and by zone, beside those that the model expects in the same hours. */
#ifndef TD_CHECK_DEMAND_H
#define TD_CHECK_DEMAND_H

#include "engine/fit/coverage.h"
#include "engine/simulate/findings.h"
#include "engine/simulate/past_rides.h"

extern TdCoverage td_keep_as_fit_would(const TdEnv *env, TdClock *clock, TdPastRides *rides,
									   bool have_ends);
extern void td_check_demand(const TdEnv *env, TdModel *model, const TdPastRides *rides,
							const TdCoverage *coverage, TdFindings *findings);

#endif
