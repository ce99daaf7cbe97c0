#include "engine/fit/lines.h"

#include <math.h>

#include "engine/base/maths.h"
#include "engine/city/drive.h"
#include "engine/city/point.h"

/* The trips that the map's distance weighs against those of the pair. */
#define MAP_WEIGHT 1.0

/* A shorter line tells little of a ride, as its ends are not that exact. */
#define LEAST_TELLING_KM 0.15

static double
usual_line(const TdLines *lines, const TdSample *sample, const TdSeenPair *pair, double *scratch)
{
	double by_map = td_map_km(lines->map, pair->origin, pair->destination);
	int count = 0;

	if (!lines->growth.is_learnt)
		return by_map;
	for (int i = pair->first; i < pair->first + pair->count; i++)
	{
		const TdRecord *trip = &sample->trips.items[i];

		if (trip->line_km > 0 && !td_is_round_trip(&lines->growth, trip))
			scratch[count++] = td_log(fmax(trip->line_km, LEAST_TELLING_KM));
	}
	return td_exp((count * td_median(scratch, count) + MAP_WEIGHT * td_log(by_map)) /
				  (count + MAP_WEIGHT));
}

/* As if each trip between two zones had the line that the map gives. */
static TdDriveCurve
curve_from_zones(const TdEnv *env, const TdSample *sample, const TdMap *map)
{
	TdSample lined = *sample;

	lined.trips.items = TD_NEW(env, TdRecord, sample->trips.count);
	for (int i = 0; i < sample->trips.count; i++)
	{
		TdRecord trip = sample->trips.items[i];

		trip.line_km = trip.origin != trip.destination
						   ? (float) td_map_km(map, trip.origin, trip.destination)
						   : 0;
		lined.trips.items[i] = trip;
	}

	TdGrowth growth = td_fit_growth(env, &lined);

	td_free(env, lined.trips.items);
	return growth.curve;
}

TdLines
td_measure_lines(const TdEnv *env, const TdSample *sample, const TdMap *map)
{
	TdLines lines = {map, td_fit_growth(env, sample), TD_NEW(env, double, sample->pairs.count)};
	double *scratch = TD_NEW(env, double, sample->trips.count);

	if (!lines.growth.is_learnt)
		lines.growth.curve = curve_from_zones(env, sample, map);
	for (int k = 0; k < sample->pairs.count; k++)
	{
		env->stop_if_asked();
		lines.of_seen_pairs[k] = usual_line(&lines, sample, &sample->pairs.items[k], scratch);
	}
	td_free(env, scratch);
	return lines;
}

/* Where points are known, a pair without trips is timed between its centres, and needs no row to
 * say so. */
double
td_pair_line(const TdLines *lines, int origin, int destination, int seen_pair)
{
	const TdPoint *centres = lines->map->centres;

	if (seen_pair != TD_UNSEEN_PAIR)
		return lines->of_seen_pairs[seen_pair];
	if (!lines->growth.is_learnt || origin == destination)
		return td_map_km(lines->map, origin, destination);
	return fmax(td_km_between(centres[origin], centres[destination]), TD_LEAST_CENTRE_KM);
}

/* How many times its pair's time a trip should take, for the length of its own line. */
double
td_line_factor(const TdGrowth *growth, const TdRecord *trip, double pair_line_km)
{
	if (!growth->is_learnt || trip->line_km == 0)
		return 1;
	return td_seconds_for(growth, fmax(trip->line_km, LEAST_TELLING_KM)) /
		   td_seconds_for(growth, pair_line_km);
}
