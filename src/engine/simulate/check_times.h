/* How long recorded rides took, beside how long the same rides take on the simulator's street. */
#ifndef TD_CHECK_TIMES_H
#define TD_CHECK_TIMES_H

#include "engine/simulate/findings.h"
#include "engine/simulate/past_rides.h"

extern void td_check_ride_times(const TdEnv *env, TdModel *model, const TdPastRides *rides,
								int64_t seed, TdFindings *findings);

#endif
