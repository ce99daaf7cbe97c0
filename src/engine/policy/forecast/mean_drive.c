#include "engine/policy/forecast/mean_drive.h"

/* Zones given to the vector code at a time, so that their times fit on the stack. */
#define BLOCK 64

static void
measure_from(const TdTravel *travel, TdMeanDrives *means, int zone)
{
	const TdSlice *slice = means->slice;
	double weights[TD_DRIVE_MARKS] = {0};
	double free_flow = 0;
	double reachable = 0;

	for (int i = 0; i < slice->origin_count; i++)
	{
		double share = slice->origin_shares[i];

		if (!td_has_route(travel, zone, slice->origins[i]))
			continue;
		free_flow += share * td_free_flow_to(travel, slice->origins[i])[zone];
		reachable += share;
		if (means->weights == NULL)
			continue;

		double position =
			travel->ways[td_pair_at(travel, zone, slice->origins[i])].distance_km / means->marks[1];
		int mark = TD_MIN((int) position, TD_DRIVE_MARKS - 2);

		weights[mark] += share * (mark + 1 - position);
		weights[mark + 1] += share * (position - mark);
	}
	means->reachable[zone] = reachable;
	if (reachable == 0)
		return;
	means->mean_free_flow[zone] = (float) (free_flow / reachable);

	for (int mark = 0; mark < TD_DRIVE_MARKS && means->weights != NULL; mark++)
		means->weights[mark * means->zone_count + zone] = (float) (weights[mark] / reachable);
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
	means->zone_count = zones;
	means->mean_free_flow = TD_NEW(&model->env, float, zones);
	means->reachable = TD_NEW(&model->env, double, zones);
	if (travel->sole_profile != NULL && travel->longest_km > 1e-6)
	{
		means->shares = TD_NEW(&model->env, double, zones);
		means->weights = TD_NEW(&model->env, float, TD_DRIVE_MARKS *zones);
		means->scratch = TD_NEW(&model->env, float, zones);
		for (int i = 0; i < slice->origin_count; i++)
			means->shares[slice->origins[i]] = slice->origin_shares[i];
		for (int mark = 0; mark < TD_DRIVE_MARKS; mark++)
			means->marks[mark] = travel->longest_km * mark / (TD_DRIVE_MARKS - 1);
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
td_depart(const TdTravel *travel, const TdMeanDrives *means, TdTime at, TdDeparture *departure)
{
	TdTime until = at + td_longest_drive(travel);
	double times[TD_DRIVE_MARKS];

	departure->at = at;
	departure->has_course = means->weights != NULL && at <= TD_LAST_INSTANT &&
							td_traffic_is_clear(&travel->traffic, at, until) &&
							td_curve_course(&travel->sole_profile->speed, travel->clock, at,
											travel->longest_km * (1 + 1e-9), &departure->course);
	if (!departure->has_course)
	{
		departure->pace = td_pace_between(travel, at, until);
		return;
	}
	td_kernels()->drive(&departure->course, means->marks, times, TD_DRIVE_MARKS);
	for (int mark = 0; mark < TD_DRIVE_MARKS; mark++)
		departure->mark_times[mark] = (float) times[mark];

	/* A chord is off by at most an eighth of its length squared times the second derivative. */
	double slowest = departure->course.slowest;
	double bend = TD_MAX(departure->course.steepest_rise, departure->course.steepest_fall) *
				  TD_HOUR * TD_HOUR / (slowest * slowest * slowest);

	departure->error =
		bend * means->marks[1] * means->marks[1] / 8 + 2e-6 * times[TD_DRIVE_MARKS - 1];
}

TdRange
td_bound_mean_drive(const TdMeanDrives *means, const TdDeparture *departure, int zone)
{
	float sums[4] = {0};

	if (!departure->has_course)
		return (TdRange){departure->pace.low * means->mean_free_flow[zone],
						 departure->pace.high * means->mean_free_flow[zone]};
	for (int mark = 0; mark < TD_DRIVE_MARKS; mark += 4)
	{
		for (int k = 0; k < 4; k++)
			sums[k] += means->weights[(mark + k) * means->zone_count + zone] *
					   departure->mark_times[mark + k];
	}

	double mean = (sums[0] + sums[1]) + (sums[2] + sums[3]);

	return (TdRange){mean - departure->error, mean + departure->error};
}

/* A drive of time T takes longer by at most T x steepest fall / slowest for each unit of delay. */
TdMeanCeiling
td_mean_ceiling(const TdTravel *travel, const TdMeanDrives *means, const TdDeparture *departure,
				TdTime span)
{
	TdTime until = departure->at + span + td_longest_drive(travel);
	double pace = td_pace_between(travel, departure->at, until).high;
	TdMeanCeiling by_pace = {means->mean_free_flow, pace};
	TdCourse course;
	float times[TD_DRIVE_MARKS];

	if (!departure->has_course || !td_traffic_is_clear(&travel->traffic, departure->at, until) ||
		!td_curve_course(&travel->sole_profile->speed, travel->clock, departure->at,
						 travel->longest_km +
							 travel->sole_profile->top_speed * (double) span / TD_HOUR,
						 &course))
		return by_pace;

	double drift = course.steepest_fall / course.slowest;

	if (drift * (double) span > 0.5)
		return by_pace;
	for (int mark = 0; mark < TD_DRIVE_MARKS; mark++)
		times[mark] = departure->mark_times[mark] + (float) departure->error;

	double highest = td_kernels()->blend(means->weights, times, means->scratch, means->zone_count);
	return (TdMeanCeiling){means->scratch, 1 + 1e-5, drift / (1 - drift * (double) span),
						   1.001 * highest};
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

double
td_mean_drive(const TdTravel *travel, const TdMeanDrives *means, const TdDeparture *departure,
			  int zone)
{
	const TdSlice *slice = means->slice;
	double sum = 0;

	if (means->reachable[zone] == 0)
		return 0;
	if (departure->has_course)
		return sum_along_course(travel, means, &departure->course, zone) / means->reachable[zone];
	for (int i = 0; i < slice->origin_count; i++)
	{
		TdTime arrive_at = td_arrival(travel, zone, slice->origins[i], departure->at);

		if (arrive_at != TD_NEVER)
			sum += slice->origin_shares[i] * (double) (arrive_at - departure->at);
	}
	return sum / means->reachable[zone];
}
