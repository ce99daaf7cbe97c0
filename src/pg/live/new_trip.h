/* Recording a request that has been decided, with its taxi's new place. */
#ifndef TD_PG_NEW_TRIP_H
#define TD_PG_NEW_TRIP_H

#include "pg/live/live_call.h"

extern bool td_record_trip(TdLiveCall *call);
extern void td_return_new_trip(const TdLiveCall *call);

#endif
