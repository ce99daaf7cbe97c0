#include "engine/fit/spread_fit.h"

#include <math.h>

#include "engine/base/maths.h"

/* Errors are counted in steps of the logarithm, to either side of none. */
#define STEP 0.004
#define STEPS_A_SIDE 600
#define BINS (2 * STEPS_A_SIDE + 1)

/* A knot borrows from ever further knots until it has this many trips. */
#define LEAST_TRIPS 400

typedef struct Tally
{
	int total;
	int counts[BINS];
} Tally;

static Tally *
tally_errors(const TdEnv *env, const TdSample *sample, const TdFittedTravel *fitted)
{
	Tally *tallies = TD_NEW(env, Tally, TD_GROWTH_KNOTS);

	for (int i = 0; i < sample->trips.count; i++)
	{
		const TdRecord *trip = &sample->trips.items[i];
		bool has_line = fitted->growth.is_learnt && trip->line_km > 0;
		double error = td_log_error(fitted, trip);

		/* Without points, there is no telling which rides within a zone went round. */
		if (isnan(error) ||
			(!has_line && trip->origin == trip->destination && fitted->zone_count > 1))
			continue;
		env->stop_if_asked();

		Tally *tally = &tallies[td_nearest_knot(
			has_line ? trip->line_km
					 : td_fitted_pair(fitted, trip->origin, trip->destination)->line_km)];

		tally->counts[STEPS_A_SIDE +
					  lround(fmax(-STEPS_A_SIDE, fmin(STEPS_A_SIDE, error / STEP)))]++;
		tally->total++;
	}
	return tallies;
}

static Tally
tally_around(const Tally *tallies, int knot)
{
	Tally sum = {0};

	for (int reach = 0; reach < TD_GROWTH_KNOTS && sum.total < LEAST_TRIPS; reach++)
	{
		for (int other = 0; other < TD_GROWTH_KNOTS; other++)
		{
			if (other != knot - reach && other != knot + reach)
				continue;
			sum.total += tallies[other].total;
			for (int bin = 0; bin < BINS; bin++)
				sum.counts[bin] += tallies[other].counts[bin];
		}
	}
	return sum;
}

static double
ratio_at(const Tally *tally, double quantile, double widening)
{
	int bin = 0;

	if (tally->total == 0)
		return 1;
	for (int below = tally->counts[0]; below < quantile * tally->total;)
		below += tally->counts[++bin];
	return round(1000 * td_exp(widening * STEP * (bin - STEPS_A_SIDE))) / 1000;
}

/* Sets the spread of the growth's knots. New trips stray `widening` times as far as these. */
void
td_fit_spread(const TdEnv *env, const TdSample *sample, double widening, TdFittedTravel *fitted)
{
	Tally *tallies = tally_errors(env, sample, fitted);

	for (int knot = 0; knot < TD_GROWTH_KNOTS; knot++)
	{
		Tally tally = tally_around(tallies, knot);

		fitted->growth.curve.knots.items[knot].spread =
			(TdSpread){fmax(TD_LEAST_SPREAD, fmin(1, ratio_at(&tally, 0.1, widening))),
					   fmin(TD_MOST_SPREAD, fmax(1, ratio_at(&tally, 0.9, widening)))};
	}
	td_free(env, tallies);
}
