/* Luck on the road: how long a simulated drive really takes. No policy sees it. */
#ifndef TD_LUCK_H
#define TD_LUCK_H

#include "engine/city/model.h"
#include "engine/fleet/track.h"

extern TdTime td_true_arrival(const TdModel *model, int64_t seed, const TdMove *drive, bool is_paid,
							  uint64_t key);

#endif
