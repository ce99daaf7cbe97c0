#include "engine/fit/holdout.h"

#include <math.h>

#include "engine/fit/own_zone.h"

/* In the logarithm: a greater error is the record's, and a smaller mean is rounding. */
#define GREATEST_STRAY 0.7
#define LEAST_STRAY 0.01

#define MOST_WIDENING 1.5

static double
stray_of(const TdRecords *records, const TdFittedTravel *fitted)
{
	double total = 0;
	int count = 0;

	for (int i = 0; i < records->trips.count; i++)
	{
		double error = td_is_held_out(i) ? td_log_error(fitted, &records->trips.items[i]) : NAN;

		if (isnan(error))
			continue;
		records->env->stop_if_asked();
		total += fmin(fabs(error), GREATEST_STRAY);
		count++;
	}
	return fmax(total / TD_MAX(count, 1), LEAST_STRAY);
}

TdHoldout
td_try_on_holdout(const TdRecords *records)
{
	const TdEnv *env = records->env;
	TdSample sample = td_draw_sample(records, true);
	double total_error = 0;
	int count = 0;

	if (sample.trips.count == 0)
		return (TdHoldout){0, NAN};

	TdFittedTravel fitted = td_fit_travel(env, &records->zones, &sample);
	double stray = stray_of(records, &fitted);

	(void) td_split_own_zones(env, &sample, &fitted);
	for (int i = 0; i < records->trips.count; i++)
	{
		const TdRecord *trip = &records->trips.items[i];

		if (!td_is_held_out(i) ||
			td_fitted_pair(&fitted, trip->origin, trip->destination)->profile < 0)
			continue;
		env->stop_if_asked();
		total_error += fabs(td_fitted_seconds(&fitted, trip, 1) - trip->seconds) / 60;
		count++;
	}
	return (TdHoldout){count, count > 0 ? total_error / count : NAN, stray};
}

/* How much further the held-out trips strayed than they do from a model that has seen them. */
double
td_widening(const TdRecords *records, const TdHoldout *holdout, const TdFittedTravel *fitted)
{
	return fmax(1, fmin(MOST_WIDENING, holdout->stray / stray_of(records, fitted)));
}
