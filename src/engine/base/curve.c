#include "engine/base/curve.h"

#include <math.h>

int
td_compare_curve_rows(const void *left, const void *right)
{
	const TdCurveRow *a = left;
	const TdCurveRow *b = right;

	return a->days != b->days ? TD_COMPARE(a->days, b->days)
							  : TD_COMPARE(a->time_of_day, b->time_of_day);
}

static inline double
value_in(const TdSegment *segment, TdTime time_of_week)
{
	return segment->value + segment->slope * (double) (time_of_week - segment->start);
}

static inline double
area_in(const TdSegment *segment, TdTime time_of_week)
{
	return segment->area + (segment->value + value_in(segment, time_of_week)) / 2 *
							   (double) (time_of_week - segment->start);
}

/* Extends the curve to `until`, along the line between two values. */
static void
extend(TdCurve *curve, TdTime until, double from_value, double until_value)
{
	TdSegment *segment = &curve->segments[curve->count];
	double length = (double) (until - segment->start);

	if (until == segment->start)
		return;
	segment->value = from_value;
	segment->slope = (until_value - from_value) / length;
	segment[1].start = until;
	segment[1].area = segment->area + (from_value + until_value) / 2 * length;
	curve->count++;
}

/* A day depends on its own rows alone: over midnight the last one leads to the first. */
static void
add_day(TdCurve *curve, TdTime midnight, const TdCurveRow *first, const TdCurveRow *last)
{
	TdTime tail = TD_DAY - last->time_of_day;
	double at_midnight = last->value;

	if (tail > 0)
		at_midnight +=
			(first->value - last->value) * (double) tail / (double) (tail + first->time_of_day);
	extend(curve, midnight + first->time_of_day, at_midnight, first->value);
	for (const TdCurveRow *row = first; row < last; row++)
		extend(curve, midnight + row[1].time_of_day, row->value, row[1].value);
	extend(curve, midnight + TD_DAY, last->value, at_midnight);
}

/* Sorts the rows, and lays them out over a week. */
void
td_curve_build(const TdEnv *env, TdCurve *curve, TdCurveRows *rows, TdBareDay bare_day)
{
	const TdCurveRow *first[TD_DAYS_COUNT] = {0};
	const TdCurveRow *last[TD_DAYS_COUNT] = {0};
	TdDaysSet present = 0;

	td_sort(rows->items, rows->count, sizeof(TdCurveRow), td_compare_curve_rows);
	for (int i = 0; i < rows->count; i++)
	{
		const TdCurveRow *row = &rows->items[i];

		present |= 1U << row->days;
		last[row->days] = row;
		if (first[row->days] == NULL)
			first[row->days] = row;
	}

	curve->segments = TD_NEW(env, TdSegment, 7 * ((size_t) rows->count + 1) + 1);
	curve->count = 0;
	for (int day = 0; day < 7; day++)
	{
		TdDays days = bare_day == TD_BARE_DAY_BORROWS ? td_days_applying_or_earlier(present, day)
													  : td_days_applying(present, day);

		if (days == TD_DAYS_NONE || first[days] == NULL)
			extend(curve, (day + 1) * TD_DAY, 0, 0);
		else
			add_day(curve, day * TD_DAY, first[days], last[days]);
	}

	for (int slot = 0, segment = 0; slot < TD_SLOTS; slot++)
	{
		while (curve->segments[segment + 1].start <= slot * TD_SLOT)
			segment++;
		curve->slot_segment[slot] = segment;
	}
}

static inline const TdSegment *
segment_at(const TdCurve *curve, TdTime time_of_week)
{
	const TdSegment *segment = &curve->segments[curve->slot_segment[time_of_week / TD_SLOT]];

	while (segment[1].start <= time_of_week)
		segment++;
	return segment;
}

double
td_curve_value(const TdCurve *curve, TdTime time_of_week)
{
	return value_in(segment_at(curve, time_of_week), time_of_week);
}

/* The least and the greatest value within a slot. */
TdRange
td_curve_slot_range(const TdCurve *curve, int slot)
{
	TdTime from = slot * TD_SLOT;
	TdTime until = from + TD_SLOT;
	TdRange range = {INFINITY, 0};

	for (const TdSegment *segment = segment_at(curve, from); segment->start < until; segment++)
	{
		double entering = value_in(segment, TD_MAX(from, segment->start));
		double leaving = value_in(segment, TD_MIN(until, segment[1].start));

		range.low = TD_MIN(range.low, TD_MIN(entering, leaving));
		range.high = TD_MAX(range.high, TD_MAX(entering, leaving));
	}
	return range;
}

/* Widens the swing to cover a duration in which the clock does not change, and a jump at its end.
 */
void
td_curve_add_swing(const TdCurve *curve, TdTime time_of_week, TdTime duration, TdCurveSwing *swing)
{
	for (TdTime at = time_of_week % TD_WEEK; duration > 0;)
	{
		const TdSegment *segment = segment_at(curve, at);
		TdTime end = TD_MIN(at + duration, segment[1].start);
		double entering = value_in(segment, at);
		double leaving = value_in(segment, end);
		double next = td_curve_value(curve, end % TD_WEEK);

		td_widen(&swing->value, entering);
		td_widen(&swing->value, leaving);
		td_widen(&swing->value, next);
		td_widen(&swing->growth, segment->slope / entering);
		td_widen(&swing->growth, segment->slope / leaving);
		swing->jumps += fabs(next - leaving) / TD_MIN(next, leaving);
		duration -= end - at;
		at = end % TD_WEEK;
	}
}

/* The area over a duration in which the clock does not change. */
double
td_curve_area(const TdCurve *curve, TdTime time_of_week, TdTime duration)
{
	TdTime weeks = (time_of_week + duration) / TD_WEEK;
	TdTime end = (time_of_week + duration) % TD_WEEK;

	return (double) weeks * curve->segments[curve->count].area +
		   area_in(segment_at(curve, end), end) -
		   area_in(segment_at(curve, time_of_week), time_of_week);
}

/* The first segment, from `segment` on, by whose end the area has reached `target`. */
static inline const TdSegment *
segment_reaching(const TdCurve *curve, const TdSegment *segment, double target)
{
	const TdSegment *last = &curve->segments[curve->count - 1];

	/* Most drives end within a few segments; a search is for the rest. */
	for (int step = 0; step < 4 && segment < last; step++, segment++)
	{
		if (segment[1].area >= target)
			return segment;
	}
	while (segment < last)
	{
		const TdSegment *middle = segment + (last - segment) / 2;

		if (middle[1].area >= target)
			last = middle;
		else
			segment = middle + 1;
	}
	return segment;
}

/* How long it takes to cover `area`, in microseconds, if the clock does not change. */
static inline double
duration_covering(const TdCurve *curve, TdTime time_of_week, double area)
{
	const TdSegment *segment = segment_at(curve, time_of_week);
	double week_area = curve->segments[curve->count].area;
	double target = area_in(segment, time_of_week) + area;
	double weeks = 0;

	if (__builtin_expect(target > week_area, 0))
	{
		weeks = ceil(target / week_area) - 1;
		if (weeks * TD_WEEK > (double) TD_NEVER)
			return INFINITY;
		target -= weeks * week_area;
		segment = curve->segments;
	}
	segment = segment_reaching(curve, segment, target);

	/* The root of value x + slope x^2 / 2 = rest, in the form that is stable for a small slope. */
	double rest = target - segment->area;
	double square = segment->value * segment->value + 2 * segment->slope * rest;
	double end_value = segment->slope == 0 ? segment->value : sqrt(TD_MAX(square, 0));
	double within = segment->value + end_value > 0 ? 2 * rest / (segment->value + end_value) : 0;

	return weeks * TD_WEEK + (double) (segment->start - time_of_week) + within;
}

/* When the integral from `start` reaches `value_hours`, to the microsecond; or TD_NEVER. */
TdTime
td_curve_advance(const TdCurve *curve, TdClock *clock, TdTime start, double value_hours)
{
	double area = value_hours * TD_HOUR;

	while (area > 0)
	{
		TdTime time_of_week = td_time_of_week(clock, start);
		TdTime until_change = clock->current.until - start;
		double duration = duration_covering(curve, time_of_week, area);

		if (duration > (double) (2 * TD_LAST_INSTANT - start))
			return TD_NEVER;
		if (duration <= (double) until_change)
			return start + (TdTime) (TD_MAX(duration, 0) + 0.5);
		area -= td_curve_area(curve, time_of_week, until_change);
		start += until_change;
	}
	return start;
}

/* False if a drive of `km` meets too many segments, a jump in speed, a clock change or the week's
 * end. */
bool
td_curve_course(const TdCurve *curve, TdClock *clock, TdTime start, double km, TdCourse *course)
{
	TdTime time_of_week = td_time_of_week(clock, start);
	const TdSegment *segment = segment_at(curve, time_of_week);

	course->start_area = area_in(segment, time_of_week);
	for (int k = 0; k < TD_COURSE_PARTS; k++, segment++)
	{
		double end_value = value_in(segment, segment[1].start);

		course->parts[k] = (TdCoursePart){(double) (segment->start - time_of_week), segment->value,
										  segment->slope, segment->area};
		if (segment[1].area >= course->start_area + km * TD_HOUR)
		{
			while (++k < TD_COURSE_PARTS)
				course->parts[k] = (TdCoursePart){.area = INFINITY};

			return segment[1].start - time_of_week < clock->current.until - start;
		}
		if (segment[1].start == TD_WEEK || fabs(segment[1].value - end_value) > 1e-9 * end_value)
			break;
	}
	return false;
}
