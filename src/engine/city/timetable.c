#include "engine/city/timetable.h"

#include <math.h>

#include "engine/base/random.h"

/* Memory is taken in blocks of this size, which waste little in a small model. */
#define BLOCK_BYTES 65536

/* There are millions of small pieces, on each of which the host would spend a header. */
static void *
take_memory(const TdEnv *env, TdTimetables *all, size_t bytes)
{
	bytes = (bytes + 7) / 8 * 8;
	if (bytes > BLOCK_BYTES / 8)
		return env->allocate(env->host, bytes);
	if (bytes > all->spare_bytes)
	{
		all->spare = env->allocate(env->host, BLOCK_BYTES);
		all->spare_bytes = BLOCK_BYTES;
	}
	all->spare_bytes -= bytes;
	return all->spare + all->spare_bytes;
}

static bool
fits(const TdGrid *grid, const TdCurveRows *rows)
{
	if (grid == NULL || grid->count != rows->count)
		return false;
	for (int i = 0; i < rows->count; i++)
	{
		if (grid->rows[i].days != rows->items[i].days ||
			grid->rows[i].time_of_day != rows->items[i].time_of_day)
			return false;
	}
	return true;
}

static const TdGrid *
new_grid(const TdEnv *env, TdTimetables *all, const TdCurveRows *rows)
{
	TdGrid *grid = take_memory(env, all, sizeof(TdGrid) + (size_t) rows->count * sizeof(TdGridRow));
	int first[TD_DAYS_COUNT] = {0};
	int last[TD_DAYS_COUNT] = {0};
	TdDaysSet present = 0;

	grid->count = rows->count;
	for (int i = 0; i < rows->count; i++)
	{
		TdDays days = rows->items[i].days;

		grid->rows[i] = (TdGridRow){rows->items[i].time_of_day, days};
		first[days] = present & (1U << days) ? first[days] : i;
		last[days] = i;
		present |= 1U << days;
	}
	for (int day = 0; day < 7; day++)
	{
		grid->first[day] = first[td_days_applying_or_earlier(present, day)];
		grid->last[day] = last[td_days_applying_or_earlier(present, day)];
	}
	return grid;
}

static const TdGrid *
grid_for(const TdEnv *env, TdTimetables *all, const TdCurveRows *rows)
{
	uint64_t hash = 0;

	if (all->recent_grids == NULL)
		all->recent_grids = TD_NEW(env, const TdGrid *, TD_RECENT_GRIDS);
	for (int i = 0; i < rows->count; i++)
		hash = hash * 31 + (uint64_t) rows->items[i].time_of_day + (uint64_t) rows->items[i].days;

	const TdGrid **recent = &all->recent_grids[td_mix(hash) % TD_RECENT_GRIDS];

	if (!fits(*recent, rows))
		*recent = new_grid(env, all, rows);
	return *recent;
}

/* What paces are relative to: the least time, unless that is nothing beside the others. */
double
td_free_flow_of(const TdTimetable *timetable)
{
	uint32_t most = 0;

	for (int i = 0; i < timetable->grid->count; i++)
		most = TD_MAX(most, timetable->times[i]);
	return TD_MAX(timetable->least, most / 100.0) * timetable->unit;
}

static void
widen(TdRange *range, TdRange more)
{
	*range = range->high == 0
				 ? more
				 : (TdRange){TD_MIN(range->low, more.low), TD_MAX(range->high, more.high)};
}

static void
note_paces(TdTimetables *all, const TdTimetable *timetable)
{
	double free_flow = td_free_flow_of(timetable);
	TdRange hours[24];

	for (int day = 0; day < 7 && free_flow > 0; day++)
	{
		bool is_as_before =
			day > 0 && timetable->grid->first[day] == timetable->grid->first[day - 1];

		for (int hour = 0; hour < 24 && !is_as_before; hour++)
			hours[hour] = (TdRange){0, 0};
		for (TdTime at = 0; at < TD_DAY && !is_as_before;)
		{
			TdStretch stretch = td_stretch_at(timetable, day * TD_DAY + at);
			TdRange pace = {TD_MIN(stretch.time, stretch.end_time) / free_flow,
							TD_MAX(TD_MAX(stretch.time, stretch.end_time) / free_flow, 1)};

			for (TdTime hour = at / TD_HOUR; hour * TD_HOUR < at + stretch.length; hour++)
				widen(&hours[hour], pace);
			at += stretch.length;
		}
		for (int hour = 0; hour < 24; hour++)
			widen(&all->paces[day][hour], hours[hour]);
	}
}

/* There must be a row. Their values are microseconds. */
const TdTimetable *
td_timetable_add(const TdEnv *env, TdTimetables *all, TdCurveRows *rows)
{
	TdTimetable *timetable =
		take_memory(env, all, sizeof(TdTimetable) + (size_t) rows->count * sizeof(uint32_t));

	td_sort_long(env, rows->items, rows->count, sizeof(TdCurveRow), td_compare_curve_rows);
	*timetable = (TdTimetable){grid_for(env, all, rows), 1, UINT32_MAX};
	for (int i = 0; i < rows->count; i++)
	{
		while (rows->items[i].value / timetable->unit >= UINT32_MAX)
			timetable->unit *= 10;
	}
	for (int i = 0; i < rows->count; i++)
	{
		timetable->times[i] = (uint32_t) (rows->items[i].value / timetable->unit + 0.5);
		timetable->least = TD_MIN(timetable->least, timetable->times[i]);
	}
	note_paces(all, timetable);
	return timetable;
}

/* As with speeds, a day's last row leads to its own first one. A stretch ends at midnight. */
TdStretch
td_stretch_at(const TdTimetable *timetable, TdTime time_of_week)
{
	const TdGridRow *rows = timetable->grid->rows;
	int first = timetable->grid->first[time_of_week / TD_DAY];
	int last = timetable->grid->last[time_of_week / TD_DAY];
	TdTime at = time_of_week % TD_DAY;
	int next = first;

	for (int end = last + 1; next < end;)
	{
		int middle = (next + end) / 2;

		if (rows[middle].time_of_day <= at)
			next = middle + 1;
		else
			end = middle;
	}

	int before = next > first ? next - 1 : last;
	int after = next <= last ? next : first;
	TdTime from = rows[before].time_of_day - (next > first ? 0 : TD_DAY);
	TdTime until = rows[after].time_of_day + (next <= last ? 0 : TD_DAY);
	double start = (double) timetable->times[before] * timetable->unit;
	double rise = (double) timetable->times[after] * timetable->unit - start;
	TdTime end = TD_MIN(until, TD_DAY);

	return (TdStretch){end - at, start + rise * (double) (at - from) / (double) (until - from),
					   start + rise * (double) (end - from) / (double) (until - from)};
}

/* Whether leaving at the next row, or at the next midnight, would arrive before leaving at this. */
bool
td_is_overtaken(const TdTimetable *timetable, int row)
{
	const TdGrid *grid = timetable->grid;

	for (int day = 0; day < 7; day++)
	{
		if (row < grid->first[day] || row > grid->last[day])
			continue;

		bool is_last = row == grid->last[day];
		int next = is_last ? grid->first[day] : row + 1;
		TdTime gap =
			grid->rows[next].time_of_day - grid->rows[row].time_of_day + (is_last ? TD_DAY : 0);
		double fall = ((double) timetable->times[row] - timetable->times[next]) * timetable->unit;

		if (gap > 0 && fall > (double) gap)
			return true;
		if (is_last && td_stretch_at(timetable, (day + 1) * TD_DAY - 1).end_time >
						   td_stretch_at(timetable, (day + 1) % 7 * TD_DAY).time + 1)
			return true;
	}
	return false;
}
