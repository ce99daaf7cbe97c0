/*
 * A minimum path cover (Vazifeh and others, 2018). Each link from a ride to the one that its taxi
 * takes next saves a taxi, and the most links are a maximum matching, found as by Hopcroft and
 * Karp.
 *
 * Nearly every pair of rides could be linked, so no edge is stored. A search strikes each ride that
 * it reaches off a list in order of pickup. It thus times only the drives that reach a new ride,
 * and those to rides that start too soon.
 */
#include "engine/simulate/min_fleet.h"

#include "engine/city/drive.h"

#define NO_RIDE (-1)
#define UNREACHED (-1)

/* Rides that can be struck off, and are then passed over in nearly constant time. */
typedef struct Roll
{
	int *rides;
	int *skip; /* from each position, towards the next that is not struck off */
} Roll;

/* What is left to try of the rides that might follow one. */
typedef struct Scan
{
	int ride;
	int at;
	int end;
} Scan;

typedef struct Cover
{
	const TdEnv *env;
	const TdModel *model;
	const TdPastRide *rides;
	int count;
	TdTime max_gap;
	int *next; /* of each ride in its taxi, or NO_RIDE */
	int *previous;

	/* Of a phase. */
	Roll roll;
	int *layer;		  /* the links to be undone before a ride can be given a new previous one */
	int *layer_start; /* in the roll */
	int *queue;
	Scan *path;
} Cover;

static void
restore_roll(Cover *cover)
{
	for (int i = 0; i <= cover->count; i++)
		cover->roll.skip[i] = i;
}

static void
roll_by_pickup(Cover *cover)
{
	for (int i = 0; i < cover->count; i++)
		cover->roll.rides[i] = i;
	restore_roll(cover);
}

static int
first_left(Roll *roll, int at)
{
	while (roll->skip[at] != at)
	{
		roll->skip[at] = roll->skip[roll->skip[at]];
		at = roll->skip[at];
	}
	return at;
}

/* Over a part of the roll that is in order of pickup. */
static Scan
begin_scan(const Cover *cover, int ride, int from, int end)
{
	const TdPastRide *done = &cover->rides[ride];

	/* Rides that take no time must not follow each other in a circle. */
	TdTime earliest = TD_MAX(done->dropoff_at, done->pickup_at + 1);

	for (int high = end; from < high;)
	{
		int middle = (from + high) / 2;

		if (cover->rides[cover->roll.rides[middle]].pickup_at < earliest)
			from = middle + 1;
		else
			high = middle;
	}
	return (Scan){ride, from, end};
}

/* Strikes off the next ride that the taxi can reach in time, and gives it, or NO_RIDE. */
static int
take_follower(Cover *cover, Scan *scan)
{
	const TdPastRide *done = &cover->rides[scan->ride];

	cover->env->stop_if_asked();
	for (int at = first_left(&cover->roll, scan->at); at < scan->end;
		 at = first_left(&cover->roll, at + 1))
	{
		const TdPastRide *ride = &cover->rides[cover->roll.rides[at]];

		if (ride->pickup_at - done->dropoff_at > cover->max_gap)
			break;
		if (td_empty_arrival(cover->model, &done->destination, &ride->origin, done->dropoff_at) <=
			ride->pickup_at)
		{
			cover->roll.skip[at] = at + 1;
			scan->at = at;
			return cover->roll.rides[at];
		}
	}
	return NO_RIDE;
}

static void
link_rides(Cover *cover, int first, int second)
{
	cover->next[first] = second;
	cover->previous[second] = first;
}

/* Leaves the phases few links to find. */
static void
link_greedily(Cover *cover)
{
	roll_by_pickup(cover);
	for (int ride = cover->count - 1; ride >= 0; ride--)
	{
		Scan scan = begin_scan(cover, ride, 0, cover->count);
		int follower = take_follower(cover, &scan);

		if (follower != NO_RIDE)
			link_rides(cover, ride, follower);
	}
}

/* Searches in breadth from each taxi's last ride. Returns whether it reached any taxi's first. */
static bool
find_layers(Cover *cover)
{
	bool can_save_a_taxi = false;
	int queued = 0;

	roll_by_pickup(cover);
	for (int ride = 0; ride < cover->count; ride++)
	{
		cover->layer[ride] = UNREACHED;
		if (cover->next[ride] == NO_RIDE)
			cover->queue[queued++] = ride;
	}
	for (int i = 0; i < queued; i++)
	{
		int ride = cover->queue[i];
		int layer = cover->next[ride] == NO_RIDE ? 0 : cover->layer[cover->next[ride]] + 1;
		Scan scan = begin_scan(cover, ride, 0, cover->count);

		for (int found; (found = take_follower(cover, &scan)) != NO_RIDE;)
		{
			cover->layer[found] = layer;
			if (cover->previous[found] == NO_RIDE)
				can_save_a_taxi = true;
			else
				cover->queue[queued++] = cover->previous[found];
		}
	}
	return can_save_a_taxi;
}

/* A counting sort, which keeps each layer in order of pickup. */
static void
roll_by_layer(Cover *cover)
{
	int *start = cover->layer_start;

	for (int layer = 0; layer <= cover->count + 1; layer++)
		start[layer] = 0;
	for (int ride = 0; ride < cover->count; ride++)
	{
		if (cover->layer[ride] != UNREACHED)
			start[cover->layer[ride]]++;
	}
	for (int layer = 1; layer <= cover->count + 1; layer++)
		start[layer] += start[layer - 1];
	for (int ride = cover->count - 1; ride >= 0; ride--)
	{
		if (cover->layer[ride] != UNREACHED)
			cover->roll.rides[--start[cover->layer[ride]]] = ride;
	}
	restore_roll(cover);
}

static Scan
scan_layer(const Cover *cover, int ride, int layer)
{
	return begin_scan(cover, ride, cover->layer_start[layer], cover->layer_start[layer + 1]);
}

/* Searches in depth, a layer a step, for links to change so that a taxi's last ride gets a next. */
static void
extend_taxi(Cover *cover, int last_ride)
{
	Scan *path = cover->path;

	path[0] = scan_layer(cover, last_ride, 0);
	for (int depth = 0; depth >= 0;)
	{
		int found = take_follower(cover, &path[depth]);

		if (found == NO_RIDE)
			depth--;
		else if (cover->previous[found] != NO_RIDE)
		{
			depth++;
			path[depth] = scan_layer(cover, cover->previous[found], depth);
		}
		else
		{
			for (; depth >= 0; depth--)
				link_rides(cover, path[depth].ride, cover->roll.rides[path[depth].at]);
		}
	}
}

/*
 * The rides are sorted, in the model's zones, and have drop-offs. `max_gap` is the longest time
 * from a drop-off to the taxi's next pickup, or TD_NEVER.
 */
int
td_fewest_taxis(const TdEnv *env, const TdModel *model, const TdPastRides *rides, TdTime max_gap)
{
	int count = rides->count;
	int taxis = 0;
	Cover cover = {env,
				   model,
				   rides->items,
				   count,
				   max_gap,
				   .next = TD_NEW(env, int, count),
				   .previous = TD_NEW(env, int, count),
				   .roll = {TD_NEW(env, int, count), TD_NEW(env, int, count + 1)},
				   .layer = TD_NEW(env, int, count),
				   .layer_start = TD_NEW(env, int, count + 2),
				   .queue = TD_NEW(env, int, count),
				   .path = TD_NEW(env, Scan, count)};

	for (int ride = 0; ride < count; ride++)
		cover.next[ride] = cover.previous[ride] = NO_RIDE;
	link_greedily(&cover);
	while (find_layers(&cover))
	{
		roll_by_layer(&cover);
		for (int ride = 0; ride < count; ride++)
		{
			if (cover.next[ride] == NO_RIDE)
				extend_taxi(&cover, ride);
		}
	}
	for (int ride = 0; ride < count; ride++)
		taxis += cover.next[ride] == NO_RIDE;
	return taxis;
}
