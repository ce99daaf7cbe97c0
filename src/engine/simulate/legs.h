/*
 * The record of a run: each drive and stand of each taxi, covering its time without gap or overlap.
 * Spells and measures are worked out from legs alone.
 */
#ifndef TD_LEGS_H
#define TD_LEGS_H

#include "engine/dispatch/tick_state.h"

typedef enum TdLegState
{
	TD_LEG_IDLE,
	TD_LEG_OFF_DUTY,
	TD_LEG_REPOSITIONING,
	TD_LEG_TO_PICKUP,
	TD_LEG_WAITING, /* at the pickup, for the rider */
	TD_LEG_BOARDING,
	TD_LEG_OCCUPIED,
	TD_LEG_STOPPED, /* on the way */
	TD_LEG_ALIGHTING,
	TD_LEG_STATE_COUNT
} TdLegState;

/* Its pointers last only as long as the call that it is passed to. */
typedef struct TdLeg
{
	int taxi;
	TdLegState state;
	TdTime start_at;
	TdTime end_at; /* a leg that takes no time only tells a spell where it starts or ends */
	TdPlace from;  /* in TD_NO_ZONE for the job that was under way at the start */
	TdPlace to;
	const TdJob *job; /* whose stop it leads to or stands at; NULL if there is none */
	const TdJob *const *aboard;
	int aboard_count;
	bool is_continued; /* the very next leg given belongs to the same spell */
	TdTime cut_off;	   /* of a part of a leg: the time of the rest, which its km leave out */
} TdLeg;

/* Legs are given as they become known, which is not always in order of time. */
typedef struct TdLegLog
{
	const TdModel *model;
	const TdFleet *fleet;
	TdTaxi *at_start;
	bool has_roster; /* which gives the shifts, in place of `at_start` */
	TdTime start_at;
	TdTime end_at; /* so far */
	void (*take)(void *host, const TdLeg *leg);
	void *host;
} TdLegLog;

extern TdLegLog td_log_begin(const TdModel *model, const TdFleet *fleet, TdTime start_at,
							 void (*take)(void *, const TdLeg *), void *host);
extern void td_log_leg(TdLegLog *log, const TdLeg *leg);
extern void td_log_standing(TdLegLog *log, int taxi, TdPlace place, TdTime from, TdTime until);
extern void td_log_job(TdLegLog *log, const TdJob *job);
extern void td_log_shared(TdLegLog *log, const TdLeg *leg, TdTime free_at);
extern void td_log_move(TdLegLog *log, const TdMove *move, TdTime free_at);
extern void td_log_end(TdLegLog *log, TdTime at_least);

extern TdLeg td_part_of_leg(const TdLeg *leg, TdTime from, TdTime until);
extern int64_t td_leg_riders(const TdLeg *leg);
extern double td_leg_km(const TdModel *model, const TdLeg *leg);

static inline bool
td_is_drive(const TdLeg *leg)
{
	return leg->state == TD_LEG_TO_PICKUP || leg->state == TD_LEG_OCCUPIED ||
		   leg->state == TD_LEG_REPOSITIONING;
}

/* The job that was under way at the start has riders, but nobody knows who or how many. */
static inline bool
td_is_from_before(const TdLeg *leg)
{
	return leg->state == TD_LEG_OCCUPIED && leg->aboard_count == 0;
}

#endif
