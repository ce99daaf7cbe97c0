/* td_dispatch and td_candidates: one live request. */
#include "postgres.h"

#include "access/xact.h"
#include "common/hashfn.h"
#include "miscadmin.h"
#include "storage/lock.h"
#include "utils/array.h"
#include "utils/snapmgr.h"
#include "utils/uuid.h"

#include "engine/booking.h"
#include "pg/fleet_cache.h"
#include "pg/host.h"
#include "pg/index_scan.h"
#include "pg/notify.h"
#include "pg/query.h"
#include "pg/request.h"
#include "pg/result.h"
#include "pg/row_lock.h"

#define MOST_ID_BYTES 1024

typedef struct Call
{
	FunctionCallInfo fcinfo;
	TdEnv env;
	ReturnSetInfo *result;
	TdRequestRow row;
	TdScenario *scenario;
	TdRoster *roster;
	TdDispatcher dispatcher;
	TdJob job;
} Call;

static Call
begin_call(FunctionCallInfo fcinfo)
{
	return (Call){.fcinfo = fcinfo,
				  .env = td_env_in(CurrentMemoryContext),
				  .row = td_request_argument(fcinfo, 0),
				  .result = td_result_begin(fcinfo)};
}

/* Reads the request, the model and the fleet under the active snapshot. */
static void
look(Call *call)
{
	call->scenario = td_scenario_open(call->fcinfo);
	call->job = td_new_job(
		td_request_from_row(&call->env, call->scenario, call->row.values, call->row.nulls));

	TdPolicy policy = td_policy_or_default(call->scenario, td_text_argument(call->fcinfo, 1));

	call->roster = td_fleet_cache_sync(call->scenario);
	call->dispatcher =
		td_dispatcher(&call->env, &call->scenario->model, call->roster->fleet, policy);
}

/* A UUID of version 7: it starts with the time, so new trips share the last page of the key. */
static Datum
new_request_id(void)
{
	pg_uuid_t *uuid = DatumGetUUIDP(DirectFunctionCall1(gen_random_uuid, 0));
	int64 milliseconds = (GetCurrentTimestamp() - SetEpochTimestamp()) / 1000;

	for (int i = 0; i < 6; i++)
		uuid->data[i] = (unsigned char) (milliseconds >> (40 - 8 * i));
	uuid->data[6] = (uuid->data[6] & 0x0f) | 0x70;
	return CStringGetTextDatum(DatumGetCString(DirectFunctionCall1(uuid_out, UUIDPGetDatum(uuid))));
}

/* Gives the request a value in every column that td_trip needs one in. */
static void
complete_request(TdRequestRow *row)
{
	if (row->nulls[TD_REQUEST_ID])
		row->values[TD_REQUEST_ID] = new_request_id();
	if (row->nulls[TD_REQUEST_SEATS])
		row->values[TD_REQUEST_SEATS] = Int32GetDatum(1);
	if (row->nulls[TD_REQUEST_NEEDS])
		row->values[TD_REQUEST_NEEDS] = PointerGetDatum(construct_empty_array(TEXTOID));
	row->nulls[TD_REQUEST_ID] = row->nulls[TD_REQUEST_SEATS] = row->nulls[TD_REQUEST_NEEDS] = false;

	size_t length = VARSIZE_ANY_EXHDR(DatumGetTextPP(row->values[TD_REQUEST_ID]));

	if (length > MOST_ID_BYTES)
		ereport(
			ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
			errmsg("request_id is %zu bytes long, above the limit of %d", length, MOST_ID_BYTES),
			errhint("Use a shorter id, such as a UUID."));
}

/* Whether td_trip has the id. A row that is not yet committed is an obstacle. */
static bool
is_recorded(const Call *call, TdObstacle *obstacle)
{
	SnapshotData dirty;

	InitDirtySnapshot(dirty);

	TdIndexScan scan = td_scan_open(TD_REL_TRIP, TD_REL_TRIP_KEY, &dirty);

	td_scan_for_id(&scan, call->row.values[TD_REQUEST_ID], call->scenario->name_datum);

	bool found = td_scan_next(&scan);

	td_scan_close(&scan);
	if (found && TransactionIdIsValid(dirty.xmin))
		*obstacle = (TdObstacle){.busy = true, .holder = dirty.xmin};
	return found;
}

static void
read_first_answer(void *state, const Datum *values, const bool *nulls)
{
	const Call *call = state;

	if (!DatumGetBool(values[TD_ASSIGNMENT_FIELD_COUNT]))
		ereport(
			ERROR, errcode(ERRCODE_UNIQUE_VIOLATION),
			errmsg("request \"%s\" was already made with other details",
				   TextDatumGetCString(values[0])),
			errhint(
				"A retry must repeat the origin, destination, pickup_after, seats and needs. Give a new request a new id."));
	td_result_add(call->result, values, nulls);
}

/*
 * False if the trip has been pruned meanwhile. requested_at is not compared: it defaults to now(),
 * which a retry cannot repeat.
 */
static bool
repeat_first_answer(Call *call)
{
	static TdQuery query = {
		"SELECT " TD_ASSIGNMENT_COLUMNS ", origin" EQ "$1 AND destination" EQ "$2"
		" AND coalesce(pickup_after" EQ "$5, pickup_after IS NULL AND $5 IS NULL) AND seats" EQ "$6"
		" AND needs OPERATOR(pg_catalog.@>) $7 AND needs OPERATOR(pg_catalog.<@) $7"
		" FROM @.td_trip WHERE request_id" EQ "$4 AND scenario" EQ "$8",
		{INT8OID, INT8OID, TIMESTAMPTZOID, TEXTOID, TIMESTAMPTZOID, INT4OID, TEXTARRAYOID, TEXTOID},
		.by_key = true};
	Datum values[TD_REQUEST_FIELD_COUNT + 1] = {[TD_REQUEST_FIELD_COUNT] =
													call->scenario->name_datum};
	bool nulls[TD_REQUEST_FIELD_COUNT + 1] = {0};

	memcpy(values, call->row.values, sizeof(call->row.values));
	memcpy(nulls, call->row.nulls, sizeof(call->row.nulls));
	td_push_fresh_snapshot();

	bool found = td_query(&query, values, nulls, read_first_answer, call) > 0;

	PopActiveSnapshot();
	if (!found && IsolationUsesXactSnapshot())
		td_raise_serialization_failure();
	if (!found && !td_may_read_all(TD_REL_TRIP))
		ereport(ERROR, errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
				errmsg("request \"%s\" is recorded in a row that you cannot see",
					   TextDatumGetCString(values[TD_REQUEST_ID])),
				errhint("Check the row security policies of td_trip."));
	return found;
}

/*
 * Decides the job and locks its taxi, passing over taxis that other transactions hold. False if
 * it must be tried again: being held is no reason for a rejection.
 */
static bool
decide_and_lock(Call *call, TdObstacle *obstacle)
{
	TdJob *job = &call->job;

	for (;;)
	{
		CHECK_FOR_INTERRUPTS();
		*job = td_new_job(job->request);
		td_receive(&call->dispatcher, job);
		if (job->status == TD_QUEUED)
			return true;
		if (job->status == TD_REJECTED)
			break;

		TdLockResult result = td_try_lock(TD_REL_FLEET, call->roster->rows[job->taxi], obstacle);

		if (result == TD_LOCKED)
			return true;
		if (result == TD_LOCK_CHANGED && !IsolationUsesXactSnapshot())
			return false;
		td_fleet_cache_pass_over(call->scenario, job->taxi);
	}
	return !obstacle->busy && !obstacle->changed;
}

static void
take_updated_taxi(void *scenario, const Datum *values, const bool *nulls)
{
	if (nulls[TD_FLEET_TAXI_ID])
		ereport(ERROR, errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
				errmsg("the chosen taxi's row in td_fleet could not be updated"),
				errhint("Check the row security policies and the triggers of td_fleet."));
	td_fleet_cache_take_row(scenario, values, nulls);
}

#define INSERT_TRIP                                                                                  \
	"INSERT INTO @.td_trip (" TD_ASSIGNMENT_COLUMNS ", pickup_after, seats, needs, scenario,"        \
	" taxi_free_at, promised_pickup_at)"                                                             \
	" VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15, $16, $17, $18, $10)" \
	" ON CONFLICT (request_id, scenario) DO NOTHING"
#define TRIP_TYPES                                                                                 \
	TEXTOID, TEXTOID, TEXTOID, TEXTOID, INT8OID, INT8OID, TIMESTAMPTZOID, INT8OID, TIMESTAMPTZOID, \
		TIMESTAMPTZOID, TIMESTAMPTZOID, INTERVALOID, INTERVALOID, TIMESTAMPTZOID, INT4OID,         \
		TEXTARRAYOID, TEXTOID, TIMESTAMPTZOID

/* False if the id was taken meanwhile. One statement, so that no trigger sees half of it. */
static bool
record(Call *call)
{
	static TdQuery trip_alone = {INSERT_TRIP, {TRIP_TYPES}, .writes = true, .by_key = true};
	static TdQuery trip_and_taxi = {
		"WITH trip AS (" INSERT_TRIP " RETURNING 1), taxi AS ("
		"UPDATE @.td_fleet f SET zone_id = $6, free_at = $11 FROM trip WHERE f.ctid" EQ "$19"
		" RETURNING " TD_FLEET_COLUMNS ") SELECT taxi.* FROM trip LEFT JOIN taxi ON true",
		{TRIP_TYPES, TIDOID},
		.writes = true,
		.by_key = true};
	const TdRequestRow *request = &call->row;
	Datum values[TD_MAX_QUERY_PARAMETERS];
	bool nulls[TD_MAX_QUERY_PARAMETERS] = {0};
	ItemPointerData taxi_row;
	TdAssignmentRow row;
	int count = TD_ASSIGNMENT_FIELD_COUNT;

	td_fill_assignment(&row, call->scenario, &call->job, request->values[TD_REQUEST_ID],
					   td_taxi_id(call->roster, call->job.taxi));
	if (call->job.taxi != TD_NO_TAXI)
	{
		taxi_row = call->roster->rows[call->job.taxi];
		row.values[TD_ASSIGNMENT_TAXI_ID] =
			PointerGetDatum(td_copy_text_datum(&call->env, row.values[TD_ASSIGNMENT_TAXI_ID]));
	}
	memcpy(values, row.values, sizeof(row.values));
	memcpy(nulls, row.nulls, sizeof(row.nulls));
	for (int field = TD_REQUEST_PICKUP_AFTER; field <= TD_REQUEST_NEEDS; field++, count++)
	{
		values[count] = request->values[field];
		nulls[count] = request->nulls[field];
	}
	values[count++] = call->scenario->name_datum;
	nulls[count] = call->job.taxi == TD_NO_TAXI || call->job.taxi_free_at == TD_ALWAYS;
	values[count++] = TimestampTzGetDatum(call->job.taxi_free_at);
	values[count] = PointerGetDatum(&taxi_row);

	if (td_query(call->job.taxi == TD_NO_TAXI ? &trip_alone : &trip_and_taxi, values, nulls,
				 take_updated_taxi, call->scenario) == 0)
		return false;
	if (call->job.taxi != TD_NO_TAXI)
		td_notify(call->scenario, &row);
	td_result_add(call->result, row.values, row.nulls);
	return true;
}

/* False if there is an obstacle to wait for. */
static bool
try_dispatch(Call *call, bool may_be_retry, TdObstacle *obstacle)
{
	if (may_be_retry && is_recorded(call, obstacle))
	{
		obstacle->changed = !obstacle->busy;
		return !obstacle->busy && repeat_first_answer(call);
	}
	if (!decide_and_lock(call, obstacle))
		return false;
	if (record(call))
		return true;

	/* Only a row that did not come through td_dispatch, or a trigger, can be the cause. */
	if (!repeat_first_answer(call))
		ereport(ERROR, errcode(ERRCODE_TRIGGERED_ACTION_EXCEPTION),
				errmsg("the request could not be recorded in td_trip"),
				errhint("Check the triggers of td_trip."));
	return true;
}

/*
 * Calls with the same id take turns from the search for it to its INSERT. Otherwise the second
 * would lock a taxi, and keep it while it waited for the first. The last field sets this lock apart
 * from those of pg_advisory_lock.
 */
static LOCKTAG
turn_of(const Call *call)
{
	const text *id = DatumGetTextPP(call->row.values[TD_REQUEST_ID]);
	LOCKTAG tag;

	SET_LOCKTAG_ADVISORY(
		tag, MyDatabaseId, td_catalog.relations[TD_REL_TRIP],
		hash_bytes((const unsigned char *) VARDATA_ANY(id), (int) VARSIZE_ANY_EXHDR(id)), 0x7464);
	return tag;
}

PG_FUNCTION_INFO_V1(td_dispatch);
Datum
td_dispatch(PG_FUNCTION_ARGS)
{
	Call call = begin_call(fcinfo);
	bool may_be_retry = !call.row.nulls[TD_REQUEST_ID];

	PreventCommandIfReadOnly("td_dispatch()");
	complete_request(&call.row);
	td_catalog_refresh(fcinfo);

	LOCKTAG turn = turn_of(&call);

	for (;;)
	{
		TdObstacle obstacle = {0};

		(void) LockAcquire(&turn, ExclusiveLock, false, false);
		td_push_fresh_snapshot();
		look(&call);

		bool done = try_dispatch(&call, may_be_retry, &obstacle);

		PopActiveSnapshot();
		LockRelease(&turn, ExclusiveLock, false);
		if (done)
			return (Datum) 0;
		td_await(&obstacle);
	}
}

PG_FUNCTION_INFO_V1(td_candidates);
Datum
td_candidates(PG_FUNCTION_ARGS)
{
	Call call = begin_call(fcinfo);
	TdJob *job = &call.job;

	td_push_fresh_snapshot();
	look(&call);
	PopActiveSnapshot();

	TdRanking ranking = td_rank_taxis(&call.dispatcher, job, job->request.requested_at, true);

	for (int i = 0; i < ranking.all.count; i++)
	{
		const TdChoice *choice = &ranking.all.items[i];

		CHECK_FOR_INTERRUPTS();
		td_plan_job(&call.scenario->model, job, &call.roster->fleet->taxis[choice->offer.taxi],
					&choice->offer);

		Datum values[] = {
			Int32GetDatum(i + 1),
			PointerGetDatum(call.roster->ids[job->taxi]),
			td_zone_id(call.scenario, job->taxi_zone),
			TimestampTzGetDatum(job->depart_at),
			TimestampTzGetDatum(job->pickup_at),
			TimestampTzGetDatum(job->dropoff_at),
			td_interval(td_job_wait(job)),
			Float8GetDatum((double) (job->depart_at - ranking.now) / TD_MINUTE),
			Float8GetDatum((double) (choice->offer.arrive_at - job->depart_at) / TD_MINUTE),
			Float8GetDatum(choice->future / TD_MINUTE + 0.0),
			Float8GetDatum((double) choice->score / TD_MINUTE),
			CStringGetTextDatum(ranking.scored_by),
		};
		bool nulls[lengthof(values)] = {0};

		td_result_add(call.result, values, nulls);
	}
	return (Datum) 0;
}
