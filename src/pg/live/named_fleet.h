/* The rows of td_fleet as the engine's fleet, with their ids. */
#ifndef TD_PG_NAMED_FLEET_H
#define TD_PG_NAMED_FLEET_H

#include "storage/itemptr.h"

#include "engine/fleet/fleet.h"
#include "pg/model/scenario.h"

/* The columns of td_fleet, as layout.c lists them. A query for taxis gives them all, and then ctid.
 */
typedef enum TdFleetColumn
{
	TD_FLEET_TAXI_ID,
	TD_FLEET_ZONE_ID,
	TD_FLEET_FREE_AT,
	TD_FLEET_ON_DUTY,
	TD_FLEET_SEATS,
	TD_FLEET_FEATURES,
	TD_FLEET_SHIFT_START,
	TD_FLEET_SHIFT_END,
	TD_FLEET_SCENARIO,
	TD_FLEET_REVISION,
	TD_FLEET_LON,
	TD_FLEET_LAT,
	TD_FLEET_LAST_PICKUP_AT,
	TD_FLEET_CTID,
	TD_FLEET_COLUMN_COUNT
} TdFleetColumn;

#define TD_FLEET_COLUMNS                                                                            \
	"f.taxi_id, f.zone_id, f.free_at, f.on_duty, f.seats, f.features, f.shift_start, f.shift_end, " \
	"f.scenario, f.revision, @{f.lon, f.lat, f.last_pickup_at|NULL, NULL, NULL}, f.ctid"

typedef struct TdNamedFleet
{
	TdFleet *fleet;
	text **ids;
	ItemPointerData *rows; /* NULL for a fleet that is only simulated */
	bool *reports_pickups; /* likewise */
	int *buckets;		   /* likewise: open addressing, from an id to one more than its number */
	uint32 bucket_mask;
	struct TdTourCache *tours; /* NULL until there has been a shared call */
} TdNamedFleet;

extern TdTaxi td_taxi_from_row(const TdEnv *env, const TdScenario *scenario, const Datum *values,
							   const bool *nulls);
extern TdNamedFleet td_load_fleet(const TdEnv *env, const TdScenario *scenario);
extern TdNamedFleet td_number_taxis(TdFleet *fleet);
extern int td_find_taxi(const TdNamedFleet *named, const text *id);

/* NULL for TD_NO_TAXI. */
static inline text *
td_taxi_id(const TdNamedFleet *named, int taxi)
{
	return taxi == TD_NO_TAXI ? NULL : named->ids[taxi];
}

#endif
