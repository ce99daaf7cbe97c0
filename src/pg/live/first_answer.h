/* What would become of a new request, worked out with nothing locked or written. */
#ifndef TD_PG_FIRST_ANSWER_H
#define TD_PG_FIRST_ANSWER_H

#include "pg/live/live_call.h"
#include "pg/support/row_lock.h"

extern bool td_find_first_answer(TdLiveCall *call, TdObstacle *obstacle);

#endif
