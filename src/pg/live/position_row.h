/* A row of td_position. */
#ifndef TD_PG_POSITION_ROW_H
#define TD_PG_POSITION_ROW_H

#include "executor/tuptable.h"

#include "engine/fleet/fix.h"

/* As layout.c lists them. */
typedef enum TdPositionColumn
{
	TD_POSITION_TAXI_ID,
	TD_POSITION_LON,
	TD_POSITION_LAT,
	TD_POSITION_AT,
	TD_POSITION_SET_ASIDE,
	TD_POSITION_REASON,
	TD_POSITION_SET_ASIDE_AT,
	TD_POSITION_RIVAL_LON,
	TD_POSITION_RIVAL_LAT,
	TD_POSITION_RIVAL_AT,
	TD_POSITION_RIVAL_PINGS,
	TD_POSITION_ENTERED_ZONE,
	TD_POSITION_ENTERED_AT,
	TD_POSITION_SCENARIO,
	TD_POSITION_BRANCH,
	TD_POSITION_REVISION,
	TD_POSITION_COLUMN_COUNT
} TdPositionColumn;

typedef struct TdPositionRow
{
	Datum values[TD_POSITION_COLUMN_COUNT];
	bool nulls[TD_POSITION_COLUMN_COUNT];
	ItemPointerData place; /* in the table; invalid for a new row */
} TdPositionRow;

extern TdPositionRow td_new_position_row(Datum taxi_id, Datum scenario);
extern void td_read_position_row(TdPositionRow *row, TupleTableSlot *slot);
extern TdFix td_held_fix(const TdPositionRow *row);
extern TdTime td_entered_at(const TdPositionRow *row);
extern bool td_is_newer_fix(TdFix fix, TdFix other);
extern TdPosition td_position_in(const TdPositionRow *row);
extern void td_put_position(TdPositionRow *row, const TdPosition *position);

#endif
