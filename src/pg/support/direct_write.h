/*
 * Writing a few rows as logical replication does, with their constraints, indexes and row
 * triggers. Setting up a statement costs several times what the rows do.
 */
#ifndef TD_PG_DIRECT_WRITE_H
#define TD_PG_DIRECT_WRITE_H

#include "executor/tuptable.h"

#include "pg/support/column_list.h"

#define TD_MOST_DIRECT_WRITES 2

typedef struct TdRowWrite
{
	TdColumnList *columns;
	const Datum *values;
	const bool *nulls;

	/* The row to update, which must be locked, or none for an insert. It becomes the new row. */
	ItemPointerData row;

	/* Optional, and called before the AFTER triggers. */
	void (*take_row)(void *state, TupleTableSlot *row);
	void *state;
} TdRowWrite;

extern bool td_write_directly(TdRowWrite *writes, int count);

#endif
