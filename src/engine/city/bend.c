#include "engine/city/bend.h"

/* More than rounding can put two times of a timetable apart, in microseconds. */
#define TOLERANCE 2

/*
 * The arrival A has the slope v(t) / v(A). With g = v' / v, its second derivative is
 * A' (g(t) - g(A) A'), and a chord is off by at most an eighth of that times its length squared. A
 * jump in speed makes a kink as departures pass it and another as arrivals do, and a chord is off
 * by at most a quarter of a kink times its length.
 */
static double
bend_within(const TdCurveSwing *departing, const TdCurveSwing *driving)
{
	double ratio = driving->value.high / driving->value.low;
	double growth = TD_MAX(driving->growth.high, -driving->growth.low);
	double apart = TD_MAX(departing->growth.high - driving->growth.low,
						  driving->growth.high - departing->growth.low);

	return ratio * TD_SLOT * ((apart + growth * (ratio - 1)) * TD_SLOT / 8 + driving->jumps / 2);
}

TdBends
td_bends_from(const TdTravel *travel, TdTime from)
{
	TdBends bends = {from};
	TdTime time_of_week = td_time_of_week(travel->clock, from);
	TdTime until_change = td_clock_span(travel->clock, from).until - from;

	for (int i = 0; i < travel->profile_count; i++)
	{
		TdCurveSwing driving = TD_NO_SWING;
		TdCurveSwing departing;

		for (int slot = 0; slot < TD_BEND_SLOTS && travel->profiles[i].used; slot++)
		{
			td_curve_add_swing(&travel->profiles[i].speed, time_of_week + slot * TD_SLOT, TD_SLOT,
							   &driving);
			if (slot == 0)
				departing = driving;

			double bend = bend_within(&departing, &driving);

			bends.most[slot] = TD_MAX(bends.most[slot], bend);
		}
	}
	for (int slot = 0; slot < TD_BEND_SLOTS; slot++)
	{
		if ((slot + 1) * TD_SLOT >= until_change)
			bends.most[slot] = INFINITY;
	}
	return bends;
}

/* Leaving later never arrives earlier, so the arrival and the line both stay within this. */
static inline double
any_bend(const TdBends *bends, TdTime last_arrival)
{
	return (double) (last_arrival - bends->from);
}

/* For all drives of a given length that meet no change of traffic and end by `last_arrival`. */
double
td_bend_at_profiles(const TdBends *bends, TdTime last_arrival)
{
	TdTime slot = (last_arrival - bends->from) / TD_SLOT;
	double any = any_bend(bends, last_arrival);

	return slot < TD_BEND_SLOTS ? TD_MIN(bends->most[slot], any) : any;
}

/* Unless the time jumps or waiting pays, it is the timetable's own, which is straight between rows.
 */
static double
bend_of_timetable(const TdTravel *travel, const TdBends *bends, const TdTimetable *timetable,
				  TdTime last_arrival)
{
	TdTime time_of_week = td_time_of_week(travel->clock, bends->from);
	TdTime end = bends->from + TD_SLOT;
	TdRange slopes = {INFINITY, -INFINITY};
	double time = 0;

	if (end >= td_clock_span(travel->clock, bends->from).until)
		return any_bend(bends, last_arrival);
	for (TdTime passed = 0; passed < TD_SLOT;)
	{
		TdStretch stretch = td_stretch_at(timetable, (time_of_week + passed) % TD_WEEK);
		TdTime length = TD_MIN(stretch.length, TD_SLOT - passed);
		double slope = (stretch.end_time - stretch.time) / (double) stretch.length;

		if (slope < -1 || (passed > 0 && fabs(stretch.time - time) > TOLERANCE))
			return any_bend(bends, last_arrival);
		td_widen(&slopes, slope);
		time = stretch.time + slope * (double) length;
		passed += length;
	}
	if (fabs((double) (last_arrival - end) - time) > TOLERANCE)
		return any_bend(bends, last_arrival);
	return (slopes.high - slopes.low) * TD_SLOT / 4 + 2 * TOLERANCE;
}

/* For an empty taxi on a pair with a route. `last_arrival` is that of the slot's end. */
double
td_bend(const TdTravel *travel, const TdBends *bends, int origin, int destination,
		TdTime last_arrival)
{
	TdRoute route = td_route_between(travel, origin, destination);

	if (!td_traffic_is_clear(&travel->traffic, bends->from, last_arrival))
	{
		TdFactor factor = td_traffic_factor(&travel->traffic, origin, destination, bends->from);

		if (factor.until <= last_arrival || (factor.value != 1 && route.profile == TD_BY_TIMETABLE))
			return any_bend(bends, last_arrival);
	}
	if (route.profile == TD_BY_TIMETABLE)
		return bend_of_timetable(travel, bends, route.way.timetable, last_arrival);
	return td_bend_at_profiles(bends, last_arrival);
}
