/* What a simulated rider or driver will do. Each is drawn from the seed and the request's number.
 */
#ifndef TD_WHIMS_H
#define TD_WHIMS_H

#include "engine/city/habits.h"
#include "engine/fleet/job.h"

extern TdTime td_gives_up_at(const TdHabits *habits, int64_t seed, const TdJob *job);
extern bool td_agrees_to_share(const TdHabits *habits, int64_t seed, int64_t order);
extern bool td_never_shows(const TdHabits *habits, int64_t seed, const TdJob *job);
extern bool td_declines(const TdHabits *habits, int64_t seed, const TdJob *job);

#endif
