/* The arguments start_at, end_at and max_requests, which always stand together. */
#ifndef TD_PG_WINDOW_H
#define TD_PG_WINDOW_H

#include "pg/model/scenario.h"

extern TdWindow td_window_arguments(FunctionCallInfo fcinfo, int first);
extern TdWindow td_window_for_drawing(TdScenario *scenario, TdWindow given);

#endif
