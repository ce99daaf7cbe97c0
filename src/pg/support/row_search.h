/* Finding rows through an index that only saves time, and through the table if that is gone. */
#ifndef TD_PG_ROW_SEARCH_H
#define TD_PG_ROW_SEARCH_H

#include "access/genam.h"

#include "pg/support/catalog.h"

typedef struct TdCondition
{
	int column;		   /* its position in the layout */
	RegProcedure test; /* an equality, or F_TIMESTAMPTZ_GT */
	Datum value;
} TdCondition;

/* It reads under the active snapshot, and checks no privileges. */
typedef struct TdRowSearch
{
	TdRelation relation;
	Relation table;
	Relation index; /* NULL if it has been dropped */
	SysScanDesc scan;
	ScanKeyData keys[TD_MAX_INDEX_COLUMNS];
	HeapTuple row;
} TdRowSearch;

extern TdRowSearch td_open_search(TdIndex index);
extern void td_search_rows(TdRowSearch *search, const TdCondition *wanted, int count);
extern bool td_find_row(TdRowSearch *search);
extern NullableDatum td_found_value(const TdRowSearch *search, int column);
extern void td_close_search(TdRowSearch *search);

#endif
