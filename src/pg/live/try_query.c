#include "postgres.h"

#include "access/xact.h"
#include "utils/snapmgr.h"

#include "pg/live/try_query.h"

static bool
is_fault_of_model(int code)
{
	return code == ERRCODE_UNDEFINED_OBJECT || code == ERRCODE_FOREIGN_KEY_VIOLATION ||
		   ERRCODE_TO_CATEGORY(code) == ERRCODE_DATA_EXCEPTION ||
		   ERRCODE_TO_CATEGORY(code) == ERRCODE_PROGRAM_LIMIT_EXCEEDED;
}

/* A fault of the model undoes the query, and becomes a warning that begins with `or_else`. */
void
td_try_query(TdQuery *query, const Datum *values, const bool *nulls, const char *or_else,
			 const char *hint)
{
	MemoryContext context = CurrentMemoryContext;
	ResourceOwner owner = CurrentResourceOwner;
	ErrorData *volatile error = NULL;

	BeginInternalSubTransaction(NULL);
	MemoryContextSwitchTo(context);
	PG_TRY();
	{
		td_push_fresh_snapshot();
		td_query(query, values, nulls, NULL, NULL);
		PopActiveSnapshot();
		ReleaseCurrentSubTransaction();
	}
	PG_CATCH();
	{
		MemoryContextSwitchTo(context);
		error = CopyErrorData();
		FlushErrorState();
		RollbackAndReleaseCurrentSubTransaction();
	}
	PG_END_TRY();
	MemoryContextSwitchTo(context);
	CurrentResourceOwner = owner;
	if (error == NULL)
		return;
	if (!is_fault_of_model(error->sqlerrcode))
		ReThrowError(error);
	ereport(WARNING, errmsg("%s: %s", or_else, error->message), errhint("%s", hint));
}
