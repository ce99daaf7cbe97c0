/* Reading and writing one taxi's rows of td_position, without ever waiting for a transaction. */
#ifndef TD_PG_POSITION_TABLE_H
#define TD_PG_POSITION_TABLE_H

#include "pg/live/position_row.h"

typedef struct TdPositionTable TdPositionTable;

typedef struct TdPositionRows
{
	TdPositionRow *items;
	int count;
} TdPositionRows;

extern TdPositionTable *td_open_positions(TdPositionTable **kept, MemoryContext context);
extern TdPositionRows td_find_positions(TdPositionTable *table, Datum taxi_id, Datum scenario);
extern bool td_claim_position(TdPositionTable *table, const TdPositionRow *row);
extern Datum td_store_position(TdPositionTable *table, TdPositionRow *row);
extern bool td_stores_rows_like(const TdPositionTable *table, TupleDesc columns);
extern void td_drop_merged_position(TdPositionTable *table, const TdPositionRow *row);
extern void td_close_positions(TdPositionTable *table);

#endif
