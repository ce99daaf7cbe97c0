/* The open jobs and the moves of a cached fleet's taxis, from which the engine forms its beliefs.
 */
#ifndef TD_PG_TRACK_CACHE_H
#define TD_PG_TRACK_CACHE_H

#include "pg/live/named_fleet.h"

typedef struct TdTrackCache TdTrackCache;

extern TdTrackCache *td_track_cache_begin(const TdNamedFleet *named);
extern void td_track_cache_doubt(TdTrackCache *cache, int taxi);
extern void td_track_cache_sync(TdTrackCache *cache, const TdScenario *scenario);

#endif
