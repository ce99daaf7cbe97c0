/* Demand from trip records. */
#ifndef TD_DEMAND_FIT_H
#define TD_DEMAND_FIT_H

#include "engine/city/demand.h"
#include "engine/fit/coverage.h"

extern TdCurveRows td_fit_rates(const TdRecords *records, const TdCoverage *coverage);
extern TdDemandRows td_fit_weights(const TdRecords *records);

#endif
