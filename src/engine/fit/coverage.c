#include "engine/fit/coverage.h"

#include <math.h>

/* Empty days are a gap in the records if this many trips were to be expected on them. */
#define GAP_TRIPS 7
#define ANY_WEEKDAY (-1)

/* A day is stray if it is below the usual by this factor, and by more than chance explains. */
#define THIN_DAY_FACTOR 5
#define THIN_DAY_DEVIATIONS 4

/* Trips that a part of a day needs, so that a few wrong dates do not pass for one. */
#define LEAST_PART_DAY_TRIPS 3

typedef struct Day
{
	int32_t day;
	int trips;
	int first_hour;
	int last_hour;
	int in_hour[24];
	bool is_thin;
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
	int *numbers = TD_NEW(records->env, int, span); /* of each date in the list, from 1 */
	Days days = {0};

	for (int i = 0; i < records->trips.count; i++)
	{
		const TdRecord *trip = &records->trips.items[i];
		int *number = &numbers[trip->day - first];
		int hour = trip->minute / 60;

		if (days.count == 0 || *number == 0)
		{
			*TD_APPEND(records->env, days) = (Day){.day = trip->day, .first_hour = hour};
			*number = days.count;
		}

		Day *day = &days.items[*number - 1];

		day->trips++;
		day->in_hour[hour]++;
		day->first_hour = TD_MIN(day->first_hour, hour);
		day->last_hour = TD_MAX(day->last_hour, hour);
	}
	td_free(records->env, numbers);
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

/* The fewest trips that are not far fewer than expected. */
static double
least_trips(double expected)
{
	return TD_MIN(expected / THIN_DAY_FACTOR, expected - THIN_DAY_DEVIATIONS * sqrt(expected));
}

static void
mark_thin_days(Days *days, int usual)
{
	double least[7];

	for (int weekday = 0; weekday < 7; weekday++)
	{
		int days_like_it;
		int own = usual_trips(days, weekday, &days_like_it);

		least[weekday] = least_trips(days_like_it >= 2 && own >= usual / 100 ? own : usual);
	}
	for (Day *day = days->items; day < days->items + days->count; day++)
		day->is_thin = day->trips < least[td_weekday(day->day)];
}

/* The mean trips in an hour of the day, over the full days that reach it. 0 if none does. */
static double
usual_in_hour(const Days *days, int hour)
{
	double trips = 0;
	int count = 0;

	for (const Day *day = days->items; day < days->items + days->count; day++)
	{
		if (!day->is_thin && day->first_hour <= hour && hour <= day->last_hour)
		{
			trips += day->in_hour[hour];
			count++;
		}
	}
	return count > 0 ? trips / count : 0;
}

/* Whether the records run on through the midnight between two days, but for an hour's lull. */
static bool
runs_into(const Day *before, const Day *after)
{
	return after->day == before->day + 1 && 23 - before->last_hour + after->first_hour <= 1;
}

/* Whether a day is as busy as is usual in the hours that it reaches, and so only cut short. */
static bool
is_part_day(const Day *day, const double *usual_by_hour)
{
	double expected = 0;

	/* The hour in which the records were cut may have only its first or last minutes. */
	for (int hour = day->first_hour + (day->first_hour > 0);
		 hour <= day->last_hour - (day->last_hour < 23); hour++)
		expected += usual_by_hour[hour];
	return day->trips >= TD_MAX(LEAST_PART_DAY_TRIPS, least_trips(expected));
}

/* Drops the thin days, but for the parts of days that a full one runs into or out of. */
static void
drop_thin_days(Days *days, int usual)
{
	double usual_by_hour[24];
	Day before = {.is_thin = true};
	int kept = 0;

	mark_thin_days(days, usual);
	td_sort(days->items, days->count, sizeof(Day), compare_by_date);
	for (int hour = 0; hour < 24; hour++)
		usual_by_hour[hour] = usual_in_hour(days, hour);
	for (int i = 0; i < days->count; i++)
	{
		Day day = days->items[i];
		const Day *after = &days->items[i + 1];
		bool is_joined = (!before.is_thin && runs_into(&before, &day)) ||
						 (i + 1 < days->count && !after->is_thin && runs_into(&day, after));

		if (!day.is_thin || (is_joined && is_part_day(&day, usual_by_hour)))
			days->items[kept++] = day;
		before = day;
	}
	days->count = kept;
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
