/* Row security may show a role a scenario or hide it, but a call never works on part of one. */
#ifndef TD_PG_ROW_SECURITY_H
#define TD_PG_ROW_SECURITY_H

#include "nodes/parsenodes.h"

#include "pg/support/catalog.h"

/* Sets of tables. */
#define TD_TABLE(relation) (1U << (relation))
#define TD_MODEL_TABLES (TD_TABLE(TD_REL_FLEET) - 1)
#define TD_SCENARIO_TABLES (TD_TABLE(TD_REL_TOKEN) - 1)

extern bool td_row_security_applies(uint32 tables);
extern void td_require_whole(Datum scenario, uint32 tables, AclMode privileges);
extern void td_require_whole_live(Datum scenario);

#endif
