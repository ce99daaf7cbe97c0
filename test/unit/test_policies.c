/* Every decision and score of the paper's policies against the literal equations. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "cities.h"
#include "engine/dispatch/dispatch.h"
#include "literal.h"

#define MOST_TAXIS 120

typedef struct Trial
{
	const char *policy;
	LiteralPolicy literal;
	int cities;
	int most_zones;
	int most_taxis;
	bool is_plain; /* one profile and no traffic, which has short cuts of its own */
	bool has_points;
	int profiles; /* if not the usual few */
} Trial;

typedef struct Tally
{
	int decisions;
	int ties;
	int wrong_choices;
	int wrong_scores;
} Tally;

static void
compare_scores(const TdDispatcher *dispatcher, const TdRequest *request, const double *scores,
			   Tally *tally)
{
	TdJob job = td_new_job(*request);
	TdRanking ranking = td_rank_taxis(dispatcher, &job, request->requested_at, true);
	int candidates = 0;

	for (int k = 0; k < dispatcher->fleet->count; k++)
		candidates += !isnan(scores[k]);
	tally->wrong_scores += candidates != ranking.all.count;
	for (int i = 0; i < ranking.all.count; i++)
		tally->wrong_scores += !(fabs((double) ranking.all.items[i].score -
									  scores[ranking.all.items[i].offer.taxi]) <= 1);
	tally->ties +=
		ranking.all.count > 1 && ranking.all.items[0].score == ranking.all.items[1].score;
}

static void
run_city(const Trial *trial, int seed, Tally *tally)
{
	TdRandom random = {td_mix((uint64_t) seed)};
	CityShape shape = random_shape(&random, trial->most_zones);

	if (trial->is_plain)
		shape = (CityShape){.zones = shape.zones,
							.profiles = 1,
							.demand_pairs = 3 * shape.zones,
							.missing_share = shape.missing_share,
							.coarse = shape.coarse,
							.constrained = shape.constrained};

	if (trial->profiles > 0)
		shape.profiles = trial->profiles;
	shape.has_points = trial->has_points;
	shape.has_spread = trial->has_points && seed % 2 == 0;

	TdModel *model = random_city(&random, shape);
	TdTime at = TEST_MONDAY + test_below(&random, 14 * 24) * TD_HOUR;
	TdFleet *fleet = random_fleet(&random, shape, 1 + test_below(&random, trial->most_taxis), at);
	TdDispatcher dispatcher =
		td_dispatcher(&test_env, model, fleet, td_policy_parse(&test_env, trial->policy));

	for (int i = 0; i < 20 + fleet->count; i++)
	{
		TdJob job = td_new_job(random_request(&random, shape, at));
		double scores[MOST_TAXIS];
		int expected =
			literal_choice(model, fleet->taxis, fleet->count, &job.request, trial->literal, scores);

		td_decide(&dispatcher, &job, at);
		compare_scores(&dispatcher, &job.request, scores, tally);
		tally->decisions++;
		if (job.taxi != expected && tally->wrong_choices++ == 0)
			printf("# city %d, request %d: taxi %d, expected %d\n", seed, i, job.taxi, expected);
		if (job.taxi != TD_NO_TAXI)
			td_fleet_move(fleet, job.taxi, job.request.destination, job.dropoff_at);
		at += test_below(&random, 4) * (30 * TD_MINUTE) / fleet->count;
	}
	test_release_all();
}

static void
test_stop(void)
{
	TdRandom random = {1};
	CityShape shape = {.zones = 12, .profiles = 1, .demand_pairs = 144};
	TdModel *model = random_city(&random, shape);
	TdDispatcher dispatcher =
		td_dispatcher(&test_env, model, random_fleet(&random, shape, 12, TEST_MONDAY),
					  td_policy_parse(&test_env, "lookahead(3)"));
	TdJob job = td_new_job(random_request(&random, shape, TEST_MONDAY));
	jmp_buf catcher;

	test_catcher = &catcher;
	test_polls_until_stop = 50;
	if (setjmp(catcher) == 0)
		td_decide(&dispatcher, &job, TEST_MONDAY);
	test_catcher = NULL;
	check(strncmp(test_last_error, "stopped", 7) == 0,
		  "a look-ahead can be stopped within one decision");
}

int
main(void)
{
	static const Trial trials[] = {
		{"nearest", {0, 0}, 300, 6, 8},
		{"nearest", {0, 0}, 40, 70, MOST_TAXIS},
		{"h1(0.7)", {0, 0.7}, 300, 6, 8},
		{"h1(0.7)", {0, 0.7}, 25, 70, MOST_TAXIS},
		{"h1(0.25)", {0, 0.25}, 100, 6, 8},
		{"h1(0.7)", {0, 0.7}, 300, 8, 30, true},
		{"h1(0.5)", {0, 0.5}, 20, 70, MOST_TAXIS, true},
		{"h1(0.95)", {0, 0.95}, 100, 8, 30, true},
		{"h1(1)", {0, 1}, 100, 12, 20},
		{"h1(0.7)", {0, 0.7}, 30, 30, MOST_TAXIS, .profiles = 48},
		{"lookahead(1)", {1, 0}, 300, 6, 8},
		{"lookahead(1)", {1, 0}, 15, 20, 40},
		{"lookahead(2)", {2, 0}, 150, 5, 6},
		{"lookahead(3)", {3, 0}, 60, 3, 4},
		{"nearest", {0, 0}, 200, 6, 8, .has_points = true},
		{"nearest", {0, 0}, 20, 70, MOST_TAXIS, .has_points = true},
		{"h1(0.7)", {0, 0.7}, 200, 8, 30, .has_points = true},
		{"h1(0.7)", {0, 0.7}, 100, 8, 30, true, true},
		{"lookahead(1)", {1, 0}, 100, 6, 8, .has_points = true},
		{"lookahead(2)", {2, 0}, 40, 4, 5, .has_points = true},
	};

	for (size_t i = 0; i < sizeof(trials) / sizeof(trials[0]); i++)
	{
		Tally tally = {0};

		for (int seed = 0; seed < trials[i].cities; seed++)
			run_city(&trials[i], seed, &tally);
		check(tally.wrong_choices == 0 && tally.ties > 0,
			  "%s: %d of %d decisions differ, %d being ties", trials[i].policy, tally.wrong_choices,
			  tally.decisions, tally.ties);
		check(tally.wrong_scores == 0, "%s: %d scores differ", trials[i].policy,
			  tally.wrong_scores);
	}
	test_stop();
	return test_done();
}
