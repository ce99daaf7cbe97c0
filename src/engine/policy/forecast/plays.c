#include "engine/base/kernel.h"
#include "engine/policy/forecast/plays.h"

/* Minutes of wait for each minute of work left after the last call, which delays later riders. */
#define LEFT_OVER_WEIGHT 0.7

/* The next call of each play. */
typedef struct Calls
{
	float at[TD_LANES];
	float patience[TD_LANES];
	const float *drives[TD_LANES];
} Calls;

TD_KERNEL void
choose_quickly(const TdFutures *futures, const Calls *calls, int *restrict chosen)
{
	float least[TD_LANES];

	TD_EACH_LANE()
	{
		least[lane] = INFINITY;
		chosen[lane] = 0;
	}
	for (int cab = 0; cab < futures->cab_count; cab++)
	{
		const TdCabLanes *restrict state = &futures->playing[cab];
		const int *zones = state->zone;
		const float *const *from = calls->drives;
		const float drives[TD_LANES] = {from[0][zones[0]], from[1][zones[1]], from[2][zones[2]],
										from[3][zones[3]], from[4][zones[4]], from[5][zones[5]],
										from[6][zones[6]], from[7][zones[7]]};

		TD_EACH_LANE()
		{
			float free_at = TD_MAX(state->free_in[lane], calls->at[lane]);
			float score = calls->patience[lane] * (free_at - calls->at[lane]) + drives[lane];
			int is_best = -(score < least[lane]);

			chosen[lane] = (cab & is_best) | (chosen[lane] & ~is_best);
			least[lane] = TD_MIN(score, least[lane]);
		}
	}
}

/* Adds the rider's wait. False if the cab's shift would be over, which then takes no more calls. */
TD_KERNEL bool
serve(TdFutures *futures, const TdCall *call, int number, int lane, float stops, double *cost)
{
	TdCabLanes *cab = &futures->playing[number];
	float drive = call->ride.drives[cab->zone[lane]];
	float depart = TD_MAX(cab->free_in[lane], call->at);
	float pickup = depart + drive * td_pace_in(&futures->paces, depart);

	if (drive >= TD_FAR_MINUTES || depart >= TD_FAR)
	{
		*cost += call->weight * TD_FAR_MINUTES;
		return true;
	}
	if (pickup >= futures->shift_ends[number])
	{
		cab->free_in[lane] = TD_FAR;
		return false;
	}
	cab->free_in[lane] =
		pickup + stops +
		call->ride.minutes * td_pace_in(&futures->paces, pickup + call->ride.minutes / 2);
	cab->zone[lane] = call->ride.destination;
	*cost += call->weight * (pickup - call->at);
	return true;
}

TD_KERNEL void
line_up(TdFutures *futures, const TdPlay *plays, int count)
{
	for (int cab = 0; cab < futures->cab_count; cab++)
	{
		TdCab start = futures->cabs[cab];

		TD_EACH_LANE()
		{
			futures->playing[cab].free_in[lane] = start.free_in;
			futures->playing[cab].zone[lane] = start.zone;
		}
	}
	for (int lane = 0; lane < count; lane++)
	{
		TdCabLanes *cab = &futures->playing[futures->cab_of[plays[lane].taxi]];

		cab->free_in[lane] = plays[lane].start.free_in;
		cab->zone[lane] = plays[lane].start.zone;
	}
}

/* The work that is left over will delay later riders. */
TD_KERNEL void
add_left_over(const TdFutures *futures, TdPlay *play, int lane)
{
	const TdCall *last = &play->future->calls[play->future->call_count - 1];

	for (int cab = 0; cab < futures->cab_count; cab++)
	{
		float free_in = futures->playing[cab].free_in[lane];
		float left = TD_MAX(free_in, last->at) - last->at;

		if (free_in < TD_FAR)
			play->cost += LEFT_OVER_WEIGHT * last->weight * left;
	}
}

/* Sets a lane's next call. False if it has none left, and then the lane idles on its last one. */
TD_KERNEL bool
take_call(const TdFutures *futures, const TdFuture *future, int served, Calls *calls, int lane)
{
	if (served == future->call_count)
		return false;

	const TdCall *call = &future->calls[served];

	calls->at[lane] = call->at;
	calls->patience[lane] = futures->patience / td_pace_in(&futures->paces, call->at);
	calls->drives[lane] = call->ride.drives;
	return true;
}

TD_KERNEL void
play_futures(TdFutures *futures, TdPlay *plays, int count)
{
	const TdRules *rules = &futures->model->rules;
	float stops = (float) td_minutes(rules->boarding + rules->alighting);
	int served[TD_LANES] = {0};
	int chosen[TD_LANES];
	Calls calls = {0};
	bool goes_on = false;

	line_up(futures, plays, count);
	for (int lane = 0; lane < TD_LANES; lane++)
		calls.drives[lane] = td_catchment(futures->model, 0)->minutes;
	for (int lane = 0; lane < count; lane++)
		goes_on |= take_call(futures, plays[lane].future, 0, &calls, lane);
	while (goes_on)
	{
		choose_quickly(futures, &calls, chosen);
		goes_on = false;
		for (int lane = 0; lane < count; lane++)
		{
			const TdFuture *future = plays[lane].future;

			if (served[lane] == future->call_count)
				continue;
			served[lane] += serve(futures, &future->calls[served[lane]], chosen[lane], lane, stops,
								  &plays[lane].cost);
			goes_on |= take_call(futures, future, served[lane], &calls, lane);
		}
	}
	for (int lane = 0; lane < count; lane++)
	{
		if (plays[lane].future->call_count > 0)
			add_left_over(futures, &plays[lane], lane);
	}
}

TD_AVX2 void
play_futures_by_avx2(TdFutures *futures, TdPlay *plays, int count)
{
	play_futures(futures, plays, count);
}

/* At most TD_LANES plays, whose costs must be zero. */
void
td_play_futures(TdFutures *futures, TdPlay *plays, int count)
{
	if (td_uses_avx2(futures->kernels))
		play_futures_by_avx2(futures, plays, count);
	else
		play_futures(futures, plays, count);
}
