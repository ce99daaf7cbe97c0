#include "postgres.h"

#include "access/xact.h"
#include "utils/snapmgr.h"

#include "pg/live/retry.h"
#include "pg/support/index_scan.h"
#include "pg/support/query.h"
#include "pg/support/result.h"

/* Whether td_trip has the id. A row that is not yet committed is an obstacle. */
bool
td_is_recorded(const TdLiveCall *call, TdObstacle *obstacle)
{
	SnapshotData dirty;

	InitDirtySnapshot(dirty);

	TdIndexScan scan = td_scan_open(TD_INDEX_TRIP_KEY, &dirty);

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
	const TdLiveCall *call = state;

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
bool
td_repeat_first_answer(TdLiveCall *call)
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
	return found;
}
