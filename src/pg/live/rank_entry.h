/* Noting in td_position when a taxi comes into a zone, which gives it its place in a rank. */
#ifndef TD_PG_RANK_ENTRY_H
#define TD_PG_RANK_ENTRY_H

#include "commands/trigger.h"

#include "pg/live/position_row.h"
#include "pg/model/scenario.h"

extern void td_note_entry_by_ping(const TdScenario *scenario, TdPositionRow *row, TdFix ping);
extern void td_note_entry_by_hand(const TriggerData *update);

#endif
