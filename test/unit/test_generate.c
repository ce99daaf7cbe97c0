/* Drawn requests against the distributions that they should follow. */
#include <math.h>

#include "engine/base/maths.h"
#include "engine/simulate/generate.h"
#include "harness.h"

static bool
within_four_sigma(double count, double expected)
{
	return fabs(count - expected) <= 4 * sqrt(expected);
}

static void
test_counts(void)
{
	/* Nothing at weekends. On weekdays a triangle that peaks at noon: 1,200 requests a day. */
	TdCurveRow rates[] = {{TD_DAYS_WEEKDAY, 0, 0}, {TD_DAYS_WEEKDAY, 12 * TD_HOUR, 100}};
	TdDemandRow pairs[] = {{0, 1, 0, 1, TD_DAYS_ALL},
						   {0, 3, 1, 0, TD_DAYS_ALL},
						   {12 * TD_HOUR, 0, 0, 1, TD_DAYS_ALL},
						   {12 * TD_HOUR, 5, 1, 1, TD_DAYS_ALL}};
	TdClock clock = test_clock(NULL);
	TdDemand demand;
	TdRequest request;
	int by_quarter[4] = {0};
	int by_pair[2][2] = {0};
	int at_weekends = 0;

	td_demand_build(&test_env, &demand, &clock, &(TdCurveRows){rates, 2, 2},
					&(TdDemandRows){pairs, 4, 4});

	TdGenerator generator = td_generator(
		&test_env, &demand, 1, (TdWindow){TEST_MONDAY, TEST_MONDAY + 20 * TD_WEEK, INT64_MAX});

	while (td_generate(&generator, &request))
	{
		by_quarter[request.requested_at % TD_DAY / (6 * TD_HOUR)]++;
		by_pair[request.origin.zone][request.destination.zone]++;
		at_weekends += (request.requested_at - TEST_MONDAY) % TD_WEEK >= 5 * TD_DAY;
	}
	check(at_weekends == 0, "a day without a rate has no requests");
	check(within_four_sigma(by_quarter[0], 15000) && within_four_sigma(by_quarter[1], 45000) &&
			  within_four_sigma(by_quarter[2], 45000) && within_four_sigma(by_quarter[3], 15000),
		  "counts follow the rate");
	check(by_pair[0][0] == 0 && within_four_sigma(by_pair[0][1], 15000) &&
			  within_four_sigma(by_pair[1][0], 45000) && within_four_sigma(by_pair[1][1], 60000),
		  "pairs follow the weights of their time of day");
}

static void
test_log(void)
{
	TdRandom random = {7};
	double worst = 0;

	for (int i = 0; i < 100000; i++)
	{
		double x = ldexp(td_random_uniform(&random), test_below(&random, 80) - 40);

		worst = fmax(worst, fabs(td_log(x) / log(x) - 1));
	}
	check(worst < 1e-14, "the logarithm agrees with the C library's");
}

int
main(void)
{
	test_counts();
	test_log();
	return test_done();
}
