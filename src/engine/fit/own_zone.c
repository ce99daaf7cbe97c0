#include "engine/fit/own_zone.h"

#include <math.h>

#include "engine/base/maths.h"

/*
 * The drive within a zone, over that to the nearest other zone. Two points of a square lie half as
 * far apart as those of two squares side by side, and short drives are slower.
 */
#define USUAL_SHARE 0.6
#define GREATEST_SHARE 0.95

/* A remote zone of round trips, such as an airport, is at most this many times as large as most. */
#define MOST_OVER_MEDIAN 2

/* The rides that the straight drive weighs against a zone's own. */
#define STRAIGHT_WEIGHT 1.0

/* Of one profile's speed over another's, through the week. */
typedef struct SpeedRatio
{
	double usual;
	double least;
} SpeedRatio;

static SpeedRatio
speed_ratio(const TdCurve *a, const TdCurve *b)
{
	SpeedRatio ratio = {0, INFINITY};

	for (int slot = 0; slot < TD_SLOTS; slot++)
	{
		double now = td_curve_value(a, slot * TD_SLOT) / td_curve_value(b, slot * TD_SLOT);

		ratio.usual += now / TD_SLOTS;
		ratio.least = fmin(ratio.least, now);
	}
	return ratio;
}

/* The distance, on the zone's own profile, that takes a share of the time to any other zone. */
static double
most_metres(const TdFittedTravel *fitted, const SpeedRatio *ratios, int zone, double share)
{
	const SpeedRatio *over =
		&ratios[(size_t) td_fitted_pair(fitted, zone, zone)->profile * fitted->profile_count];
	double most = INFINITY;

	for (int other = 0; other < fitted->zone_count; other++)
	{
		const TdFittedPair *pair = td_fitted_pair(fitted, zone, other);

		if (other != zone && pair->profile >= 0)
			most = fmin(most, pair->metres * fmin(share * over[pair->profile].usual,
												  GREATEST_SHARE * over[pair->profile].least));
	}
	return fmax(1, floor(most));
}

/* Points show which rides went round, and the fit has left those out: the drive only needs a bound.
 */
static TdApproach
approach_by_points(const TdFittedTravel *fitted, const SpeedRatio *ratios, int zone)
{
	const TdFittedPair *own = td_fitted_pair(fitted, zone, zone);
	double metres = fmin(own->metres, most_metres(fitted, ratios, zone, 1));
	double seconds =
		td_seconds_for(&fitted->growth, own->line_km) * metres / TD_MAX(own->metres, 1);

	return (TdApproach){(int) metres, td_km_taking(&fitted->growth, seconds)};
}

static double
usual_metres_an_hour(const TdFittedTravel *fitted, int zone)
{
	const TdCurve *speed = &fitted->curves[td_fitted_pair(fitted, zone, zone)->profile];

	return 1000 * td_curve_area(speed, 0, 7 * TD_DAY) / (7 * TD_DAY);
}

/* Without points, rides that take longer than the neighbours allow are taken to have gone round. */
static void
approach_by_neighbours(const TdEnv *env, const TdFittedTravel *fitted, const SpeedRatio *ratios,
					   TdApproach *approaches)
{
	double *hours = TD_NEW(env, double, fitted->zone_count);
	int count = 0;

	for (int zone = 0; zone < fitted->zone_count; zone++)
	{
		const TdFittedPair *own = td_fitted_pair(fitted, zone, zone);

		if (own->profile < 0)
			continue;

		double most = most_metres(fitted, ratios, zone, USUAL_SHARE);

		approaches[zone].metres = most < own->metres ? (int) most : 0;
		hours[count++] = fmin(most, own->metres) / usual_metres_an_hour(fitted, zone);
	}

	double most_hours = MOST_OVER_MEDIAN * td_median(hours, count);

	for (int zone = 0; zone < fitted->zone_count; zone++)
	{
		if (approaches[zone].metres > 0)
			approaches[zone].metres = (int) fmin(
				approaches[zone].metres, ceil(most_hours * usual_metres_an_hour(fitted, zone)));
	}
	td_free(env, hours);
}

/* A paid ride keeps the median time of all that were recorded. */
static void
count_round_trips_in(const TdEnv *env, const TdSample *sample, const TdSeenPair *seen,
					 TdFittedTravel *fitted)
{
	TdFittedPair *own = td_fitted_pair(fitted, seen->origin, seen->origin);
	double *errors = TD_NEW(env, double, seen->count);
	bool any = false;

	for (int i = 0; i < seen->count; i++)
	{
		const TdRecord *trip = &sample->trips.items[seen->first + i];

		any = any || td_is_round_trip(&fitted->growth, trip);
		errors[i] = td_log(trip->seconds / td_fitted_seconds(fitted, trip, 1));
	}
	if (any)
	{
		double factor =
			td_exp(td_median(errors, seen->count) * seen->count / (seen->count + STRAIGHT_WEIGHT));

		own->metres = (int) lround(fmin(2e7, own->metres * fmax(1, factor)));
	}
	td_free(env, errors);
}

TdApproach *
td_split_own_zones(const TdEnv *env, const TdSample *sample, TdFittedTravel *fitted)
{
	int profiles = fitted->profile_count;
	TdApproach *approaches = TD_NEW(env, TdApproach, fitted->zone_count);
	SpeedRatio *ratios = TD_NEW(env, SpeedRatio, profiles * profiles);

	for (int at = 0; at < profiles * profiles; at++)
		ratios[at] = speed_ratio(&fitted->curves[at / profiles], &fitted->curves[at % profiles]);
	if (!fitted->growth.is_learnt)
		approach_by_neighbours(env, fitted, ratios, approaches);
	for (int zone = 0; zone < fitted->zone_count && fitted->growth.is_learnt; zone++)
	{
		if (td_fitted_pair(fitted, zone, zone)->profile >= 0)
			approaches[zone] = approach_by_points(fitted, ratios, zone);
	}
	for (int k = 0; k < sample->pairs.count; k++)
	{
		env->stop_if_asked();
		if (sample->pairs.items[k].origin == sample->pairs.items[k].destination)
			count_round_trips_in(env, sample, &sample->pairs.items[k], fitted);
	}
	td_free(env, ratios);
	return approaches;
}
