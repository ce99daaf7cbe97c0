#include "engine/policy/forecast/forecast.h"

#include "engine/base/maths.h"
#include "engine/base/random.h"

/* Rides over which the city's pace is averaged; it is only a rough time, and made for each slot. */
#define PACE_SAMPLES 64

/* At the speed of that moment, without traffic. The pair must have a route. */
static double
usual_minutes(const TdTravel *travel, int origin, int destination, TdTime time_of_week)
{
	size_t pair = td_pair_at(travel, origin, destination);
	int profile = travel->profile_of[pair];

	if (profile == TD_BY_TIMETABLE)
		return td_stretch_at(travel->ways[pair].timetable, time_of_week).time / TD_MINUTE;
	return 60 * travel->ways[pair].distance_km /
		   td_curve_value(&travel->profiles[profile].speed, time_of_week);
}

/* The mean of a Wednesday's morning, afternoon and evening. */
static float
typical_minutes(const TdTravel *travel, int origin, int destination)
{
	double sum = 0;

	if (!td_has_route(travel, origin, destination))
		return TD_FAR_MINUTES;
	for (int hour = 9; hour < 24; hour += 5)
		sum += usual_minutes(travel, origin, destination, 2 * TD_DAY + hour * TD_HOUR);
	return (float) TD_MIN(sum / 3, TD_FAR_MINUTES);
}

static float
pace_in_slot(TdModel *model, int slot)
{
	const TdDemand *demand = &model->demand;
	double usual = 0;
	double typical = 0;

	for (int i = 0; i < PACE_SAMPLES && demand->slice_count > 0; i++)
	{
		TdSlice *slice = &demand->slices[i % TD_MIN(demand->slice_count, 4) *
										 (demand->slice_count / TD_MIN(demand->slice_count, 4))];
		const TdDemandRow *pair = slice->pair_count > 0
									  ? td_pair_at_quantile(demand, slice, (i + 0.5) / PACE_SAMPLES)
									  : NULL;

		if (pair != NULL && td_has_route(&model->travel, pair->origin, pair->destination))
		{
			usual += usual_minutes(&model->travel, pair->origin, pair->destination,
								   slot * TD_SLOT + TD_SLOT / 2);
			typical += typical_minutes(&model->travel, pair->origin, pair->destination);
		}
	}
	return typical > 0 ? (float) TD_MAX(0.01, TD_MIN(100, usual / typical)) : 1;
}

TdForecast *
td_forecast(TdModel *model)
{
	if (model->forecast == NULL)
	{
		TdForecast *forecast = TD_NEW(&model->env, TdForecast, 1);

		forecast->catchments = TD_NEW(&model->env, TdCatchment, model->zones.count);
		for (int slot = 0; slot < TD_SLOTS; slot++)
			forecast->paces[slot] = pace_in_slot(model, slot);
		for (int i = 0; i < TD_TYPICAL_GAPS; i++)
			forecast->gaps[i] = (float) -td_log((i + 0.5) / TD_TYPICAL_GAPS);
		model->forecast = forecast;
	}
	return model->forecast;
}

static int
compare_neighbours(const void *left, const void *right)
{
	const TdNeighbour *a = left;
	const TdNeighbour *b = right;

	return a->minutes != b->minutes ? TD_COMPARE(a->minutes, b->minutes) : a->zone - b->zone;
}

void
td_prepare_catchment(TdModel *model, int zone)
{
	int zones = model->zones.count;

	model->env.stop_if_asked();

	TdNeighbour *all = TD_NEW(&model->env, TdNeighbour, zones);
	TdCatchment catchment = {TD_NEW(&model->env, float, zones),
							 TD_NEW(&model->env, TdNeighbour, TD_MIN(zones, TD_MOST_NEIGHBOURS))};

	for (int from = 0; from < zones; from++)
	{
		catchment.minutes[from] = typical_minutes(&model->travel, from, zone);
		if (catchment.minutes[from] < TD_FAR_MINUTES)
			all[catchment.count++] = (TdNeighbour){from, catchment.minutes[from]};
	}
	td_sort(all, catchment.count, sizeof(TdNeighbour), compare_neighbours);
	catchment.count = TD_MIN(catchment.count, TD_MOST_NEIGHBOURS);
	for (int i = 0; i < catchment.count; i++)
		catchment.nearest[i] = all[i];
	td_free(&model->env, all);
	model->forecast->catchments[zone] = catchment;
}

/* Rides that have no route count only in the sample. */
const TdOutlook *
td_outlook(TdModel *model, TdSlice *slice)
{
	if (slice->outlook != NULL)
		return slice->outlook;

	TdOutlook *outlook = TD_NEW(&model->env, TdOutlook, 1);

	(void) td_forecast(model);
	outlook->dropoff_shares = TD_NEW(&model->env, float, model->zones.count);
	for (const TdDemandRow *pair = slice->pairs; pair < slice->pairs + slice->pair_count; pair++)
	{
		const TdCatchment *pickup = td_catchment(model, pair->origin);
		float minutes = td_catchment(model, pair->destination)->minutes[pair->origin];

		if (minutes < TD_FAR_MINUTES && pickup->count > 0)
		{
			outlook->dropoff_shares[pair->destination] += (float) pair->weight;
			outlook->ride_minutes += pair->weight * minutes;
			outlook->pickup_minutes += pair->weight * pickup->nearest[0].minutes;
		}
	}

	TdRandom random = {0};

	for (int i = 0; i < TD_TYPICAL_RIDES; i++)
	{
		const TdDemandRow *pair = td_pair_at_quantile(
			&model->demand, slice, (i + 0.999 * td_random_uniform(&random)) / TD_TYPICAL_RIDES);

		outlook->rides[i] = (TdRide){td_catchment(model, pair->origin)->minutes,
									 td_catchment(model, pair->destination)->minutes[pair->origin],
									 pair->destination};
	}
	return slice->outlook = outlook;
}

/* Requests a minute. */
double
td_rate_at(const TdModel *model, TdTime at)
{
	return TD_MAX(0,
				  td_curve_value(&model->demand.rate, td_time_of_week(model->demand.clock, at))) /
		   60;
}

TdPaces
td_paces_from(TdModel *model, TdTime now)
{
	TdPaces paces;

	for (int i = 0; i < TD_PACE_STEPS; i++)
		paces.at[i] = td_city_pace(model, now + i * TD_SLOT + TD_SLOT / 2);
	return paces;
}
