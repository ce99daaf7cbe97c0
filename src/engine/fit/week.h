/* A value for each half hour of the week, written as few rows as will do. */
#ifndef TD_WEEK_H
#define TD_WEEK_H

#include "engine/base/curve.h"

#define TD_HALF_HOURS 48

typedef struct TdWeek
{
	double at[7][TD_HALF_HOURS + 1]; /* the last is 24:00 */
} TdWeek;

extern TdCurveRows td_week_rows(const TdEnv *env, const TdWeek *week);

#endif
