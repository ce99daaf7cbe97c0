/* 95% confidence intervals over independent runs. NaN stands for "not known". */
#ifndef TD_CONFIDENCE_H
#define TD_CONFIDENCE_H

#include "engine/base/env.h"

/* One run's waits. */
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
extern TdEstimate td_paired_gain(const TdRunTotal *runs, const TdRunTotal *baseline, int count);

#endif
