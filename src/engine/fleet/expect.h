/* When the job that a taxi is on will end, judged by its pings and by how long it has lasted. */
#ifndef TD_EXPECT_H
#define TD_EXPECT_H

#include "engine/fleet/plan.h"
#include "engine/fleet/track.h"

/* Expectations hold for this long, so that a busy city need not work them out for each call. */
#define TD_BELIEF_STEP (10 * TD_SECOND)

/* A change of less than this is within what pings can tell, and not worth a write. */
#define TD_LEAST_NEWS (15 * TD_SECOND)

typedef struct TdJobTimes
{
	TdTime pickup_at;
	TdTime dropoff_at;
} TdJobTimes;

extern TdTime td_expected_arrival(const TdModel *model, const TdTrack *track, const TdPlace *from,
								  TdTime since, const TdPlace *to, bool is_paid, TdTime now);
extern bool td_has_fresh_ping(const TdModel *model, const TdTrack *track, TdTime now);
extern bool td_is_under_way(const TdModel *model, const TdTrack *track, const TdJob *job,
							TdTime now);
extern TdJobTimes td_expected_times(const TdModel *model, const TdTrack *track, const TdJob *job,
									TdTime now);
extern TdJob td_expected_job(const TdModel *model, const TdTrack *track, const TdJob *job,
							 TdTime now);
extern bool td_can_turn_round(const TdModel *model, const TdTrack *track, const TdJob *job,
							  TdTime now);
extern TdPlace td_place_on_way(const TdModel *model, const TdTrack *track, const TdPlace *from,
							   TdTime since, const TdPlace *to, TdTime now);

static inline bool
td_has_pinged(const TdTrack *track)
{
	return track != NULL && td_has_point(&track->ping.place);
}

static inline bool
td_was_heard(const TdTrack *track)
{
	return td_has_pinged(track) || (track != NULL && track->ping.is_outdated);
}

#endif
