/* Routes and matrices against Bellman and Ford's search, which tries everything until nothing
 * helps. */
#include <stdlib.h>

#include "cities.h"
#include "engine/road/matrix.h"

#define NODES 12
#define PROFILES 3

static TdNetwork
random_network(TdRandom *random, TdProfile **profiles)
{
	TdCurveRows speeds[PROFILES];
	TdNetwork network = {.env = &test_env};

	for (int i = 0; i < PROFILES; i++)
	{
		speeds[i] = random_curve(random, 10, test_below(random, 2) ? 10 : 80);
		speeds[i].count = test_below(random, 2) ? speeds[i].count : TD_MIN(speeds[i].count, 2);
	}
	*profiles = td_build_profiles(&test_env, speeds, PROFILES);
	for (int node = 0; node < NODES; node++)
		(void) td_network_node(&network, -node);
	for (int edge = 0; edge < 25; edge++)
	{
		TdArc arc = {edge, test_below(random, NODES)};

		arc.head = test_below(random, NODES);
		arc.seconds = 300 * test_below(random, 5);
		arc.profile = &(*profiles)[test_below(random, PROFILES)];
		(*profiles)[arc.profile - *profiles].used = true;
		td_network_add(&network, arc);
	}
	td_network_finish(&network);
	return network;
}

static void
try_everything(const TdNetwork *network, TdClock *clock, TdTime at, TdTime *arrivals)
{
	for (int node = 0; node < NODES; node++)
		arrivals[node] = node == 0 ? at : TD_NEVER;
	for (int i = 0; i < NODES * network->arcs.count; i++)
	{
		const TdArc *arc = &network->arcs.items[i % network->arcs.count];

		if (arrivals[arc->tail] == TD_NEVER)
			continue;

		TdTime end = td_curve_advance(&arc->profile->speed, clock, arrivals[arc->tail],
									  arc->seconds / 3600 * arc->profile->top_speed);

		arrivals[arc->head] = TD_MIN(arrivals[arc->head], end);
	}
}

/* Reads the matrix's rows back as the model would, at each of its departures. */
static int
count_wrong_times(const TdNetwork *network, const TdMatrix *matrix)
{
	TdClock clock = td_steady_clock();
	TdTimetables all = {0};
	const TdTimetable *timetables[NODES] = {0};
	TdTime expected[NODES];
	int wrong = 0;

	for (int node = 1; node < NODES; node++)
	{
		TdCurveRows rows = {0};

		td_matrix_rows(matrix, node, &rows);
		timetables[node] = rows.count > 0 ? td_timetable_add(&test_env, &all, &rows) : NULL;
	}
	for (TdTime at = 0; at < TD_WEEK; at += 2 * TD_HOUR)
	{
		try_everything(network, &clock, TEST_MONDAY + at, expected);
		for (int node = 1; node < NODES; node++)
		{
			if (timetables[node] == NULL || expected[node] == TD_NEVER)
				wrong += timetables[node] != NULL || expected[node] != TD_NEVER;
			else
				wrong += llabs((TdTime) td_stretch_at(timetables[node], at).time + TEST_MONDAY +
							   at - expected[node]) > 500;
		}
	}
	return wrong;
}

int
main(void)
{
	static const TdTime period = 5 * TD_HOUR;
	static const int nodes[NODES] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11};
	int wrong_arrivals = 0;
	int wrong_times = 0;
	int reached = 0;

	for (uint64_t seed = 0; seed < 200; seed++)
	{
		TdRandom random = {td_mix(seed)};
		TdProfile *profiles;
		TdNetwork network = random_network(&random, &profiles);
		TdMatrix matrix = td_matrix(&network, profiles, PROFILES, nodes, NODES, 2 * TD_HOUR);
		TdClock clock = test_clock(&period);
		TdTime at = TEST_MONDAY + test_below(&random, 7 * 1440) * TD_MINUTE;
		TdTime expected[NODES];

		try_everything(&network, &clock, at, expected);
		td_network_search(&network, &clock, 0, at, matrix.is_target, NODES);
		for (int node = 0; node < NODES; node++)
		{
			wrong_arrivals += llabs(network.arrivals[node] - expected[node]) > 50;
			reached += expected[node] != TD_NEVER;
		}
		td_matrix_search(&matrix, 0);
		wrong_times += count_wrong_times(&network, &matrix);
		test_release_all();
	}
	check(wrong_arrivals == 0 && reached > 1000, "%d of %d arrivals differ", wrong_arrivals,
		  reached);
	check(wrong_times == 0, "%d times of a matrix differ", wrong_times);
	return test_done();
}
