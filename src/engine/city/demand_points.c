#include "engine/city/demand_points.h"

#include "engine/city/point.h"

/* A ride as one of a group: those of a pair of zones, or those with one end in a zone. */
typedef struct Member
{
	int group;
	int ride;
	double reached; /* its weight, and that of the group's earlier members */
} Member;

typedef TD_LIST(Member) Groups;

typedef struct TdPointIndex
{
	const TdZones *zones;
	const TdPointRide *rides;
	Groups by_pair;
	Groups by_end[TD_END_COUNT];
} TdPointIndex;

/* By their ends alone. */
int
td_compare_point_rides(const void *left, const void *right)
{
	const TdVertex *a = ((const TdPointRide *) left)->ends;
	const TdVertex *b = ((const TdPointRide *) right)->ends;

	for (int end = 0; end < TD_END_COUNT; end++)
	{
		if (a[end].lon != b[end].lon)
			return TD_COMPARE(a[end].lon, b[end].lon);
		if (a[end].lat != b[end].lat)
			return TD_COMPARE(a[end].lat, b[end].lat);
	}
	return 0;
}

static int
compare_members(const void *left, const void *right)
{
	const Member *a = left;
	const Member *b = right;

	return a->group != b->group ? TD_COMPARE(a->group, b->group) : TD_COMPARE(a->ride, b->ride);
}

static void
finish_groups(const TdEnv *env, Groups *groups)
{
	td_sort_long(env, groups->items, groups->count, sizeof(Member), compare_members);
	for (int i = 1; i < groups->count; i++)
	{
		if (groups->items[i].group == groups->items[i - 1].group)
			groups->items[i].reached += groups->items[i - 1].reached;
	}
}

static int
pair_group(const TdZones *zones, int origin, int destination)
{
	return origin * zones->count + destination;
}

static void
add_ride(const TdEnv *env, TdPointIndex *index, int number)
{
	const TdPointRide *ride = &index->rides[number];
	int zones[TD_END_COUNT];

	for (int end = 0; end < TD_END_COUNT; end++)
	{
		zones[end] = td_zone_near(index->zones, ride->ends[end].lon, ride->ends[end].lat);
		if (zones[end] == TD_NO_ZONE)
			return;
	}
	for (int end = 0; end < TD_END_COUNT; end++)
		*TD_APPEND(env, index->by_end[end]) = (Member){zones[end], number, ride->weight};
	*TD_APPEND(env, index->by_pair) =
		(Member){pair_group(index->zones, zones[TD_END_ORIGIN], zones[TD_END_DESTINATION]), number,
				 ride->weight};
}

/*
 * NULL if no ride lies in the city. A point's zone is looked up and not stored, so it stays right
 * when the zones are redrawn. The index is made in a copy, lest a cancel leave half of one.
 */
const TdPointIndex *
td_index_points(const TdEnv *env, TdDemandPoints *points, const TdZones *zones)
{
	if (points->index == NULL && points->rides.count > 0)
	{
		TdPointRide *rides = TD_NEW(env, TdPointRide, points->rides.count);
		TdPointIndex *index = TD_NEW(env, TdPointIndex, 1);

		*index = (TdPointIndex){zones, rides};
		for (int i = 0; i < points->rides.count; i++)
			rides[i] = points->rides.items[i];
		td_sort_long(env, rides, points->rides.count, sizeof(TdPointRide), td_compare_point_rides);
		for (int i = 0; i < points->rides.count; i++)
		{
			env->stop_if_asked();
			add_ride(env, index, i);
		}
		finish_groups(env, &index->by_pair);
		for (int end = 0; end < TD_END_COUNT; end++)
			finish_groups(env, &index->by_end[end]);
		points->index = index;
	}
	return points->index != NULL && points->index->by_pair.count > 0 ? points->index : NULL;
}

/* The first member that is of a later group, or of this one and reaches the weight. */
static int
first_reaching(const Groups *groups, int group, double weight)
{
	int low = 0;

	for (int high = groups->count; low < high;)
	{
		int middle = (low + high) / 2;
		const Member *member = &groups->items[middle];

		if (member->group < group || (member->group == group && member->reached < weight))
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

/* NULL if the group is empty. */
static const TdPointRide *
draw_from(const TdPointIndex *index, const Groups *groups, int group, TdRandom *random)
{
	int last = first_reaching(groups, group, INFINITY) - 1;

	if (last < 0 || groups->items[last].group != group)
		return NULL;

	double weight = td_random_uniform(random) * groups->items[last].reached;

	return &index->rides[groups->items[first_reaching(groups, group, weight)].ride];
}

static TdPlace
place_of(const TdPointRide *ride, TdEnd end, int zone)
{
	return td_place_at(zone, ride->ends[end].lon, ride->ends[end].lat);
}

/* This end of a ride in the zone, or else the other end of one, or else the centre. */
TdPlace
td_draw_point(const TdPointIndex *index, int zone, TdEnd end, TdRandom *random)
{
	const TdPlace *centre = &index->zones->items[zone].middle;

	for (int turn = 0; turn < TD_END_COUNT; turn++)
	{
		TdEnd tried = (TdEnd) ((end + turn) % TD_END_COUNT);
		const TdPointRide *ride = draw_from(index, &index->by_end[tried], zone, random);

		if (ride != NULL)
			return place_of(ride, tried, zone);
	}

	/* The centre of a crescent lies in its neighbour. */
	return td_has_point(centre) && td_zone_near(index->zones, centre->lon, centre->lat) == zone
			   ? *centre
			   : td_place_in(zone);
}

/* Both of one ride where possible: people do not take a taxi just across a zone's border. */
void
td_draw_ride_points(const TdPointIndex *index, TdPlace *origin, TdPlace *destination,
					TdRandom *random)
{
	const TdPointRide *ride = draw_from(
		index, &index->by_pair, pair_group(index->zones, origin->zone, destination->zone), random);

	*origin = ride != NULL ? place_of(ride, TD_END_ORIGIN, origin->zone)
						   : td_draw_point(index, origin->zone, TD_END_ORIGIN, random);
	*destination = ride != NULL
					   ? place_of(ride, TD_END_DESTINATION, destination->zone)
					   : td_draw_point(index, destination->zone, TD_END_DESTINATION, random);
}
