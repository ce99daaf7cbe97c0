/*
 * The taxis' open trips and the engine's pool of their tours, kept from one shared call to the
 * next. A taxi's are read again when its row has changed, or time has changed which of them are
 * open.
 */
#ifndef TD_PG_TOUR_CACHE_H
#define TD_PG_TOUR_CACHE_H

#include "pg/live/open_trips.h"

typedef struct TdTourCache TdTourCache;

extern TdTourCache *td_tour_cache_lend(TdScenario *scenario, TdNamedFleet *named, TdTick *tick);
extern const TdJobs *td_cached_trips(const TdTourCache *cache, int taxi);

#endif
