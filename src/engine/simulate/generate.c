#include "engine/simulate/generate.h"

#include "engine/base/maths.h"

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
			generator->remaining--;
			return true;
		}
	}
	generator->remaining = 0;
	return false;
}
