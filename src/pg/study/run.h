/* Setting up and running simulations, for every function that takes td_simulate's arguments. */
#ifndef TD_PG_RUN_H
#define TD_PG_RUN_H

#include "engine/simulate/legs.h"
#include "pg/live/named_fleet.h"
#include "pg/study/replay.h"
#include "pg/support/values.h"

/* Stands for a copy of td_fleet, in place of a fleet size. */
#define TD_OWN_FLEET (-1)

/* What the runs of one call share. */
typedef struct TdStudy
{
	TdScenario *scenario;
	TdWindow window;
	bool has_start;		   /* false for a replay of nothing, unless start_at was given */
	TdReplay *replay;	   /* NULL: requests are drawn */
	TdTime measured_from;  /* the end of the warm-up; TD_ALWAYS if there is none */
	double stranded_share; /* of the fleet's time, in the worst run so far */
} TdStudy;

typedef struct TdRunSpec
{
	TdPolicy policy;
	int fleet_size;
	int64 seed;
} TdRunSpec;

/* All but `state` are optional. */
typedef struct TdRunObserver
{
	void (*job)(void *state, const TdNamedFleet *named, const TdJob *job);
	void (*leg)(void *state, const TdNamedFleet *named, const TdLeg *leg);
	void (*held_job)(void *state, const TdJob *job, TdTime now, bool is_first); /* see TdRunPorts */
	const bool *has_seen_enough;												/* the same */
	void *state;
	bool skips_warm_up; /* it sees no call made then, and legs only after it and outside a replay's
						   gaps */
} TdRunObserver;

typedef struct TdSeeds
{
	int64 *items;
	int count;
} TdSeeds;

extern TdStudy td_study_open(FunctionCallInfo fcinfo, int start_at_argument, TdScenario *scenario);
extern bool td_study_blame_warm_up(const TdStudy *study);
extern void td_study_close(TdStudy *study);
extern int td_checked_fleet_size(Datum size, bool is_null);
extern void td_check_work(TdScenario *scenario, const TdPolicy *policy, int fleet_size);
extern TdStudy td_study_of_one_run(FunctionCallInfo fcinfo, TdRunSpec *spec);
extern TdSeeds td_seeds_argument(FunctionCallInfo fcinfo, int argument, int requests_argument);
extern int td_study_run(TdStudy *study, TdRunSpec spec, const TdRunObserver *observer);

/* Room for a request's number as text. */
typedef union TdNumberText
{
	int32 alignment;
	char space[VARHDRSZ + MAXINT8LEN + 1];
} TdNumberText;

static inline Datum
td_number_text(TdNumberText *buffer, int64 number)
{
	SET_VARSIZE(buffer->space, VARHDRSZ + pg_lltoa(number, buffer->space + VARHDRSZ));
	return PointerGetDatum(buffer->space);
}

/* A request without an id has its number. */
static inline Datum
td_simulated_id(TdNumberText *buffer, const TdJob *job)
{
	const TdRecorded *recorded = job->label;

	return recorded != NULL && recorded->id != NULL ? PointerGetDatum(recorded->id)
													: td_number_text(buffer, job->order + 1);
}

#endif
