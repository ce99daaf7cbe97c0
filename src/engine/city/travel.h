/* The paper's c(i, j, t), and bounds on it that let a search skip most taxis. */
#ifndef TD_TRAVEL_H
#define TD_TRAVEL_H

#include "engine/city/timetable.h"
#include "engine/city/traffic.h"

#define TD_MAX_PROFILES 30000

/* Stands for "no route" or "no taxi" in bounds; finite, so that zero times it is zero. */
#define TD_FAR 1e30F

typedef struct TdProfile
{
	TdCurve speed;
	double top_speed;
	bool varies;
	bool used;
} TdProfile;

/* In place of a profile's number. */
#define TD_NO_ROUTE (-1)
#define TD_BY_TIMETABLE (-2)

typedef union TdWay
{
	double distance_km;
	const TdTimetable *timetable;
} TdWay;

/* A way, driven between two zones that need not be its own, for `scale` times its length. */
typedef struct TdRoute
{
	int origin; /* for the traffic */
	int destination;
	int profile;
	TdWay way;
	double scale;
} TdRoute;

/* The zone with the least free-flow time to another, and the least time of all the rest. */
typedef struct TdClosest
{
	int zone;
	float runner_up;
} TdClosest;

typedef struct TdTravel
{
	TdClock *clock;
	int zone_count;
	TdProfile *profiles;
	int profile_count;
	TdTimetables timetables;
	TdTraffic traffic;
	uint64_t traffic_changes; /* so that times which were worked out earlier can be told */

	/* For each pair, at origin x zone_count + destination. */
	int16_t *profile_of;
	TdWay *ways;

	/* For each zone, or NULL: its paid ride, where its own way is the shorter drive to a caller. */
	TdRoute *round_trips;

	/* The free-flow time in microseconds, or TD_FAR, at destination x zone_count + origin. */
	float *free_flow;
	TdClosest *closest; /* for each zone */
	double longest_free_flow;
	double longest_km;
	const TdProfile *sole_profile; /* NULL unless every pair has a distance at the same profile */

	/* A drive takes its free-flow time multiplied by a pace within these ranges. */
	TdRange slot_pace[TD_SLOTS]; /* without traffic */
	TdRange usual_pace;			 /* over the week, without traffic */
	TdRange week_pace;			 /* at any time, with it */
} TdTravel;

extern TdProfile *td_build_profiles(const TdEnv *env, TdCurveRows *speeds, int count);
extern void td_travel_init(const TdEnv *env, TdTravel *travel, TdClock *clock, int zone_count,
						   TdProfile *profiles, int profile_count);
extern void td_travel_set_distance(TdTravel *travel, int origin, int destination,
								   double distance_km, int profile);
extern void td_travel_set_timetable(const TdEnv *env, TdTravel *travel, int origin, int destination,
									TdCurveRows *rows);
extern void td_travel_set_approach(const TdEnv *env, TdTravel *travel, int zone, double distance_km,
								   int profile);
extern void td_travel_finish(const TdEnv *env, TdTravel *travel);
extern void td_travel_set_traffic(TdTravel *travel, TdTraffic traffic);

extern TdTime td_arrival(const TdTravel *travel, int origin, int destination, TdTime depart);
extern TdTime td_route_arrival(const TdTravel *travel, const TdRoute *route, TdTime depart);
extern TdRange td_pace_between(const TdTravel *travel, TdTime from, TdTime until);

static inline size_t
td_pair_at(const TdTravel *travel, int row, int column)
{
	return (size_t) row * (size_t) travel->zone_count + (size_t) column;
}

static inline TdRoute
td_route_between(const TdTravel *travel, int origin, int destination)
{
	size_t pair = td_pair_at(travel, origin, destination);

	return (TdRoute){origin, destination, travel->profile_of[pair], travel->ways[pair], 1};
}

/* With a rider on board. */
static inline TdRoute
td_paid_route(const TdTravel *travel, int origin, int destination)
{
	if (origin == destination && travel->round_trips != NULL &&
		travel->round_trips[origin].scale > 0)
		return travel->round_trips[origin];
	return td_route_between(travel, origin, destination);
}

/* The free-flow times from every zone to this one. */
static inline const float *
td_free_flow_to(const TdTravel *travel, int destination)
{
	return &travel->free_flow[td_pair_at(travel, destination, 0)];
}

static inline bool
td_has_route(const TdTravel *travel, int origin, int destination)
{
	return td_free_flow_to(travel, destination)[origin] < TD_FAR;
}

#endif
