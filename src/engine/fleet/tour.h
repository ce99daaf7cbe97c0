/*
 * The plan of a taxi whose rides may overlap. A private job's stops follow each other, while the
 * shared jobs' come in the order of their stages. Shared stops in a row at one place are one halt,
 * at which riders board and alight at the same time, as far as the seats allow.
 */
#ifndef TD_TOUR_H
#define TD_TOUR_H

#include "engine/fleet/plan.h"

/* No stop of a job has a higher index. */
#define TD_ALL_STOPS (TD_MAX_VIA + 1)

typedef struct TdTourStop
{
	TdJob *job;
	int index; /* among the job's stops, from 0 for its pickup */
	TdStopKind kind;
	const TdPlace *place;
	TdStage stage;
	TdTime at; /* the job's pickup_at or dropoff_at, or when it leaves a stop on the way */
} TdTourStop;

/* All zeroes but for `env` and `model` is an empty one. */
typedef struct TdTour
{
	const TdEnv *env;
	const TdModel *model;
	int taxi;
	TdTaxi terms; /* its seats, features, shift and breaks */
	TD_LIST(TdTourStop) stops;
} TdTour;

/* A taxi between two stops of a tour. */
typedef struct TdCursor
{
	const TdPlace *place;
	TdTime leave_at;
	TdTime now;	   /* nothing is planned for before this */
	int64_t seats; /* that are taken */
	int parties;
	bool is_private; /* one of them is */

	/* While others may join the halt that it is at. */
	bool is_at_halt;
	const TdPlace *from;
	TdTime set_off_at;
	TdTime arrive_at;
	int64_t vacated_seats; /* by those who alight here */
	TdTime vacated_at;
} TdCursor;

/* When and from where a cursor reaches a stop. */
typedef struct TdVisit
{
	const TdPlace *from;
	TdTime set_off_at;
	TdTime arrive_at;
	TdTime at;
} TdVisit;

extern TdTourStop td_tour_stop(TdJob *job, int index);
extern void td_tour_load(TdTour *tour, int taxi, const TdTaxi *terms, TdJob *const *jobs,
						 int count);
extern void td_tour_of_plan(TdTour *tour, const TdPlan *plan);
extern void td_tour_copy(TdTour *copy, const TdTour *tour);
extern void td_tour_remove(TdTour *tour, const TdJob *job, int up_to_index);
extern void td_tour_insert(TdTour *tour, int position, TdTourStop stop);
extern int td_tour_find(const TdTour *tour, const TdJob *job);
extern TdTime td_tour_pickup_at(const TdTour *tour, int position);

extern TdCursor td_cursor_at(const TdTour *tour, const TdPlace *place, TdTime leave_at, TdTime now);
extern void td_cursor_halt(const TdTour *tour, TdCursor *cursor, TdTime there_by);
extern TdCursor td_cursor_after(const TdTour *tour, int passed, TdTime now);
extern void td_cursor_pass(const TdRules *rules, TdCursor *cursor, const TdTourStop *stop,
						   const TdVisit *visit);
extern bool td_cursor_visit(const TdTour *tour, const TdCursor *cursor, const TdTourStop *stop,
							TdTime pickup_at, TdVisit *visit);
extern int td_tour_schedule(TdTour *tour, int first, TdCursor cursor);
extern TdTaxi td_tour_commit(TdTour *tour, int first, const TdCursor *start);

static inline bool
td_may_halt_with_others(const TdTourStop *stop)
{
	return stop->job->request.is_shared && stop->kind != TD_STOP_VIA;
}

/* A ride that ends where it began is driven all the same. `pickup_at` is that of the stop's job. */
static inline bool
td_joins_halt(const TdCursor *cursor, const TdTourStop *stop, TdTime pickup_at)
{
	return cursor->is_at_halt && td_is_same_place(cursor->place, stop->place) &&
		   td_may_halt_with_others(stop) &&
		   (stop->kind == TD_STOP_PICKUP || pickup_at < cursor->arrive_at ||
			!td_is_same_place(&stop->job->request.origin, stop->place));
}

/* A party that needs the seats of those who alight at its halt boards after them. */
static inline TdTime
td_seats_free_at(const TdTour *tour, const TdCursor *cursor, const TdRequest *request)
{
	return cursor->vacated_seats > 0 &&
				   cursor->seats + cursor->vacated_seats + request->seats > tour->terms.seats
			   ? cursor->vacated_at
			   : TD_ALWAYS;
}

static inline bool
td_is_one_halt(const TdTourStop *a, const TdTourStop *b)
{
	return a->stage.arrive_at == b->stage.arrive_at && td_is_same_place(a->place, b->place) &&
		   td_may_halt_with_others(a) && td_may_halt_with_others(b);
}

static inline TdVisit
td_visit_of(const TdTourStop *stop)
{
	return (TdVisit){&stop->stage.from, stop->stage.set_off_at, stop->stage.arrive_at, stop->at};
}

#endif
