#include "engine/city/travel.h"

#include <math.h>

/* Widens the paces by more than single precision can lose in any bound made from them. */
#define PACE_MARGIN 1e-5

/* A profile for each list of speed rows. */
TdProfile *
td_build_profiles(const TdEnv *env, TdCurveRows *speeds, int count)
{
	TdProfile *profiles = TD_NEW(env, TdProfile, count);

	for (int i = 0; i < count; i++)
	{
		env->stop_if_asked();
		td_curve_build(env, &profiles[i].speed, &speeds[i], TD_BARE_DAY_BORROWS);
		for (int row = 0; row < speeds[i].count; row++)
		{
			profiles[i].top_speed = TD_MAX(profiles[i].top_speed, speeds[i].items[row].value);
			profiles[i].varies |= speeds[i].items[row].value != speeds[i].items[0].value;
		}
	}
	return profiles;
}

/* Starts with no routes. */
void
td_travel_init(const TdEnv *env, TdTravel *travel, TdClock *clock, int zone_count,
			   TdProfile *profiles, int profile_count)
{
	size_t pairs = (size_t) zone_count * (size_t) zone_count;

	*travel = (TdTravel){.clock = clock,
						 .zone_count = zone_count,
						 .profiles = profiles,
						 .profile_count = profile_count};
	travel->profile_of = TD_NEW(env, int16_t, pairs);
	travel->ways = TD_NEW(env, TdWay, pairs);
	travel->free_flow = TD_NEW(env, float, pairs);
	for (size_t pair = 0; pair < pairs; pair++)
	{
		travel->profile_of[pair] = TD_NO_ROUTE;
		travel->free_flow[pair] = TD_FAR;
	}
}

static void
set_way(TdTravel *travel, int origin, int destination, int profile, TdWay way, double free_flow)
{
	travel->profile_of[td_pair_at(travel, origin, destination)] = (int16_t) profile;
	travel->ways[td_pair_at(travel, origin, destination)] = way;
	travel->free_flow[td_pair_at(travel, destination, origin)] = (float) free_flow;
	travel->longest_free_flow = TD_MAX(travel->longest_free_flow, free_flow);
}

void
td_travel_set_distance(TdTravel *travel, int origin, int destination, double distance_km,
					   int profile)
{
	set_way(travel, origin, destination, profile, (TdWay){.distance_km = distance_km},
			distance_km / travel->profiles[profile].top_speed * TD_HOUR);
	travel->profiles[profile].used = true;
	travel->longest_km = TD_MAX(travel->longest_km, distance_km);
}

/* Replaces the pair's distance, if it has one. */
void
td_travel_set_timetable(const TdEnv *env, TdTravel *travel, int origin, int destination,
						TdCurveRows *rows)
{
	const TdTimetable *timetable = td_timetable_add(env, &travel->timetables, rows);

	set_way(travel, origin, destination, TD_BY_TIMETABLE, (TdWay){.timetable = timetable},
			td_free_flow_of(timetable));
}

/* After the distances and timetables. The zone's own way, if any, is kept for paid rides. */
void
td_travel_set_approach(const TdEnv *env, TdTravel *travel, int zone, double distance_km,
					   int profile)
{
	if (travel->round_trips == NULL)
		travel->round_trips = TD_NEW(env, TdRoute, travel->zone_count);
	if (td_has_route(travel, zone, zone))
		travel->round_trips[zone] = td_route_between(travel, zone, zone);
	td_travel_set_distance(travel, zone, zone, distance_km, profile);
}

static inline TdRange
range_over_both(TdRange a, TdRange b)
{
	return (TdRange){TD_MIN(a.low, b.low), TD_MAX(a.high, b.high)};
}

static TdRange
pace_in_slot(const TdTravel *travel, int slot)
{
	TdRange of_timetables =
		travel->timetables.paces[slot * TD_SLOT / TD_DAY][slot * TD_SLOT / TD_HOUR % 24];
	TdRange pace = of_timetables.high > 0 ? of_timetables : (TdRange){INFINITY, 1};

	for (int i = 0; i < travel->profile_count; i++)
	{
		const TdProfile *profile = &travel->profiles[i];

		if (profile->used)
		{
			TdRange speed = td_curve_slot_range(&profile->speed, slot);

			pace = range_over_both(
				pace, (TdRange){profile->top_speed / speed.high, profile->top_speed / speed.low});
		}
	}
	return (TdRange){TD_MIN(pace.low, pace.high) * (1 - PACE_MARGIN),
					 pace.high * (1 + PACE_MARGIN)};
}

static TdClosest
closest_to(const TdTravel *travel, int destination)
{
	const float *free_flow = td_free_flow_to(travel, destination);
	TdClosest closest = {0, TD_FAR};

	for (int zone = 1; zone < travel->zone_count; zone++)
	{
		closest.runner_up =
			TD_MIN(closest.runner_up, TD_MAX(free_flow[zone], free_flow[closest.zone]));
		closest.zone = free_flow[zone] < free_flow[closest.zone] ? zone : closest.zone;
	}
	return closest;
}

/* Works out the paces, once every pair has been set. */
void
td_travel_finish(const TdEnv *env, TdTravel *travel)
{
	int sources = travel->timetables.recent_grids != NULL ? 2 : 0;

	for (int i = 0; i < travel->profile_count; i++)
	{
		if (travel->profiles[i].used)
			travel->sole_profile = sources++ == 0 ? &travel->profiles[i] : NULL;
	}
	travel->usual_pace = (TdRange){INFINITY, 0};
	for (int slot = 0; slot < TD_SLOTS; slot++)
	{
		env->stop_if_asked();
		travel->slot_pace[slot] = pace_in_slot(travel, slot);
		travel->usual_pace = range_over_both(travel->usual_pace, travel->slot_pace[slot]);
	}
	travel->closest = TD_NEW(env, TdClosest, travel->zone_count);
	for (int zone = 0; zone < travel->zone_count; zone++)
		travel->closest[zone] = closest_to(travel, zone);
	td_travel_set_traffic(travel, TD_NO_TRAFFIC);
}

static inline TdRange
in_traffic(const TdTravel *travel, TdRange pace)
{
	return (TdRange){pace.low / travel->traffic.factors.high,
					 pace.high / travel->traffic.factors.low};
}

void
td_travel_set_traffic(TdTravel *travel, TdTraffic traffic)
{
	travel->traffic = traffic;
	travel->traffic_changes++;
	travel->week_pace = in_traffic(travel, travel->usual_pace);
}

static TdRange
usual_pace_between(const TdTravel *travel, TdTime from, TdTime until)
{
	if (until - from > TD_DAY / 4 || until >= td_clock_span(travel->clock, from).until)
		return travel->usual_pace;

	TdTime time_of_week = td_time_of_week(travel->clock, from);
	int slot = (int) (time_of_week / TD_SLOT);
	int last = (int) ((time_of_week + until - from) / TD_SLOT);
	TdRange pace = travel->slot_pace[slot];

	while (slot++ < last)
		pace = range_over_both(pace, travel->slot_pace[slot % TD_SLOTS]);
	return pace;
}

/* Bounds the pace of any drive that lies between two instants. */
TdRange
td_pace_between(const TdTravel *travel, TdTime from, TdTime until)
{
	TdRange pace = usual_pace_between(travel, from, until);

	return td_traffic_is_clear(&travel->traffic, from, until) ? pace : in_traffic(travel, pace);
}
