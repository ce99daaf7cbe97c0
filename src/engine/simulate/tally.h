/* The sums over one run's jobs and legs that its measures are read from. */
#ifndef TD_TALLY_H
#define TD_TALLY_H

#include "engine/simulate/confidence.h"
#include "engine/simulate/timeline.h"

#define TD_NOT_SERVED (-1)

typedef TD_LIST(TdRunTotal) TdRunTotals;

/* All zeroes but for the first three is an empty one. Times are in microseconds. */
typedef struct TdTally
{
	const TdEnv *env;
	const TdModel *model;
	TdTime measured_from; /* it is given no job from before this, but their later legs */

	TD_LIST(TdTime) waits; /* of each request in turn, or TD_NOT_SERVED */
	TdTime *sorted_waits;  /* once finished: of the served ones */
	int served;
	int rejected;
	int abandoned;
	int no_shows;
	double waited;
	TdRunTotals zones; /* the waits of the served riders from each */

	double time_in[TD_STATE_COUNT];
	double loaded_km;
	double empty_km;
	double loaded_time; /* with riders who are known, unlike those from before the run */
	double rider_time;
	double party_time;
	double party_km;
	TdRunTotals taxis; /* the time that each is occupied, over its time on duty */

	/* Of the served riders who agreed to share. */
	int sharers;
	int pooled; /* those who had company */
	double detour_time;
	double direct_km;
	double ridden_km;
	double split_km; /* with each drive divided among the parties aboard */
} TdTally;

extern void td_tally_job(TdTally *tally, const TdJob *job);
extern void td_tally_leg(TdTally *tally, const TdLeg *leg);
extern void td_tally_finish(TdTally *tally);

#endif
