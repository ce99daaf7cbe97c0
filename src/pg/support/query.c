#include "postgres.h"

#include "access/xact.h"
#include "miscadmin.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"
#include "utils/syscache.h"

#include "pg/support/catalog.h"
#include "pg/support/key_plan.h"
#include "pg/support/query.h"

typedef struct Receiver
{
	DestReceiver base;
	TdRowReader reader;
	void *state;
	MemoryContext row_context;
	bool hides_statement; /* from the reader's errors, to which one of our own adds only noise */
	ErrorContextCallback *callers_context;
} Receiver;

static bool
receive_row(TupleTableSlot *slot, DestReceiver *base)
{
	Receiver *receiver = (Receiver *) base;

	if (receiver->reader != NULL)
	{
		MemoryContext outer = MemoryContextSwitchTo(receiver->row_context);
		ErrorContextCallback *statements_context = error_context_stack;

		slot_getallattrs(slot);
		if (receiver->hides_statement)
			error_context_stack = receiver->callers_context;
		receiver->reader(receiver->state, slot->tts_values, slot->tts_isnull);
		error_context_stack = statements_context;
		MemoryContextSwitchTo(outer);
		MemoryContextReset(receiver->row_context);
	}
	return true;
}

static void
start_rows(DestReceiver *base, int operation, TupleDesc description)
{
	/* The statement has its locks by now, so its tables can no longer change under it. */
	td_catalog_recheck();
}

static void
end_rows(DestReceiver *base)
{
}

/* Rows are streamed, so a large result needs no memory. SPI_finish frees the receiver's. */
static Receiver
connect_receiver(TdRowReader reader, void *state)
{
	SPI_connect();
	return (Receiver){
		.base = {receive_row, start_rows, end_rows, end_rows, DestTuplestore},
		.reader = reader,
		.state = state,
		.callers_context = error_context_stack,
		.row_context =
			AllocSetContextCreate(CurrentMemoryContext, "taxidispatch row", ALLOCSET_SMALL_SIZES),
	};
}

static uint64
finish(int result)
{
	uint64 rows = SPI_processed;

	if (result < 0)
		elog(ERROR, "could not run a query: %s", SPI_result_code_string(result));
	SPI_finish();
	return rows;
}

static void
expand(StringInfo sql, const char *text, const char *end, bool is_old)
{
	for (const char *c = text; c < end; c++)
	{
		if (c[0] == '@' && c[1] == '{')
		{
			const char *bar = strchr(c, '|');
			const char *close = strchr(bar, '}');

			if (is_old)
				expand(sql, bar + 1, close, is_old);
			else
				expand(sql, c + 2, bar, is_old);
			c = close;
		}
		else if (c[0] == '@' && c[1] == '.')
			appendStringInfoString(sql, td_catalog.quoted_schema);
		else
			appendStringInfoChar(sql, *c);
	}
}

static void
prepare(TdQuery *query, int parameter_count, bool is_old)
{
	StringInfoData sql;

	initStringInfo(&sql);
	expand(&sql, query->sql, query->sql + strlen(query->sql), is_old);

	SPIPlanPtr plan =
		SPI_prepare_cursor(sql.data, parameter_count, query->types,
						   query->by_key ? CURSOR_OPT_GENERIC_PLAN : CURSOR_OPT_CUSTOM_PLAN);

	if (plan == NULL || SPI_keepplan(plan) != 0)
		elog(ERROR, "could not prepare a query: %s", SPI_result_code_string(SPI_result));

	/* An earlier plan is left alone: a call further up the stack may be running it. */
	query->prepared[is_old].plan = plan;
	query->prepared[is_old].generation = td_catalog.generation;
}

static bool is_writing;

/* For a trigger: whether a statement of ours is under way. */
bool
td_is_writing(void)
{
	return is_writing;
}

/* For a write without a statement. It returns the former state, which must be put back. */
bool
td_set_writing(bool is_under_way)
{
	bool was_writing = is_writing;

	is_writing = is_under_way;
	return was_writing;
}

static int
execute(SPIPlanPtr plan, const SPIExecuteOptions *options)
{
	bool was_writing = is_writing;
	int result;

	is_writing = was_writing || !options->read_only;
	PG_TRY();
	{
		result = SPI_execute_plan_extended(plan, options);
	}
	PG_FINALLY();
	{
		is_writing = was_writing;
	}
	PG_END_TRY();
	return result;
}

static uint64
run(TdQuery *query, const Datum *values, const bool *nulls, TdRowReader reader, void *state)
{
	Receiver receiver = connect_receiver(reader, state);
	bool is_old = td_catalog.release == TD_RELEASE_0_1 ||
				  (query->follows_grants && td_has_old_column_grants());
	int count = 0;

	receiver.hides_statement = true;
	while (count < TD_MAX_QUERY_PARAMETERS && query->types[count] != InvalidOid)
		count++;
	if (query->prepared[is_old].generation != td_catalog.generation)
		prepare(query, count, is_old);
	if (query->by_key)
		td_plan_by_key(query->prepared[is_old].plan);

	SPIExecuteOptions options = {
		.params = makeParamList(count), .read_only = !query->writes, .dest = &receiver.base};

	for (int i = 0; i < count; i++)
		options.params->params[i] = (ParamExternData){values[i], nulls != NULL && nulls[i],
													  PARAM_FLAG_CONST, query->types[i]};
	return finish(execute(query->prepared[is_old].plan, &options));
}

static Oid
tables_owner(void)
{
	HeapTuple row = SearchSysCache1(RELOID, ObjectIdGetDatum(td_catalog.relations[TD_REL_TOKEN]));

	if (!HeapTupleIsValid(row))
		elog(ERROR, "cache lookup failed for relation _td_token");

	Oid owner = ((Form_pg_class) GETSTRUCT(row))->relowner;

	ReleaseSysCache(row);
	return owner;
}

/* Returns the number of rows read or written. `nulls` and `reader` may be NULL. */
uint64
td_query(TdQuery *query, const Datum *values, const bool *nulls, TdRowReader reader, void *state)
{
	Oid caller;
	int context;

	if (!query->as_owner)
		return run(query, values, nulls, reader, state);

	/* After an error, the rollback puts the caller back. */
	GetUserIdAndSecContext(&caller, &context);
	SetUserIdAndSecContext(tables_owner(),
						   context | SECURITY_LOCAL_USERID_CHANGE | SECURITY_NOFORCE_RLS);

	uint64 rows = run(query, values, nulls, reader, state);

	SetUserIdAndSecContext(caller, context);
	return rows;
}

/* Runs a query once, under the active snapshot. Not even a function that it calls can write. */
void
td_read_sql(const char *sql, TdRowReader reader, void *state)
{
	Receiver receiver = connect_receiver(reader, state);
	SPIExecuteOptions options = {.read_only = true, .dest = &receiver.base};
	bool was_read_only = XactReadOnly;

	XactReadOnly = true;
	PG_TRY();
	{
		finish(SPI_execute_extended(sql, &options));
	}
	PG_FINALLY();
	{
		XactReadOnly = was_read_only;
	}
	PG_END_TRY();
}

/* What a new statement would see, this transaction's own changes included. */
void
td_push_fresh_snapshot(void)
{
	CommandCounterIncrement();
	PushActiveSnapshot(GetTransactionSnapshot());
}
