/*
 * Each day is cut into pieces, at its hours and its steps, and each piece gets a rate. The line
 * through them is never negative, has each piece's area, and breaks only at the steps.
 */
#include "engine/fit/rate_fit.h"

#include <math.h>

#include "engine/base/maths.h"
#include "engine/fit/steps.h"

/* For how many trips the estimate from the wider group counts, which steadies thin hours. */
#define KIND_PRIOR_TRIPS 3.0
#define DAY_PRIOR_TRIPS 10.0

/* The logarithm of the odds beyond which a piece is unlike its group, and does not lean on it. */
#define MOST_SURPRISE 7

/* An hour that begins less than this many minutes from a step starts no piece. */
#define LEAST_PIECE 30

typedef struct Piece
{
	int from; /* minutes of the day */
	int until;
	bool follows_step;
	double rate;
} Piece;

typedef TD_LIST(Piece) Pieces;

static Pieces
cut_day(const TdEnv *env, const TdSteps *steps, int day)
{
	Pieces pieces = {0};

	for (int minute = 0; minute < TD_DAY_MINUTES; minute++)
	{
		int of_week = day * TD_DAY_MINUTES + minute;

		if (minute == 0 || steps->at[of_week] ||
			(minute % 60 == 0 && !td_has_step_near(steps, of_week, LEAST_PIECE)))
			*TD_APPEND(env, pieces) = (Piece){minute, .follows_step = steps->at[of_week]};
		pieces.items[pieces.count - 1].until = minute + 1;
	}
	return pieces;
}

static bool
is_unlike(double trips, double expected, double prior_trips)
{
	double own = trips > 0 ? trips * td_log(trips / expected) : 0;

	return own - (trips + prior_trips) * td_log((trips + prior_trips) / (expected + prior_trips)) >
		   MOST_SURPRISE;
}

/* Turns the pieces' rates, those of a wider group, into a gamma-Poisson estimate for these days. */
static void
narrow_rates(const TdWeekCounts *counts, TdDayRange days, double prior_trips, Pieces *pieces)
{
	double seen = prior_trips;
	double expected = prior_trips;

	for (const Piece *piece = pieces->items; piece < pieces->items + pieces->count; piece++)
	{
		TdCount count = td_count_between(counts, days, piece->from, piece->until);

		seen += count.trips;
		expected += count.hours * piece->rate;
	}
	for (Piece *piece = pieces->items; piece < pieces->items + pieces->count; piece++)
	{
		TdCount count = td_count_between(counts, days, piece->from, piece->until);
		double mean = piece->rate * seen / expected;

		if (count.hours * mean > 0 && is_unlike(count.trips, count.hours * mean, prior_trips))
			piece->rate = count.trips / count.hours;
		else
			piece->rate = mean * (count.trips + prior_trips) / (count.hours * mean + prior_trips);
	}
}

/*
 * A few hours of records say nothing of the others, and a rate of zero would leave policies on
 * points without a forecast. Longer records show hours that are really closed.
 */
static double
rate_when_unwatched(const TdRecords *records, const TdWeekCounts *counts)
{
	double hours = round(60 * counts->before[TD_WEEK_MINUTES].hours) / 60;
	bool has_points = false;

	for (int i = 0; i < records->trips.count && !has_points; i++)
		has_points = records->trips.items[i].line_km > 0;
	return has_points && hours > 0 && hours < 24 ? records->trips.count / hours : 0;
}

/* A day leans on its kind, weekday or weekend, and the kind on the whole week. */
static void
rate_day(const TdWeekCounts *counts, int day, double unwatched, Pieces *pieces)
{
	for (Piece *piece = pieces->items; piece < pieces->items + pieces->count; piece++)
	{
		TdCount all = td_count_between(counts, TD_WHOLE_WEEK, piece->from, piece->until);

		piece->rate = all.hours > 0 ? all.trips / all.hours : unwatched;
	}
	narrow_rates(counts, td_days_of_kind(day), KIND_PRIOR_TRIPS, pieces);
	narrow_rates(counts, (TdDayRange){day, day}, DAY_PRIOR_TRIPS, pieces);
}

/* At most twice the lesser, which keeps the line above zero. */
static double
harmonic_mean(double a, double b)
{
	return a + b > 0 ? 2 * a * b / (a + b) : 0;
}

/* A row between two that have its value says nothing, and is left out. */
static void
add_row(const TdEnv *env, TdCurveRows *rows, TdTime time_of_day, double value)
{
	TdCurveRow row = {.time_of_day = time_of_day, .value = round(TD_MAX(0, value) * 1000) / 1000};

	if (rows->count >= 2 && rows->items[rows->count - 1].value == row.value &&
		rows->items[rows->count - 2].value == row.value)
		rows->count--;
	*TD_APPEND(env, *rows) = row;
}

/* Beside a step a piece is one straight line. A step is two rows, a microsecond apart. */
static void
draw_piece(const TdEnv *env, const Piece *before, const Piece *piece, const Piece *after,
		   TdCurveRows *rows)
{
	double start = harmonic_mean(before->rate, piece->rate);
	double end = harmonic_mean(piece->rate, after->rate);

	if (piece->follows_step)
		start = after->follows_step ? piece->rate : 2 * piece->rate - end;
	if (after->follows_step)
		end = 2 * piece->rate - start;
	add_row(env, rows, piece->from * TD_MINUTE, start);
	add_row(env, rows, (piece->from + piece->until) * TD_MINUTE / 2,
			2 * piece->rate - (start + end) / 2);
	if (piece->until == TD_DAY_MINUTES)
		add_row(env, rows, TD_DAY, end);
	else if (after->follows_step)
		add_row(env, rows, piece->until * TD_MINUTE - 1, end);
}

static TdCurveRows
draw_day(const TdEnv *env, const Pieces *week, int day)
{
	const Pieces *eve = &week[(day + 6) % 7];
	const Pieces *pieces = &week[day];
	TdCurveRows rows = {0};

	for (int i = 0; i < pieces->count; i++)
		draw_piece(
			env, i > 0 ? &pieces->items[i - 1] : &eve->items[eve->count - 1], &pieces->items[i],
			i + 1 < pieces->count ? &pieces->items[i + 1] : week[(day + 1) % 7].items, &rows);

	/* Without a row at 24:00, the line leads back to the day's first value. */
	if (rows.count > 1 && rows.items[rows.count - 1].value == rows.items[0].value)
		rows.count--;
	return rows;
}

static bool
are_alike(const TdCurveRows *lines, TdDayRange days)
{
	const TdCurveRows *first = &lines[days.first];

	for (const TdCurveRows *line = first + 1; line <= &lines[days.last]; line++)
	{
		if (line->count != first->count)
			return false;
		for (int i = 0; i < line->count; i++)
		{
			if (line->items[i].time_of_day != first->items[i].time_of_day ||
				line->items[i].value != first->items[i].value)
				return false;
		}
	}
	return true;
}

/* Days that are alike share their rows. */
static TdCurveRows
join_days(const TdEnv *env, const TdCurveRows *lines)
{
	TdCurveRows rows = {0};

	for (int day = 0; day < 7; day++)
	{
		const TdCurveRows *line = &lines[day];
		TdDays days = (TdDays) (TD_DAYS_MONDAY + day);

		if (are_alike(lines, TD_WHOLE_WEEK))
		{
			days = TD_DAYS_ALL;
			day = 6;
		}
		else if (are_alike(lines, td_days_of_kind(day)))
		{
			days = day < 5 ? TD_DAYS_WEEKDAY : TD_DAYS_WEEKEND;
			day = td_days_of_kind(day).last;
		}
		for (int i = 0; i < line->count; i++)
			*TD_APPEND(env, rows) =
				(TdCurveRow){days, line->items[i].time_of_day, line->items[i].value};
	}
	return rows;
}

TdCurveRows
td_fit_rates(const TdRecords *records, const TdCoverage *coverage)
{
	const TdEnv *env = records->env;
	TdWeekCounts *counts = td_count_week(records, coverage);
	TdSteps *steps = td_find_steps(env, counts);
	double unwatched = rate_when_unwatched(records, counts);
	Pieces week[7];
	TdCurveRows lines[7];

	for (int day = 0; day < 7; day++)
	{
		week[day] = cut_day(env, steps, day);
		rate_day(counts, day, unwatched, &week[day]);
	}
	for (int day = 0; day < 7; day++)
		lines[day] = draw_day(env, week, day);
	td_free(env, steps);
	td_free(env, counts);
	return join_days(env, lines);
}
