/*
 * A window of eight cells slides over the day. It holds a step if two flat levels explain its
 * counts far better than any slope does. The gain is divided by how much the cells scatter
 * around those levels, so neither a curve, a burst nor a heap of bookings on the hour is a step.
 */
#include "engine/fit/steps.h"

#include <math.h>

#include "engine/base/maths.h"

#define SIDE_CELLS 4
#define CELLS (2 * SIDE_CELLS)

/* In minutes. Narrow cells find short bursts of service, and wide ones find steps in thin records.
 */
static const int cell_widths[] = {4, 8, 15, 30};

/* These are logarithms of likelihood ratios. Chance gives the first less than once in 50,000. */
#define LEAST_GAIN 9
#define MOST_LOSS_TO_ROUND_TIME 3
#define MOST_LOSS_ON_ONE_DAY 1

#define LEAST_RATIO 1.2
#define SLOPE_ROUNDS 12

/* Hours without a trip are closed if the open hours' mean would have put this many in them. */
#define CLOSED_TRIPS 15

/* Level, but for a straight line between two borders of cells. */
typedef struct Slope
{
	int from;
	int until;
	double weight; /* of the gain over it, which cannot be as great if it is nearly a step */
} Slope;

static const Slope slopes[] = {{0, 8, 1},	{2, 6, 1.5}, {0, 5, 1.2},
							   {3, 8, 1.2}, {0, 4, 1},	 {4, 8, 1}};

typedef struct Candidate
{
	int minute;
	int width; /* of its cells */
	double gain;
} Candidate;

typedef struct Finder
{
	const TdEnv *env;
	TdWeekCounts *counts;
	TdSteps *steps;
	bool is_cut[7 * 24]; /* the records begin or end within the hour, though the service runs on */
} Finder;

static double
rate_of(TdCount count)
{
	return count.hours > 0 ? count.trips / count.hours : 0;
}

/* Poisson's, without the terms that are the same for all rates with the same total. */
static double
likelihood(TdCount count, double rate)
{
	return count.trips > 0 ? count.trips * td_log(TD_MAX(rate, 1e-9)) : 0;
}

static double
likelihood_of_levels(TdCount before, TdCount after)
{
	return likelihood(before, rate_of(before)) + likelihood(after, rate_of(after));
}

static double
share_along(Slope slope, int cell)
{
	return fmax(0, fmin(1, (cell + 0.5 - slope.from) / (slope.until - slope.from)));
}

/* Its best two ends are found by sharing each cell's trips out between them, again and again. */
static double
likelihood_of_slope(const TdCount *cells, Slope slope, double first, double last)
{
	double sum = 0;

	for (int round = 0; round < SLOPE_ROUNDS; round++)
	{
		TdCount of_first = {0};
		TdCount of_last = {0};

		for (int i = 0; i < CELLS; i++)
		{
			double along = share_along(slope, i);
			double rate = fmax(first * (1 - along) + last * along, 1e-9);

			of_first.trips += cells[i].trips * first * (1 - along) / rate;
			of_first.hours += cells[i].hours * (1 - along);
			of_last.trips += cells[i].trips * last * along / rate;
			of_last.hours += cells[i].hours * along;
		}
		first = rate_of(of_first);
		last = rate_of(of_last);
	}
	for (int i = 0; i < CELLS; i++)
		sum += likelihood(cells[i], first + (last - first) * share_along(slope, i));
	return sum;
}

/* Pearson's statistic over its degrees of freedom: about 1 for chance alone. */
static double
scatter_around(const TdCount *cells, double before, double after)
{
	double sum = 0;

	for (int i = 0; i < CELLS; i++)
	{
		double expected = cells[i].hours * (i < SIDE_CELLS ? before : after);

		if (expected > 0)
			sum += (cells[i].trips - expected) * (cells[i].trips - expected) / expected;
	}
	return sum / ((SIDE_CELLS - 1) * ((before > 0) + (after > 0)));
}

static double
gain_of_step(const Finder *finder, TdDayRange days, int minute, int width)
{
	TdCount before = td_count_between(finder->counts, days, minute - SIDE_CELLS * width, minute);
	TdCount after = td_count_between(finder->counts, days, minute, minute + SIDE_CELLS * width);
	double low = TD_MIN(rate_of(before), rate_of(after));
	TdCount cells[CELLS];

	if (TD_MAX(rate_of(before), rate_of(after)) <= LEAST_RATIO * low)
		return 0;
	for (int i = 0; i < CELLS; i++)
	{
		int from = minute + (i - SIDE_CELLS) * width;

		cells[i] = td_count_between(finder->counts, days, from, from + width);
		if (cells[i].hours == 0)
			return 0;
	}

	double levels = likelihood_of_levels(before, after);
	TdCount both = {before.trips + after.trips, before.hours + after.hours};

	/* A slope is no worse than one level, which is quicker to try. */
	if (levels - likelihood(both, rate_of(both)) < LEAST_GAIN)
		return 0;

	double scatter = scatter_around(cells, rate_of(before), rate_of(after));
	double gain = INFINITY;

	for (const Slope *slope = slopes; slope < slopes + sizeof(slopes) / sizeof(Slope); slope++)
		gain =
			fmin(gain, slope->weight * (levels - likelihood_of_slope(cells, *slope, rate_of(before),
																	 rate_of(after))));
	return gain / TD_MAX(scatter, 1);
}

static double
likelihood_of_split(const Finder *finder, TdDayRange days, Candidate step, int minute)
{
	int reach = SIDE_CELLS * step.width;

	return likelihood_of_levels(
		td_count_between(finder->counts, days, step.minute - reach, minute),
		td_count_between(finder->counts, days, minute, step.minute + reach));
}

/* The roundest time that the records allow, as timetables are made of such. */
static int
exact_minute(const Finder *finder, TdDayRange days, Candidate step)
{
	static const int roundness[] = {60, 30, 15, 5};
	int grain = finder->counts->grain;
	int best = step.minute;

	for (int minute = step.minute - step.width; minute <= step.minute + step.width; minute += grain)
	{
		if (likelihood_of_split(finder, days, step, minute) >
			likelihood_of_split(finder, days, step, best))
			best = minute;
	}
	for (size_t i = 0; i < sizeof(roundness) / sizeof(*roundness); i++)
	{
		int minute = (int) td_round_down(best + roundness[i] / 2, roundness[i]);

		if (minute % grain == 0 && TD_MAX(minute - best, best - minute) <= step.width &&
			likelihood_of_split(finder, days, step, minute) + MOST_LOSS_TO_ROUND_TIME >
				likelihood_of_split(finder, days, step, best))
			return minute;
	}
	return best;
}

/* Whether a day's own trips look more like one level than like the step of its group. */
static bool
day_denies(const Finder *finder, TdDayRange days, int day, Candidate step)
{
	int from = step.minute - SIDE_CELLS * step.width;
	int until = step.minute + SIDE_CELLS * step.width;
	TdCount before = td_count_between(finder->counts, (TdDayRange){day, day}, from, step.minute);
	TdCount after = td_count_between(finder->counts, (TdDayRange){day, day}, step.minute, until);
	TdCount both = {before.trips + after.trips, before.hours + after.hours};
	double first = rate_of(td_count_between(finder->counts, days, from, step.minute));
	double second = rate_of(td_count_between(finder->counts, days, step.minute, until));

	if (both.trips == 0)
		return false;

	double scale = both.trips / (first * before.hours + second * after.hours);

	return likelihood(before, scale * first) + likelihood(after, scale * second) +
			   MOST_LOSS_ON_ONE_DAY <
		   likelihood(both, rate_of(both));
}

static int
within_week(int minute)
{
	return (minute + TD_WEEK_MINUTES) % TD_WEEK_MINUTES;
}

/* Less than `reach` minutes from a minute of the week. */
bool
td_has_step_near(const TdSteps *steps, int minute, int reach)
{
	for (int other = minute - reach + 1; other < minute + reach; other++)
	{
		if (steps->at[within_week(other)])
			return true;
	}
	return false;
}

static int
compare_by_gain(const void *left, const void *right)
{
	const Candidate *a = left;
	const Candidate *b = right;

	if (a->gain != b->gain)
		return TD_COMPARE(b->gain, a->gain);
	return a->minute != b->minute ? a->minute - b->minute : a->width - b->width;
}

/* Whether the file's own beginning or end is near, on enough of the days to pass for a step. */
static bool
is_end_of_file(const Finder *finder, TdDayRange days, int minute)
{
	int cut_days = 0;

	for (int day = days.first; day <= days.last; day++)
		cut_days += finder->is_cut[within_week(day * TD_DAY_MINUTES + minute - 30) / 60] ||
					finder->is_cut[within_week(day * TD_DAY_MINUTES + minute + 29) / 60];
	return 8 * cut_days >= td_count_between(finder->counts, days, minute - 30, minute + 30).hours;
}

static void
add_steps_of(Finder *finder, TdDayRange days)
{
	TD_LIST(Candidate) found = {0};
	int grain = finder->counts->grain;

	for (size_t i = 0; i < sizeof(cell_widths) / sizeof(*cell_widths); i++)
	{
		int width = (cell_widths[i] + grain - 1) / grain * grain;

		finder->env->stop_if_asked();
		for (int minute = 0; minute < TD_DAY_MINUTES; minute += grain)
		{
			double gain = gain_of_step(finder, days, minute, width);

			if (gain >= LEAST_GAIN)
				*TD_APPEND(finder->env, found) = (Candidate){minute, width, gain};
		}
	}
	td_sort(found.items, found.count, sizeof(Candidate), compare_by_gain);
	for (int i = 0; i < found.count; i++)
	{
		Candidate step = found.items[i];

		step.minute = exact_minute(finder, days, step);
		if (is_end_of_file(finder, days, step.minute))
			continue;
		for (int day = days.first; day <= days.last; day++)
		{
			int minute = within_week(day * TD_DAY_MINUTES + step.minute);

			if (!td_has_step_near(finder->steps, minute, 2 * step.width) &&
				!day_denies(finder, days, day, step))
				finder->steps->at[minute] = true;
		}
	}
	td_free(finder->env, found.items);
}

static TdCount
in_hour(const TdWeekCounts *counts, TdDayRange days, int hour)
{
	return td_count_between(counts, days, 60 * hour, 60 * hour + 60);
}

/*
 * Thin records cannot tell a step from a slope. Beside hours that are plainly closed it is taken
 * for a step, unless the open hour thins out toward them. `side` is -1 or 1: where they lie.
 */
static void
add_opening(Finder *finder, TdDayRange days, int hour, int side)
{
	const TdWeekCounts *counts = finder->counts;
	int boundary = 60 * hour + (side > 0 ? 60 : 0);
	double trips = in_hour(counts, days, hour).trips;
	double nearer = td_count_between(counts, days, boundary - 30, boundary + 30).trips;
	int open_hours = 0;
	int closed_hours = 0;

	if (trips == 0 || trips - 2 * nearer > 2 * sqrt(trips))
		return;
	for (int other = 0; other < 24; other++)
		open_hours += in_hour(counts, days, other).trips > 0;
	while (closed_hours < 23 && in_hour(counts, days, hour + side * (closed_hours + 1)).trips == 0)
		closed_hours++;
	if (closed_hours * td_count_between(counts, days, 0, TD_DAY_MINUTES).trips <
		CLOSED_TRIPS * open_hours)
		return;
	for (int day = days.first; day <= days.last; day++)
	{
		int minute = within_week(day * TD_DAY_MINUTES + boundary);

		if (!td_has_step_near(finder->steps, minute, 60))
			finder->steps->at[minute] = true;
	}
}

static void
mark_cut_hours(Finder *finder, const TdWeekCounts *counts)
{
	const TdDayRange monday = {0, 0};

	for (int hour = 0; hour < 7 * 24; hour++)
	{
		for (int other = hour - 1; other <= hour + 1; other += 2)
			finder->is_cut[hour] |=
				in_hour(counts, monday, other).hours + 0.5 < in_hour(counts, monday, hour).hours &&
				in_hour(counts, TD_WHOLE_WEEK, (other + 24) % 24).trips > 0;
	}
}

/* An hour of the day that no day's records reach counts here as watched, and found empty. */
static TdWeekCounts *
with_closed_hours(const TdEnv *env, const TdWeekCounts *counts)
{
	TdWeekCounts *filled = TD_NEW(env, TdWeekCounts, 1);
	double added = 0;

	*filled = *counts;
	for (int hour = 0; hour < 7 * 24; hour++)
	{
		bool is_unseen = in_hour(counts, TD_WHOLE_WEEK, hour % 24).hours == 0;

		for (int minute = 60 * hour; minute < 60 * hour + 60; minute++)
		{
			added += is_unseen / 60.0;
			filled->before[minute + 1].hours += added;
		}
	}
	return filled;
}

/* A day's own steps come first; then those that only its kind, or the whole week, can show. */
TdSteps *
td_find_steps(const TdEnv *env, const TdWeekCounts *counts)
{
	static const TdDayRange groups[] = {{0, 0}, {1, 1}, {2, 2}, {3, 3}, {4, 4},
										{5, 5}, {6, 6}, {0, 4}, {5, 6}, {0, 6}};
	Finder finder = {env, with_closed_hours(env, counts), TD_NEW(env, TdSteps, 1)};

	mark_cut_hours(&finder, counts);
	for (size_t i = 0; i < sizeof(groups) / sizeof(*groups); i++)
		add_steps_of(&finder, groups[i]);
	for (int hour = 0; hour < 24; hour++)
	{
		add_opening(&finder, TD_WHOLE_WEEK, hour, -1);
		add_opening(&finder, TD_WHOLE_WEEK, hour, 1);
	}
	td_free(env, finder.counts);
	return finder.steps;
}
