/* The taxis, indexed by the zone in which they will next be free. */
#ifndef TD_FLEET_H
#define TD_FLEET_H

#include "engine/base/vector.h"
#include "engine/city/box.h"
#include "engine/fleet/job.h"

#define TD_MAX_TAXIS 1000000

typedef struct TdBreak
{
	TdTime from;
	TdTime until;
} TdBreak;

typedef struct TdTaxi
{
	TdTime free_at; /* a(k); TD_ALWAYS: free, since nobody knows when */
	TdTime shift_start;
	TdTime shift_end;
	TdNames features;
	const TdBreak *breaks; /* NULL, or in order of `from` and ending with one from TD_NEVER */
	TdPlace place;		   /* d(k) */
	int seats;
	bool on_duty;
	bool passed_over; /* searches skip it for now */
} TdTaxi;

typedef struct TdReadyTaxi
{
	TdTime ready_at;
	int taxi;
	TdCell cell; /* of its point, if it has one */
} TdReadyTaxi;

/* The on-duty taxis of one zone, in the order that breaks ties: by ready_at, then number. */
typedef TD_LIST(TdReadyTaxi) TdZoneTaxis;

/* What a zone's taxis add up to: see census.h. */
typedef struct TdStock
{
	float taxis; /* each discounted by the time until it is ready */
	float working;
	float busy;
	bool is_current;
} TdStock;

/* Around the points of a zone's taxis. */
typedef struct TdTaxiBox
{
	TdBox box;
	bool has_pointless_taxi;
	bool is_current;
} TdTaxiBox;

typedef struct TdFleet
{
	const TdEnv *env;
	const TdKernels *kernels;
	TdTaxi *taxis; /* numbered in the byte order of their ids */
	int count;
	int on_duty_count;
	int zone_count;
	TdZoneTaxis *in_zone;
	double *first_ready_at; /* of each zone's first taxi, or TD_FAR */
	float *zone_bounds;		/* scratch space for searches */
	int *zone_list;

	/* For each zone, worked out when needed and kept until its taxis change. */
	TdTaxiBox *boxes;
	TdStock *stocks;
	TdTime stocked_at;
	double stocked_horizon;

	int point_count;	 /* of the on-duty taxis */
	int break_count;	 /* of those that have breaks */
	int shift_count;	 /* of those that have a shift */
	TdTime ping_timeout; /* zero, unless the host passes on every ping and silence counts */
	double *curve_units; /* scratch space: see td_free_flows_from_points */
	float *free_flow;	 /* scratch space: see td_least_free_flows */
	bool *is_replanned;	 /* NULL, or for each taxi: td_fleet_commit has been called since this was
							cleared */
	struct TdTracks *tracks; /* NULL while every taxi is as recorded: see track.h */
} TdFleet;

extern TdTime td_first_ready_from(const TdFleet *fleet, TdTime at);
extern void td_check_fleet_size(const TdEnv *env, int64_t count);
extern TdTaxi td_plain_taxi(TdPlace place, TdTime free_at);
extern TdFleet *td_fleet_create(const TdEnv *env, int zone_count, const TdTaxi *taxis, int count,
								int spare);
extern TdFleet *td_fleet_copy(const TdEnv *env, const TdFleet *fleet);
extern void td_fleet_destroy(TdFleet *fleet);
extern void td_fleet_replace(TdFleet *fleet, int taxi, TdTaxi changed);
extern void td_fleet_move(TdFleet *fleet, int taxi, TdPlace place, TdTime free_at);
extern void td_measure_box(TdFleet *fleet, int zone);
extern int td_count_ready_by(const TdFleet *fleet, int zone, TdTime at);
extern bool td_names_contain(TdNames names, TdNames wanted);

/* The first break that overlaps a span, or NULL. */
static inline const TdBreak *
td_break_within(const TdTaxi *taxi, TdTime from, TdTime until)
{
	for (const TdBreak *pause = taxi->breaks;
		 pause != NULL && pause->from < TD_MIN(until, TD_NEVER); pause++)
	{
		if (pause->until > from)
			return pause;
	}
	return NULL;
}

/* The earliest that a taxi can set off. */
static inline TdTime
td_ready_at(const TdTaxi *taxi)
{
	return TD_MAX(taxi->free_at, taxi->shift_start);
}

#endif
