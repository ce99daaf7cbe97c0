#include "postgres.h"

#include "access/xact.h"
#include "utils/snapmgr.h"

#include "pg/live/points.h"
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

	td_scan_for_id(&scan, call->ride.row.values[TD_REQUEST_ID], call->scenario->name_datum);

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

	if (nulls[TD_ASSIGNMENT_FIELD_COUNT] || !DatumGetBool(values[TD_ASSIGNMENT_FIELD_COUNT]))
		ereport(
			ERROR, errcode(ERRCODE_UNIQUE_VIOLATION),
			errmsg("request \"%s\" was already made with other details",
				   TextDatumGetCString(values[0])),
			errhint(
				"A retry must repeat the origin, destination, pickup_after, seats and needs. Give a new request a new id."));
	if (!call->returns_trip)
		td_result_add(call->result, values, nulls);
}

#define IS_SAME(column, given)                                                                     \
	" AND coalesce(" column EQ given ", " column " IS NULL AND " given " IS NULL)"

/*
 * False if the trip has been pruned meanwhile. requested_at is not compared: it defaults to now(),
 * which a retry cannot repeat.
 */
bool
td_repeat_first_answer(TdLiveCall *call)
{
	static TdQuery query = {
		"SELECT " TD_ASSIGNMENT_COLUMNS ", ($1 IS NULL OR origin" EQ
		"$1) AND ($2 IS NULL OR destination" EQ "$2)"
		"@{" IS_SAME("origin_lon", "$9") IS_SAME("origin_lat", "$10")
			IS_SAME("destination_lon", "$11") IS_SAME("destination_lat", "$12") "|}" IS_SAME(
				"pickup_after",
				"$5") " AND seats" EQ "$6"
					  " AND needs OPERATOR(pg_catalog.@>) $7 AND needs OPERATOR(pg_catalog.<@) $7"
					  " FROM @.td_trip WHERE request_id" EQ "$4 AND scenario" EQ "$8",
		{INT8OID, INT8OID, TIMESTAMPTZOID, TEXTOID, TIMESTAMPTZOID, INT4OID, TEXTARRAYOID, TEXTOID,
		 FLOAT8OID, FLOAT8OID, FLOAT8OID, FLOAT8OID},
		.by_key = true,
		.follows_grants = true};
	Datum values[TD_REQUEST_FIELD_COUNT + 5] = {[TD_REQUEST_FIELD_COUNT] =
													call->scenario->name_datum};
	bool nulls[TD_REQUEST_FIELD_COUNT + 5] = {0};

	memcpy(values, call->ride.row.values, sizeof(call->ride.row.values));
	memcpy(nulls, call->ride.row.nulls, sizeof(call->ride.row.nulls));
	td_put_point(&call->ride.origin, &values[TD_REQUEST_FIELD_COUNT + 1],
				 &nulls[TD_REQUEST_FIELD_COUNT + 1]);
	td_put_point(&call->ride.destination, &values[TD_REQUEST_FIELD_COUNT + 3],
				 &nulls[TD_REQUEST_FIELD_COUNT + 3]);
	td_push_fresh_snapshot();

	bool found = td_query(&query, values, nulls, read_first_answer, call) > 0;

	PopActiveSnapshot();
	if (!found && IsolationUsesXactSnapshot())
		td_raise_serialization_failure();
	return found;
}
