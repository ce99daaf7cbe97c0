#include "engine/fit/sample.h"

#include "engine/base/random.h"

/* Beyond this many trips the busiest pairs are thinned, as more would teach nothing. */
#define MOST_TRIPS 500000

/* Trips that a pair keeps however many pairs there are, to have a median at all. */
#define LEAST_PAIR_QUOTA 10

/* One trip in ten. */
bool
td_is_held_out(int record)
{
	return td_mix((uint64_t) record + 1) % 10 == 0;
}

static int
compare_numbers(const void *left, const void *right)
{
	return TD_COMPARE(*(const double *) left, *(const double *) right);
}

/* Sorts the values. 0 if there are none. */
double
td_median(double *values, int count)
{
	td_sort(values, count, sizeof(double), compare_numbers);
	return count > 0 ? (values[(count - 1) / 2] + values[count / 2]) / 2 : 0;
}

typedef TD_LIST(int) Sizes;

static int
quota_for(const Sizes *sizes)
{
	for (int quota = MOST_TRIPS; quota > LEAST_PAIR_QUOTA; quota -= quota / 5)
	{
		int total = 0;

		for (int i = 0; i < sizes->count; i++)
			total += TD_MIN(sizes->items[i], quota);
		if (total <= MOST_TRIPS)
			return quota;
	}
	return LEAST_PAIR_QUOTA;
}

static void
describe_pair(TdSample *sample, TdSeenPair *pair, double *scratch)
{
	const TdRecord *trips = &sample->trips.items[pair->first];
	int measured = 0;

	for (int i = 0; i < pair->count; i++)
		scratch[i] = trips[i].seconds / 60;
	pair->minutes = td_median(scratch, pair->count);
	for (int i = 0; i < pair->count; i++)
	{
		if (trips[i].decametres > 0)
			scratch[measured++] = trips[i].decametres / 100.0;
	}
	pair->km = td_median(scratch, measured);
}

TdSample
td_draw_sample(const TdRecords *records, bool hold_out)
{
	const TdEnv *env = records->env;
	const TdRecord *trips = records->trips.items;
	TdSample sample = {0};
	Sizes sizes = {0};

	for (int i = 0; i < records->trips.count; i++)
	{
		if (i == 0 || !td_same_pair(&trips[i], &trips[i - 1]))
			*TD_APPEND(env, sizes) = 0;
		sizes.items[sizes.count - 1]++;
	}

	int quota = quota_for(&sizes);
	double *scratch = TD_NEW(env, double, quota);

	for (int i = 0, start = 0; i < sizes.count; start += sizes.items[i++])
	{
		TdSeenPair pair = {trips[start].origin, trips[start].destination, sample.trips.count};
		int wanted = TD_MIN(sizes.items[i], quota);

		env->stop_if_asked();
		for (int k = 0; k < wanted; k++)
		{
			/* One from each of `wanted` equal stretches, at random lest it keep time with the day.
			 */
			int from = (int) ((int64_t) k * sizes.items[i] / wanted);
			int until = (int) ((int64_t) (k + 1) * sizes.items[i] / wanted);
			int record = start + from +
						 (int) (td_mix(~(uint64_t) (start + from)) % (uint64_t) (until - from));

			if (!hold_out || !td_is_held_out(record))
				*TD_APPEND(env, sample.trips) = trips[record];
		}
		pair.count = sample.trips.count - pair.first;
		if (pair.count > 0)
		{
			describe_pair(&sample, &pair, scratch);
			*TD_APPEND(env, sample.pairs) = pair;
		}
	}
	td_free(env, scratch);
	td_free(env, sizes.items);
	return sample;
}
