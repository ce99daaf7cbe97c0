/* Pairs whose congestion has a like shape share a profile, found by k-means. */
#include "engine/fit/travel_fit.h"

#include <math.h>

#include "engine/base/maths.h"
#include "engine/fit/effects.h"
#include "engine/fit/spot_fit.h"
#include "engine/fit/week.h"

/* Another profile is added while shapes differ from theirs by more than this share of the time. */
#define CLOSE_ENOUGH 0.015

/* Trips in the records for each profile, so that a small file is not fitted with noise. */
#define LEAST_PROFILE_TRIPS 100

/* Pairs that k-means looks at; beyond this an even sample finds the same shapes. */
#define MOST_CLUSTERED_PAIRS 20000

typedef struct Pair
{
	TdShape shape; /* its mean is zero */
	double log_hours;
	double weight;
} Pair;

typedef struct Profiler
{
	const TdEnv *env;
	const TdSample *sample;
	TdMap map;
	TdLines lines;
	const TdEffects *effects;
	TdShape shares;
	Pair *pairs; /* the seen ones */
	TdShape profiles[TD_MAX_FITTED_PROFILES];
	double log_speeds[TD_MAX_FITTED_PROFILES];
	int profile_count;
} Profiler;

static Pair
describe(const Profiler *profiler, int origin, int destination, int seen_pair)
{
	Pair pair = {0};
	float mean = 0;

	pair.log_hours = td_pair_effect(profiler->effects, origin, destination, seen_pair, &pair.shape);
	for (int i = 0; i < TD_SHAPE_POINTS; i++)
		mean += profiler->shares.at[i] * pair.shape.at[i];
	for (int i = 0; i < TD_SHAPE_POINTS; i++)
		pair.shape.at[i] -= mean;
	pair.log_hours += mean;
	return pair;
}

/* Also gives the mean squared difference from it. */
static int
closest_profile(const Profiler *profiler, const TdShape *shape, double *misfit)
{
	int closest = 0;

	*misfit = INFINITY;
	for (int profile = 0; profile < profiler->profile_count; profile++)
	{
		float sums[4] = {0};

		for (int i = 0; i < TD_SHAPE_POINTS; i += 4)
		{
			for (int k = 0; k < 4; k++)
			{
				float difference = shape->at[i + k] - profiler->profiles[profile].at[i + k];

				sums[k] += profiler->shares.at[i + k] * difference * difference;
			}
		}
		if (sums[0] + sums[1] + sums[2] + sums[3] < *misfit)
		{
			*misfit = sums[0] + sums[1] + sums[2] + sums[3];
			closest = profile;
		}
	}
	return closest;
}

/* A round of k-means. Returns the mean misfit, and the pair that adds most to it. */
static double
settle(Profiler *profiler, const Pair **worst)
{
	TdShape sums[TD_MAX_FITTED_PROFILES] = {0};
	double weights[TD_MAX_FITTED_PROFILES] = {0};
	double total_misfit = 0;
	double total_weight = 0;
	double worst_misfit = -1;
	int count = profiler->sample->pairs.count;

	profiler->env->stop_if_asked();
	for (int k = 0; k < count; k += count / MOST_CLUSTERED_PAIRS + 1)
	{
		const Pair *pair = &profiler->pairs[k];
		double misfit;
		int profile = closest_profile(profiler, &pair->shape, &misfit);

		for (int i = 0; i < TD_SHAPE_POINTS; i++)
			sums[profile].at[i] += (float) pair->weight * pair->shape.at[i];
		weights[profile] += pair->weight;
		total_misfit += pair->weight * misfit;
		total_weight += pair->weight;
		if (pair->weight * misfit > worst_misfit)
		{
			worst_misfit = pair->weight * misfit;
			*worst = pair;
		}
	}
	for (int profile = 0; profile < profiler->profile_count; profile++)
	{
		for (int i = 0; i < TD_SHAPE_POINTS && weights[profile] > 0; i++)
			profiler->profiles[profile].at[i] = sums[profile].at[i] / (float) weights[profile];
	}
	return total_misfit / total_weight;
}

static void
find_profiles(Profiler *profiler)
{
	int most = TD_MIN(TD_MAX_FITTED_PROFILES, profiler->sample->trips.count / LEAST_PROFILE_TRIPS);
	const Pair *worst = profiler->pairs;
	double misfit = 0;

	do
	{
		profiler->profiles[profiler->profile_count++] = worst->shape;
		for (int round = 0; round < 4; round++)
			misfit = settle(profiler, &worst);
	} while (profiler->profile_count < most && misfit > CLOSE_ENOUGH * CLOSE_ENOUGH);
}

/* Only distance over speed matters. The speeds are set so that distances are near the real ones. */
static void
find_speeds(Profiler *profiler)
{
	int count = profiler->sample->pairs.count;
	int *profiles = TD_NEW(profiler->env, int, count);
	double *speeds = TD_NEW(profiler->env, double, count);
	double misfit;

	for (int k = 0; k < count; k++)
		profiles[k] = closest_profile(profiler, &profiler->pairs[k].shape, &misfit);
	for (int profile = 0; profile < profiler->profile_count; profile++)
	{
		int members = 0;

		profiler->env->stop_if_asked();
		for (int k = 0; k < count; k++)
		{
			const TdSeenPair *seen = &profiler->sample->pairs.items[k];

			if (profiles[k] == profile)
				speeds[members++] =
					td_log(seen->km > 0 ? seen->km
										: TD_DETOUR * td_map_km(&profiler->map, seen->origin,
																seen->destination)) -
					profiler->pairs[k].log_hours;
		}
		profiler->log_speeds[profile] =
			fmax(td_log(3), fmin(td_log(200), td_median(speeds, members)));
	}
	td_free(profiler->env, profiles);
	td_free(profiler->env, speeds);
}

static TdCurveRows
speed_rows(const Profiler *profiler, int profile)
{
	TdWeek week;

	for (int day = 0; day < 7; day++)
	{
		for (int i = 0; i <= TD_HALF_HOURS; i++)
		{
			double speed = td_exp(profiler->log_speeds[profile] -
								  td_time_effect(profiler->effects, &profiler->profiles[profile],
												 day * TD_DAY_MINUTES + i * 30));

			week.at[day][i] = round(fmax(0.1, fmin(2000, speed)) * 100) / 100;
		}
	}
	return td_week_rows(profiler->env, &week);
}

static TdFittedPair *
fit_pairs(const Profiler *profiler)
{
	int zones = profiler->map.zone_count;
	TdFittedPair *fitted = TD_NEW(profiler->env, TdFittedPair, zones * zones);
	const TdSeenPair *seen = profiler->sample->pairs.items;

	for (int at = 0, next = 0; at < zones * zones; at++)
	{
		int origin = at / zones;
		int destination = at % zones;
		bool is_seen = next < profiler->sample->pairs.count && seen[next].origin == origin &&
					   seen[next].destination == destination;
		double misfit;

		profiler->env->stop_if_asked();
		fitted[at].profile = -1;
		if (!td_are_connected(&profiler->map, origin, destination))
			continue;

		Pair pair = is_seen ? profiler->pairs[next++]
							: describe(profiler, origin, destination, TD_UNSEEN_PAIR);
		int profile = closest_profile(profiler, &pair.shape, &misfit);

		fitted[at] = (TdFittedPair){
			(int) lround(1000 *
						 fmin(20000, td_exp(pair.log_hours + profiler->log_speeds[profile]))),
			profile,
			(float) (is_seen
						 ? profiler->lines.of_seen_pairs[next - 1]
						 : td_pair_line(&profiler->lines, origin, destination, TD_UNSEEN_PAIR))};
	}
	return fitted;
}

static TdSpots
fit_spots(const TdEnv *env, const TdSample *sample, const TdFittedTravel *fitted)
{
	float *errors = TD_NEW(env, float, sample->trips.count);

	for (int i = 0; i < sample->trips.count; i++)
	{
		env->stop_if_asked();
		errors[i] = (float) td_log_error(fitted, &sample->trips.items[i]);
	}

	TdSpots spots = td_fit_spots(env, sample, errors);

	td_free(env, errors);
	return spots;
}

/* The sample must have a trip. */
TdFittedTravel
td_fit_travel(const TdEnv *env, const TdZones *zones, const TdSample *sample)
{
	Profiler profiler = {env, sample, td_draw_map(env, zones, sample)};
	TdFittedTravel fitted = {.zone_count = zones->count};

	profiler.lines = td_measure_lines(env, sample, &profiler.map);
	profiler.effects = td_fit_effects(env, sample, &profiler.lines);
	profiler.shares = td_shape_shares(sample);
	profiler.pairs = TD_NEW(env, Pair, sample->pairs.count);
	for (int k = 0; k < sample->pairs.count; k++)
	{
		const TdSeenPair *seen = &sample->pairs.items[k];

		env->stop_if_asked();
		profiler.pairs[k] = describe(&profiler, seen->origin, seen->destination, k);
		profiler.pairs[k].weight = seen->count * td_exp(profiler.pairs[k].log_hours);
	}
	find_profiles(&profiler);
	find_speeds(&profiler);
	fitted.pairs = fit_pairs(&profiler);
	fitted.profile_count = profiler.profile_count;
	fitted.growth = profiler.lines.growth;
	fitted.curves = TD_NEW(env, TdCurve, fitted.profile_count);
	for (int profile = 0; profile < fitted.profile_count; profile++)
	{
		fitted.speeds[profile] = speed_rows(&profiler, profile);
		td_curve_build(env, &fitted.curves[profile], &fitted.speeds[profile], TD_BARE_DAY_BORROWS);
	}
	if (fitted.growth.is_learnt)
		fitted.spots = fit_spots(env, sample, &fitted);
	return fitted;
}

/* Of a drive that sets off with the trip, and is `factor` times its pair's distance. The pair must
 * be connected. */
double
td_fitted_seconds(const TdFittedTravel *fitted, const TdRecord *trip, double factor)
{
	const TdFittedPair *pair = td_fitted_pair(fitted, trip->origin, trip->destination);
	TdTime start = trip->day * TD_DAY + trip->minute * TD_MINUTE + TD_MINUTE / 2;
	TdClock clock = td_steady_clock();
	TdTime end = td_curve_advance(&fitted->curves[pair->profile], &clock, start,
								  factor * pair->metres / 1000);

	return (double) TD_MAX(end - start, 1) / TD_SECOND;
}

/* Of the trip's time over that fitted between its points. NaN for a round trip, or without a route.
 */
double
td_log_error(const TdFittedTravel *fitted, const TdRecord *trip)
{
	const TdFittedPair *pair = td_fitted_pair(fitted, trip->origin, trip->destination);

	if (pair->profile < 0 || td_is_round_trip(&fitted->growth, trip))
		return NAN;

	double factor = td_line_factor(&fitted->growth, trip, pair->line_km);

	if (trip->line_km > 0)
	{
		TdPlace from = td_record_start(trip);
		TdPlace to = td_record_end(trip);

		factor *= td_spot_factor(&fitted->spots, &from, &to);
	}
	return td_log(trip->seconds / td_fitted_seconds(fitted, trip, factor));
}
