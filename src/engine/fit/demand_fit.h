/* Where requests come from and go to, from trip records. */
#ifndef TD_DEMAND_FIT_H
#define TD_DEMAND_FIT_H

#include "engine/city/demand.h"
#include "engine/fit/records.h"

extern TdDemandRows td_fit_weights(const TdRecords *records);

#endif
