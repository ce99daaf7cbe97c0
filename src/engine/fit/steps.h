/* The minutes of the week at which the records show the rate of trips to jump. */
#ifndef TD_STEPS_H
#define TD_STEPS_H

#include "engine/fit/week_counts.h"

typedef struct TdSteps
{
	bool at[TD_WEEK_MINUTES]; /* at the start of the minute */
} TdSteps;

extern TdSteps *td_find_steps(const TdEnv *env, const TdWeekCounts *counts);
extern bool td_has_step_near(const TdSteps *steps, int minute, int reach);

#endif
