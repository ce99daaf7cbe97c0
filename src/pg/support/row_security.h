/* Row security may show a role a scenario or hide it, but a call never works on part of one. */
#ifndef TD_PG_ROW_SECURITY_H
#define TD_PG_ROW_SECURITY_H

#include "nodes/parsenodes.h"

#include "pg/support/catalog.h"

/* Sets of tables. */
#define TD_TABLE(relation) (1U << (relation))

/* These are used with their owner's rights, so td_od is judged in their place. */
#define TD_DRIVE_TABLES                                                                            \
	(TD_TABLE(TD_REL_DISTANCE_TIME) | TD_TABLE(TD_REL_OD_LINE) | TD_TABLE(TD_REL_APPROACH) |       \
	 TD_TABLE(TD_REL_OD_ROAD) | TD_TABLE(TD_REL_SPOT) | TD_TABLE(TD_REL_DEMAND_POINT))

/* So are these, which go with td_zone and td_fleet. */
#define TD_SIDE_TABLES                                                                             \
	(TD_TABLE(TD_REL_RANK) | TD_TABLE(TD_REL_ZONE_SHAPE) | TD_TABLE(TD_REL_BREAK))
#define TD_MODEL_TABLES ((TD_TABLE(TD_REL_FLEET) - 1) & ~TD_DRIVE_TABLES & ~TD_SIDE_TABLES)

/* So are these, and td_trip is judged. */
#define TD_EVENT_TABLES (TD_TABLE(TD_REL_EVENT) | TD_TABLE(TD_REL_EVENT_PRUNED))
#define TD_SCENARIO_TABLES                                                                         \
	((TD_TABLE(TD_REL_TOKEN) - 1) & ~TD_DRIVE_TABLES & ~TD_SIDE_TABLES & ~TD_EVENT_TABLES)

extern bool td_row_security_applies(uint32 tables);
extern void td_require_whole(Datum scenario, uint32 tables, AclMode privileges);
extern void td_require_whole_live(Datum scenario);

#endif
