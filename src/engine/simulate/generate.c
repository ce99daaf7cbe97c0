#include "engine/simulate/generate.h"

#include "engine/base/maths.h"

/* Sets the streams of points apart from those of times and of luck. */
#define POINT_STREAM UINT64_C(0x706f696e7473)

/* Whether the rate is ever above zero while some pair has weight. */
static bool
has_requests(const TdDemand *demand)
{
	for (int day = 0; day < 7 && demand->slice_count > 0; day++)
	{
		const TdSlice *slice = &demand->slices[demand->last_slice[day]];
		TdTime from = 0;

		for (int next = demand->first_slice[day]; from < TD_DAY; next++)
		{
			bool is_last = next > demand->last_slice[day];
			TdTime until = is_last ? TD_DAY : demand->slices[next].time_of_day;

			if (slice->pair_count > 0 &&
				td_curve_area(&demand->rate, day * TD_DAY + from, until - from) > 0)
				return true;
			if (!is_last)
				slice = &demand->slices[next];
			from = until;
		}
	}
	return false;
}

TdGenerator
td_generator(const TdEnv *env, const TdDemand *demand, int64_t seed, TdWindow window)
{
	return (TdGenerator){
		.env = env,
		.demand = demand,
		.random = {td_mix((uint64_t) seed)},
		.last_at = window.start_at,
		.end_at = TD_MIN(window.end_at, TD_LAST_INSTANT),
		.remaining = has_requests(demand) ? window.max_requests : 0,
	};
}

/* The same times and zones, and points too if the model has a pattern of them. */
TdGenerator
td_point_generator(const TdEnv *env, TdModel *model, int64_t seed, TdWindow window)
{
	TdGenerator generator = td_generator(env, &model->demand, seed, window);

	generator.points = td_index_points(&model->env, &model->points, &model->zones);
	generator.point_random.state = td_mix(generator.random.state ^ POINT_STREAM);
	return generator;
}

/* The next request, if any is left. No two share an instant, so their order is never in doubt. */
bool
td_generate(TdGenerator *generator, TdRequest *request)
{
	const TdDemand *demand = generator->demand;

	while (generator->remaining > 0)
	{
		double gap = -td_log(td_random_uniform(&generator->random));
		TdTime at = td_curve_advance(&demand->rate, demand->clock, generator->last_at, gap);

		generator->env->stop_if_asked();
		generator->last_at = TD_MAX(at, generator->last_at + 1);
		if (generator->last_at >= generator->end_at)
			break;

		TdSlice *slice = td_slice_at(demand, generator->last_at);

		if (slice != NULL)
		{
			const TdDemandRow *pair =
				td_pair_at_quantile(demand, slice, td_random_uniform(&generator->random));

			*request = (TdRequest){.requested_at = generator->last_at,
								   .pickup_after = TD_ALWAYS,
								   .origin = td_place_in(pair->origin),
								   .destination = td_place_in(pair->destination),
								   .seats = 1};
			td_expect_quantiles(slice, td_random_peek(generator->random, 1),
								td_random_peek(generator->random, 3));
			if (generator->points != NULL)
				td_draw_ride_points(generator->points, &request->origin, &request->destination,
									&generator->point_random);
			generator->remaining--;
			return true;
		}
	}
	generator->remaining = 0;
	return false;
}

/* Puts each taxi where a ride starts in its zone. As with the zones, the seed has no say. */
void
td_stand_at_points(TdModel *model, TdFleet *fleet)
{
	const struct TdPointIndex *points = td_index_points(&model->env, &model->points, &model->zones);
	TdRandom random = {POINT_STREAM};

	for (int taxi = 0; points != NULL && taxi < fleet->count; taxi++)
	{
		const TdTaxi *before = &fleet->taxis[taxi];

		fleet->env->stop_if_asked();
		td_fleet_move(fleet, taxi,
					  td_draw_point(points, before->place.zone, TD_END_ORIGIN, &random),
					  before->free_at);
	}
}
