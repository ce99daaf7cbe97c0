/* The connection's copy of td_fleet, brought up to date by reading only what has changed. */
#ifndef TD_PG_FLEET_CACHE_H
#define TD_PG_FLEET_CACHE_H

#include "executor/tuptable.h"

#include "pg/live/named_fleet.h"

extern TdNamedFleet *td_fleet_cache_sync(TdScenario *scenario);
extern void td_fleet_cache_lend(TdScenario *scenario, bool is_lent);
extern void td_fleet_cache_pass_over(TdScenario *scenario, int taxi);
extern void td_fleet_cache_doubt(TdScenario *scenario, const text *taxi_id);
extern void td_read_fleet_row(TupleTableSlot *row, Datum *values, bool *nulls);
extern void td_fleet_cache_take_row(void *owner, const Datum *values, const bool *nulls);

#endif
