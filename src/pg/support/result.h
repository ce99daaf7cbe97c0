/* The rows that a set-returning function gives back. */
#ifndef TD_PG_RESULT_H
#define TD_PG_RESULT_H

#include "funcapi.h"
#include "utils/tuplestore.h"

#include "pg/support/whole_row.h"

static inline ReturnSetInfo *
td_result_begin(FunctionCallInfo fcinfo)
{
	InitMaterializedSRF(fcinfo, 0);
	return (ReturnSetInfo *) fcinfo->resultinfo;
}

/* Also a TdRowReader. */
static inline void
td_result_add(void *result, const Datum *values, const bool *nulls)
{
	ReturnSetInfo *set = result;

	if (td_has_gaps(set->setDesc))
	{
		HeapTuple row = td_form_row(set->setDesc, values, nulls);

		tuplestore_puttuple(set->setResult, row);
		pfree(row);
		return;
	}
	tuplestore_putvalues(set->setResult, set->setDesc, unconstify(Datum *, values),
						 unconstify(bool *, nulls));
}

#endif
