/* The rows of a `requests` query: checked, put in order, and kept for any number of runs. */
#ifndef TD_PG_REPLAY_H
#define TD_PG_REPLAY_H

#include "utils/tuplestore.h"

#include "engine/simulate/gaps.h"
#include "pg/live/named_fleet.h"

/* The label of a replayed job. */
typedef struct TdRecorded
{
	text *id;		  /* NULL if it has none */
	TdTime ride_time; /* negative if it has none */
} TdRecorded;

typedef struct TdReplay
{
	TdEnv env;
	const TdScenario *scenario;
	TdWindow window;
	int64 count;
	TdTime first_at;
	TdBursts bursts; /* of the times at which the requests were made */
	TdCalendar calendar;
	TdPeriods gaps;
	bool has_points;
	bool has_overrides;
	bool has_shared;
	bool has_ride_times;
	double *origin_counts;
	Tuplestorestate *store; /* so that a long replay stays within work_mem */
	TupleTableSlot *slot;
	MemoryContext row_context;
} TdReplay;

extern TdReplay *td_replay_load(const TdScenario *scenario, const char *sql, TdWindow window);
extern void td_replay_tell_of_gaps(const TdReplay *replay);
extern void td_replay_rewind(TdReplay *replay);
extern bool td_replay_next(const TdEnv *env, TdReplay *replay, const TdNamedFleet *named,
						   TdRequest *request, TdRecorded **recorded);
extern void td_replay_close(TdReplay *replay);

#endif
