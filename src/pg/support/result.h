/* The rows that a set-returning function gives back. */
#ifndef TD_PG_RESULT_H
#define TD_PG_RESULT_H

#include "funcapi.h"
#include "utils/tuplestore.h"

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

	tuplestore_putvalues(set->setResult, set->setDesc, unconstify(Datum *, values),
						 unconstify(bool *, nulls));
}

#endif
