/* Drawing requests from the demand tables: a Poisson process whose rate changes. */
#ifndef TD_GENERATE_H
#define TD_GENERATE_H

#include "engine/base/random.h"
#include "engine/city/model.h"
#include "engine/fleet/fleet.h"
#include "engine/fleet/job.h"

typedef struct TdWindow
{
	TdTime start_at;
	TdTime end_at;		  /* exclusive; TD_NEVER: none */
	int64_t max_requests; /* INT64_MAX: none */
} TdWindow;

typedef struct TdGenerator
{
	const TdEnv *env;
	const TdDemand *demand;
	TdRandom random;
	TdTime last_at;
	TdTime end_at;
	int64_t remaining;
	const struct TdPointIndex *points; /* NULL: requests have only zones */
	TdRandom point_random;
} TdGenerator;

extern TdGenerator td_generator(const TdEnv *env, const TdDemand *demand, int64_t seed,
								TdWindow window);
extern TdGenerator td_point_generator(const TdEnv *env, TdModel *model, int64_t seed,
									  TdWindow window);
extern bool td_generate(TdGenerator *generator, TdRequest *request);
extern void td_stand_at_points(TdModel *model, TdFleet *fleet);

#endif
