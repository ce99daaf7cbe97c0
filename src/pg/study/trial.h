/* What td_experiment and td_compare share: their arguments, and the checks of their results. */
#ifndef TD_PG_TRIAL_H
#define TD_PG_TRIAL_H

#include "engine/simulate/confidence.h"
#include "pg/study/run.h"
#include "pg/support/progress.h"

/* Each policy is to be run with each fleet size on each seed. */
typedef struct TdTrial
{
	TdStudy study;
	const char **names; /* of the policies, as they were given */
	TdPolicy *policies;
	int policy_count;
	int *sizes;
	int size_count;
	TdSeeds seeds;
	TdProgress progress;
	bool has_warned;
} TdTrial;

extern TdTrial td_trial_open(FunctionCallInfo fcinfo, const char *function, int most_runs);
extern void td_check_measured(TdTrial *trial, int64 requests);
extern void td_check_fair_win(TdTrial *trial, int policy, int fleet_size, TdRunTotal waits,
							  TdRunTotal baseline);

#endif
