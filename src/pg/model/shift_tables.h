/* A scenario's rows of td_break and td_rank, used by the rights to td_fleet and td_zone. */
#ifndef TD_PG_SHIFT_TABLES_H
#define TD_PG_SHIFT_TABLES_H

#include "pg/model/scenario.h"

extern void td_load_ranks(TdScenario *scenario);
extern void td_clear_shift_tables(Datum scenario);
extern void td_copy_shift_tables(Datum source, Datum target);

#endif
