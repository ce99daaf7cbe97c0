#include "engine/fit/holdout.h"

#include <math.h>

#include "engine/fit/travel_fit.h"

TdHoldout
td_try_on_holdout(const TdRecords *records)
{
	const TdEnv *env = records->env;
	TdSample sample = td_draw_sample(records, true);
	TdClock clock = td_steady_clock();
	double total_error = 0;
	int count = 0;

	if (sample.trips.count == 0)
		return (TdHoldout){0, NAN};

	TdFittedTravel fitted = td_fit_travel(env, &records->zones, &sample);
	TdCurve *curves = TD_NEW(env, TdCurve, fitted.profile_count);

	for (int profile = 0; profile < fitted.profile_count; profile++)
		td_curve_build(env, &curves[profile], &fitted.speeds[profile], TD_BARE_DAY_BORROWS);
	for (int i = 0; i < records->trips.count; i++)
	{
		const TdRecord *trip = &records->trips.items[i];
		TdFittedPair pair = fitted.pairs[trip->origin * records->zones.count + trip->destination];
		TdTime start = trip->day * TD_DAY + trip->minute * TD_MINUTE + TD_MINUTE / 2;

		if (!td_is_held_out(i) || pair.profile < 0)
			continue;
		env->stop_if_asked();

		TdTime end = td_curve_advance(&curves[pair.profile], &clock, start, pair.metres / 1000.0);

		total_error += fabs((double) (end - start) / TD_MINUTE - trip->seconds / 60);
		count++;
	}
	return (TdHoldout){count, count > 0 ? total_error / count : NAN};
}
