#include "engine/travel.h"

#include <math.h>

/* Widens the paces by more than single precision can lose in any bound made from them. */
#define PACE_MARGIN 1e-5

/* Starts with no routes, and a profile for each list of speed rows. */
void
td_travel_init(const TdEnv *env, TdTravel *travel, TdClock *clock, int zone_count,
			   TdCurveRows *speeds, int profile_count)
{
	size_t pairs = (size_t) zone_count * (size_t) zone_count;

	*travel = (TdTravel){.clock = clock, .zone_count = zone_count, .profile_count = profile_count};
	travel->profiles = TD_NEW(env, TdProfile, profile_count);
	for (int i = 0; i < profile_count; i++)
	{
		TdProfile *profile = &travel->profiles[i];

		env->stop_if_asked();
		td_curve_build(env, &profile->speed, &speeds[i], TD_BARE_DAY_BORROWS);
		for (int row = 0; row < speeds[i].count; row++)
			profile->top_speed = TD_MAX(profile->top_speed, speeds[i].items[row].value);
	}

	travel->profile_of = TD_NEW(env, int16_t, pairs);
	travel->distance_km = TD_NEW(env, double, pairs);
	travel->free_flow = TD_NEW(env, float, pairs);
	for (size_t pair = 0; pair < pairs; pair++)
	{
		travel->profile_of[pair] = -1;
		travel->free_flow[pair] = TD_FAR;
	}
}

static inline size_t
pair_at(const TdTravel *travel, int row, int column)
{
	return (size_t) row * (size_t) travel->zone_count + (size_t) column;
}

void
td_travel_set_distance(TdTravel *travel, int origin, int destination, double distance_km,
					   int profile)
{
	double free_flow = distance_km / travel->profiles[profile].top_speed * TD_HOUR;

	travel->profile_of[pair_at(travel, origin, destination)] = (int16_t) profile;
	travel->distance_km[pair_at(travel, origin, destination)] = distance_km;
	travel->free_flow[pair_at(travel, destination, origin)] = (float) free_flow;
	travel->longest_free_flow = TD_MAX(travel->longest_free_flow, free_flow);
	travel->profiles[profile].used = true;
}

static inline TdRange
range_over_both(TdRange a, TdRange b)
{
	return (TdRange){TD_MIN(a.low, b.low), TD_MAX(a.high, b.high)};
}

static TdRange
pace_in_slot(const TdTravel *travel, int slot)
{
	TdRange pace = {INFINITY, 1};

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

/* Works out the paces, once every pair has been set. */
void
td_travel_finish(const TdEnv *env, TdTravel *travel)
{
	travel->week_pace = (TdRange){INFINITY, 0};
	for (int slot = 0; slot < TD_SLOTS; slot++)
	{
		env->stop_if_asked();
		travel->slot_pace[slot] = pace_in_slot(travel, slot);
		travel->week_pace = range_over_both(travel->week_pace, travel->slot_pace[slot]);
	}
}

/* t + c(i, j, t), or TD_NEVER. It never decreases as `depart` grows. */
TdTime
td_arrival(const TdTravel *travel, int origin, int destination, TdTime depart)
{
	size_t pair = pair_at(travel, origin, destination);
	int profile = travel->profile_of[pair];

	if (profile < 0 || depart >= TD_NEVER)
		return TD_NEVER;
	return td_curve_advance(&travel->profiles[profile].speed, travel->clock, depart,
							travel->distance_km[pair]);
}

/* Bounds the pace of any drive that lies between two instants. */
TdRange
td_pace_between(const TdTravel *travel, TdTime from, TdTime until)
{
	if (until - from > TD_DAY / 4 || until >= td_clock_span(travel->clock, from).until)
		return travel->week_pace;

	TdTime time_of_week = td_time_of_week(travel->clock, from);
	int slot = (int) (time_of_week / TD_SLOT);
	int last = (int) ((time_of_week + until - from) / TD_SLOT);
	TdRange pace = travel->slot_pace[slot];

	while (slot++ < last)
		pace = range_over_both(pace, travel->slot_pace[slot % TD_SLOTS]);
	return pace;
}
