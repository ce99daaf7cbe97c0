#include "engine/simulate/past_rides.h"

#include "engine/city/drive.h"

void
td_add_past_ride(const TdEnv *env, TdPastRides *rides, TdPastRide ride)
{
	if (rides->count == TD_MAX_PAST_RIDES)
		td_fail(env, TD_FAULT_LIMIT, "Give a shorter period, such as a day or a week.",
				"the trips query has more than %d rides", TD_MAX_PAST_RIDES);
	*TD_APPEND(env, *rides) = ride;
}

static int
compare_places(const TdPlace *a, const TdPlace *b)
{
	if (a->zone != b->zone)
		return TD_COMPARE(a->zone, b->zone);
	if (td_has_point(a) != td_has_point(b))
		return TD_COMPARE(td_has_point(a), td_has_point(b));
	return a->lon != b->lon ? TD_COMPARE(a->lon, b->lon) : TD_COMPARE(a->lat, b->lat);
}

static int
compare_rides(const void *left, const void *right)
{
	const TdPastRide *a = left;
	const TdPastRide *b = right;

	if (a->pickup_at != b->pickup_at)
		return TD_COMPARE(a->pickup_at, b->pickup_at);
	if (a->dropoff_at != b->dropoff_at)
		return TD_COMPARE(a->dropoff_at, b->dropoff_at);

	int order = compare_places(&a->origin, &b->origin);

	if (order == 0)
		order = compare_places(&a->destination, &b->destination);
	return order != 0 ? order : TD_COMPARE(a->taxi, b->taxi);
}

/* By pickup, and then by all else, so that the order of the rows leaves no trace. */
void
td_sort_past_rides(const TdEnv *env, TdPastRides *rides)
{
	td_sort_long(env, rides->items, rides->count, sizeof(TdPastRide), compare_rides);
}

bool
td_can_drive(const TdModel *model, const TdPastRide *ride)
{
	return ride->origin.zone != TD_NO_ZONE && ride->destination.zone != TD_NO_ZONE &&
		   td_has_way(model, &ride->origin, &ride->destination);
}
