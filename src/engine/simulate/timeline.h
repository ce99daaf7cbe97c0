/* What each taxi does through a run, as spells that cover it without gap or overlap. */
#ifndef TD_TIMELINE_H
#define TD_TIMELINE_H

#include "engine/dispatch/tick_state.h"

typedef enum TdState
{
	TD_STATE_IDLE,
	TD_STATE_TO_PICKUP,
	TD_STATE_OCCUPIED,
	TD_STATE_REPOSITIONING,
	TD_STATE_OFF_DUTY,
	TD_STATE_COUNT
} TdState;

typedef struct TdSpell
{
	int taxi;
	TdState state;
	TdTime start_at;
	TdTime end_at;
	int from_zone; /* TD_NO_ZONE if unknown */
	int to_zone;
	const TdJob *job; /* NULL if there is none */
} TdSpell;

/* Spells are given as they become known, which is not always in order of time. */
typedef struct TdTimeline
{
	const TdFleet *fleet;
	TdTaxi *at_start;
	TdTime start_at;
	TdTime end_at; /* so far */
	void (*take)(void *host, const TdSpell *spell);
	void *host;
} TdTimeline;

extern TdTimeline td_timeline_begin(const TdFleet *fleet, TdTime start_at,
									void (*take)(void *, const TdSpell *), void *host);
extern void td_timeline_add_job(TdTimeline *timeline, const TdJob *job);
extern void td_timeline_add_move(TdTimeline *timeline, const TdMove *move);
extern void td_timeline_end(TdTimeline *timeline, TdTime at_least);

#endif
