#include "engine/policy/forecast/futures.h"

/* The backlog, in minutes, at which the quick rule is half as impatient as without one. */
#define HALVING_BACKLOG 45

/* The weight of a future's last call against its first, since later calls are less certain. */
#define LAST_WEIGHT 0.6F

/* Beyond this single precision would drown the differences between futures. */
#define FURTHEST_MINUTES 20000.0F

/* The share of its impatience that an endless backlog takes away; the rest breaks ties. */
#define MOST_PATIENCE_LOST 0.93

/* Calls in a future beyond one for each taxi, so that taxis are seen to take a second job. */
#define EXTRA_CALLS 18

float
td_minutes_until(const TdFutures *futures, TdTime at)
{
	return (float) TD_MIN(td_minutes(TD_MAX(0, at - futures->now)), FURTHEST_MINUTES);
}

/* The longer the backlog, the more it pays to save driving rather than this rider's time. */
static void
line_up(const TdEnv *env, TdFutures *futures, const TdFleet *fleet)
{
	double backlog = 0;

	futures->cab_of = TD_NEW(env, int, fleet->count);
	futures->cabs = TD_NEW(env, TdCab, fleet->on_duty_count);
	futures->playing = TD_NEW(env, TdCabLanes, fleet->on_duty_count);
	futures->shift_ends = TD_NEW(env, float, fleet->on_duty_count);
	for (int number = 0; number < fleet->count; number++)
	{
		const TdTaxi *taxi = &fleet->taxis[number];
		int cab = futures->cab_count;

		if (!taxi->on_duty || taxi->shift_end <= TD_MAX(futures->now, td_ready_at(taxi)))
			continue;
		futures->cab_of[number] = futures->cab_count++;
		futures->cabs[cab] =
			(TdCab){td_minutes_until(futures, td_ready_at(taxi)), taxi->place.zone};
		futures->shift_ends[cab] =
			taxi->shift_end == TD_NEVER ? TD_FAR : td_minutes_until(futures, taxi->shift_end);
		backlog += taxi->shift_start > futures->now ? 0 : futures->cabs[cab].free_in;
	}
	backlog /= TD_MAX(1, futures->cab_count);
	futures->patience = (float) (1 - MOST_PATIENCE_LOST * backlog / (backlog + HALVING_BACKLOG));
}

/* The futures depend on the time and the fleet alone, never on the stream that draws requests. */
TdFutures *
td_futures_open(const TdEnv *env, TdModel *model, const TdFleet *fleet, TdTime now)
{
	TdFutures *futures = TD_NEW(env, TdFutures, 1);

	futures->model = model;
	futures->kernels = fleet->kernels;
	futures->now = now;
	futures->random.state = td_mix(~(uint64_t) now);
	line_up(env, futures, fleet);
	futures->length = TD_MIN(TD_LONGEST_FUTURE, EXTRA_CALLS + futures->cab_count);
	futures->paces = td_paces_from(model, now);
	for (TdTime at = now; futures->steps < 2 * futures->length; futures->steps++)
	{
		at = td_curve_advance(&model->demand.rate, &model->clock, at, 1);
		if (at - now > TD_DAY)
			break;

		TdSlice *slice = td_slice_at(&model->demand, at - 1);

		futures->outlooks[futures->steps] = slice != NULL ? td_outlook(model, slice) : NULL;
		futures->step_at[futures->steps + 1] = td_minutes_until(futures, at);
	}
	return futures;
}

void
td_futures_close(const TdEnv *env, TdFutures *futures)
{
	td_free(env, futures->cab_of);
	td_free(env, futures->cabs);
	td_free(env, futures->playing);
	td_free(env, futures->shift_ends);
	td_free(env, futures);
}

void
td_draw_future(TdFutures *futures, TdFuture *future)
{
	const float *gaps = futures->model->forecast->gaps;
	float fading = (1 - LAST_WEIGHT) / (float) futures->length;
	float position = 0;

	future->call_count = 0;
	for (int n = 0; n < futures->length; n++)
	{
		uint64_t bits = td_random_bits(&futures->random);

		position += gaps[(bits >> 32) % TD_TYPICAL_GAPS];

		int step = (int) position;

		if (step >= futures->steps)
			return;
		if (futures->outlooks[step] == NULL)
			continue;

		const float *at = &futures->step_at[step];
		TdCall call = {at[0] + (position - (float) step) * (at[1] - at[0]), 1 - fading * (float) n,
					   futures->outlooks[step]->rides[bits % TD_TYPICAL_RIDES]};

		if (call.ride.minutes < TD_FAR_MINUTES)
			future->calls[future->call_count++] = call;
	}
}
