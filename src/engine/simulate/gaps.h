/*
 * Gaps in recorded requests, as between separate days or beside a stray date. The records say
 * nothing of such a time, so measures must not count it as a fleet standing idle.
 */
#ifndef TD_GAPS_H
#define TD_GAPS_H

#include "engine/simulate/legs.h"

typedef struct TdPeriod
{
	TdTime from;
	TdTime until;
} TdPeriod;

typedef TD_LIST(TdPeriod) TdPeriods;

/* When riders want to leave. All zeroes is nobody. */
typedef struct TdCalendar
{
	TdPeriods busy;
	int64_t count;
} TdCalendar;

/* Calls with no long quiet between them. */
typedef struct TdBurst
{
	TdPeriod period;
	int64_t count;
} TdBurst;

typedef TD_LIST(TdBurst) TdBursts;

/* A gap begins only when the work before it is done, so legs in it wait for the end of the run. */
typedef struct TdGapFilter
{
	const TdEnv *env;
	const TdPeriods *gaps;
	TdTime *done_at; /* for each gap */
	TD_LIST(TdLeg) held;
} TdGapFilter;

extern void td_calendar_add(const TdEnv *env, TdCalendar *calendar, TdTime at);
extern TdPeriods td_find_request_gaps(const TdEnv *env, TdCalendar *calendar);
extern TdTime td_time_in_gaps(const TdPeriods *gaps, TdPeriod period);

extern void td_bursts_add(const TdEnv *env, TdBursts *bursts, TdTime at);
extern TdTime td_start_after_strays(const TdBursts *bursts);

extern TdGapFilter td_gap_filter(const TdEnv *env, const TdPeriods *gaps);
extern void td_filter_note_job(TdGapFilter *filter, const TdJob *job);
extern bool td_filter_holds(TdGapFilter *filter, const TdLeg *leg);
extern void td_filter_release(TdGapFilter *filter, void (*take)(void *, const TdLeg *), void *host);

#endif
