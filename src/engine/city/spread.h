/*
 * How a drive's time varies around its median. Each half is log-logistic: its tails are as heavy as
 * those of real rides, and its quantiles have a closed form.
 */
#ifndef TD_SPREAD_H
#define TD_SPREAD_H

#include "engine/base/env.h"

/* Bounds on the two points. Beyond 9 times the median, the upper tail would have no mean. */
#define TD_LEAST_SPREAD 0.1
#define TD_MOST_SPREAD 5

/* The 10% and 90% points over the median; 1 and 1 for a time that is certain. */
typedef struct TdSpread
{
	double low;
	double high;
} TdSpread;

extern double td_spread_quantile(TdSpread spread, double quantile);
extern double td_spread_mean_beyond(TdSpread spread, double lasted);

#endif
