/*
 * Planner support for the parallel safe functions that take a query. A worker cannot read a
 * temporary table, and a query may reach one through a view or a function, or be known only when it
 * runs. So in a connection that has made temporary objects, such a call is planned without workers.
 */
#include "postgres.h"

#include "catalog/namespace.h"
#include "funcapi.h"
#include "nodes/pathnodes.h"
#include "nodes/supportnodes.h"
#include "utils/syscache.h"

static const char *const query_arguments[] = {"requests", "edges", "trips"};

static bool
is_query_argument(const char *name)
{
	for (size_t i = 0; i < lengthof(query_arguments); i++)
	{
		if (strcmp(name, query_arguments[i]) == 0)
			return true;
	}
	return false;
}

/* The planner has already put the arguments in order, and filled in the defaults. */
static bool
is_given_a_query(const FuncExpr *call)
{
	HeapTuple function = SearchSysCache1(PROCOID, ObjectIdGetDatum(call->funcid));
	Oid *types;
	char **names;
	char *modes;

	if (!HeapTupleIsValid(function))
		elog(ERROR, "cache lookup failed for function %u", call->funcid);
	(void) get_func_arg_info(function, &types, &names, &modes);
	ReleaseSysCache(function);
	for (int i = 0; names != NULL && i < list_length(call->args); i++)
	{
		const Node *argument = list_nth(call->args, i);

		if (is_query_argument(names[i]) &&
			!(IsA(argument, Const) && ((const Const *) argument)->constisnull))
			return true;
	}
	return false;
}

/* A connection's first temporary object changes its search path, so saved plans are made anew. */
static bool
has_temporary_schema(void)
{
	Oid schema;
	Oid toast_schema;

	GetTempNamespaceState(&schema, &toast_schema);
	return OidIsValid(schema);
}

PG_FUNCTION_INFO_V1(td_plan_query_argument);
Datum
td_plan_query_argument(PG_FUNCTION_ARGS)
{
	const SupportRequestSimplify *request = (SupportRequestSimplify *) PG_GETARG_POINTER(0);

	if (IsA(request, SupportRequestSimplify) && request->root != NULL &&
		request->root->glob != NULL && has_temporary_schema() && is_given_a_query(request->fcall))
		request->root->glob->parallelModeOK = false;
	PG_RETURN_POINTER(NULL);
}
