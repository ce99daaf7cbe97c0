#include "engine/road/matrix.h"

#include <stdlib.h>
#include <string.h>

#define A_MONDAY (2 * TD_DAY)
#define SLOTS_A_DAY (TD_SLOTS / 7)

/* Microseconds by which times may differ and count as equal: rounding adds up along a route. */
#define TOLERANCE 100

static bool
have_same_speeds(const TdCurve *curve, int day, int other)
{
	const TdSegment *a = &curve->segments[curve->slot_segment[day * SLOTS_A_DAY]];
	const TdSegment *b = &curve->segments[curve->slot_segment[other * SLOTS_A_DAY]];

	for (; a->start < (day + 1) * TD_DAY; a++, b++)
	{
		if (a->value != b->value || a->slope != b->slope ||
			a[1].start - a->start != b[1].start - b->start)
			return false;
	}
	return true;
}

static bool
changes_in(const TdCurve *speed, int slot)
{
	TdRange speeds = td_curve_slot_range(speed, slot);

	return speeds.low != speeds.high ||
		   speeds.low != td_curve_value(speed, (slot + 1) % TD_SLOTS * TD_SLOT);
}

static void
compare_profiles(TdMatrix *matrix, const TdProfile *profiles, int count)
{
	bool differ[7][7] = {0};

	for (const TdProfile *profile = profiles; profile < profiles + count; profile++)
	{
		matrix->network->env->stop_if_asked();
		for (int slot = 0; slot < TD_SLOTS && profile->used; slot++)
			matrix->changes_in[slot] |= changes_in(&profile->speed, slot);
		for (int i = 0; i < 7 * 7 && profile->used; i++)
			differ[i / 7][i % 7] |= !have_same_speeds(&profile->speed, i / 7, i % 7);
	}
	for (int day = 0; day < 7; day++)
	{
		while (differ[day][matrix->like_day[day]])
			matrix->like_day[day]++;
	}
}

static bool
is_steady(const TdMatrix *matrix, TdTime from, TdTime until)
{
	for (TdTime slot = from / TD_SLOT; slot <= TD_MIN(until, from + TD_WEEK) / TD_SLOT; slot++)
	{
		if (matrix->changes_in[slot % TD_SLOTS])
			return false;
	}
	return true;
}

static int
steps_a_day(TdTime step)
{
	return (int) ((TD_DAY + step - 1) / step);
}

/* For each profile that the network uses. If any changes, every pair has a time for each step. */
void
td_check_matrix_size(const TdEnv *env, TdMatrixSize size, const TdProfile *profile)
{
	int steps = steps_a_day(size.step);

	if ((int64_t) size.zone_count * size.zone_count * steps <= TD_MAX_TIMETABLE_ROWS)
		return;
	for (int slot = 0; slot < TD_SLOTS; slot++)
	{
		if (changes_in(&profile->speed, slot))
			td_fail(env, TD_FAULT_LIMIT, "Use a longer step, or fewer zones.",
					"%d zones at %d times of day would make more than %d rows", size.zone_count,
					steps, TD_MAX_TIMETABLE_ROWS);
	}
}

/* The profiles that the network uses must be marked as used. */
TdMatrix
td_matrix(TdNetwork *network, const TdProfile *profiles, int profile_count, const int *nodes,
		  int zone_count, TdTime step)
{
	const TdEnv *env = network->env;
	TdMatrix matrix = {network, nodes, zone_count};

	compare_profiles(&matrix, profiles, profile_count);
	matrix.step = is_steady(&matrix, 0, TD_WEEK) ? TD_DAY : step;
	matrix.steps = steps_a_day(matrix.step);
	matrix.times = TD_NEW(env, TdTime, 7 * matrix.steps * zone_count);
	matrix.longest = TD_NEW(env, TdTime, 7 * matrix.steps);
	matrix.is_target = TD_NEW(env, bool, network->node_ids.count);
	for (int zone = 0; zone < zone_count; zone++)
	{
		if (nodes[zone] != TD_NO_NODE && !matrix.is_target[nodes[zone]])
		{
			matrix.is_target[nodes[zone]] = true;
			matrix.target_count++;
		}
	}
	return matrix;
}

static TdTime
time_of(const TdMatrix *matrix, int departure)
{
	return departure / matrix->steps * TD_DAY + departure % matrix->steps * matrix->step;
}

/* An earlier departure that met the same speeds all the way, or -1. */
static int
like_departure(const TdMatrix *matrix, int departure)
{
	int day = departure / matrix->steps;
	TdTime at = time_of(matrix, departure);

	for (int other = 0; other < day; other++)
	{
		int earlier = other * matrix->steps + departure % matrix->steps;
		int later_days = (int) TD_MIN(6, (at % TD_DAY + matrix->longest[earlier]) / TD_DAY);

		while (later_days >= 0 && matrix->like_day[(other + later_days) % 7] ==
									  matrix->like_day[(day + later_days) % 7])
			later_days--;
		if (later_days < 0)
			return earlier;
	}
	if (departure > 0 &&
		is_steady(matrix, time_of(matrix, departure - 1), at + matrix->longest[departure - 1]))
		return departure - 1;
	return -1;
}

/* The drive within a zone is half that to the nearest other one, or nothing if there is none. */
static void
search(TdMatrix *matrix, int origin, int departure)
{
	TdClock clock = td_steady_clock();
	TdTime *times = &matrix->times[departure * matrix->zone_count];
	TdTime at = A_MONDAY + time_of(matrix, departure);
	TdTime nearest = TD_NEVER;

	td_network_search(matrix->network, &clock, matrix->nodes[origin], at, matrix->is_target,
					  matrix->target_count);
	matrix->longest[departure] = 0;
	for (int zone = 0; zone < matrix->zone_count; zone++)
	{
		TdTime arrival = matrix->nodes[zone] != TD_NO_NODE
							 ? matrix->network->arrivals[matrix->nodes[zone]]
							 : TD_NEVER;

		times[zone] = arrival - at <= TD_WEEK ? arrival - at : TD_NEVER;
		if (arrival == TD_NEVER || zone == origin)
			continue;
		nearest = TD_MIN(nearest, times[zone]);
		matrix->longest[departure] = TD_MAX(matrix->longest[departure], arrival - at);
	}
	times[origin] = nearest != TD_NEVER ? nearest / 2 : 0;
}

/* The origin must have a node. */
void
td_matrix_search(TdMatrix *matrix, int origin)
{
	for (int departure = 0; departure < 7 * matrix->steps; departure++)
	{
		int like = like_departure(matrix, departure);

		if (like < 0)
		{
			search(matrix, origin, departure);
			continue;
		}
		memcpy(&matrix->times[departure * matrix->zone_count],
			   &matrix->times[like * matrix->zone_count],
			   (size_t) matrix->zone_count * sizeof(TdTime));
		matrix->longest[departure] = matrix->longest[like];
	}
}

/* Step `steps` is 24:00: the next day's first departure, unless each day has only the one. */
static TdTime
time_to(const TdMatrix *matrix, int destination, int day, int step)
{
	int departure = matrix->steps <= 1 ? day : (day * matrix->steps + step) % (7 * matrix->steps);

	return matrix->times[departure * matrix->zone_count + destination];
}

static bool
days_agree(const TdMatrix *matrix, int destination, int day, int other)
{
	for (int step = 0; step <= matrix->steps; step++)
	{
		if (llabs(time_to(matrix, destination, day, step) -
				  time_to(matrix, destination, other, step)) > TOLERANCE)
			return false;
	}
	return true;
}

/* Leaves out the rows in the middle of a level stretch. */
static void
add_day(const TdMatrix *matrix, int destination, int day, TdDays days, TdCurveRows *rows)
{
	TdTime kept = TD_NEVER;

	for (int step = 0; step <= matrix->steps; step++)
	{
		bool is_last = step == matrix->steps;
		TdTime time = time_to(matrix, destination, day, step);
		TdTime next = time_to(matrix, destination, day, is_last ? 0 : step + 1);

		if (llabs(next - time) <= TOLERANCE && (is_last || llabs(kept - time) <= TOLERANCE))
			continue;
		kept = time;
		*TD_APPEND(matrix->network->env, *rows) =
			(TdCurveRow){days, TD_MIN(step * matrix->step, TD_DAY), (double) time};
	}
}

/* For any one pair. Where all days are alike they share their rows, and 24:00 is as 00:00. */
int
td_most_matrix_rows(const TdMatrix *matrix)
{
	for (int day = 0; day < 7; day++)
	{
		if (matrix->like_day[day] != 0)
			return 7 * (matrix->steps + 1);
	}
	return matrix->steps;
}

/* The rows from the last origin searched; none if there is no way within a week. */
void
td_matrix_rows(const TdMatrix *matrix, int destination, TdCurveRows *rows)
{
	rows->count = 0;
	for (int departure = 0; departure < 7 * matrix->steps; departure++)
	{
		if (matrix->times[departure * matrix->zone_count + destination] == TD_NEVER)
			return;
	}

	bool has_weekend = !days_agree(matrix, destination, 5, 0);

	add_day(matrix, destination, 0, has_weekend ? TD_DAYS_WEEKDAY : TD_DAYS_ALL, rows);
	if (has_weekend)
		add_day(matrix, destination, 5, TD_DAYS_WEEKEND, rows);
	for (int day = 1; day < 7; day++)
	{
		if (!days_agree(matrix, destination, day, has_weekend && day >= 5 ? 5 : 0))
			add_day(matrix, destination, day, (TdDays) (TD_DAYS_MONDAY + day), rows);
	}
}
