/* Finding the scenarios that a statement changes: see sql/model/48_watch.sql. */
#ifndef TD_PG_TOKEN_TRIGGERS_H
#define TD_PG_TOKEN_TRIGGERS_H

#include "commands/trigger.h"

#include "pg/model/cache_token.h"

extern void td_renew_for_trigger(TdPart part, const TriggerData *trigger);

#endif
