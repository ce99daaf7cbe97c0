/* Rows of our own types, in which an attribute that was added and dropped again leaves a gap. */
#ifndef TD_PG_WHOLE_ROW_H
#define TD_PG_WHOLE_ROW_H

#include "access/htup.h"
#include "access/tupdesc.h"

extern bool td_has_gaps(TupleDesc type);
extern HeapTuple td_form_row(TupleDesc type, const Datum *values, const bool *nulls);

#endif
