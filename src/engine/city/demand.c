#include "engine/city/demand.h"

/* A rate with a longer headway than this counts as zero. */
#define LONGEST_HEADWAY (3650 * TD_DAY)

void
td_demand_add(const TdEnv *env, TdDemandRows *rows, TdDemandRow row)
{
	if (rows->count == TD_MAX_DEMAND_ROWS)
		td_fail(env, TD_FAULT_LIMIT, "Use fewer times of day, or leave out the rarest pairs.",
				"a scenario cannot have more than %d rows of demand", TD_MAX_DEMAND_ROWS);
	*TD_APPEND(env, *rows) = row;
}

static int
compare_rows(const void *left, const void *right)
{
	const TdDemandRow *a = left;
	const TdDemandRow *b = right;

	if (a->days != b->days)
		return TD_COMPARE(a->days, b->days);
	if (a->time_of_day != b->time_of_day)
		return TD_COMPARE(a->time_of_day, b->time_of_day);
	return a->origin != b->origin ? a->origin - b->origin : a->destination - b->destination;
}

/* Turns the weights of rows[0..count) into probabilities, in place. */
static TdSlice
build_slice(const TdEnv *env, TdDemandRow *rows, int count)
{
	TdSlice slice = {.pairs = rows, .time_of_day = rows->time_of_day};
	size_t origin_span = (size_t) (rows[count - 1].origin - rows[0].origin) + 1;
	double total = 0;

	slice.origins = TD_NEW(env, int, TD_MIN(origin_span, (size_t) count));
	slice.origin_shares = TD_NEW(env, double, TD_MIN(origin_span, (size_t) count));
	for (int i = 0; i < count; i++)
		total += rows[i].weight;
	for (int i = 0; i < count && total > 0; i++)
	{
		TdDemandRow row = rows[i];

		row.weight /= total;
		if (row.weight == 0)
			continue;
		rows[slice.pair_count++] = row;
		if (slice.origin_count == 0 || slice.origins[slice.origin_count - 1] != row.origin)
			slice.origins[slice.origin_count++] = row.origin;
		slice.origin_shares[slice.origin_count - 1] += row.weight;
	}
	return slice;
}

/* The demand keeps the memory of `rows`. */
void
td_demand_build(const TdEnv *env, TdDemand *demand, TdClock *clock, TdCurveRows *rates,
				TdDemandRows *rows)
{
	TD_LIST(TdSlice) slices = {0};
	int first[TD_DAYS_COUNT] = {0};
	int last[TD_DAYS_COUNT] = {0};
	TdDaysSet present = 0;

	*demand = (TdDemand){.env = env, .clock = clock};
	td_curve_build(env, &demand->rate, rates, TD_BARE_DAY_IS_ZERO);
	td_sort_long(env, rows->items, rows->count, sizeof(TdDemandRow), compare_rows);
	for (int start = 0, end = 0; start < rows->count; start = end)
	{
		TdDemandRow head = rows->items[start];

		env->stop_if_asked();
		while (end < rows->count && rows->items[end].days == head.days &&
			   rows->items[end].time_of_day == head.time_of_day)
			end++;
		if (!(present & (1U << head.days)))
			first[head.days] = slices.count;
		last[head.days] = slices.count;
		present |= 1U << head.days;

		TdSlice slice = build_slice(env, &rows->items[start], end - start);

		*TD_APPEND(env, slices) = slice;
		demand->most_pairs = TD_MAX(demand->most_pairs, slice.pair_count);
		demand->most_origins = TD_MAX(demand->most_origins, slice.origin_count);
	}

	demand->slices = slices.items;
	demand->slice_count = slices.count;
	for (int day = 0; day < 7 && present != 0; day++)
	{
		TdDays days = td_days_applying_or_earlier(present, day);

		demand->first_slice[day] = first[days];
		demand->last_slice[day] = last[days];
	}
}

/* h(t), or TD_NEVER when no request is expected. */
TdTime
td_headway(const TdDemand *demand, TdTime at)
{
	double rate = td_curve_value(&demand->rate, td_time_of_week(demand->clock, at));

	if (demand->most_pairs == 0 || rate * (double) LONGEST_HEADWAY < TD_HOUR)
		return TD_NEVER;
	return (TdTime) (TD_HOUR / rate + 0.5);
}

/* p(., ., t), or NULL when all its weights are zero. */
TdSlice *
td_slice_at(const TdDemand *demand, TdTime at)
{
	if (demand->slice_count == 0)
		return NULL;

	TdTime time_of_week = td_time_of_week(demand->clock, at);
	TdTime time_of_day = time_of_week % TD_DAY;
	TdSlice *slice = &demand->slices[demand->first_slice[time_of_week / TD_DAY]];
	TdSlice *last = &demand->slices[demand->last_slice[time_of_week / TD_DAY]];

	/* Before the day's first slice, its last one holds. */
	if (time_of_day < slice->time_of_day)
		slice = last;
	while (slice < last)
	{
		TdSlice *middle = last - (last - slice) / 2;

		if (middle->time_of_day <= time_of_day)
			slice = middle;
		else
			last = middle - 1;
	}
	return slice->pair_count > 0 ? slice : NULL;
}

static void
prepare_draws(const TdEnv *env, TdSlice *slice)
{
	int count = slice->pair_count;
	double *cumulative = TD_NEW(env, double, count);
	int *guide = TD_NEW(env, int, count + 1);
	double sum = 0;

	for (int pair = 0, step = 0; pair < count; pair++)
	{
		sum += slice->pairs[pair].weight;
		cumulative[pair] = pair == count - 1 ? 1 : sum;
		while (step <= count && step <= cumulative[pair] * count)
			guide[step++] = pair;
	}
	slice->cumulative = cumulative;
	slice->guide = guide;
}

/* The pair at a quantile, strictly between 0 and 1, of a slice. */
const TdDemandRow *
td_pair_at_quantile(const TdDemand *demand, TdSlice *slice, double quantile)
{
	if (slice->guide == NULL)
		prepare_draws(demand->env, slice);

	int pair = slice->guide[(int) (quantile * slice->pair_count)];

	while (slice->cumulative[pair] < quantile)
		pair++;
	return &slice->pairs[pair];
}
