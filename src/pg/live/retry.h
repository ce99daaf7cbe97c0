/* A request whose id is known already. */
#ifndef TD_PG_RETRY_H
#define TD_PG_RETRY_H

#include "pg/live/live_call.h"
#include "pg/support/row_lock.h"

extern bool td_is_recorded(const TdLiveCall *call, TdObstacle *obstacle);
extern bool td_repeat_first_answer(TdLiveCall *call);

#endif
