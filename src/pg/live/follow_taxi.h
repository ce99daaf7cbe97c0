/* What a change to td_fleet does to the taxi's position. None of it waits for a ping. */
#ifndef TD_PG_FOLLOW_TAXI_H
#define TD_PG_FOLLOW_TAXI_H

#include "commands/trigger.h"

extern void td_outdate_ping(Datum taxi_id, Datum scenario);
extern void td_outdate_ping_if_moved(const TriggerData *update);

#endif
