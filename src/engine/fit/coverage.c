#include "engine/fit/coverage.h"

#include <math.h>

/* Empty days are a gap in the records if this many trips were to be expected on them. */
#define GAP_TRIPS 7
#define ANY_WEEKDAY (-1)

/* A day is stray if it is below the usual by this factor, and by more than chance explains. */
#define THIN_DAY_FACTOR 5
#define THIN_DAY_DEVIATIONS 4

typedef struct Day
{
	int32_t day;
	int trips;
	int first_hour;
	int last_hour;
} Day;

typedef TD_LIST(Day) Days;

static int
compare_by_trips(const void *left, const void *right)
{
	return ((const Day *) left)->trips - ((const Day *) right)->trips;
}

static int
compare_by_date(const void *left, const void *right)
{
	return ((const Day *) left)->day - ((const Day *) right)->day;
}

/* The days with trips, quietest first. */
static Days
tally_days(const TdRecords *records, int32_t first, int span)
{
	Day *calendar = TD_NEW(records->env, Day, span);
	Days days = {0};

	for (int i = 0; i < records->trips.count; i++)
	{
		const TdRecord *trip = &records->trips.items[i];
		Day *day = &calendar[trip->day - first];
		int hour = trip->minute / 60;

		*day =
			(Day){trip->day, day->trips + 1, day->trips > 0 ? TD_MIN(day->first_hour, hour) : hour,
				  TD_MAX(day->last_hour, hour)};
	}
	for (int i = 0; i < span; i++)
	{
		if (calendar[i].trips > 0)
			*TD_APPEND(records->env, days) = calendar[i];
	}
	td_free(records->env, calendar);
	td_sort(days.items, days.count, sizeof(Day), compare_by_trips);
	return days;
}

/* How busy the day of the median trip was. Stray dates, however many, hardly move it. */
static int
usual_trips(const Days *days, int weekday, int *days_like_it)
{
	int64_t rest = 0;
	int usual = 0;

	for (const Day *day = days->items; day < days->items + days->count; day++)
		rest += weekday == ANY_WEEKDAY || td_weekday(day->day) == weekday ? day->trips : 0;
	*days_like_it = 0;
	for (int i = days->count - 1; i >= 0; i--)
	{
		const Day *day = &days->items[i];

		if (weekday != ANY_WEEKDAY && td_weekday(day->day) != weekday)
			continue;
		rest -= 2 * day->trips;
		if (usual == 0 && rest <= 0)
			usual = day->trips;
		*days_like_it += day->trips >= TD_MAX(5, usual / 2);
	}
	return usual;
}

/* Drops the days with far fewer trips than is usual, and puts the rest in order. */
static void
drop_thin_days(Days *days, int usual)
{
	double least[7];
	int kept = 0;

	for (int weekday = 0; weekday < 7; weekday++)
	{
		int days_like_it;
		int own = usual_trips(days, weekday, &days_like_it);
		double expected = days_like_it >= 2 && own >= usual / 100 ? own : usual;

		least[weekday] =
			TD_MIN(expected / THIN_DAY_FACTOR, expected - THIN_DAY_DEVIATIONS * sqrt(expected));
	}
	for (int i = 0; i < days->count; i++)
	{
		if (days->items[i].trips >= least[td_weekday(days->items[i].day)])
			days->items[kept++] = days->items[i];
	}
	days->count = kept;
	td_sort(days->items, days->count, sizeof(Day), compare_by_date);
}

/* An unbroken run of days is watched from the hour of its first trip to that of its last. */
static void
watch(const TdRecords *records, const Day *first, const Day *last, TdCoverage *coverage)
{
	const TdTime step = 15 * TD_MINUTE;
	TdTime from = first->day * TD_DAY + first->first_hour * TD_HOUR;
	TdTime until = last->day * TD_DAY + (last->last_hour + 1) * TD_HOUR;

	coverage->days += last->day - first->day + 1;
	for (TdTime at = from - TD_DAY; at < until + TD_DAY; at += step)
	{
		TdTime local = at + td_clock_span(records->clock, at).offset;
		TdTime hour = td_time_of_week(records->clock, at) / TD_HOUR;

		records->env->stop_if_asked();
		if (local >= from && local < until && !td_is_repeated_time(records->clock, at))
			coverage->hours[hour / 24][hour % 24] += (double) step / TD_HOUR;
	}
}

/* Also sets aside the trips of the days that are not covered. There must be a trip. */
TdCoverage
td_find_coverage(TdRecords *records)
{
	TdRecord *trips = records->trips.items;
	int32_t first = INT32_MAX;
	int32_t last = INT32_MIN;
	TdCoverage coverage = {0};
	int ignored;

	for (int i = 0; i < records->trips.count; i++)
	{
		first = TD_MIN(first, trips[i].day);
		last = TD_MAX(last, trips[i].day);
	}

	Days days = tally_days(records, first, last - first + 1);
	int usual = usual_trips(&days, ANY_WEEKDAY, &ignored);
	bool *covered = TD_NEW(records->env, bool, last - first + 1);
	int kept = 0;

	drop_thin_days(&days, usual);
	for (int start = 0, end = 0; start < days.count; start = end)
	{
		const Day *run = days.items;
		int count = run[end++].trips;

		while (end < days.count &&
			   (int64_t) (run[end].day - run[end - 1].day - 1) * usual < GAP_TRIPS)
			count += run[end++].trips;

		/* Where days are quiet, only being alone gives a stray date away. */
		if (count <= 2 && usual > 2 && records->trips.count > 100)
			continue;
		watch(records, &run[start], &run[end - 1], &coverage);
		for (int i = start; i < end; i++)
			covered[run[i].day - first] = true;
	}
	for (int i = 0; i < records->trips.count; i++)
	{
		if (covered[trips[i].day - first])
			trips[kept++] = trips[i];
	}
	records->set_aside[TD_FLAW_STRAY_DATE] += records->trips.count - kept;
	records->trips.count = kept;
	return coverage;
}
