#include "engine/fit/week_counts.h"

/* Times count as rounded if this share of them is, so that a few exact ones do not hide it. */
#define ROUNDED_SHARE 0.9

static int
find_grain(const TdRecords *records)
{
	int in_minute[60] = {0};

	for (int i = 0; i < records->trips.count; i++)
		in_minute[records->trips.items[i].minute % 60]++;
	for (int grain = 60; grain > 1; grain--)
	{
		int rounded = 0;

		for (int minute = 0; minute < 60; minute += grain)
			rounded += in_minute[minute];
		if (60 % grain == 0 && rounded >= ROUNDED_SHARE * records->trips.count)
			return grain;
	}
	return 1;
}

TdWeekCounts *
td_count_week(const TdRecords *records, const TdCoverage *coverage)
{
	TdWeekCounts *counts = TD_NEW(records->env, TdWeekCounts, 1);
	TdCount *sums = counts->before;

	counts->grain = find_grain(records);
	for (int i = 0; i < records->trips.count; i++)
	{
		const TdRecord *trip = &records->trips.items[i];

		sums[td_weekday(trip->day) * TD_DAY_MINUTES + trip->minute + 1].trips++;
	}
	for (int minute = 0; minute < TD_WEEK_MINUTES; minute++)
	{
		int hour = minute / 60;

		sums[minute + 1].trips += sums[minute].trips;
		sums[minute + 1].hours = sums[minute].hours + coverage->hours[hour / 24][hour % 24] / 60;
	}
	return counts;
}

/* The running sums, carried on into the weeks before and after. */
static TdCount
count_before(const TdWeekCounts *counts, int minute)
{
	int weeks = minute < 0 ? -1 : minute > TD_WEEK_MINUTES;
	TdCount within = counts->before[minute - weeks * TD_WEEK_MINUTES];
	TdCount week = counts->before[TD_WEEK_MINUTES];

	return (TdCount){within.trips + weeks * week.trips, within.hours + weeks * week.hours};
}

/* The sum over some days. The minutes count from each one's midnight, and may reach beyond it. */
TdCount
td_count_between(const TdWeekCounts *counts, TdDayRange days, int from, int until)
{
	TdCount sum = {0};

	for (int day = days.first; day <= days.last; day++)
	{
		TdCount start = count_before(counts, day * TD_DAY_MINUTES + from);
		TdCount end = count_before(counts, day * TD_DAY_MINUTES + until);

		sum.trips += end.trips - start.trips;
		sum.hours += end.hours - start.hours;
	}

	/* What rounding leaves of two equal sums. */
	if (sum.hours < 1e-6)
		sum.hours = 0;
	return sum;
}
