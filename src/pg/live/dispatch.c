/* td_dispatch and td_dispatch_ride: deciding a request, locking its taxi and recording the trip. */
#include "postgres.h"

#include "access/xact.h"
#include "common/hashfn.h"
#include "miscadmin.h"
#include "storage/lock.h"
#include "utils/array.h"
#include "utils/snapmgr.h"
#include "utils/uuid.h"

#include "pg/live/bookings.h"
#include "pg/live/desk.h"
#include "pg/live/first_answer.h"
#include "pg/live/fleet_cache.h"
#include "pg/live/held_taxis.h"
#include "pg/live/make_way.h"
#include "pg/live/notify.h"
#include "pg/live/points.h"
#include "pg/live/retry.h"
#include "pg/live/seating.h"
#include "pg/live/stages.h"
#include "pg/support/query.h"
#include "pg/support/result.h"
#include "pg/support/row_security.h"

#define MOST_ID_BYTES 1024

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

/*
 * Decides the job and locks its taxi, passing over taxis that other transactions hold. False if
 * it must be tried again: being held is no reason for a rejection, or for a place in the queue,
 * and a taxi that was asked for is waited for.
 */
static bool
decide_and_lock(TdLiveCall *call, TdObstacle *obstacle)
{
	TdJob *job = &call->job;
	TdHeldTaxis held = {0};

	for (;;)
	{
		CHECK_FOR_INTERRUPTS();
		call->is_served_later = td_find_first_answer(call, held.count > 0 ? obstacle : NULL);
		if (job->status == TD_QUEUED && !job->request.is_shared &&
			!td_waits_for_free_taxi(&call->dispatcher, job) &&
			(!call->is_served_later || td_is_booking(&job->request)))
			return true;
		if (job->taxi == TD_NO_TAXI)
			break;
		if (td_wait_for_held_taxi(&held, job->pickup_at, &call->patience_ends))
		{
			*obstacle = (TdObstacle){.busy = true};
			return false;
		}

		int taxi = job->taxi;
		TdLockResult result = job->request.is_shared
								  ? td_lock_pooled_taxis(call->seating, &taxi, obstacle)
								  : td_try_lock(TD_REL_FLEET, call->named->rows[taxi], obstacle);

		if (result == TD_LOCKED)
			return true;
		if (job->request.is_pinned || (result == TD_LOCK_CHANGED && !IsolationUsesXactSnapshot()))
			return false;
		if (result == TD_LOCK_BUSY)
			td_note_held_taxi(&held, call->named->rows[taxi], job->pickup_at);
		td_fleet_cache_pass_over(call->scenario, taxi);
	}
	return !obstacle->busy && !obstacle->changed;
}

typedef struct NewTrip
{
	TdScenario *scenario;
	const TdAssignmentRow *row;
} NewTrip;

static void
take_updated_taxi(void *state, const Datum *values, const bool *nulls)
{
	const NewTrip *trip = state;

	if (nulls[TD_FLEET_TAXI_ID])
		ereport(ERROR, errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
				errmsg("the chosen taxi's row in td_fleet could not be updated"),
				errhint("Check the row security policies and the triggers of td_fleet."));
	td_notify(trip->scenario, trip->row);
	td_fleet_cache_take_row(trip->scenario, values, nulls);
}

#define INSERT_TRIP                                                                                 \
	"INSERT INTO @.td_trip (" TD_ASSIGNMENT_COLUMNS ", pickup_after, seats, needs, scenario,"       \
	" taxi_free_at, promised_pickup_at"                                                             \
	"@{, origin_lon, origin_lat, destination_lon, destination_lat, taxi_lon, taxi_lat,"             \
	" arrive_by, via, priority, pinned_to, answer_by, shared, stages|})"                            \
	" VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15, $16, $17, $18, $10" \
	"@{, $19, $20, $21, $22, $23, $24, $25, $26, $27, $28, $29, $30, $31|})"                        \
	" ON CONFLICT (request_id, scenario) DO NOTHING"
#define TRIP_TYPES                                                                                 \
	TEXTOID, TEXTOID, TEXTOID, TEXTOID, INT8OID, INT8OID, TIMESTAMPTZOID, INT8OID, TIMESTAMPTZOID, \
		TIMESTAMPTZOID, TIMESTAMPTZOID, INTERVALOID, INTERVALOID, TIMESTAMPTZOID, INT4OID,         \
		TEXTARRAYOID, TEXTOID, TIMESTAMPTZOID, FLOAT8OID, FLOAT8OID, FLOAT8OID, FLOAT8OID,         \
		FLOAT8OID, FLOAT8OID, TIMESTAMPTZOID, JSONBOID, INT4OID, TEXTOID, TIMESTAMPTZOID, BOOLOID, \
		JSONBOID

/* The columns from arrive_by on. Returns how many they are. */
static int
put_options(const TdLiveCall *call, Datum *values, bool *nulls)
{
	const TdRide *ride = &call->ride;
	TdTime timeout = call->scenario->model.rules.offer_timeout;
	const NullableDatum options[] = {{TimestampTzGetDatum(ride->arrive_by), !ride->has_arrive_by},
									 td_via_of_ride(ride),
									 {Int32GetDatum(ride->priority)},
									 {PointerGetDatum(ride->taxi_id), ride->taxi_id == NULL},
									 {TimestampTzGetDatum(call->job.request.requested_at + timeout),
									  timeout == 0 || call->job.status != TD_ASSIGNED},
									 {BoolGetDatum(ride->is_shared)},
									 td_stages_of_job(call->scenario, &call->job)};

	for (size_t i = 0; i < lengthof(options); i++)
	{
		values[i] = options[i].value;
		nulls[i] = options[i].isnull;
	}
	return lengthof(options);
}

/* False if the id was taken meanwhile. One statement, so that no trigger sees half of it. */
static bool
record(TdLiveCall *call)
{
	static TdQuery trip_alone = {
		INSERT_TRIP, {TRIP_TYPES}, .writes = true, .by_key = true, .follows_grants = true};
	static TdQuery trip_and_taxi = {
		"WITH trip AS (" INSERT_TRIP " RETURNING 1), taxi AS ("
		"UPDATE @.td_fleet f SET zone_id = $33, free_at = $34@{, lon = $35, lat = $36|}"
		" FROM trip WHERE f.ctid" EQ "$32"
		" RETURNING " TD_FLEET_COLUMNS ") SELECT taxi.* FROM trip LEFT JOIN taxi ON true",
		{TRIP_TYPES, TIDOID, INT8OID, TIMESTAMPTZOID, FLOAT8OID, FLOAT8OID},
		.writes = true,
		.by_key = true,
		.follows_grants = true};
	const TdRequestRow *request = &call->ride.row;
	Datum values[TD_MAX_QUERY_PARAMETERS];
	bool nulls[TD_MAX_QUERY_PARAMETERS] = {0};
	ItemPointerData taxi_row;
	TdAssignmentRow row;
	TdWayMade way;
	TdPlace places[] = {call->job.request.origin, call->job.request.destination,
						call->job.taxi_place};
	int count = TD_ASSIGNMENT_FIELD_COUNT;

	td_fill_assignment(&row, call->scenario, &call->job, request->values[TD_REQUEST_ID],
					   td_taxi_id(call->named, call->job.taxi));
	if (call->job.taxi != TD_NO_TAXI)
	{
		taxi_row = call->named->rows[call->job.taxi];
		row.values[TD_ASSIGNMENT_TAXI_ID] =
			PointerGetDatum(td_copy_text_datum(&call->env, row.values[TD_ASSIGNMENT_TAXI_ID]));
	}
	memcpy(values, row.values, sizeof(row.values));
	memcpy(nulls, row.nulls, sizeof(row.nulls));
	nulls[count] = call->job.request.pickup_after == TD_ALWAYS;
	values[count++] = TimestampTzGetDatum(call->job.request.pickup_after);
	values[count++] = request->values[TD_REQUEST_SEATS];
	values[count++] = request->values[TD_REQUEST_NEEDS];
	values[count++] = call->scenario->name_datum;
	nulls[count] = call->job.taxi == TD_NO_TAXI || call->job.taxi_free_at == TD_ALWAYS;
	values[count++] = TimestampTzGetDatum(call->job.taxi_free_at);
	for (size_t i = 0; i < lengthof(places); i++, count += 2)
		td_put_point(&places[i], &values[count], &nulls[count]);
	count += put_options(call, &values[count], &nulls[count]);
	td_make_way(call, &way);
	if (call->job.taxi != TD_NO_TAXI)
	{
		values[count++] = PointerGetDatum(&taxi_row);
		values[count++] = td_zone_id(call->scenario, way.place.zone);
		values[count++] = TimestampTzGetDatum(way.free_at);
		td_put_point(&way.place, &values[count], &nulls[count]);
	}

	if (td_query(call->job.taxi == TD_NO_TAXI ? &trip_alone : &trip_and_taxi, values, nulls,
				 take_updated_taxi, &(NewTrip){call->scenario, &row}) == 0)
		return false;
	td_write_way(&way);
	if (!call->returns_trip)
		td_result_add(call->result, row.values, row.nulls);
	return true;
}

/* False if there is an obstacle to wait for. */
static bool
try_dispatch(TdLiveCall *call, bool may_be_retry, TdObstacle *obstacle)
{
	if (may_be_retry && td_is_recorded(call, obstacle))
	{
		obstacle->changed = !obstacle->busy;
		return !obstacle->busy && td_repeat_first_answer(call);
	}
	if (!td_has_turn_to_book(call->scenario, &call->job.request))
	{
		obstacle->busy = true;
		return false;
	}
	if (!decide_and_lock(call, obstacle))
		return false;
	if (call->is_served_later)
		call->job = td_new_job(call->job.request);
	if (record(call))
	{
		if (call->is_served_later)
			td_serve_all(call->fcinfo, td_text_argument(call->fcinfo, call->fcinfo->nargs - 2),
						 call->job.request.requested_at);
		return true;
	}

	/* Only a row that did not come through td_dispatch, or a trigger, can be the cause. */
	if (!td_repeat_first_answer(call))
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
turn_of(const TdLiveCall *call)
{
	const text *id = DatumGetTextPP(call->ride.row.values[TD_REQUEST_ID]);
	LOCKTAG tag;

	SET_LOCKTAG_ADVISORY(
		tag, MyDatabaseId, td_catalog.relations[TD_REL_TRIP],
		hash_bytes((const unsigned char *) VARDATA_ANY(id), (int) VARSIZE_ANY_EXHDR(id)), 0x7464);
	return tag;
}

static void
dispatch(TdLiveCall *call, const char *function)
{
	bool may_be_retry = !call->ride.row.nulls[TD_REQUEST_ID];

	PreventCommandIfReadOnly(function);
	complete_request(&call->ride.row);
	td_catalog_refresh(call->fcinfo);

	LOCKTAG turn = turn_of(call);

	for (;;)
	{
		TdObstacle obstacle = {0};

		(void) LockAcquire(&turn, ExclusiveLock, false, false);
		td_push_fresh_snapshot();
		td_call_look(call);
		td_require_whole_live(call->scenario->name_datum);

		bool done = try_dispatch(call, may_be_retry, &obstacle);

		PopActiveSnapshot();
		LockRelease(&turn, ExclusiveLock, false);
		if (done)
			return;
		td_await(&obstacle);
	}
}

PG_FUNCTION_INFO_V1(td_dispatch);
Datum
td_dispatch(PG_FUNCTION_ARGS)
{
	TdLiveCall call = td_call_begin(fcinfo, (TdRide){td_request_argument(fcinfo, 0)});

	dispatch(&call, "td_dispatch()");
	return (Datum) 0;
}

PG_FUNCTION_INFO_V1(td_dispatch_ride);
Datum
td_dispatch_ride(PG_FUNCTION_ARGS)
{
	static TdQuery trip = {"SELECT * FROM @.td_trip WHERE request_id" EQ "$1 AND scenario" EQ "$2",
						   {TEXTOID, TEXTOID},
						   .by_key = true};

	td_prepare_to_return_trip(fcinfo);

	TdLiveCall call = td_call_begin(fcinfo, td_ride_arguments(fcinfo));

	call.returns_trip = true;
	dispatch(&call, "td_dispatch_ride()");
	td_push_fresh_snapshot();
	td_query(&trip, (Datum[]){call.ride.row.values[TD_REQUEST_ID], call.scenario->name_datum}, NULL,
			 td_result_add, call.result);
	PopActiveSnapshot();
	return (Datum) 0;
}
