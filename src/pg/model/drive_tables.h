/*
 * td_distance_time, td_od_line and td_approach. Grants written for 0.1.0 do not name them, so they
 * are used with their owner's rights, by callers that have just done the same to td_od with their
 * own. Under 0.1.0's definitions these functions do nothing.
 */
#ifndef TD_PG_DRIVE_TABLES_H
#define TD_PG_DRIVE_TABLES_H

#include "pg/model/scenario.h"

extern void td_load_drive_tables(TdScenario *scenario);
extern void td_clear_drive_tables(Datum scenario);
extern void td_copy_drive_tables(Datum source, Datum target);

#endif
