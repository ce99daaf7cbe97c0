#include "postgres.h"

#include "access/htup_details.h"
#include "access/table.h"
#include "miscadmin.h"
#include "utils/fmgroids.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"

#include "pg/support/row_search.h"

TdRowSearch
td_open_search(TdIndex index)
{
	TdRowSearch search = {td_index_layout[index].table};

	search.table = table_open(td_catalog.relations[search.relation], AccessShareLock);
	td_catalog_recheck();
	if (OidIsValid(td_catalog.indexes[index]))
		search.index = index_open(td_catalog.indexes[index], AccessShareLock);
	return search;
}

static void
end_scan(TdRowSearch *search)
{
	if (search->scan != NULL)
		systable_endscan(search->scan);
	search->scan = NULL;
}

/* The conditions are on the index's first columns, in its order. */
void
td_search_rows(TdRowSearch *search, const TdCondition *wanted, int count)
{
	bool has_index = search->index != NULL;

	end_scan(search);
	for (int i = 0; i < count; i++)
	{
		ScanKeyInit(&search->keys[i], td_column_number(search->relation, wanted[i].column),
					wanted[i].test == F_TIMESTAMPTZ_GT ? BTGreaterStrategyNumber
													   : BTEqualStrategyNumber,
					wanted[i].test, wanted[i].value);
		if (has_index)
			search->keys[i].sk_collation = search->index->rd_indcollation[i];
	}
	search->scan =
		systable_beginscan(search->table, has_index ? RelationGetRelid(search->index) : InvalidOid,
						   has_index, GetActiveSnapshot(), count, search->keys);
}

bool
td_find_row(TdRowSearch *search)
{
	CHECK_FOR_INTERRUPTS();
	search->row = systable_getnext(search->scan);
	return search->row != NULL;
}

/* A column that is not installed yet is null. */
NullableDatum
td_found_value(const TdRowSearch *search, int column)
{
	AttrNumber number = td_column_number(search->relation, column);
	NullableDatum found = {.isnull = true};

	if (number != InvalidAttrNumber)
		found.value =
			heap_getattr(search->row, number, RelationGetDescr(search->table), &found.isnull);
	return found;
}

void
td_close_search(TdRowSearch *search)
{
	end_scan(search);
	if (search->index != NULL)
		index_close(search->index, NoLock);
	table_close(search->table, NoLock);
}
