/* t + c(i, j, t), from either source of travel times and through any traffic. */
#include <math.h>

#include "engine/city/travel.h"

/* Not a half: all who wait for one departure must round alike, and simple factors land there. */
#define ROUNDING 0.49871

static double
km_between(const TdCurve *speed, TdClock *clock, TdTime from, TdTime until)
{
	double area = 0;

	while (from < until)
	{
		TdTime end = TD_MIN(until, td_clock_span(clock, from).until);

		area += td_curve_area(speed, td_time_of_week(clock, from), end - from);
		from = end;
	}
	return area / TD_HOUR;
}

static TdTime
drive_through_traffic(const TdTravel *travel, const TdRoute *route, TdTime at)
{
	const TdCurve *speed = &travel->profiles[route->profile].speed;
	double km = route->scale * route->way.distance_km;

	for (;;)
	{
		TdFactor factor =
			td_traffic_factor(&travel->traffic, route->origin, route->destination, at);
		TdTime end = td_curve_advance(speed, travel->clock, at, km / factor.value);

		if (end <= factor.until)
			return end;
		km -= factor.value * km_between(speed, travel->clock, at, factor.until);
		at = factor.until;
	}
}

/*
 * The progress that a trip needs, of which a second at factor f makes f. No trip takes longer than
 * waiting and leaving later would, and the best time to leave is at an end of some stretch.
 */
static double
least_progress(const TdTravel *travel, const TdRoute *route, TdTime at)
{
	const TdTimetable *timetable = route->way.timetable;
	double least_time = route->scale * timetable->least * timetable->unit;
	double best = INFINITY;

	for (double waited = 0; waited + least_time < best;)
	{
		TdFactor factor =
			td_traffic_factor(&travel->traffic, route->origin, route->destination, at);
		TdStretch stretch = td_stretch_at(timetable, td_time_of_week(travel->clock, at));
		TdTime length =
			TD_MIN(stretch.length, TD_MIN(factor.until, travel->clock->current.until) - at);
		double end_time = stretch.time + (stretch.end_time - stretch.time) * (double) length /
											 (double) stretch.length;

		best = fmin(best, waited + route->scale * stretch.time);
		waited += factor.value * (double) length;
		best = fmin(best, waited + route->scale * end_time);
		at += length;
	}
	return best;
}

static TdTime
follow_timetable(const TdTravel *travel, const TdRoute *route, TdTime at)
{
	double progress = least_progress(travel, route, at);

	for (;;)
	{
		TdFactor factor =
			td_traffic_factor(&travel->traffic, route->origin, route->destination, at);
		double possible = factor.value * (double) (factor.until - at);

		if (progress <= possible)
			return at + (TdTime) (progress / factor.value + ROUNDING);
		progress -= possible;
		at = factor.until;
	}
}

static inline TdTime
arrival(const TdTravel *travel, const TdRoute *route, TdTime depart)
{
	if (route->profile == TD_NO_ROUTE || depart > 2 * TD_LAST_INSTANT)
		return TD_NEVER;
	if (route->profile == TD_BY_TIMETABLE)
		return follow_timetable(travel, route, depart);
	if (depart < travel->traffic.until)
		return drive_through_traffic(travel, route, depart);
	return td_curve_advance(&travel->profiles[route->profile].speed, travel->clock, depart,
							route->scale * route->way.distance_km);
}

/* TD_NEVER without a route. It never decreases as `depart` grows, whatever the scale. */
TdTime
td_route_arrival(const TdTravel *travel, const TdRoute *route, TdTime depart)
{
	return arrival(travel, route, depart);
}

/* The same for an empty taxi, from one zone to another. */
TdTime
td_arrival(const TdTravel *travel, int origin, int destination, TdTime depart)
{
	TdRoute route = td_route_between(travel, origin, destination);

	return arrival(travel, &route, depart);
}
