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
				"A retry must repeat the places, times, seats, needs, priority, sharing and taxi, as td_amend and td_assign have left them. Give a new request a new id."));
	if (!call->returns_trip)
		td_result_add(call->result, values, nulls);
}

#define IS_SAME(column, given)                                                                     \
	" AND coalesce(" column EQ given ", " column " IS NULL AND " given " IS NULL)"

#define HAS_SAME_POINTS                                                                            \
	IS_SAME("origin_lon", "$9")                                                                    \
	IS_SAME("origin_lat", "$10") IS_SAME("destination_lon", "$11") IS_SAME("destination_lat", "$12")

/* A taxi that was asked for may have declined since. */
#define HAS_SAME_OPTIONS                                                                           \
	IS_SAME("arrive_by", "$13")                                                                    \
	IS_SAME("via", "$14")                                                                          \
	" AND priority" EQ "$15 AND shared" EQ "$17"                                                   \
	" AND ($16 IS NULL OR $16" EQ "pinned_to OR $16" EQ "taxi_id OR $16" EQ "ANY (declined_by))"

/* A pickup time that was worked back from arrive_by depends on the traffic of that moment. */
#define HAS_SAME_TIME                                                                              \
	" AND ($5 IS NULL AND $13 IS NOT NULL OR true" IS_SAME("pickup_after", "$5") ")"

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
		"@{" HAS_SAME_POINTS HAS_SAME_OPTIONS "|}" HAS_SAME_TIME " AND seats" EQ "$6"
		" AND needs OPERATOR(pg_catalog.@>) $7 AND needs OPERATOR(pg_catalog.<@) $7"
		" FROM @.td_trip WHERE request_id" EQ "$4 AND scenario" EQ "$8",
		{INT8OID, INT8OID, TIMESTAMPTZOID, TEXTOID, TIMESTAMPTZOID, INT4OID, TEXTARRAYOID, TEXTOID,
		 FLOAT8OID, FLOAT8OID, FLOAT8OID, FLOAT8OID, TIMESTAMPTZOID, JSONBOID, INT4OID, TEXTOID,
		 BOOLOID},
		.by_key = true,
		.follows_grants = true};
	enum
	{
		SCENARIO = TD_REQUEST_FIELD_COUNT,
		ORIGIN_LON,
		DESTINATION_LON = ORIGIN_LON + 2,
		ARRIVE_BY = DESTINATION_LON + 2,
		VIA,
		PRIORITY,
		TAXI_ID,
		SHARED,
		COUNT
	};
	const TdRide *ride = &call->ride;
	Datum values[COUNT] = {[SCENARIO] = call->scenario->name_datum,
						   [ARRIVE_BY] = TimestampTzGetDatum(ride->arrive_by),
						   [VIA] = ride->via,
						   [PRIORITY] = Int32GetDatum(ride->priority),
						   [TAXI_ID] = PointerGetDatum(ride->taxi_id),
						   [SHARED] = BoolGetDatum(ride->is_shared)};
	bool nulls[COUNT] = {[ARRIVE_BY] = !ride->has_arrive_by,
						 [VIA] = td_via_of_ride(ride).isnull,
						 [TAXI_ID] = ride->taxi_id == NULL};

	memcpy(values, ride->row.values, sizeof(ride->row.values));
	memcpy(nulls, ride->row.nulls, sizeof(ride->row.nulls));
	td_put_point(&ride->origin, &values[ORIGIN_LON], &nulls[ORIGIN_LON]);
	td_put_point(&ride->destination, &values[DESTINATION_LON], &nulls[DESTINATION_LON]);
	td_push_fresh_snapshot();

	bool found = td_query(&query, values, nulls, read_first_answer, call) > 0;

	PopActiveSnapshot();
	if (!found && IsolationUsesXactSnapshot())
		td_raise_serialization_failure();
	return found;
}
