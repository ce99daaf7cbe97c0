/* Instants, and where they fall in the week of a scenario's local clock. */
#ifndef TD_CLOCK_H
#define TD_CLOCK_H

#include "engine/base/env.h"

/* Microseconds: a duration, or an instant counted from 2000-01-01 00:00 UTC. */
typedef int64_t TdTime;

#define TD_SECOND INT64_C(1000000)
#define TD_MINUTE (60 * TD_SECOND)
#define TD_HOUR (60 * TD_MINUTE)
#define TD_DAY (24 * TD_HOUR)
#define TD_WEEK (7 * TD_DAY)

/* Instants lie in the years 1 to 9999, which leaves room to add any duration. */
#define TD_FIRST_INSTANT (-730119 * TD_DAY)
#define TD_LAST_INSTANT (2921940 * TD_DAY - 1)

/* Before and after every instant, and still safe to subtract from one. */
#define TD_ALWAYS (INT64_MIN / 4)
#define TD_NEVER (INT64_MAX / 4)

/* A stretch of time without a clock change. */
typedef struct TdClockSpan
{
	TdTime from;
	TdTime until;
	TdTime offset; /* local time less UTC */
} TdClockSpan;

#define TD_CLOCK_SPANS 16

typedef struct TdClock
{
	TdClockSpan (*find_span)(const void *zone, TdTime at);
	const void *zone;
	TdClockSpan current;
	TdClockSpan recent[TD_CLOCK_SPANS];
	int oldest;
} TdClock;

extern TdClock td_steady_clock(void);
extern void td_clock_seek(TdClock *clock, TdTime at);

static inline TdClockSpan
td_clock_span(TdClock *clock, TdTime at)
{
	if (at < clock->current.from || at >= clock->current.until)
		td_clock_seek(clock, at);
	return clock->current;
}

/* The greatest multiple of `step` that is not after `at`. */
static inline TdTime
td_round_down(TdTime at, TdTime step)
{
	TdTime rest = at % step;

	return at - (rest < 0 ? rest + step : rest);
}

/* Time since Monday 00:00 on the local clock. */
static inline TdTime
td_time_of_week(TdClock *clock, TdTime at)
{
	TdTime since_a_monday = at + td_clock_span(clock, at).offset + 5 * TD_DAY;

	return since_a_monday - td_round_down(since_a_monday, TD_WEEK);
}

#endif
