/* The fitted rate of requests, on records that are drawn from a known one. */
#include <math.h>

#include "engine/base/maths.h"
#include "engine/fit/rate_fit.h"
#include "harness.h"

#define SEEDS 5

/* Requests an hour, on a day from 0 for Monday and at an hour of it. */
typedef double (*Truth)(int day, double hour);

typedef struct Case
{
	const char *name;
	Truth truth;
	double scale;
	double days;	  /* of records */
	double most_miss; /* the share of the requests that may be fitted at a wrong time */
	int grain;		  /* minutes to which times are rounded down, or 0 */
	double start;	  /* the hour of the first Monday at which the records begin */
} Case;

static double
one_hour(int day, double hour)
{
	return hour >= 8 && hour < 9;
}

static double
evenings(int day, double hour)
{
	return hour >= 18 && hour < 23;
}

static double
off_the_hour(int day, double hour)
{
	return hour >= 7 + 23 / 60.0 && hour < 9 + 41 / 60.0;
}

static double
twenty_minutes(int day, double hour)
{
	return hour >= 12.5 && hour < 12 + 50 / 60.0;
}

static double
nights(int day, double hour)
{
	return hour >= 22.5 || hour < 2.25;
}

static double
until_midnight(int day, double hour)
{
	return hour >= 20;
}

static double
two_levels(int day, double hour)
{
	return hour >= 9.5 && hour < 17 ? 3 : 1;
}

static double
friday_night(int day, double hour)
{
	return (hour >= 8 && hour < 16) || (day == 4 && hour >= 21.5) || (day == 5 && hour < 3);
}

static double
later_at_weekends(int day, double hour)
{
	return hour >= (day < 5 ? 6.25 : 8.75) && hour < 20;
}

static double
flat(int day, double hour)
{
	return 1;
}

static double
waves(int day, double hour)
{
	return 1 + 0.9 * sin(M_PI * hour / 4);
}

static double
slow_opening(int day, double hour)
{
	return fmax(0, fmin(1, fmin(hour - 6, 22 - hour) / 2));
}

static double
bookings_on_the_hour(int day, double hour)
{
	return fmod(hour, 0.5) < 1 / 60.0 ? 10 : 1;
}

static TdCurve
fit(const Case *test, uint64_t seed)
{
	TdClock clock = td_steady_clock();
	TdRecords records = {.env = &test_env, .clock = &clock, .are_calls = true};
	TdRandom random = {td_mix(seed)};
	double due = -td_log(td_random_uniform(&random));
	TdCurve curve;

	for (int minute = (int) (60 * test->start); minute < test->days * TD_DAY_MINUTES; minute++)
	{
		TdTime at = TEST_MONDAY + (minute - minute % TD_MAX(1, test->grain)) * TD_MINUTE;

		due -= test->scale / 60 *
			   test->truth(minute / TD_DAY_MINUTES % 7, (minute % TD_DAY_MINUTES + 0.5) / 60);
		while (due < 0)
		{
			td_records_add_call(&records, &(TdRecordedTrip){.pickup_at = at});
			due -= td_log(td_random_uniform(&random));
		}
	}

	TdCoverage coverage = td_find_coverage(&records);
	TdCurveRows rows = td_fit_rates(&records, &coverage);

	td_curve_build(&test_env, &curve, &rows, TD_BARE_DAY_IS_ZERO);
	return curve;
}

/* Half the area between the fit and the truth, over the truth's. */
static double
miss_of(const Case *test, const TdCurve *curve)
{
	double apart = 0;
	double all = 0;

	for (int minute = 0; minute < 7 * TD_DAY_MINUTES; minute++)
	{
		double truth = test->scale *
					   test->truth(minute / TD_DAY_MINUTES, (minute % TD_DAY_MINUTES + 0.5) / 60);

		apart += fabs(td_curve_value(curve, minute * TD_MINUTE + TD_MINUTE / 2) - truth);
		all += truth;
	}
	return apart / all / 2;
}

static int
count_jumps(const TdCurve *curve)
{
	int jumps = 0;

	for (TdTime at = TD_MINUTE; at < TD_WEEK; at += TD_MINUTE)
		jumps += fabs(td_curve_value(curve, at) - td_curve_value(curve, at - 2)) > 0.01;
	return jumps;
}

/*
 * Chance alone misses 0.4 / sqrt(n) of an hour that had n trips, and a ramp in place of a step
 * misses a sixth of the hour beside it. The bounds lie between the two.
 */
static const Case sharp[] = {
	{"one flat hour", one_hour, 3600, 1, 0.02},
	{"one thin hour a day", one_hour, 20, 28, 0.06},
	{"evenings", evenings, 400, 14, 0.022},
	{"edges off the hour", off_the_hour, 600, 7, 0.03},
	{"twenty minutes", twenty_minutes, 1200, 7, 0.03},
	{"nights, over midnight", nights, 400, 14, 0.025},
	{"a close at midnight", until_midnight, 400, 14, 0.022},
	{"two levels", two_levels, 1000, 14, 0.01},
	{"Friday night only", friday_night, 400, 14, 0.02},
	{"a later start at weekends", later_at_weekends, 1000, 14, 0.012},
	{"times rounded to a quarter of an hour", nights, 400, 14, 0.025, 15},
};

static const Case smooth[] = {
	{"a flat rate, thin", flat, 2, 14},
	{"a flat rate", flat, 60, 7},
	{"a flat rate, busy", flat, 1000, 7},
	{"steep waves, thin", waves, 20, 14},
	{"steep waves, busy", waves, 1000, 7},
	{"an opening over two hours", slow_opening, 300, 14},
	{"heaps of bookings", bookings_on_the_hour, 200, 7},
	{"rounded times", waves, 300, 7, .grain = 15},
	{"times rounded to the hour", flat, 300, 7, .grain = 60},
	{"a file that is cut within an hour", flat, 600, 9.52, .start = 10.6},
};

int
main(void)
{
	for (const Case *test = sharp; test < sharp + sizeof(sharp) / sizeof(Case); test++)
	{
		double miss = 0;

		for (int seed = 1; seed <= SEEDS; seed++)
		{
			TdCurve curve = fit(test, 100 + seed);

			miss += miss_of(test, &curve) / SEEDS;
			test_release_all();
		}
		check(miss <= test->most_miss, "%s: %.3f of the requests are misplaced", test->name, miss);
	}
	for (const Case *test = smooth; test < smooth + sizeof(smooth) / sizeof(Case); test++)
	{
		int jumps = 0;

		for (int seed = 1; seed <= SEEDS; seed++)
		{
			TdCurve curve = fit(test, 100 + seed);

			jumps += count_jumps(&curve);
			test_release_all();
		}
		check(jumps == 0, "%s: %d false steps", test->name, jumps);
	}
	return test_done();
}
