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
#include "pg/live/new_trip.h"
#include "pg/live/retry.h"
#include "pg/live/seating.h"
#include "pg/support/query.h"
#include "pg/support/row_security.h"

#define MOST_ID_BYTES 1024

/* A UUID of version 7: it starts with the time, so new trips share the last page of the key. */
static Datum
new_request_id(void)
{
	/* Asking for random bytes costs far more than the bytes do. */
	static pg_uuid_t stock[32];
	static int left;
	int64 milliseconds = (GetCurrentTimestamp() - SetEpochTimestamp()) / 1000;

	if (left == 0 && !pg_strong_random(stock, sizeof(stock)))
		elog(ERROR, "could not generate a random request_id");
	left = (left > 0 ? left : (int) lengthof(stock)) - 1;

	pg_uuid_t *uuid = &stock[left];

	for (int i = 0; i < 6; i++)
		uuid->data[i] = (unsigned char) (milliseconds >> (40 - 8 * i));
	uuid->data[6] = (uuid->data[6] & 0x0f) | 0x70;
	uuid->data[8] = (uuid->data[8] & 0x3f) | 0x80;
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
	if (td_record_trip(call))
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

		if (may_be_retry)
			(void) LockAcquire(&turn, ExclusiveLock, false, false);
		td_push_fresh_snapshot();
		td_call_look(call);
		td_require_whole_live(call->scenario->name_datum);

		bool done = try_dispatch(call, may_be_retry, &obstacle);

		PopActiveSnapshot();
		if (may_be_retry)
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
	td_prepare_to_return_trip(fcinfo);

	TdLiveCall call = td_call_begin(fcinfo, td_ride_arguments(fcinfo));

	call.returns_trip = true;
	dispatch(&call, "td_dispatch_ride()");
	td_return_new_trip(&call);
	return (Datum) 0;
}
