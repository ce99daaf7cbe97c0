#include "import/parse/day_shape.h"

#include <math.h>

#define LEAST_RIDES 100

void
day_shape_add(DayShape *shape, TdTime local_time)
{
	shape->by_hour[(local_time % (7 * TD_DAY) + 7 * TD_DAY) / TD_HOUR % SHAPE_HOURS]++;
	shape->first = shape->count == 0 ? local_time : TD_MIN(shape->first, local_time);
	shape->last = shape->count == 0 ? local_time : TD_MAX(shape->last, local_time);
	shape->count++;
}

static int64_t
rides_within(const DayShape *shape, int hour_of_week, int hours)
{
	int64_t count = 0;

	for (int i = 0; i < hours; i++)
		count += shape->by_hour[(hour_of_week + i) % SHAPE_HOURS];
	return count;
}

static double
rides_from(const DayShape *shape, int hour)
{
	int64_t count = 0;

	for (int day = 0; day < 7; day++)
		count += rides_within(shape, day * 24 + hour, QUIET_HOURS);
	return (double) count;
}

/* The first rows of a month's file end at midday, though a few stray dates widen their span. */
static bool
is_part_of_a_day(const DayShape *shape)
{
	for (int hour = 0; hour < SHAPE_HOURS; hour++)
	{
		if (rides_within(shape, hour, 18) * 100 >= shape->count * 99)
			return true;
	}
	return shape->last - shape->first < 22 * TD_HOUR;
}

static int
quietest_start(const DayShape *shape, int first, int last)
{
	int quietest = first;

	for (int hour = first; hour <= last; hour++)
		quietest = rides_from(shape, hour) < rides_from(shape, quietest) ? hour : quietest;
	return quietest;
}

/* The hour at which the quietest stretch starts, if the night is clearly busier; or else -1. */
int
odd_quiet_hour(const DayShape *shape)
{
	int quietest = quietest_start(shape, 0, 23);
	double by_day = rides_from(shape, quietest);
	double by_night = rides_from(shape, quietest_start(shape, 1, 5));

	if (shape->count < LEAST_RIDES || is_part_of_a_day(shape))
		return -1;
	return by_night > 1.1 * by_day + 2 * sqrt(by_night + by_day) ? quietest : -1;
}
