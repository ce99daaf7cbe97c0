#include "engine/policy/forecast/mean_drive.h"

#include "engine/base/vector.h"

/* Zones given to the vector code at a time, so that their times fit on the stack. */
#define BLOCK 64

static void
measure_from(const TdTravel *travel, TdMeanDrives *means, int zone)
{
	const TdSlice *slice = means->slice;
	double free_flow = 0;
	double reachable = 0;

	for (int i = 0; i < slice->origin_count; i++)
	{
		if (!td_has_route(travel, zone, slice->origins[i]))
			continue;
		free_flow += slice->origin_shares[i] * td_free_flow_to(travel, slice->origins[i])[zone];
		reachable += slice->origin_shares[i];
	}
	means->reachable[zone] = reachable;
	if (reachable > 0)
		means->mean_free_flow[zone] = (float) (free_flow / reachable);
}

const TdMeanDrives *
td_mean_drives(TdModel *model, TdSlice *slice)
{
	if (slice->means != NULL)
		return slice->means;

	const TdTravel *travel = &model->travel;
	int zones = travel->zone_count;
	TdMeanDrives *means = TD_NEW(&model->env, TdMeanDrives, 1);

	means->slice = slice;
	means->mean_free_flow = TD_NEW(&model->env, float, zones);
	means->reachable = TD_NEW(&model->env, double, zones);
	if (travel->sole_profile != NULL)
	{
		means->shares = TD_NEW(&model->env, double, zones);
		for (int i = 0; i < slice->origin_count; i++)
			means->shares[slice->origins[i]] = slice->origin_shares[i];
	}
	for (int zone = 0; zone < zones; zone++)
	{
		model->env.stop_if_asked();
		measure_from(travel, means, zone);
	}
	return slice->means = means;
}

TdTime
td_longest_drive(const TdTravel *travel)
{
	return (TdTime) TD_MIN(travel->longest_free_flow * travel->week_pace.high, (double) TD_NEVER);
}

void
td_depart(const TdTravel *travel, TdTime at, TdDeparture *departure)
{
	departure->at = at;
	departure->has_course =
		travel->sole_profile != NULL && travel->longest_km > 1e-6 && at <= TD_LAST_INSTANT &&
		td_traffic_is_clear(&travel->traffic, at, at + td_longest_drive(travel)) &&
		td_curve_course(&travel->sole_profile->speed, travel->clock, at,
						travel->longest_km * (1 + 1e-9), &departure->course);
}

/* A pair without a route has no length, and so adds nothing. */
static double
sum_along_course(const TdTravel *travel, const TdMeanDrives *means, const TdCourse *course,
				 int zone)
{
	double sum = 0;

	for (int first = 0; first < travel->zone_count; first += BLOCK)
	{
		int count = TD_MIN(BLOCK, travel->zone_count - first);
		double times[BLOCK];

		td_kernels()->drive(course, &travel->ways[td_pair_at(travel, zone, first)].distance_km,
							times, count);
		for (int i = 0; i < count; i++)
			sum += means->shares[first + i] * times[i];
	}
	return sum;
}

/* With `bends`, it also sums those of the slot that ends at `at`. */
static inline double
sum_each_drive(const TdTravel *travel, const TdSlice *slice, TdTime at, int zone,
			   const TdBends *bends, double *bend)
{
	double sum = 0;

	for (int i = 0; i < slice->origin_count; i++)
	{
		int origin = slice->origins[i];
		TdTime arrive_at = td_arrival(travel, zone, origin, at);

		if (arrive_at != TD_NEVER)
			sum += slice->origin_shares[i] * (double) (arrive_at - at);
		if (bends != NULL && travel->profile_of[td_pair_at(travel, zone, origin)] != TD_NO_ROUTE)
			*bend += slice->origin_shares[i] * td_bend(travel, bends, zone, origin, arrive_at);
	}
	return sum;
}

double
td_mean_drive(const TdTravel *travel, const TdMeanDrives *means, const TdDeparture *departure,
			  int zone)
{
	if (means->reachable[zone] == 0)
		return 0;
	if (departure->has_course)
		return sum_along_course(travel, means, &departure->course, zone) / means->reachable[zone];
	return sum_each_drive(travel, means->slice, departure->at, zone, NULL, NULL) /
		   means->reachable[zone];
}

/* The same for a departure at the end of the bends' slot, with the mean of the drives' bends. */
double
td_mean_drive_and_bend(const TdTravel *travel, const TdMeanDrives *means,
					   const TdDeparture *departure, int zone, const TdBends *bends, double *bend)
{
	*bend = 0;
	if (means->reachable[zone] == 0)
		return 0;
	if (departure->has_course && td_traffic_is_clear(&travel->traffic, bends->from,
													 departure->at + td_longest_drive(travel)))
	{
		*bend =
			td_bend_at_profiles(bends, td_curve_advance(&travel->sole_profile->speed, travel->clock,
														departure->at, travel->longest_km));
		return td_mean_drive(travel, means, departure, zone);
	}

	double sum = sum_each_drive(travel, means->slice, departure->at, zone, bends, bend);

	*bend /= means->reachable[zone];
	return sum / means->reachable[zone];
}
