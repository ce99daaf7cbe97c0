/*
 * Writing rows as logical replication does, with their constraints, indexes and row
 * triggers. Setting up a statement costs several times what the rows do.
 */
#ifndef TD_PG_DIRECT_WRITE_H
#define TD_PG_DIRECT_WRITE_H

#include "executor/tuptable.h"

#include "pg/support/column_list.h"

typedef struct TdRowWrite
{
	TdColumnList *columns;
	const Datum *values;
	const bool *nulls;

	/* The locked row to update, or none for an insert. It becomes the new row. */
	ItemPointerData row;

	/* Optional, and called before the AFTER triggers. */
	void (*take_row)(void *state, TupleTableSlot *row);
	void *state;

	/* The row is not locked yet. If it cannot be now, it takes a statement, which can wait. */
	bool needs_lock;

	bool skips_own_triggers; /* they would find nothing to do */
	bool as_owner;			 /* see TdQuery */
} TdRowWrite;

extern bool td_write_directly(TdRowWrite *writes, int write_count);

#endif
