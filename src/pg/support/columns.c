#include "postgres.h"

#include "utils/lsyscache.h"

#include "pg/support/columns.h"

TdColumns
td_columns(const Oid *array_types, int count)
{
	TdColumns columns = {.count = count};

	for (int i = 0; i < count; i++)
		columns.arrays[i] =
			initArrayResult(get_element_type(array_types[i]), CurrentMemoryContext, false);
	return columns;
}

/* Also a TdRowReader. `nulls` may be NULL. */
void
td_columns_add(void *columns, const Datum *values, const bool *nulls)
{
	TdColumns *gathered = columns;

	for (int i = 0; i < gathered->count; i++)
	{
		ArrayBuildState *array = gathered->arrays[i];

		accumArrayResult(array, values[i], nulls != NULL && nulls[i], array->element_type,
						 array->mcontext);
	}
	gathered->rows++;
}

void
td_columns_finish(const TdColumns *columns, Datum *arrays)
{
	for (int i = 0; i < columns->count; i++)
		arrays[i] = makeArrayResult(columns->arrays[i], CurrentMemoryContext);
}
