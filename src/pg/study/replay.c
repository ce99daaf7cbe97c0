#include "postgres.h"

#include "catalog/pg_collation.h"
#include "executor/tuptable.h"
#include "miscadmin.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/tuplesort.h"
#include "utils/typcache.h"

#include "pg/live/points.h"
#include "pg/live/ride.h"
#include "pg/study/replay.h"
#include "pg/support/engine_env.h"
#include "pg/support/user_query.h"

/* The fields of td_request come first. */
enum
{
	ORIGIN_LON = TD_REQUEST_FIELD_COUNT,
	ORIGIN_LAT,
	DESTINATION_LON,
	DESTINATION_LAT,
	RIDE_TIME,
	ARRIVE_BY,
	VIA,
	PRIORITY,
	TAXI_ID,
	SHARED
};

/* Trip records have a taxi_id that asked for nothing, hence the name requested_taxi. */
static const TdColumn columns[] = {
	[TD_REQUEST_ORIGIN] = {"origin", INT8OID, true, .unless = "origin_lon"},
	[TD_REQUEST_DESTINATION] = {"destination", INT8OID, true, .unless = "destination_lon"},
	[TD_REQUEST_REQUESTED_AT] = {"requested_at", TIMESTAMPTZOID, true},
	[TD_REQUEST_ID] = {"request_id", TEXTOID},
	[TD_REQUEST_PICKUP_AFTER] = {"pickup_after", TIMESTAMPTZOID},
	[TD_REQUEST_SEATS] = {"seats", INT4OID},
	[TD_REQUEST_NEEDS] = {"needs", TEXTARRAYOID},
	[ORIGIN_LON] = {"origin_lon", FLOAT8OID},
	[ORIGIN_LAT] = {"origin_lat", FLOAT8OID},
	[DESTINATION_LON] = {"destination_lon", FLOAT8OID},
	[DESTINATION_LAT] = {"destination_lat", FLOAT8OID},
	[RIDE_TIME] = {"ride_time", INTERVALOID},
	[ARRIVE_BY] = {"arrive_by", TIMESTAMPTZOID},
	[VIA] = {"via", JSONBOID},
	[PRIORITY] = {"priority", INT4OID},
	[TAXI_ID] = {"requested_taxi", TEXTOID},
	[SHARED] = {"shared", BOOLOID},
};

static const TdUserQuery requests_query = {"requests", columns, lengthof(columns)};

/* The requests that have arrived, before they are put in order. */
typedef struct Arrivals
{
	TdReplay *replay;
	Tuplesortstate *sort;
	TupleTableSlot *slot;
} Arrivals;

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

static TdRequest
request_of(const TdEnv *env, const TdReplay *replay, const Datum *values, const bool *nulls)
{
	TdRide ride = {
		.origin = td_place_from(TD_NO_ZONE, &values[ORIGIN_LON], &nulls[ORIGIN_LON], "the origin"),
		.destination = td_place_from(TD_NO_ZONE, &values[DESTINATION_LON], &nulls[DESTINATION_LON],
									 "the destination")};

	ride.has_arrive_by = !nulls[ARRIVE_BY];
	ride.arrive_by = DatumGetTimestampTz(values[ARRIVE_BY]);
	ride.via = nulls[VIA] ? 0 : values[VIA];
	ride.priority = nulls[PRIORITY] ? 0 : DatumGetInt32(values[PRIORITY]);
	ride.is_shared = !nulls[SHARED] && DatumGetBool(values[SHARED]);
	memcpy(ride.row.values, values, sizeof(ride.row.values));
	memcpy(ride.row.nulls, nulls, sizeof(ride.row.nulls));
	return td_request_of_ride(env, replay->scenario, &ride);
}

static void
pin(TdRequest *request, const TdNamedFleet *named, const text *taxi_id)
{
	request->is_pinned = true;
	request->pinned_taxi = td_find_taxi(named, taxi_id);
	if (request->pinned_taxi == TD_NO_TAXI)
		ereport(
			ERROR, errcode(ERRCODE_UNDEFINED_OBJECT),
			errmsg("requested_taxi \"%s\" is not in the simulated fleet", text_to_cstring(taxi_id)),
			errhint("Give a taxi_id of td_fleet, and leave fleet_size out."));
}

static TdTime
ride_time_of(const Datum *values, const bool *nulls)
{
	TdTime time = nulls[RIDE_TIME] ? 0 : td_duration(values[RIDE_TIME]);

	if (time < 0 || time > TD_WEEK)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("ride_time is out of range: %s",
					   DatumGetCString(DirectFunctionCall1(interval_out, values[RIDE_TIME]))),
				errhint("Give 0 to 7 days, or NULL for the model's time."));
	return nulls[RIDE_TIME] ? -1 : time;
}

static TdRequest
checked_request(const TdReplay *replay, const Datum *values, const bool *nulls)
{
	TdEnv env = td_env_in(CurrentMemoryContext);
	ErrorContextCallback context = {error_context_stack, name_row, &(Row){values, nulls}};

	error_context_stack = &context;

	TdRequest request = request_of(&env, replay, values, nulls);

	(void) ride_time_of(values, nulls);
	error_context_stack = context.previous;
	return request;
}

/* A row without a date lies in every window, so that it is refused. */
static bool
is_dated(const Datum *values, const bool *nulls)
{
	TdTime at = DatumGetTimestampTz(values[TD_REQUEST_REQUESTED_AT]);

	return !nulls[TD_REQUEST_REQUESTED_AT] && at >= TD_FIRST_INSTANT && at <= TD_LAST_INSTANT;
}

/* By every column, so that the order in which rows come never matters. */
static Tuplesortstate *
begin_sort(TupleDesc description)
{
	AttrNumber keys[lengthof(columns)];
	Oid operators[lengthof(columns)];
	Oid collations[lengthof(columns)];
	bool nulls_first[lengthof(columns)] = {0};
	static const int first[] = {TD_REQUEST_REQUESTED_AT, TD_REQUEST_ID, TD_REQUEST_ORIGIN,
								TD_REQUEST_DESTINATION};

	for (int i = 0; i < (int) lengthof(columns); i++)
	{
		int column = i < (int) lengthof(first) ? first[i] : i;
		Oid type = columns[column].type;

		keys[i] = (AttrNumber) (column + 1);
		operators[i] = lookup_type_cache(type, TYPECACHE_LT_OPR)->lt_opr;
		collations[i] = type_is_collatable(type) ? C_COLLATION_OID : InvalidOid;
	}
	return tuplesort_begin_heap(description, lengthof(columns), keys, operators, collations,
								nulls_first, work_mem, NULL, TUPLESORT_NONE);
}

/*
 * Lists have limits, so a row with one is checked as it arrives; unless max_requests may yet leave
 * it out.
 */
static void
sort_request(void *state, const Datum *values, const bool *nulls)
{
	const Arrivals *arrivals = state;
	TdWindow window = arrivals->replay->window;
	TdTime at = DatumGetTimestampTz(values[TD_REQUEST_REQUESTED_AT]);
	TupleTableSlot *slot = arrivals->slot;

	if (is_dated(values, nulls) && (at < window.start_at || at >= window.end_at))
		return;
	if (!(nulls[TD_REQUEST_NEEDS] && nulls[VIA]) && window.max_requests == INT64_MAX)
		(void) checked_request(arrivals->replay, values, nulls);
	ExecClearTuple(slot);
	memcpy(slot->tts_values, values, lengthof(columns) * sizeof(Datum));
	memcpy(slot->tts_isnull, nulls, lengthof(columns) * sizeof(bool));
	tuplesort_puttupleslot(arrivals->sort, ExecStoreVirtualTuple(slot));
}

static void
keep_request(TdReplay *replay, const Datum *values, const bool *nulls)
{
	if (is_dated(values, nulls) && replay->count == replay->window.max_requests)
		return;

	TdRequest request = checked_request(replay, values, nulls);

	replay->has_ride_times |= !nulls[RIDE_TIME];
	replay->has_overrides |= request.priority > 0 || !nulls[TAXI_ID];
	replay->has_shared |= request.is_shared;
	replay->has_points |= td_either_has_point(&request.origin, &request.destination);
	if (replay->count++ == 0)
		replay->first_at = request.requested_at;
	td_bursts_add(&replay->env, &replay->bursts, request.requested_at);

	/* A run that starts with a booking starts long before anyone may want a taxi. */
	if (replay->count == 1 && td_is_booking(&request))
		td_calendar_add(&replay->env, &replay->calendar, request.requested_at);
	td_calendar_add(&replay->env, &replay->calendar, td_wanted_at(&request));
	if (request.origin.zone != TD_NO_ZONE)
		replay->origin_counts[request.origin.zone]++;
	tuplestore_putvalues(replay->store, replay->slot->tts_tupleDescriptor,
						 unconstify(Datum *, values), unconstify(bool *, nulls));
}

static void
read_in_order(TdReplay *replay, const char *sql)
{
	TupleTableSlot *slot = replay->slot;
	Arrivals arrivals = {replay, begin_sort(slot->tts_tupleDescriptor),
						 MakeSingleTupleTableSlot(slot->tts_tupleDescriptor, &TTSOpsVirtual)};

	td_read_sql(sql, sort_request, &arrivals);
	ExecDropSingleTupleTableSlot(arrivals.slot);
	tuplesort_performsort(arrivals.sort);
	while (tuplesort_gettupleslot(arrivals.sort, true, false, slot, NULL))
	{
		MemoryContext outer = MemoryContextSwitchTo(replay->row_context);

		CHECK_FOR_INTERRUPTS();
		slot_getallattrs(slot);
		keep_request(replay, slot->tts_values, slot->tts_isnull);
		MemoryContextSwitchTo(outer);
		MemoryContextReset(replay->row_context);
	}
	tuplesort_end(arrivals.sort);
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
		.env = td_env_in(CurrentMemoryContext),
		.scenario = scenario,
		.window = window,
		.origin_counts = palloc0(scenario->model.zones.count * sizeof(double)),
		.store = tuplestore_begin_heap(false, false, work_mem),
		.slot = MakeSingleTupleTableSlot(description, &TTSOpsMinimalTuple),
		.row_context = AllocSetContextCreate(CurrentMemoryContext, "taxidispatch request",
											 ALLOCSET_SMALL_SIZES),
	};
	read_in_order(replay, td_user_sql(&requests_query, sql, scenario->time_zone, NULL));
	replay->gaps = td_find_request_gaps(&replay->env, &replay->calendar);
	return replay;
}

/* For the functions that measure a run. `replay` may be NULL. */
void
td_replay_tell_of_gaps(const TdReplay *replay)
{
	if (replay == NULL || replay->gaps.count == 0)
		return;

	TdPeriod longest = replay->gaps.items[0];

	for (int i = 1; i < replay->gaps.count; i++)
	{
		if (replay->gaps.items[i].until - replay->gaps.items[i].from > longest.until - longest.from)
			longest = replay->gaps.items[i];
	}

	char *from = pstrdup(timestamptz_to_str(longest.from));

	ereport(NOTICE,
			errmsg_plural("the requests have %d long gap, which the measures leave out",
						  "the requests have %d long gaps, which the measures leave out",
						  replay->gaps.count, replay->gaps.count),
			errdetail("The longest is from %s to %s.", from, timestamptz_to_str(longest.until)),
			errhint("If a date is a stray one, correct it, or give start_at and end_at."));
}

void
td_replay_rewind(TdReplay *replay)
{
	tuplestore_rescan(replay->store);
}

/* The request's needs and stops, what is recorded of it and the id in that are the caller's to
 * free. */
bool
td_replay_next(const TdEnv *env, TdReplay *replay, const TdNamedFleet *named, TdRequest *request,
			   TdRecorded **recorded)
{
	TupleTableSlot *slot = replay->slot;

	if (!tuplestore_gettupleslot(replay->store, true, false, slot))
		return false;
	slot_getallattrs(slot);

	/* Unpacking a value allocates, and the caller's memory lasts the whole run. */
	MemoryContext outer = MemoryContextSwitchTo(replay->row_context);

	*request = request_of(env, replay, slot->tts_values, slot->tts_isnull);
	*recorded = TD_NEW(env, TdRecorded, 1);
	(*recorded)->ride_time = ride_time_of(slot->tts_values, slot->tts_isnull);
	if (!slot->tts_isnull[TAXI_ID])
		pin(request, named, DatumGetTextPP(slot->tts_values[TAXI_ID]));
	(*recorded)->id = slot->tts_isnull[TD_REQUEST_ID]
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
