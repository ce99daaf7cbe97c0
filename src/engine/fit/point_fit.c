#include "engine/fit/point_fit.h"

/* Every connection loads them, and more would move no mean by much. */
#define MOST_RIDES 20000
#define LEAST_RIDES 30

/* To about a metre, which is all that a record keeps. */
static double
rounded(float degrees)
{
	return round(degrees * 1e5) / 1e5 + 0.0;
}

/* Where a publisher gives only the centres of blocks, many rides are alike. */
static void
merge_equals(const TdEnv *env, TdPointRides *rides)
{
	int kept = 0;

	td_sort_long(env, rides->items, rides->count, sizeof(TdPointRide), td_compare_point_rides);
	for (int i = 0; i < rides->count; i++)
	{
		if (kept > 0 && td_compare_point_rides(&rides->items[kept - 1], &rides->items[i]) == 0)
			rides->items[kept - 1].weight += rides->items[i].weight;
		else
			rides->items[kept++] = rides->items[i];
	}
	rides->count = kept;
}

/*
 * One from each of `wanted` equal stretches, at random lest it keep time with the day. A record on
 * the border of two may be chosen by both, which gives every record the same chance.
 */
static int64_t
chosen_in(int64_t stretch, int64_t wanted, int64_t total)
{
	return (stretch * total + (int64_t) (td_mix(~(uint64_t) stretch) % (uint64_t) total)) / wanted;
}

/* The records are in the order of their pairs, so each pair gets its share. */
TdPointRides
td_fit_points(const TdRecords *records)
{
	TdPointRides rides = {0};
	int64_t total = 0;
	int64_t passed = 0;

	for (int i = 0; i < records->trips.count; i++)
		total += records->trips.items[i].line_km > 0;

	int64_t wanted = total < LEAST_RIDES ? 0 : TD_MIN(total, MOST_RIDES);

	for (const TdRecord *trip = records->trips.items; rides.count < wanted; trip++)
	{
		const float *at = trip->points;

		records->env->stop_if_asked();
		passed += trip->line_km > 0;
		while (rides.count < wanted && chosen_in(rides.count, wanted, total) < passed)
			*TD_APPEND(records->env, rides) = (TdPointRide){
				{{rounded(at[0]), rounded(at[1])}, {rounded(at[2]), rounded(at[3])}}, 1};
	}
	merge_equals(records->env, &rides);
	return rides;
}
