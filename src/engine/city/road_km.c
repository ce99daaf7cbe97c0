#include "engine/city/road_km.h"

#include <stdlib.h>

#include "engine/city/drive.h"

/* A pair whose rides are this many times as long as is usual has round trips among them. */
#define MOST_EXCESS 2.5

static int
compare_pairs(const void *left, const void *right)
{
	const TdRoadPair *a = left;
	const TdRoadPair *b = right;

	return a->origin != b->origin ? TD_COMPARE(a->origin, b->origin)
								  : TD_COMPARE(a->destination, b->destination);
}

static TdRoadPair
find_pair(const TdRoadPairs *pairs, int origin, int destination)
{
	TdRoadPair unknown = {origin, destination, NAN, NAN};
	const TdRoadPair *found = pairs->count > 0
								  ? bsearch(&unknown, pairs->items, (size_t) pairs->count,
											sizeof(TdRoadPair), compare_pairs)
								  : NULL;

	return found != NULL ? *found : unknown;
}

/* As the model's own tables have it; NaN if they have only a time. */
static double
way_km(const TdModel *model, int origin, int destination, bool is_paid)
{
	TdRoute route = is_paid ? td_paid_route(&model->travel, origin, destination)
							: td_route_between(&model->travel, origin, destination);

	return route.profile >= 0 ? route.way.distance_km
							  : find_pair(&model->roads.replaced, origin, destination).road_km;
}

/* Once the travel times and the pairs are all there. */
void
td_prepare_road_km(TdModel *model)
{
	TdRoadLengths *roads = &model->roads;
	double with_way = 0;
	double ways = 0;
	double with_line = 0;
	double lines = 0;

	td_sort_long(&model->env, roads->recorded.items, roads->recorded.count, sizeof(TdRoadPair),
				 compare_pairs);
	td_sort_long(&model->env, roads->replaced.items, roads->replaced.count, sizeof(TdRoadPair),
				 compare_pairs);
	for (int i = 0; i < roads->recorded.count; i++)
	{
		const TdRoadPair *pair = &roads->recorded.items[i];
		double way = way_km(model, pair->origin, pair->destination, true);

		if (isnan(pair->road_km) || pair->origin == pair->destination)
			continue;
		with_way += isnan(way) ? 0 : pair->road_km;
		ways += isnan(way) ? 0 : way;
		with_line += isnan(pair->straight_km) ? 0 : pair->road_km;
		lines += isnan(pair->straight_km) ? 0 : pair->straight_km;
	}
	roads->over_way = roads->recorded.count == 0 ? 1 : ways > 0 ? with_way / ways : NAN;
	roads->over_line = lines > 0 ? with_line / lines : NAN;
}

/* Recorded rides include round trips, most of all within a zone, which say nothing of a drive to a
 * caller. */
static double
km_between_zones(const TdModel *model, int origin, int destination, bool is_paid)
{
	double recorded = find_pair(&model->roads.recorded, origin, destination).road_km;
	double by_way = model->roads.over_way * way_km(model, origin, destination, is_paid);

	if (origin == destination && !is_paid)
		return fmin(recorded, by_way);
	return isnan(recorded) || (!is_paid && recorded > MOST_EXCESS * by_way && by_way > 0)
			   ? by_way
			   : recorded;
}

/* The road between points of two zones with centres, over the straight line; NaN if unknown. */
static double
detour(const TdModel *model, int origin, int destination, bool is_paid)
{
	TdRoadPair own = find_pair(&model->roads.recorded, origin, destination);
	double ratio = own.road_km / own.straight_km;
	bool has_round_trips = origin == destination || ratio > MOST_EXCESS * model->roads.over_line;

	if (!isnan(ratio) && (is_paid || !has_round_trips))
		return ratio;
	if (!isnan(model->roads.over_line))
		return model->roads.over_line;

	int end = origin == destination ? model->shapes[origin].lender : destination;

	return km_between_zones(model, origin, end, false) / td_line_of_way(model, origin, destination);
}

/* NaN if the model has neither a distance nor a centre to go by. */
double
td_road_km(const TdModel *model, const TdPlace *from, const TdPlace *to, bool is_paid)
{
	const TdZone *zones = model->zones.items;
	double line = td_km_apart(model, from, to);
	bool is_by_line = td_either_has_point(from, to) && td_has_point(&zones[from->zone].middle) &&
					  td_has_point(&zones[to->zone].middle);
	double km = is_by_line ? line * detour(model, from->zone, to->zone, is_paid)
						   : km_between_zones(model, from->zone, to->zone, is_paid);

	if (isnan(km))
		return TD_DETOUR * line;
	return is_by_line ? fmax(km, line) : km;
}
