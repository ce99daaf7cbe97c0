/* The `days` column: which rows of a profile apply on which day of the week. */
#ifndef TD_DAYS_H
#define TD_DAYS_H

#include "engine/base/env.h"

typedef enum TdDays
{
	TD_DAYS_NONE = -1,
	TD_DAYS_ALL,
	TD_DAYS_WEEKDAY,
	TD_DAYS_WEEKEND,
	TD_DAYS_MONDAY, /* and the other six, in order */
	TD_DAYS_COUNT = TD_DAYS_MONDAY + 7
} TdDays;

/* A set of TdDays values, a bit each. */
typedef unsigned TdDaysSet;

extern const char *const td_days_names[TD_DAYS_COUNT];

extern TdDays td_days_named(const char *name, size_t length);
extern TdDays td_days_applying(TdDaysSet present, int day);
extern TdDays td_days_applying_or_earlier(TdDaysSet present, int day);

#endif
