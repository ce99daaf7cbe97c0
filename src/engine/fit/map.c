#include "engine/fit/map.h"

#include <math.h>

#include "engine/base/maths.h"
#include "engine/base/random.h"
#include "engine/city/point.h"

/* Without distances or centres, only the times mean anything; this gives them a scale. */
#define ASSUMED_SPEED_KMH 25.0

/* Zones that share a centre still have a size, or their distance would have no logarithm. */
#define LEAST_RADIUS_KM 0.05

/* Unconnected parts are laid this far apart, so that no area takes in two of them. */
#define ISLAND_GAP_KM 1000

/* Rounds of each of the two descents that lay out the zones. */
#define ROUNDS 40

/* Moves in a round for each zone, so that the work grows with the zones and not their pairs. */
#define MOVES_A_ZONE 100

/* The rates at which steps shrink, a round: the last are a few hundredths of the first or less. */
#define UNFOLD_COOLING 0.105
#define REFINE_COOLING 0.128

/* The share of its error, and of its length, by which one seen pair may move the layout. */
#define REFINE_SHARE 0.3

/* The share added to the length of a pair seen once, which may be a slip. */
#define LONE_TRIP_DOUBT 0.3

typedef struct Surveyor
{
	const TdEnv *env;
	const TdZones *zones;
	const TdSample *sample;
	TdMap map;
	double *lengths; /* of each seen pair, as a straight line */
	TdRandom random;
} Surveyor;

static bool
has_centre(const Surveyor *surveyor, int zone)
{
	return !isnan(surveyor->zones->items[zone].centre.x);
}

/* The median of `a` over `b`, where both are known. */
static double
usual_ratio(const Surveyor *surveyor, const double *a, const double *b, double fallback)
{
	double *ratios = TD_NEW(surveyor->env, double, surveyor->sample->pairs.count);
	int count = 0;

	for (int i = 0; i < surveyor->sample->pairs.count; i++)
	{
		if (a[i] > 0 && b[i] > 0)
			ratios[count++] = a[i] / b[i];
	}
	fallback = count > 0 ? td_median(ratios, count) : fallback;
	td_free(surveyor->env, ratios);
	return fallback;
}

static void
estimate_lengths(Surveyor *surveyor)
{
	int count = surveyor->sample->pairs.count;
	double *lengths = surveyor->lengths = TD_NEW(surveyor->env, double, count);
	double *minutes = TD_NEW(surveyor->env, double, count);
	double *straight = TD_NEW(surveyor->env, double, count);

	for (int i = 0; i < count; i++)
	{
		const TdSeenPair *pair = &surveyor->sample->pairs.items[i];

		lengths[i] = pair->km;
		minutes[i] = pair->minutes;
		straight[i] = td_km_between(surveyor->map.centres[pair->origin],
									surveyor->map.centres[pair->destination]);
	}

	double km_a_minute = usual_ratio(surveyor, lengths, minutes, ASSUMED_SPEED_KMH / 60);

	/* A distance that would mean walking pace is a fault of the meter. */
	for (int i = 0; i < count; i++)
		lengths[i] =
			lengths[i] > km_a_minute * minutes[i] / 4 ? lengths[i] : km_a_minute * minutes[i];

	double scale = usual_ratio(surveyor, straight, lengths, 1 / TD_DETOUR);

	for (int i = 0; i < count; i++)
		lengths[i] *= scale;
	td_free(surveyor->env, minutes);
	td_free(surveyor->env, straight);
}

static int
island_of(int *islands, int zone)
{
	while (islands[zone] != zone)
		zone = islands[zone] = islands[islands[zone]];
	return zone;
}

static void
join_islands(int *islands, int a, int b)
{
	islands[a] = islands[a] == TD_NO_ZONE ? a : islands[a];
	islands[b] = islands[b] == TD_NO_ZONE ? b : islands[b];
	a = island_of(islands, a);
	b = island_of(islands, b);

	/* An island is named after the first, so one with centres is named after a zone that has one.
	 */
	islands[b] = a;
}

/* Zones are connected by a trip in either direction, and by both having a centre. */
static void
find_islands(Surveyor *surveyor)
{
	int count = surveyor->map.zone_count;
	int *islands = surveyor->map.islands;
	int anchor = TD_NO_ZONE;

	for (int zone = 0; zone < count; zone++)
		islands[zone] = TD_NO_ZONE;
	for (int i = 0; i < surveyor->sample->pairs.count; i++)
		join_islands(islands, surveyor->sample->pairs.items[i].origin,
					 surveyor->sample->pairs.items[i].destination);
	for (int zone = 0; zone < count; zone++)
	{
		if (has_centre(surveyor, zone))
		{
			anchor = anchor == TD_NO_ZONE ? zone : anchor;
			join_islands(islands, anchor, zone);
		}
	}
	for (int zone = 0; zone < count; zone++)
	{
		if (islands[zone] != TD_NO_ZONE)
			islands[zone] = island_of(islands, zone);
	}
}

/* Floyd and Warshall. */
static float *
shortest_paths(const Surveyor *surveyor)
{
	size_t count = (size_t) surveyor->map.zone_count;
	float *paths = TD_NEW(surveyor->env, float, count *count);

	for (size_t a = 0; a < count; a++)
	{
		for (size_t b = 0; b < count; b++)
			paths[a * count + b] = (float) fmin(
				INFINITY, td_km_between(surveyor->map.centres[a], surveyor->map.centres[b]));
	}
	for (int i = 0; i < surveyor->sample->pairs.count; i++)
	{
		const TdSeenPair *pair = &surveyor->sample->pairs.items[i];
		float *there = &paths[pair->origin * count + pair->destination];

		*there = paths[pair->destination * count + pair->origin] =
			TD_MIN(*there, (float) (surveyor->lengths[i] * (1 + LONE_TRIP_DOUBT / pair->count)));
	}
	for (const float *via = paths; via < paths + count * count; via += count)
	{
		surveyor->env->stop_if_asked();
		for (size_t a = 0; a < count; a++)
		{
			float *row = &paths[a * count];
			float first_leg = via[a];

			for (size_t b = 0; b < count && first_leg < INFINITY; b++)
				row[b] = TD_MIN(row[b], first_leg + via[b]);
		}
	}
	return paths;
}

/* Moves two zones toward lying `length` apart, by a share of the error that is at most `limit`. */
static void
pull(Surveyor *surveyor, int a, int b, double length, double share, double limit)
{
	TdPoint *p = &surveyor->map.centres[a];
	TdPoint *q = &surveyor->map.centres[b];
	double apart = td_km_between(*p, *q);
	int movers = !has_centre(surveyor, a) + !has_centre(surveyor, b);

	if (movers == 0 || !(apart > 0))
		return;

	double step = fmax(-limit, fmin(limit, 1 - length / apart)) * fmin(share, 1) / movers;
	TdPoint shift = {(q->x - p->x) * step, (q->y - p->y) * step, (q->z - p->z) * step};

	if (!has_centre(surveyor, a))
		*p = (TdPoint){p->x + shift.x, p->y + shift.y, p->z + shift.z};
	if (!has_centre(surveyor, b))
		*q = (TdPoint){q->x - shift.x, q->y - shift.y, q->z - shift.z};
}

static int
random_below(Surveyor *surveyor, int bound)
{
	return (int) (td_random_uniform(&surveyor->random) * bound);
}

static void
scatter(Surveyor *surveyor)
{
	TdMap *map = &surveyor->map;

	for (int zone = 0; zone < map->zone_count; zone++)
	{
		int island = map->islands[zone];
		TdPoint *centre = &map->centres[zone];

		if (has_centre(surveyor, zone))
			continue;
		*centre = island != TD_NO_ZONE && has_centre(surveyor, island)
					  ? map->centres[island]
					  : (TdPoint){ISLAND_GAP_KM * island, 0, 0};
		centre->x += td_random_uniform(&surveyor->random);
		centre->y += td_random_uniform(&surveyor->random);
		centre->z += td_random_uniform(&surveyor->random);
	}
}

/*
 * Stochastic descent on the stress of the layout. Shortest paths unfold it; the seen pairs alone
 * then refine it, with each one's pull limited so that a false record cannot fold it again.
 */
static void
place_zones(Surveyor *surveyor)
{
	int zones = surveyor->map.zone_count;
	int pairs = surveyor->sample->pairs.count;
	float *paths = shortest_paths(surveyor);

	scatter(surveyor);
	for (int round = 0; round < ROUNDS; round++)
	{
		double share = td_exp(-UNFOLD_COOLING * round);

		surveyor->env->stop_if_asked();
		for (int i = 0; i < MOVES_A_ZONE * zones; i++)
		{
			int a = random_below(surveyor, zones);
			int b = random_below(surveyor, zones);

			if (td_are_connected(&surveyor->map, a, b))
				pull(surveyor, a, b, paths[(size_t) a * zones + b], share, 10);
		}
	}
	for (int round = 0; round < ROUNDS; round++)
	{
		double share = REFINE_SHARE * td_exp(-REFINE_COOLING * round);

		surveyor->env->stop_if_asked();
		for (int i = 0; i < TD_MAX(pairs, MOVES_A_ZONE * zones); i++)
		{
			int k = random_below(surveyor, pairs);
			const TdSeenPair *pair = &surveyor->sample->pairs.items[k];

			pull(surveyor, pair->origin, pair->destination, surveyor->lengths[k],
				 share * sqrt(TD_MIN(pair->count, 10)), REFINE_SHARE);
		}
	}
	td_free(surveyor->env, paths);
}

/* Half the way to the nearest other zone. */
static void
find_radii(TdMap *map)
{
	for (int zone = 0; zone < map->zone_count; zone++)
	{
		double nearest = INFINITY;

		for (int other = 0; other < map->zone_count; other++)
		{
			if (other != zone && td_are_connected(map, zone, other))
				nearest = fmin(nearest, td_km_between(map->centres[zone], map->centres[other]));
		}
		map->radii[zone] = nearest < INFINITY ? fmax(nearest / 2, LEAST_RADIUS_KM) : 1;
	}
}

/* The sample must have a trip. */
TdMap
td_draw_map(const TdEnv *env, const TdZones *zones, const TdSample *sample)
{
	int count = zones->count;
	Surveyor surveyor = {
		env,
		zones,
		sample,
		{count, TD_NEW(env, TdPoint, count), TD_NEW(env, double, count), TD_NEW(env, int, count)}};
	bool all_placed = true;

	for (int zone = 0; zone < count; zone++)
	{
		surveyor.map.centres[zone] = zones->items[zone].centre;
		all_placed = all_placed && has_centre(&surveyor, zone);
	}
	find_islands(&surveyor);
	if (!all_placed)
	{
		estimate_lengths(&surveyor);
		place_zones(&surveyor);
		td_free(env, surveyor.lengths);
	}
	find_radii(&surveyor.map);
	return surveyor.map;
}

/* The usual straight line between a point of one zone and a point of the other. */
double
td_map_km(const TdMap *map, int origin, int destination)
{
	double apart = td_km_between(map->centres[origin], map->centres[destination]);

	return sqrt(apart * apart + (map->radii[origin] * map->radii[origin] +
								 map->radii[destination] * map->radii[destination]) /
									2);
}

/* Groups neighbouring zones into areas, by k-means from zones chosen at random. */
int *
td_map_areas(const TdEnv *env, const TdMap *map, int area_count)
{
	int *areas = TD_NEW(env, int, map->zone_count);
	TdPoint *middles = TD_NEW(env, TdPoint, area_count);
	TdRandom random = {(uint64_t) area_count};

	for (int zone = 0, area = 0; area < area_count; zone++)
	{
		if (td_random_uniform(&random) * (map->zone_count - zone) < area_count - area)
			middles[area++] = map->centres[zone];
	}
	for (int round = 0; round < 8; round++)
	{
		env->stop_if_asked();
		for (int zone = 0; zone < map->zone_count; zone++)
		{
			for (int area = 0; area < area_count; area++)
			{
				if (td_km_between(map->centres[zone], middles[area]) <
					td_km_between(map->centres[zone], middles[areas[zone]]))
					areas[zone] = area;
			}
		}
		for (int area = 0; area < area_count; area++)
		{
			TdPoint *middle = &middles[area];

			for (int zone = 0, members = 0; zone < map->zone_count; zone++)
			{
				TdPoint centre = map->centres[zone];

				if (areas[zone] != area)
					continue;
				members++;
				*middle = (TdPoint){middle->x + (centre.x - middle->x) / members,
									middle->y + (centre.y - middle->y) / members,
									middle->z + (centre.z - middle->z) / members};
			}
		}
	}
	td_free(env, middles);
	return areas;
}
