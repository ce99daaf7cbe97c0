#include "postgres.h"

#include "executor/tuptable.h"
#include "miscadmin.h"
#include "utils/memutils.h"

#include "pg/live/request.h"
#include "pg/study/replay.h"
#include "pg/support/engine_env.h"
#include "pg/support/user_query.h"

static const TdColumn columns[TD_REQUEST_FIELD_COUNT] = {
	[TD_REQUEST_ORIGIN] = {"origin", INT8OID, true},
	[TD_REQUEST_DESTINATION] = {"destination", INT8OID, true},
	[TD_REQUEST_REQUESTED_AT] = {"requested_at", TIMESTAMPTZOID, true},
	[TD_REQUEST_ID] = {"request_id", TEXTOID},
	[TD_REQUEST_PICKUP_AFTER] = {"pickup_after", TIMESTAMPTZOID},
	[TD_REQUEST_SEATS] = {"seats", INT4OID},
	[TD_REQUEST_NEEDS] = {"needs", TEXTARRAYOID},
};

/* By every column, so that the order in which rows come never matters. */
static const TdUserQuery requests_query = {
	"requests", columns, lengthof(columns),
	"requested_at, request_id, origin, destination, pickup_after, seats, needs"};

typedef struct Row
{
	const Datum *values;
	const bool *nulls;
} Row;

static void
name_row(void *state)
{
	const Row *row = state;

	if (!row->nulls[TD_REQUEST_ID])
		errcontext("request \"%s\" of the requests query",
				   TextDatumGetCString(row->values[TD_REQUEST_ID]));
	else if (!row->nulls[TD_REQUEST_REQUESTED_AT])
		errcontext("the request at %s of the requests query",
				   timestamptz_to_str(DatumGetTimestampTz(row->values[TD_REQUEST_REQUESTED_AT])));
}

static void
keep_request(void *state, const Datum *values, const bool *nulls)
{
	TdReplay *replay = state;
	TdTime at = DatumGetTimestampTz(values[TD_REQUEST_REQUESTED_AT]);
	bool is_dated =
		!nulls[TD_REQUEST_REQUESTED_AT] && at >= TD_FIRST_INSTANT && at <= TD_LAST_INSTANT;

	if (is_dated && (at < replay->window.start_at || at >= replay->window.end_at ||
					 replay->count == replay->window.max_requests))
		return;

	TdEnv env = td_env_in(CurrentMemoryContext);
	ErrorContextCallback context = {error_context_stack, name_row, &(Row){values, nulls}};

	error_context_stack = &context;

	TdRequest request = td_request_from_row(&env, replay->scenario, values, nulls);

	error_context_stack = context.previous;

	if (replay->count++ == 0)
		replay->first_at = request.requested_at;
	replay->origin_counts[request.origin.zone]++;
	tuplestore_putvalues(replay->store, replay->slot->tts_tupleDescriptor,
						 unconstify(Datum *, values), unconstify(bool *, nulls));
}

/* Keeps the requests that lie in the window. */
TdReplay *
td_replay_load(const TdScenario *scenario, const char *sql, TdWindow window)
{
	TdReplay *replay = palloc(sizeof(TdReplay));
	TupleDesc description = CreateTemplateTupleDesc(lengthof(columns));

	for (int i = 0; i < (int) lengthof(columns); i++)
		TupleDescInitEntry(description, (AttrNumber) (i + 1), columns[i].name, columns[i].type, -1,
						   0);
	*replay = (TdReplay){
		.scenario = scenario,
		.window = window,
		.origin_counts = palloc0(scenario->model.zones.count * sizeof(double)),
		.store = tuplestore_begin_heap(false, false, work_mem),
		.slot = MakeSingleTupleTableSlot(description, &TTSOpsMinimalTuple),
		.row_context = AllocSetContextCreate(CurrentMemoryContext, "taxidispatch request",
											 ALLOCSET_SMALL_SIZES),
	};
	td_read_sql(td_user_sql(&requests_query, sql, scenario->time_zone, NULL), keep_request, replay);
	return replay;
}

void
td_replay_rewind(TdReplay *replay)
{
	tuplestore_rescan(replay->store);
}

/* The request's needs and its id, which may be NULL, are the caller's to free. */
bool
td_replay_next(const TdEnv *env, TdReplay *replay, TdRequest *request, text **id)
{
	TupleTableSlot *slot = replay->slot;

	if (!tuplestore_gettupleslot(replay->store, true, false, slot))
		return false;
	slot_getallattrs(slot);

	/* Unpacking a value allocates, and the caller's memory lasts the whole run. */
	MemoryContext outer = MemoryContextSwitchTo(replay->row_context);

	*request = td_request_from_row(env, replay->scenario, slot->tts_values, slot->tts_isnull);
	*id = slot->tts_isnull[TD_REQUEST_ID]
			  ? NULL
			  : td_copy_text_datum(env, slot->tts_values[TD_REQUEST_ID]);
	MemoryContextSwitchTo(outer);
	MemoryContextReset(replay->row_context);
	return true;
}

void
td_replay_close(TdReplay *replay)
{
	ExecDropSingleTupleTableSlot(replay->slot);
	tuplestore_end(replay->store);
}
