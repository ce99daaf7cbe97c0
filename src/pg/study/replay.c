#include "postgres.h"

#include "executor/tuptable.h"
#include "miscadmin.h"
#include "utils/memutils.h"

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

/* By every column, so that the order in which rows come never matters. */
static const TdUserQuery requests_query = {
	"requests", columns, lengthof(columns),
	"requested_at, request_id, origin, destination, pickup_after, seats, needs,"
	" origin_lon, origin_lat, destination_lon, destination_lat, ride_time, arrive_by, via, priority,"
	" requested_taxi, shared"};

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

	TdRequest request = request_of(&env, replay, values, nulls);

	replay->has_ride_times |= ride_time_of(values, nulls) >= 0;
	replay->has_overrides |= request.priority > 0 || !nulls[TAXI_ID];
	replay->has_shared |= request.is_shared;
	replay->has_points |= td_either_has_point(&request.origin, &request.destination);
	error_context_stack = context.previous;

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
	td_read_sql(td_user_sql(&requests_query, sql, scenario->time_zone, NULL), keep_request, replay);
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
