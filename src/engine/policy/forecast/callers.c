#include "engine/base/maths.h"
#include "engine/policy/forecast/callers.h"

/* Minutes of extra drive that make a taxi e times less likely to be sent to a call. */
#define REACH_MINUTES 3.0

/* Where zones are small, overflow is followed for so many minutes however quiet the origin. */
#define NEAR_MINUTES 4

typedef struct Origin
{
	int zone;
	double share;
} Origin;

static int
compare_origins(const void *left, const void *right)
{
	const Origin *a = left;
	const Origin *b = right;

	return a->share != b->share ? TD_COMPARE(b->share, a->share) : a->zone - b->zone;
}

static void
fill_lane(TdCallerGroup *group, int lane, int ring_count, const TdCatchment *catchment,
		  double share)
{
	const TdNeighbour *nearest = catchment->nearest;

	group->shares[lane] = catchment->count > 0 ? (float) share : 0;
	for (int depth = 0; depth < ring_count; depth++)
	{
		TdCallerRing *ring = &group->rings[depth];

		ring->minutes[lane] = TD_NO_MINUTES;
		if (depth >= catchment->count)
			continue;
		ring->zones[lane] = nearest[depth].zone;
		ring->minutes[lane] = nearest[depth].minutes;
		if (nearest[depth].minutes < nearest[0].minutes + NEAR_MINUTES)
			group->near_rings = TD_MAX(group->near_rings, depth + 1);
		if (depth < TD_RIVAL_RINGS)
			ring->pulls[lane] =
				(float) td_exp((nearest[0].minutes - nearest[depth].minutes) / REACH_MINUTES);
	}
}

/* In one allocation. */
static TdCallers *
lay_out(TdModel *model, const TdSlice *slice)
{
	int count = slice->origin_count;
	int group_count = td_whole_lanes(count) / TD_LANES;
	int deepest = TD_MAX(TD_RIVAL_RINGS, TD_MOST_VISITS / count);
	int ring_count = 1 + TD_MIN(deepest, TD_MIN(model->zones.count, TD_MOST_NEIGHBOURS));

	/* These can be cancelled, which would leave the allocations below with the model. */
	for (int i = 0; i < count; i++)
		(void) td_catchment(model, slice->origins[i]);

	Origin *origins = TD_NEW(&model->env, Origin, count);
	TdCallers *callers = td_allocate_zeroed(
		&model->env, 1,
		sizeof(TdCallers) + (size_t) group_count * (sizeof(TdCallerGroup) +
													(size_t) ring_count * sizeof(TdCallerRing)));

	*callers = (TdCallers){slice, (TdCallerGroup *) (callers + 1), group_count, ring_count};
	for (int i = 0; i < count; i++)
		origins[i] = (Origin){slice->origins[i], slice->origin_shares[i]};
	td_sort(origins, count, sizeof(Origin), compare_origins);
	for (int i = 0; i < group_count * TD_LANES; i++)
	{
		TdCallerGroup *group = &callers->groups[i / TD_LANES];

		group->rings = (TdCallerRing *) (callers->groups + group_count) +
					   (size_t) (i / TD_LANES) * (size_t) ring_count;
		fill_lane(group, i % TD_LANES, ring_count,
				  i < count ? td_catchment(model, origins[i].zone) : &(TdCatchment){0},
				  i < count ? origins[i].share : 0);
	}
	td_free(&model->env, origins);
	return callers;
}

/* Good until it is asked for another slice: time moves on, so only the last one is kept. */
const TdCallers *
td_callers(TdModel *model, const TdSlice *slice)
{
	TdForecast *forecast = td_forecast(model);

	if (forecast->callers == NULL || forecast->callers->slice != slice)
	{
		TdCallers *callers = lay_out(model, slice);

		td_free(&model->env, forecast->callers);
		forecast->callers = callers;
	}
	return forecast->callers;
}
