/* The city's rate of requests through the week, from trip records. */
#ifndef TD_RATE_FIT_H
#define TD_RATE_FIT_H

#include "engine/base/curve.h"
#include "engine/fit/coverage.h"

extern TdCurveRows td_fit_rates(const TdRecords *records, const TdCoverage *coverage);

#endif
