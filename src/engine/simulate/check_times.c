#include "engine/simulate/check_times.h"

#include "engine/simulate/luck.h"

/* A fleet's size follows the mean ride, so that is held closer than the rest. */
#define MEAN_TOLERANCE 1.1

/* Fewer rides say too little of their own scatter. */
#define LEAST_RIDES 10

static const struct
{
	const char *measure;
	double share;
} quantiles[] = {{"ride_minutes_p10", 0.1},
				 {"ride_minutes_p25", 0.25},
				 {"ride_minutes_p50", 0.5},
				 {"ride_minutes_p75", 0.75},
				 {"ride_minutes_p90", 0.9}};

/* In minutes. */
typedef struct Sums
{
	double count;
	double recorded;
	double model;
	double squared_differences;
} Sums;

static double
minutes(TdTime time)
{
	return (double) time / TD_MINUTE;
}

static void
add_ride(Sums *sums, double recorded, double model)
{
	sums->count++;
	sums->recorded += recorded;
	sums->model += model;
	sums->squared_differences += (recorded - model) * (recorded - model);
}

/* From pickup to drop-off. */
static TdTime
simulated_time(const TdModel *model, const TdPastRide *ride, int64_t seed, int number)
{
	TdMove drive = {.origin = ride->origin,
					.destination = ride->destination,
					.depart_at = ride->pickup_at + model->rules.boarding};

	return td_true_arrival(model, seed, &drive, true, (uint64_t) number) + model->rules.alighting -
		   ride->pickup_at;
}

static TdFinding
judge_mean(TdSubject subject, const Sums *sums, double tolerance)
{
	double recorded = sums->recorded / sums->count;
	double model = sums->model / sums->count;

	if (sums->count < LEAST_RIDES)
		return td_unjudged(subject, recorded, model);

	double scatter =
		sums->squared_differences / sums->count - (recorded - model) * (recorded - model);
	double margin = TD_CHANCE_ERRORS * sqrt(fmax(scatter, 0) / (sums->count - 1));

	return td_judged(subject, recorded, model, tolerance,
					 (TdRange){model - margin, model + margin});
}

/* As percentile_cont gives it, and without bound beyond the ends. */
static double
quantile_of(const TdTime *sorted, int count, double share)
{
	if (share < 0 || share > 1)
		return share < 0 ? 0 : INFINITY;

	double rank = share * (count - 1);
	int below = (int) rank;
	TdTime step = sorted[TD_MIN(below + 1, count - 1)] - sorted[below];

	return minutes(sorted[below]) + (rank - below) * minutes(step);
}

/* Chance moves the share of either sample that lies below a time. */
static TdFinding
judge_quantile(TdSubject subject, double share, const TdTime *recorded, const TdTime *model,
			   int count)
{
	double margin = TD_CHANCE_ERRORS * sqrt(2 * share * (1 - share) / count);

	return td_judged(subject, quantile_of(recorded, count, share), quantile_of(model, count, share),
					 TD_USUAL_TOLERANCE,
					 (TdRange){quantile_of(model, count, share - margin),
							   quantile_of(model, count, share + margin)});
}

/* The rides have drop-offs, and the model can drive them. */
void
td_check_ride_times(const TdEnv *env, TdModel *model, const TdPastRides *rides, int64_t seed,
					TdFindings *findings)
{
	TdTime *recorded = TD_NEW(env, TdTime, rides->count);
	TdTime *simulated = TD_NEW(env, TdTime, rides->count);
	Sums all = {0};
	Sums in_hour[TD_ALL_HOURS] = {0};

	if (rides->count == 0)
		return;
	for (int i = 0; i < rides->count; i++)
	{
		const TdPastRide *ride = &rides->items[i];

		env->stop_if_asked();
		recorded[i] = ride->dropoff_at - ride->pickup_at;
		simulated[i] = simulated_time(model, ride, seed, i);
		add_ride(&all, minutes(recorded[i]), minutes(simulated[i]));
		add_ride(&in_hour[td_local_hour(&model->clock, ride->pickup_at)], minutes(recorded[i]),
				 minutes(simulated[i]));
	}
	td_sort_long(env, recorded, rides->count, sizeof(TdTime), td_compare_int64s);
	td_sort_long(env, simulated, rides->count, sizeof(TdTime), td_compare_int64s);
	*TD_APPEND(env, *findings) = judge_mean(td_overall("ride_minutes_mean"), &all, MEAN_TOLERANCE);
	for (size_t i = 0; i < sizeof(quantiles) / sizeof(quantiles[0]); i++)
		*TD_APPEND(env, *findings) =
			judge_quantile(td_overall(quantiles[i].measure), quantiles[i].share, recorded,
						   simulated, rides->count);
	for (int hour = 0; hour < TD_ALL_HOURS; hour++)
	{
		if (in_hour[hour].count > 0)
			*TD_APPEND(env, *findings) = judge_mean(td_in_hour("ride_minutes_by_hour", hour),
													&in_hour[hour], TD_USUAL_TOLERANCE);
	}
}
