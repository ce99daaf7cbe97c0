/* The fewest taxis that could have served some rides, with full foresight and no wait. */
#ifndef TD_MIN_FLEET_H
#define TD_MIN_FLEET_H

#include "engine/simulate/past_rides.h"

extern int td_fewest_taxis(const TdEnv *env, const TdModel *model, const TdPastRides *rides,
						   TdTime max_gap);

#endif
