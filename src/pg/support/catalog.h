/* Where the extension's tables are, whatever schema it was created in. */
#ifndef TD_PG_CATALOG_H
#define TD_PG_CATALOG_H

#include "commands/trigger.h"
#include "fmgr.h"

typedef enum TdRelation
{
	TD_REL_SCENARIO,
	TD_REL_ZONE,
	TD_REL_OD,
	TD_REL_SPEED,
	TD_REL_OD_TIME,
	TD_REL_TRAFFIC,
	TD_REL_DEMAND_RATE,
	TD_REL_DEMAND,
	TD_REL_FLEET, /* those before it make up the model */
	TD_REL_FLEET_KEY,
	TD_REL_FLEET_REVISION,
	TD_REL_TRIP,
	TD_REL_TRIP_KEY,
	TD_REL_TOKEN,
	TD_REL_COUNT
} TdRelation;

typedef struct TdCatalog
{
	bool valid;
	Oid relations[TD_REL_COUNT];
	char *quoted_schema;
	uint64 generation;		 /* changes when the extension is created anew or its schema renamed */
	uint64 fleet_generation; /* changes when the rows of td_fleet may have moved */
} TdCatalog;

extern TdCatalog td_catalog;

extern void td_catalog_init(void);
extern void td_catalog_refresh(FunctionCallInfo fcinfo);
extern bool td_may_read_all(TdRelation relation);
extern TriggerData *td_row_trigger(FunctionCallInfo fcinfo, TdRelation table);

#endif
