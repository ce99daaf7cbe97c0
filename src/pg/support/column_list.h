/* Columns that are named as in a statement, for code that reads or writes them without one. */
#ifndef TD_PG_COLUMN_LIST_H
#define TD_PG_COLUMN_LIST_H

#include "pg/support/layout.h"

/* Lives in a static variable. */
typedef struct TdColumnList
{
	TdRelation table;
	const char *names;
	int count; /* td_positions_of fills in these two */
	int positions[TD_MAX_LAYOUT_COLUMNS];
} TdColumnList;

extern const int *td_positions_of(TdColumnList *columns);

#endif
