/* The body of each function in sql/support/90_retired.sql. */
#include "postgres.h"

#include "fmgr.h"
#include "utils/lsyscache.h"

PG_FUNCTION_INFO_V1(td_retired);
Datum
td_retired(PG_FUNCTION_ARGS)
{
	ereport(WARNING, errcode(ERRCODE_WARNING_DEPRECATED_FEATURE),
			errmsg("the internal function %s is retired, and does nothing",
				   get_func_name(fcinfo->flinfo->fn_oid)),
			errhint("Use the functions whose names start with td_."));
	PG_RETURN_NULL();
}
