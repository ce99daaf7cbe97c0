/* The vector kernels against the portable ones, and those against the scalar code. */
#include <string.h>

#include "cities.h"

#define MOST 300

typedef struct Tally
{
	int drives;
	int wrong_drives;
	int differences;
} Tally;

static void
compare_drives(TdRandom *random, int count, Tally *tally)
{
	TdCurveRows rows = random_curve(random, 5, 80);
	TdClock clock = test_clock(NULL);
	TdTime start = TEST_MONDAY + test_below(random, 7 * 86400) * INT64_C(999983);
	double km[MOST];
	double times[2][MOST];
	TdCourse course;
	TdCurve speed;

	td_curve_build(&test_env, &speed, &rows, TD_BARE_DAY_BORROWS);
	if (!td_curve_course(&speed, &clock, start, 60, &course))
		return;
	for (int i = 0; i < count; i++)
		km[i] = test_below(random, 3) ? 60 * td_random_uniform(random) : test_below(random, 4);
	td_portable_kernels.drive(&course, km, times[0], count);
	td_kernels()->drive(&course, km, times[1], count);
	for (int i = 0; i < count; i++, tally->drives++)
	{
		tally->wrong_drives +=
			times[0][i] != (double) (td_curve_advance(&speed, &clock, start, km[i]) - start);
		tally->differences += times[0][i] != times[1][i];
	}
}

static void
compare_bounds(TdRandom *random, int count, Tally *tally)
{
	const TdKernels *both[] = {&td_portable_kernels, td_kernels()};
	float rows[3 * MOST];
	double ready[MOST];
	float bounds[2][MOST];
	int zones[2][MOST + 1] = {0};
	int lowest[2];
	bool is_biased = test_below(random, 2);

	for (int i = 0; i < 3 * MOST; i++)
		rows[i] = (float) td_random_uniform(random);
	for (int i = 0; i < count; i++)
		ready[i] = test_below(random, 9) ? 4 * td_random_uniform(random) - 2 : TD_FAR;
	for (int k = 0; k < 2; k++)
	{
		TdBoundTerms terms = {0,
							  rows,
							  {1.1F, 0.8F, 0.2F, is_biased ? rows + 2 * MOST : NULL},
							  {1, 0.7F, 0.9F, rows + MOST},
							  1,
							  0.1F};

		lowest[k] = both[k]->bound(&terms, ready, bounds[k], count);
		zones[k][MOST] = both[k]->within(bounds[k], count, bounds[k][count / 2], zones[k]);
	}
	for (int i = 0; i < count; i++)
		tally->differences += bounds[0][i] != bounds[1][i];
	tally->differences +=
		lowest[0] != lowest[1] || memcmp(zones[0], zones[1], sizeof(zones[0])) != 0;
}

int
main(void)
{
	Tally tally = {0};

	for (uint64_t seed = 0; seed < 1000; seed++)
	{
		TdRandom random = {td_mix(seed)};
		int count = 1 + test_below(&random, MOST);

		compare_drives(&random, count, &tally);
		compare_bounds(&random, count, &tally);
		test_release_all();
	}
	check(tally.wrong_drives == 0 && tally.drives > 50000,
		  "%d of %d drives differ from the scalar ones", tally.wrong_drives, tally.drives);
	check(tally.differences == 0, "%d results differ between the portable kernels and this CPU's",
		  tally.differences);
	return test_done();
}
