#include "postgres.h"

#include "utils/memutils.h"

#include "pg/support/inserter.h"

#define BATCH_ROWS 20000

/* Until it is closed, the current memory context lasts only as long as a batch. */
TdInserter
td_inserter_open(TdQuery *query, int column_count, Datum scenario)
{
	TdInserter inserter = {
		query, scenario, CurrentMemoryContext,
		AllocSetContextCreate(CurrentMemoryContext, "taxidispatch batch", ALLOCSET_DEFAULT_SIZES)};

	MemoryContextSwitchTo(inserter.batch);
	inserter.rows = td_columns(query->types + 1, column_count);
	return inserter;
}

static void
flush(TdInserter *inserter)
{
	Datum values[TD_MAX_QUERY_PARAMETERS] = {inserter->scenario};

	td_columns_finish(&inserter->rows, values + 1);
	inserter->inserted += td_query(inserter->query, values, NULL, NULL, NULL);
	MemoryContextReset(inserter->batch);
	inserter->rows = td_columns(inserter->query->types + 1, inserter->rows.count);
}

void
td_insert(TdInserter *inserter, const Datum *values)
{
	td_columns_add(&inserter->rows, values, NULL);
	if (inserter->rows.rows == BATCH_ROWS)
		flush(inserter);
}

void
td_inserter_close(TdInserter *inserter)
{
	flush(inserter);
	MemoryContextSwitchTo(inserter->outer);
	MemoryContextDelete(inserter->batch);
}
