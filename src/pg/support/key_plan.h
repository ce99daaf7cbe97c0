/* Plans that find a few rows by an index, however small the table seemed when they were made. */
#ifndef TD_PG_KEY_PLAN_H
#define TD_PG_KEY_PLAN_H

#include "executor/spi.h"

extern void td_plan_by_key(SPIPlanPtr plan);

#endif
