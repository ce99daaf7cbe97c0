/* Rows gathered into an array for each column, to be the parameters of one statement. */
#ifndef TD_PG_COLUMNS_H
#define TD_PG_COLUMNS_H

#include "utils/array.h"

#include "pg/support/query.h"

typedef struct TdColumns
{
	int count;
	int rows;
	ArrayBuildState *arrays[TD_MAX_QUERY_PARAMETERS];
} TdColumns;

extern TdColumns td_columns(const Oid *array_types, int count);
extern void td_columns_add(void *columns, const Datum *values, const bool *nulls);
extern void td_columns_finish(const TdColumns *columns, Datum *arrays);

#endif
