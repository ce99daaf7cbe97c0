/* Travel times against stepwise integration, and the properties that searches rely on. */
#include <math.h>
#include <stdlib.h>

#include "cities.h"

/* Drives in steps of a second, reading the speed in the middle of each. */
static double
seconds_by_steps(const TdCurve *speed, TdClock *clock, TdTime start, double km)
{
	for (TdTime seconds = 0;; seconds++)
	{
		double step = td_curve_value(speed, td_time_of_week(clock, start + seconds * TD_SECOND +
																	   TD_SECOND / 2)) /
					  3600;

		if (step >= km)
			return (double) seconds + km / step;
		km -= step;
	}
}

static void
test_by_hand(void)
{
	TdCurveRow rows[] = {{TD_DAYS_ALL, 6 * TD_HOUR, 40},
						 {TD_DAYS_ALL, 8 * TD_HOUR, 20},
						 {TD_DAYS_ALL, 10 * TD_HOUR, 40},
						 {TD_DAYS_WEEKEND, 0, 60}};
	TdCurveRows list = {rows, 4, 4};
	TdClock clock = test_clock(NULL);
	TdCurve speed;

	td_curve_build(&test_env, &speed, &list, TD_BARE_DAY_BORROWS);
	check(td_curve_advance(&speed, &clock, TEST_MONDAY, 5) == TEST_MONDAY + 450 * TD_SECOND,
		  "5 km at 40 km/h take 7.5 minutes");
	check(td_curve_advance(&speed, &clock, TEST_MONDAY + 7 * TD_HOUR, 50) ==
			  TEST_MONDAY + 9 * TD_HOUR,
		  "50 km from 07:00 average 25 km/h over the peak");
	check(td_curve_advance(&speed, &clock, TEST_MONDAY - TD_HOUR, 100) == TEST_MONDAY + TD_HOUR,
		  "an hour at 60 and an hour at 40 across the week's end");
	check(td_curve_advance(&speed, &clock, TEST_MONDAY, 2 * (5 * 920 + 2 * 1440)) ==
			  TEST_MONDAY + 2 * TD_WEEK,
		  "two weeks of driving");
	check(td_curve_advance(&speed, &clock, TEST_MONDAY + 7, 0) == TEST_MONDAY + 7,
		  "no distance takes no time");
}

static void
test_integral(void)
{
	static const TdTime period = 31 * TD_HOUR;
	double worst = 0;

	for (uint64_t seed = 0; seed < 400; seed++)
	{
		TdRandom random = {td_mix(seed)};
		TdCurveRows rows = random_curve(&random, 5, 80);
		TdClock clock = test_clock(&period);
		TdTime start = TEST_MONDAY + test_below(&random, 14 * 86400) * TD_SECOND;
		double km = 150 * td_random_uniform(&random);
		TdCurve speed;

		td_curve_build(&test_env, &speed, &rows, TD_BARE_DAY_BORROWS);
		worst = fmax(
			worst, fabs((double) (td_curve_advance(&speed, &clock, start, km) - start) / TD_SECOND -
						seconds_by_steps(&speed, &clock, start, km)));
	}
	check(worst < 0.001, "the integral is within %.6f s of stepwise driving, across clock changes",
		  worst);
}

static double
lowest_factor(const TdTrafficRows *rows, TdTime at)
{
	double lowest = INFINITY;

	for (const TdTrafficRow *row = rows->items; row < rows->items + rows->count; row++)
	{
		if (row->origin <= 0 && row->destination <= 0 && at >= row->from && at < row->until)
			lowest = fmin(lowest, row->factor);
	}
	return lowest < INFINITY ? lowest : 1;
}

/* From zone 0 to itself in steps of a second. On a timetable, each second is a chance to set off.
 */
static double
seconds_in_traffic(const TdTravel *travel, const TdTrafficRows *rows, TdTime start)
{
	bool is_timed = travel->profile_of[0] == TD_BY_TIMETABLE;
	double left = is_timed ? INFINITY : travel->ways[0].distance_km;

	for (TdTime at = start;; at += TD_SECOND)
	{
		TdTime time_of_week = td_time_of_week(travel->clock, at);
		double step = lowest_factor(rows, at);

		if (is_timed)
			left =
				fmin(left, td_stretch_at(travel->ways[0].timetable, time_of_week).time / TD_SECOND);
		else
			step *= td_curve_value(&travel->profiles[0].speed, time_of_week + TD_SECOND / 2) / 3600;
		if (step >= left)
			return (double) (at - start) / TD_SECOND + left / step;
		left -= step;
	}
}

static void
test_traffic(void)
{
	double worst = 0;

	for (uint64_t seed = 0; seed < 600; seed++)
	{
		TdRandom random = {td_mix(seed)};
		CityShape shape = {
			.zones = 2, .profiles = 1, .demand_pairs = 1, .timed_share = 0.5, .traffic_rows = 80};
		TdTravel *travel = &random_city(&random, shape)->travel;
		TdTrafficRows rows = random_traffic(&random, shape);
		TdTime start = TEST_MONDAY + test_below(&random, 14 * 86400) * TD_SECOND;

		td_travel_set_traffic(travel, td_traffic_build(&test_env, 2, &rows));
		worst = fmax(worst, fabs((double) (td_arrival(travel, 0, 0, start) - start) / TD_SECOND -
								 seconds_in_traffic(travel, &rows, start)));
		test_release_all();
	}
	check(worst < 1, "both sources are within %.3f s of stepwise driving through traffic", worst);
}

static void
test_properties(void)
{
	int overtakings = 0;
	int outside_bounds = 0;

	for (uint64_t seed = 0; seed < 200; seed++)
	{
		TdRandom random = {td_mix(seed)};
		CityShape shape = random_shape(&random, 3);

		shape.missing_share = 0;

		const TdTravel *travel = &random_city(&random, shape)->travel;
		int origin = test_below(&random, shape.zones);
		TdTime last = TD_ALWAYS;

		for (TdTime at = TEST_MONDAY; at < TEST_MONDAY + 8 * TD_DAY;
			 at += test_below(&random, 2) ? 1 : test_below(&random, 1200) * TD_SECOND)
		{
			TdTime arrival = td_arrival(travel, origin, 0, at);
			TdRange pace = td_pace_between(travel, at, arrival);
			double free_flow = td_free_flow_to(travel, 0)[origin];

			overtakings += arrival < last || arrival < at;
			outside_bounds += (double) (arrival - at) < pace.low * free_flow - 10 ||
							  (double) (arrival - at) > pace.high * free_flow + 10;
			last = arrival;
		}
		test_release_all();
	}
	check(overtakings == 0, "leaving later never arrives earlier: %d exceptions", overtakings);
	check(outside_bounds == 0, "every drive lies within its bounds: %d exceptions", outside_bounds);
}

int
main(void)
{
	test_by_hand();
	test_integral();
	test_traffic();
	test_properties();
	return test_done();
}
