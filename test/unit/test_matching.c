/* The matching, alone and in a tick of batch, against trying every assignment. */
#include <stdio.h>

#include "cities.h"
#include "engine/base/matching.h"
#include "engine/dispatch/tick.h"

#define MOST_ROWS 8
#define MOST_COLUMNS 9
#define NO_EDGE (-1)

typedef struct Problem
{
	int rows;
	int columns;
	int64_t costs[MOST_ROWS][MOST_COLUMNS];
	int64_t unmatched_costs[MOST_ROWS];
} Problem;

typedef struct Tally
{
	int wrong;
	int greedy_loses; /* so that the cases are known to need a matching */
	int crowded;
} Tally;

/* least[taken] is the cost of the rows still to come, given the set of columns that are gone. */
static int64_t
least_cost(const Problem *problem)
{
	int64_t least[1 << MOST_COLUMNS] = {0};

	for (int row = 0; row < problem->rows; row++)
	{
		for (int taken = 0; taken < 1 << problem->columns; taken++)
		{
			least[taken] += problem->unmatched_costs[row];
			for (int column = 0; column < problem->columns; column++)
			{
				int64_t cost = problem->costs[row][column];

				if (cost != NO_EDGE && !(taken & 1 << column))
					least[taken] = TD_MIN(least[taken], cost + least[taken | 1 << column]);
			}
		}
	}
	return least[0];
}

/* -1 if a column is used twice, or without an edge. */
static int64_t
cost_of(const Problem *problem, const int *columns)
{
	bool taken[MOST_COLUMNS] = {false};
	int64_t total = 0;

	for (int row = 0; row < problem->rows; row++)
	{
		int column = columns[row];

		if (column < 0)
			total += problem->unmatched_costs[row];
		else if (taken[column] || problem->costs[row][column] == NO_EDGE)
			return -1;
		else
		{
			taken[column] = true;
			total += problem->costs[row][column];
		}
	}
	return total;
}

static int64_t
greedy_cost(const Problem *problem)
{
	bool taken[MOST_COLUMNS + 1] = {false};
	int64_t total = 0;

	for (int row = 0; row < problem->rows; row++)
	{
		int64_t least = problem->unmatched_costs[row];
		int best = MOST_COLUMNS;

		for (int column = 0; column < problem->columns; column++)
		{
			int64_t cost = problem->costs[row][column];

			if (!taken[column] && cost != NO_EDGE && cost < least)
			{
				least = cost;
				best = column;
			}
		}
		taken[best] = true;
		total += least;
	}
	return total;
}

static void
judge(const Problem *problem, const int *columns, int seed, Tally *tally)
{
	int64_t least = least_cost(problem);

	if (cost_of(problem, columns) != least && tally->wrong++ == 0)
		printf("# seed %d is the first that is wrong\n", seed);
	tally->greedy_loses += greedy_cost(problem) > least;
	tally->crowded += problem->rows > problem->columns;
}

static int
compare_edges(const void *left, const void *right)
{
	const TdEdge *a = left;
	const TdEdge *b = right;

	return a->cost != b->cost ? TD_COMPARE(a->cost, b->cost) : TD_COMPARE(a->column, b->column);
}

static void
reveal_one_edge(void *host, int row, TdEdgeGroup *group)
{
	const Problem *problem = host;
	TdEdge edges[MOST_COLUMNS];
	int count = 0;
	int next = group->edges.count;

	for (int column = 0; column < problem->columns; column++)
	{
		if (problem->costs[row][column] != NO_EDGE)
			edges[count++] = (TdEdge){problem->costs[row][column], column};
	}
	td_sort(edges, count, sizeof(TdEdge), compare_edges);
	if (next < count)
		*TD_APPEND(&test_env, group->edges) = edges[next];
	else
		group->is_complete = true;
}

static void
try_matching(int seed, Tally *tally)
{
	TdRandom random = {td_mix((uint64_t) seed)};
	Problem problem = {.rows = test_below(&random, MOST_ROWS + 1)};
	TdEdgeGroup groups[MOST_ROWS] = {0};
	TdMatchRow rows[MOST_ROWS];
	int columns[MOST_ROWS] = {0};
	int range = seed % 2 ? 4 : 1000; /* few values make ties */

	problem.columns = test_below(&random, MOST_COLUMNS + 1);
	for (int row = 0; row < problem.rows; row++)
	{
		int like = test_below(&random, 2) ? row : test_below(&random, row + 1);

		for (int column = 0; column < problem.columns; column++)
			problem.costs[row][column] = like != row				   ? problem.costs[like][column]
										 : test_below(&random, 4) == 0 ? NO_EDGE
																	   : test_below(&random, range);
		problem.unmatched_costs[row] = test_below(&random, range) + (seed % 3 ? 100000 : 0);
		rows[row] = (TdMatchRow){like == row ? &groups[row] : rows[like].group,
								 problem.unmatched_costs[row]};
	}
	td_match(
		&(TdMatching){&test_env, rows, problem.rows, problem.columns, reveal_one_edge, &problem});
	for (int row = 0; row < problem.rows; row++)
		columns[row] = rows[row].column;
	judge(&problem, columns, seed, tally);
	test_release_all();
}

/* The time until the taxi is there, if batch(15) may send it. */
static int64_t
batch_cost(const TdModel *model, const TdTaxi *taxi, const TdRequest *request, TdTime now)
{
	TdTime depart_at = TD_MAX(now, td_ready_at(taxi));
	TdTime pickup_at =
		td_arrival(&model->travel, taxi->place.zone, request->origin.zone, depart_at);

	if (!taxi->on_duty || taxi->seats < request->seats ||
		(request->needs != NULL && taxi->features == NULL) || depart_at > now + 15 * TD_MINUTE ||
		pickup_at >= taxi->shift_end || pickup_at - request->requested_at > model->rules.max_wait ||
		!td_has_route(&model->travel, request->origin.zone, request->destination.zone))
		return NO_EDGE;
	return pickup_at - now;
}

static void
try_batch(int seed, Tally *tally)
{
	TdRandom random = {td_mix((uint64_t) seed)};
	CityShape shape = random_shape(&random, 6);

	shape.constrained = seed % 3 > 0;

	TdModel *model = random_city(&random, shape);
	TdTime now = TEST_MONDAY + test_below(&random, 14 * 24) * TD_HOUR;
	TdFleet *fleet = random_fleet(&random, shape, 1 + test_below(&random, MOST_COLUMNS), now);
	TdTick tick = {td_dispatcher(&test_env, model, fleet, td_policy_parse(&test_env, "batch(15)")),
				   now};
	Problem problem = {1 + test_below(&random, MOST_ROWS), fleet->count};
	TdJob jobs[MOST_ROWS] = {0};
	int taxis[MOST_ROWS] = {0};

	/* Only requests for one seat, with no needs and no longest wait, may share a group. */
	if (seed % 2)
		model->rules.max_wait = TD_NEVER;
	for (int row = 0; row < problem.rows; row++)
	{
		TdTime waited = test_below(&random, 9) * (10 * TD_MINUTE);

		jobs[row] = td_new_job(random_request(&random, shape, now - waited));
		jobs[row].order = row;
		if (test_below(&random, 4) > 0)
			jobs[row].request.seats = 1;
		*TD_APPEND(&test_env, tick.jobs) = &jobs[row];
		problem.unmatched_costs[row] = 1000 * TD_DAY + waited / 4;
		for (int taxi = 0; taxi < fleet->count; taxi++)
			problem.costs[row][taxi] =
				batch_cost(model, &fleet->taxis[taxi], &jobs[row].request, now);
	}
	td_run_tick(&tick);
	for (int row = 0; row < problem.rows; row++)
		taxis[row] = jobs[row].taxi;
	judge(&problem, taxis, seed, tally);
	test_release_all();
}

static void
test(const char *name, void (*try)(int seed, Tally *tally), int cases)
{
	Tally tally = {0};

	for (int seed = 0; seed < cases; seed++)
		try(seed, &tally);
	check(tally.wrong == 0 && tally.greedy_loses > cases / 10 && tally.crowded > cases / 10,
		  "%s: %d of %d are not the cheapest; %d beat greed, and %d have too few columns", name,
		  tally.wrong, cases, tally.greedy_loses, tally.crowded);
}

int
main(void)
{
	test("td_match", try_matching, 10000);
	test("a tick of batch", try_batch, 1500);
	return test_done();
}
