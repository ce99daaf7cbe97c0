/* The limits on a scenario's rows, which are checked before any of those is loaded. */
#ifndef TD_PG_ROW_LIMITS_H
#define TD_PG_ROW_LIMITS_H

#include "pg/support/catalog.h"

extern void td_check_row_limit(Datum scenario, TdRelation table);
extern void td_check_model_limits(Datum scenario);

#endif
