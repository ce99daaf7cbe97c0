#include "engine/city/traffic.h"

#include <math.h>

#include "engine/base/heap.h"

static int
compare_rows(const void *left, const void *right)
{
	const TdTrafficRow *a = left;
	const TdTrafficRow *b = right;

	if (a->origin != b->origin)
		return a->origin - b->origin;
	return a->destination != b->destination ? a->destination - b->destination
											: TD_COMPARE(a->from, b->from);
}

/* Sweeps over the rows of one origin and destination, keeping the lowest factor at each time. */
static void
add_lowest(const TdEnv *env, TdTraffic *traffic, const TdTrafficRow *rows, int count)
{
	TdHeap begun = {0};
	TdTime at = TD_ALWAYS;

	for (int next = 0; next < count || begun.count > 0;)
	{
		env->stop_if_asked();
		if (begun.count == 0)
			at = rows[next].from;
		for (; next < count && rows[next].from <= at; next++)
			td_heap_push(env, &begun, (int64_t) (rows[next].factor * 0x1p59), next);

		TdTrafficRow piece = rows[begun.items[0].item];

		if (piece.until <= at)
		{
			(void) td_heap_pop(&begun);
			continue;
		}
		piece.from = at;
		at = piece.until = next < count ? TD_MIN(piece.until, rows[next].from) : piece.until;
		*TD_APPEND(env, traffic->rows) = piece;
		traffic->from = TD_MIN(traffic->from, piece.from);
		traffic->until = TD_MAX(traffic->until, piece.until);
		traffic->factors = (TdRange){TD_MIN(traffic->factors.low, piece.factor),
									 TD_MAX(traffic->factors.high, piece.factor)};
	}
	td_free(env, begun.items);
}

/* Factors must not be above 10. */
TdTraffic
td_traffic_build(const TdEnv *env, int zone_count, TdTrafficRows *rows)
{
	TdTraffic traffic = TD_NO_TRAFFIC;
	const TdTrafficRow *given = rows->items;

	td_sort_long(env, rows->items, rows->count, sizeof(TdTrafficRow), compare_rows);
	for (int start = 0, end = 0; start < rows->count; start = end)
	{
		while (end < rows->count && given[end].origin == given[start].origin &&
			   given[end].destination == given[start].destination)
			end++;
		add_lowest(env, &traffic, &given[start], end - start);
	}
	traffic.first_row = TD_NEW(env, int, zone_count + 2);
	for (int i = 0; i < traffic.rows.count; i++)
		traffic.first_row[traffic.rows.items[i].origin + 2]++;
	for (int i = 1; i < zone_count + 2; i++)
		traffic.first_row[i] += traffic.first_row[i - 1];
	return traffic;
}

static void
apply_rows_of(const TdTraffic *traffic, int origin, int destination, TdTime at, TdFactor *factor)
{
	const TdTrafficRow *rows = traffic->rows.items;
	int low = traffic->first_row[origin + 1];
	int end = traffic->first_row[origin + 2];

	for (int high = end; low < high;)
	{
		int middle = (low + high) / 2;

		if (rows[middle].destination < destination ||
			(rows[middle].destination == destination && rows[middle].until <= at))
			low = middle + 1;
		else
			high = middle;
	}
	if (low == end || rows[low].destination != destination)
		return;
	if (rows[low].from <= at)
		factor->value = TD_MIN(factor->value, rows[low].factor);
	factor->until = TD_MIN(factor->until, rows[low].from <= at ? rows[low].until : rows[low].from);
}

/* Of the rows that apply the lowest factor counts, so an incident reported twice is no worse. */
TdFactor
td_traffic_factor(const TdTraffic *traffic, int origin, int destination, TdTime at)
{
	TdFactor factor = {INFINITY, TD_NEVER};

	if (at < traffic->until)
	{
		apply_rows_of(traffic, TD_ANY_ZONE, TD_ANY_ZONE, at, &factor);
		apply_rows_of(traffic, TD_ANY_ZONE, destination, at, &factor);
		apply_rows_of(traffic, origin, TD_ANY_ZONE, at, &factor);
		apply_rows_of(traffic, origin, destination, at, &factor);
	}
	return (TdFactor){factor.value < INFINITY ? factor.value : 1, factor.until};
}
