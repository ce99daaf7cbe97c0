/* Prints the seconds that lookahead(2) and the literal recursion take on P1 with 19
 * taxis. */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "../unit/harness.h"
#include "../unit/literal.h"
#include "engine/simulate/generate.h"
#include "engine/simulate/simulate.h"

#define ZONES 9
#define TAXIS 19

/* The recursion takes most of a second, so it is timed on one request in so many. */
#define STRIDE 20

static TdCurveRows
two_peaks(double usual, double peak)
{
	static const int hours[] = {6, 8, 10, 16, 18, 20};
	TdCurveRows rows = {0};

	for (int i = 0; i < 6; i++)
		*TD_APPEND(&test_env, rows) =
			(TdCurveRow){TD_DAYS_ALL, hours[i] * TD_HOUR, i % 3 == 1 ? peak : usual};
	return rows;
}

/* As in sql/model/80_examples.sql. */
static void
build_p1(TdModel *model)
{
	TdCurveRows speeds = two_peaks(40, 20);
	TdCurveRows rates = two_peaks(10, 30);
	TdDemandRows weights = {0};

	*model = (TdModel){.env = test_env, .clock = td_steady_clock(), .rules.max_wait = TD_NEVER};
	for (int zone = 0; zone < ZONES; zone++)
		td_zones_add(&test_env, &model->zones, (TdZone){.id = zone});
	td_zones_finish(&test_env, &model->zones);
	td_travel_init(&test_env, &model->travel, &model->clock, ZONES,
				   td_build_profiles(&test_env, &speeds, 1), 1);
	for (int i = 0; i < ZONES; i++)
	{
		for (int j = 0; j < ZONES; j++)
		{
			td_travel_set_distance(&model->travel, i, j, abs(i - j) == 8 ? 30 : 5 + 3 * abs(i - j),
								   0);
			td_demand_add(
				&test_env, &weights,
				(TdDemandRow){0, 9 - TD_MAX(0, i - j), (int16_t) i, (int16_t) j, TD_DAYS_ALL});
		}
	}
	td_travel_finish(&test_env, &model->travel);
	td_demand_build(&model->env, &model->demand, &model->clock, &rates, &weights);
}

int
main(void)
{
	static TdModel model;
	TdTime start = TEST_MONDAY + 7 * TD_HOUR;
	clock_t ours = 0;
	clock_t literal = 0;
	double scores[TAXIS];

	build_p1(&model);

	TdFleet *fleet = td_spread_fleet(
		&test_env, &model.zones, td_pickup_weights(&test_env, &model, start), TAXIS, start, false);
	TdDispatcher dispatcher =
		td_dispatcher(&test_env, &model, fleet, td_policy_parse(&test_env, "lookahead(2)"));
	TdGenerator generator =
		td_generator(&test_env, &model.demand, 1, (TdWindow){start, TD_NEVER, 220});

	TdRequest request;

	for (int n = 0; td_generate(&generator, &request); n++)
	{
		TdJob job = td_new_job(request);
		clock_t before = clock();

		td_decide(&dispatcher, &job, request.requested_at);
		if (n % STRIDE == 0)
		{
			clock_t between = clock();

			if (job.taxi != literal_choice(&model, fleet->taxis, TAXIS, &request,
										   (LiteralPolicy){.steps = 2}, scores))
				return EXIT_FAILURE;
			literal += clock() - between;
			ours += between - before;
		}
		td_fleet_move(fleet, job.taxi, request.destination, job.dropoff_at);
	}
	printf("%g %g\n", (double) ours / CLOCKS_PER_SEC, (double) literal / CLOCKS_PER_SEC);
	return EXIT_SUCCESS;
}
