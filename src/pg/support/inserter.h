/* Inserting many rows, a batch at a time. */
#ifndef TD_PG_INSERTER_H
#define TD_PG_INSERTER_H

#include "pg/support/columns.h"

typedef struct TdInserter
{
	TdQuery *query; /* its parameters are the scenario and then an array for each column */
	Datum scenario;
	MemoryContext outer;
	MemoryContext batch;
	TdColumns rows;
	uint64 inserted; /* in the batches written so far */
} TdInserter;

extern TdInserter td_inserter_open(TdQuery *query, int column_count, Datum scenario);
extern void td_insert(TdInserter *inserter, const Datum *values);
extern void td_inserter_close(TdInserter *inserter);

#endif
