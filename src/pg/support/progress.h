/* Notices of how far long work has come. Quick work gives none. */
#ifndef TD_PG_PROGRESS_H
#define TD_PG_PROGRESS_H

#include "utils/timestamp.h"

typedef struct TdProgress
{
	const char *function;
	const char *units;
	int64 total;
	int64 done;
	TimestampTz last_notice;
} TdProgress;

static inline TdProgress
td_progress(const char *function, int64 total, const char *units)
{
	return (TdProgress){function, units, total, 0, GetCurrentTimestamp()};
}

static inline bool
td_is_time_for_notice(TimestampTz *last_notice)
{
	TimestampTz now = GetCurrentTimestamp();

	if (now - *last_notice < 5 * USECS_PER_SEC)
		return false;
	*last_notice = now;
	return true;
}

static inline void
td_progress_show(TdProgress *progress)
{
	if (progress->done < progress->total && td_is_time_for_notice(&progress->last_notice))
		ereport(NOTICE,
				errmsg("%s: %lld of %lld %s done", progress->function, (long long) progress->done,
					   (long long) progress->total, progress->units));
}

static inline void
td_progress_step(TdProgress *progress)
{
	progress->done++;
	td_progress_show(progress);
}

#endif
