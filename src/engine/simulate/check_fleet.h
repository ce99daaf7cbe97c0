/* What recorded taxis did, beside what those of a replay of their rides do. */
#ifndef TD_CHECK_FLEET_H
#define TD_CHECK_FLEET_H

#include "engine/fit/coverage.h"
#include "engine/policy/policy.h"
#include "engine/simulate/findings.h"
#include "engine/simulate/past_rides.h"

/* In place of a fleet size: a taxi for each shift that the records show. */
#define TD_RECORDED_SHIFTS (-1)

typedef struct TdFleetCheck
{
	TdPolicy policy;
	int fleet_size;
	int64_t seed;
} TdFleetCheck;

extern void td_check_fleet(const TdEnv *env, TdModel *model, const TdPastRides *rides,
						   const TdCoverage *coverage, TdFleetCheck check, TdFindings *findings);

#endif
