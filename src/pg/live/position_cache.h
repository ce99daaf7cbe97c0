/* Giving a fleet's tracks the pings in td_position. Whoever may read the fleet may use them. */
#ifndef TD_PG_POSITION_CACHE_H
#define TD_PG_POSITION_CACHE_H

#include "pg/live/named_fleet.h"

extern void td_start_at_last_pings(const TdScenario *scenario, const TdNamedFleet *named,
								   TdTime start_at);
extern void td_position_cache_sync(TdScenario *scenario, const TdNamedFleet *named);
extern uint64 td_position_syncs(void);
extern void td_note_own_ping(const text *scenario_name, const text *taxi_id);

#endif
