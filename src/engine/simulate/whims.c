#include "engine/simulate/whims.h"

#include "engine/base/maths.h"
#include "engine/base/random.h"
#include "engine/fleet/fleet.h"

/* Keeps these draws apart from the seed's requests and its luck on the road. */
#define STREAM UINT64_C(0x7768696d73)

enum
{
	PATIENCE,
	NO_SHOW,
	FIRST_DRIVER,
	SHARING = FIRST_DRIVER + TD_MAX_TAXIS
};

static double
draw(int64_t seed, int64_t order, int topic)
{
	TdRandom random = {td_mix(td_mix((uint64_t) seed ^ STREAM) + (uint64_t) order)};

	return td_random_peek(random, (unsigned) topic);
}

/* Patience is exponential, as in the Erlang A queue. TD_NEVER if it is endless. */
TdTime
td_gives_up_at(const TdHabits *habits, int64_t seed, const TdJob *job)
{
	if (habits->patience == 0)
		return TD_NEVER;
	return td_wanted_at(&job->request) +
		   (TdTime) (-td_log(draw(seed, job->order, PATIENCE)) * (double) habits->patience);
}

bool
td_agrees_to_share(const TdHabits *habits, int64_t seed, int64_t order)
{
	return habits->shared_share > 0 && draw(seed, order, SHARING) < habits->shared_share;
}

bool
td_never_shows(const TdHabits *habits, int64_t seed, const TdJob *job)
{
	return habits->no_show_share > 0 && draw(seed, job->order, NO_SHOW) < habits->no_show_share;
}

/* Of the driver who has the job, who gives the same answer whenever asked. */
bool
td_declines(const TdHabits *habits, int64_t seed, const TdJob *job)
{
	return habits->decline_share > 0 &&
		   draw(seed, job->order, FIRST_DRIVER + job->taxi) < habits->decline_share;
}
