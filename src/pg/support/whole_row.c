#include "postgres.h"

#include "access/htup_details.h"

#include "pg/support/whole_row.h"

bool
td_has_gaps(TupleDesc type)
{
	for (int i = 0; i < type->natts; i++)
	{
		if (TupleDescAttr(type, i)->attisdropped)
			return true;
	}
	return false;
}

/* There is a value for each attribute that has not been dropped. */
HeapTuple
td_form_row(TupleDesc type, const Datum *values, const bool *nulls)
{
	Datum *spread = palloc0(type->natts * sizeof(Datum));
	bool *spread_nulls = palloc(type->natts * sizeof(bool));

	for (int i = 0, given = 0; i < type->natts; i++)
	{
		spread_nulls[i] = true;
		if (TupleDescAttr(type, i)->attisdropped)
			continue;
		spread[i] = values[given];
		spread_nulls[i] = nulls[given++];
	}

	HeapTuple row = heap_form_tuple(type, spread, spread_nulls);

	pfree(spread);
	pfree(spread_nulls);
	return row;
}
