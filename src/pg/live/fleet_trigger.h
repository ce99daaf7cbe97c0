/* Reading the row that a trigger on td_fleet is given. */
#ifndef TD_FLEET_TRIGGER_H
#define TD_FLEET_TRIGGER_H

#include "access/htup_details.h"
#include "commands/trigger.h"
#include "utils/rel.h"

#include "pg/live/named_fleet.h"
#include "pg/support/catalog.h"

static inline NullableDatum
td_fleet_value(const TriggerData *trigger, HeapTuple row, TdFleetColumn column)
{
	NullableDatum value;

	value.value = heap_getattr(row, td_column_number(TD_REL_FLEET, column),
							   RelationGetDescr(trigger->tg_relation), &value.isnull);
	return value;
}

/* For an UPDATE, and a column that is passed by value. */
static inline bool
td_fleet_value_changes(const TriggerData *update, TdFleetColumn column)
{
	NullableDatum before = td_fleet_value(update, update->tg_trigtuple, column);
	NullableDatum after = td_fleet_value(update, update->tg_newtuple, column);

	return before.isnull != after.isnull || (!after.isnull && before.value != after.value);
}

#endif
