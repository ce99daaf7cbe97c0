/* The fewest taxis, against trying every way to share the rides out, and against a plain matching.
 */
#include "cities.h"
#include "engine/simulate/min_fleet.h"

#define FEW_RIDES 10
#define MANY_RIDES 150

typedef struct Problem
{
	TdModel *model;
	TdPastRides rides;
	TdTime max_gap;
	bool follows[MANY_RIDES][MANY_RIDES];
} Problem;

/* Whole minutes in a coarse city, so that taxis arrive just in time and some rides take none. */
static void
make_problem(TdRandom *random, int count, Problem *problem)
{
	CityShape shape = random_shape(random, 8);
	TdTime unit = shape.coarse ? TD_MINUTE : 1;
	TdTime start = TEST_MONDAY + test_below(random, 48) * TD_HOUR;
	TdTime span = (1 + test_below(random, 6)) * TD_HOUR;

	problem->model = random_city(random, shape);
	problem->rides = (TdPastRides){0};
	problem->max_gap = test_below(random, 2) == 0 ? TD_NEVER : test_below(random, 90) * TD_MINUTE;
	while (problem->rides.count < count)
	{
		TdTime at = td_round_down(start + (TdTime) (td_random_uniform(random) * span), unit);
		TdRequest request = random_request(random, shape, at);

		if (td_is_in_city(&request))
			td_add_past_ride(&test_env, &problem->rides,
							 (TdPastRide){at, at + test_below(random, 20) * TD_MINUTE,
										  request.origin, request.destination});
	}
	td_sort_past_rides(&test_env, &problem->rides);
	for (int i = 0; i < count * count; i++)
	{
		const TdPastRide *a = &problem->rides.items[i / count];
		const TdPastRide *b = &problem->rides.items[i % count];

		problem->follows[i / count][i % count] =
			a->pickup_at < b->pickup_at && b->pickup_at - a->dropoff_at <= problem->max_gap &&
			td_empty_arrival(problem->model, &a->destination, &b->origin, a->dropoff_at) <=
				b->pickup_at;
	}
}

/* Gives each ride in turn to every taxi that can take it, and to a new one. */
static int
by_brute_force(const Problem *problem, int ride, int *last_rides, int taxis)
{
	if (ride == problem->rides.count)
		return taxis;
	last_rides[taxis] = ride;

	int best = by_brute_force(problem, ride + 1, last_rides, taxis + 1);

	for (int taxi = 0; taxi < taxis; taxi++)
	{
		int last = last_rides[taxi];

		if (!problem->follows[last][ride])
			continue;
		last_rides[taxi] = ride;

		int needed = by_brute_force(problem, ride + 1, last_rides, taxis);

		best = TD_MIN(best, needed);
		last_rides[taxi] = last;
	}
	return best;
}

/* `previous` counts rides from 1. Without `may_undo`, it takes only a ride that has none. */
static bool
find_next(const Problem *problem, int ride, int *previous, bool *seen, bool may_undo)
{
	for (int next = 0; next < problem->rides.count; next++)
	{
		if (!problem->follows[ride][next] || seen[next])
			continue;
		seen[next] = true;
		if (previous[next] == 0 ||
			(may_undo && find_next(problem, previous[next] - 1, previous, seen, true)))
		{
			previous[next] = ride + 1;
			return true;
		}
	}
	return false;
}

static int
by_matching(const Problem *problem, bool may_undo)
{
	int previous[MANY_RIDES] = {0};
	int taxis = 0;

	for (int ride = problem->rides.count - 1; ride >= 0; ride--)
		taxis += !find_next(problem, ride, previous, (bool[MANY_RIDES]){0}, may_undo);
	return taxis;
}

static void
check_problems(int cases, int most_rides)
{
	static Problem problem;
	TdRandom random = {(uint64_t) most_rides};
	int wrong = 0;
	int greedy_loses = 0;

	for (int i = 0; i < cases; i++)
	{
		make_problem(&random, test_below(&random, most_rides + 1), &problem);

		int fewest = most_rides == FEW_RIDES ? by_brute_force(&problem, 0, (int[FEW_RIDES]){0}, 0)
											 : by_matching(&problem, true);

		wrong +=
			td_fewest_taxis(&test_env, problem.model, &problem.rides, problem.max_gap) != fewest;
		greedy_loses += by_matching(&problem, false) > fewest;
		test_release_all();
	}
	check(wrong == 0, "%d of %d sets of up to %d rides are wrong", wrong, cases, most_rides);
	check(greedy_loses >= 20, "in %d of them a greedy choice needs more taxis", greedy_loses);
}

int
main(void)
{
	check_problems(1000, FEW_RIDES);
	check_problems(150, MANY_RIDES);
	return test_done();
}
