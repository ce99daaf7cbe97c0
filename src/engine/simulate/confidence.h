/* 95% confidence intervals over independent runs. NaN stands for "not known". */
#ifndef TD_CONFIDENCE_H
#define TD_CONFIDENCE_H

#include "engine/base/env.h"

/* What one run adds above and below the line of a mean, such as its waits and their number. */
typedef struct TdRunTotal
{
	double sum;
	double count;
} TdRunTotal;

typedef struct TdEstimate
{
	double value;
	double margin; /* either way */
} TdEstimate;

extern TdEstimate td_pooled_mean(const TdRunTotal *runs, int count);
extern TdEstimate td_paired_change(const TdRunTotal *runs, const TdRunTotal *baseline, int count);
extern TdRunTotal td_total_of(const TdRunTotal *runs, int count);
extern TdEstimate td_paired_gain(const TdRunTotal *runs, const TdRunTotal *baseline, int count);

#endif
