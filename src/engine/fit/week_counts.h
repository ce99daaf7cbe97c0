/* The trips of each minute of the week, and for how long it was watched. */
#ifndef TD_WEEK_COUNTS_H
#define TD_WEEK_COUNTS_H

#include "engine/fit/coverage.h"

#define TD_WEEK_MINUTES (7 * TD_DAY_MINUTES)

typedef struct TdCount
{
	double trips;
	double hours;
} TdCount;

typedef struct TdWeekCounts
{
	TdCount before[TD_WEEK_MINUTES + 1]; /* running sums from Monday 00:00 */
	int grain;							 /* the minutes to which the records' times are rounded */
} TdWeekCounts;

/* Days of the week, from 0 for Monday. */
typedef struct TdDayRange
{
	int first;
	int last;
} TdDayRange;

#define TD_WHOLE_WEEK ((TdDayRange){0, 6})

static inline TdDayRange
td_days_of_kind(int day)
{
	return day < 5 ? (TdDayRange){0, 4} : (TdDayRange){5, 6};
}

extern TdWeekCounts *td_count_week(const TdRecords *records, const TdCoverage *coverage);
extern TdCount td_count_between(const TdWeekCounts *counts, TdDayRange days, int from, int until);

#endif
