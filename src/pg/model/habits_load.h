/* The columns of td_scenario that only simulations read. */
#ifndef TD_PG_HABITS_LOAD_H
#define TD_PG_HABITS_LOAD_H

#include "pg/model/scenario.h"

extern void td_load_habits(TdScenario *scenario);

#endif
