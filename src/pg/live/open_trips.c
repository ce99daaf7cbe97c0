#include "postgres.h"

#include "miscadmin.h"

#include "pg/live/fleet_cache.h"
#include "pg/live/notify.h"
#include "pg/live/open_trips.h"
#include "pg/support/columns.h"
#include "pg/support/engine_env.h"

/* The fields of td_request come first. */
typedef enum TripColumn
{
	TRIP_ROW = TD_REQUEST_FIELD_COUNT,
	TRIP_STATUS,
	TRIP_PROMISED_AT,
	TRIP_TAXI_ID,
	TRIP_TAXI_ZONE,
	TRIP_TAXI_FREE_AT,
	TRIP_DEPART_AT,
	TRIP_PICKUP_AT,
	TRIP_DROPOFF_AT,
	TRIP_IDLE,
} TripColumn;

#define SELECT_TRIPS                                                                               \
	"SELECT origin, destination, requested_at, request_id, pickup_after, seats, needs, ctid,"      \
	" status, promised_pickup_at, taxi_id, taxi_zone, taxi_free_at, depart_at, pickup_at,"         \
	" dropoff_at, idle FROM @.td_trip WHERE scenario" EQ "$1 AND "
#define IN_ORDER " ORDER BY requested_at, request_id COLLATE pg_catalog.\"C\""

/* Under the active snapshot, which must be a fresh one. */
TdOpenTrips
td_open_trips(TdScenario *scenario)
{
	return (TdOpenTrips){.env = td_env_in(CurrentMemoryContext),
						 .scenario = scenario,
						 .named = td_fleet_cache_sync(scenario)};
}

static void
read_plan(const TdOpenTrips *open, TdOpenTrip *trip, const Datum *values, const bool *nulls)
{
	TdJob *job = &trip->job;

	for (int column = TRIP_TAXI_ID; column <= TRIP_DROPOFF_AT; column++)
	{
		if (nulls[column] && column != TRIP_TAXI_FREE_AT)
			ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
					errmsg("request \"%s\" is open in td_trip but lacks its taxi, zone or times",
						   text_to_cstring(trip->request_id)),
					errhint("Correct or delete the row."));
	}
	trip->taxi_id = td_copy_text_datum(&open->env, values[TRIP_TAXI_ID]);
	job->taxi = td_find_taxi(open->named, trip->taxi_id);
	job->taxi_place.zone = td_referenced_zone(open->scenario, values[TRIP_TAXI_ZONE], "td_trip");
	job->taxi_free_at =
		nulls[TRIP_TAXI_FREE_AT] ? TD_ALWAYS : td_clamped_instant(values[TRIP_TAXI_FREE_AT]);
	job->depart_at = td_checked_instant(values[TRIP_DEPART_AT], "depart_at");
	job->pickup_at = td_checked_instant(values[TRIP_PICKUP_AT], "pickup_at");
	job->dropoff_at = td_checked_instant(values[TRIP_DROPOFF_AT], "dropoff_at");
	job->idle = nulls[TRIP_IDLE] ? 0 : td_duration(values[TRIP_IDLE]);
}

static void
read_trip(void *state, const Datum *values, const bool *nulls)
{
	TdOpenTrips *open = state;
	TdOpenTrip *trip = TD_NEW(&open->env, TdOpenTrip, 1);
	TdJob *job = &trip->job;

	(void) td_referenced_zone(open->scenario, values[TD_REQUEST_ORIGIN], "td_trip");
	trip->dropoff_zone =
		td_referenced_zone(open->scenario, values[TD_REQUEST_DESTINATION], "td_trip");
	trip->request_id = td_copy_text_datum(&open->env, values[TD_REQUEST_ID]);
	trip->row = *(ItemPointer) DatumGetPointer(values[TRIP_ROW]);
	*job = td_new_job(td_request_from_row(&open->env, open->scenario, values, nulls));
	job->label = trip;
	job->order = open->jobs.count;
	job->status = td_status_named(values[TRIP_STATUS]);
	if (!nulls[TRIP_PROMISED_AT])
		job->promised_at = td_clamped_instant(values[TRIP_PROMISED_AT]);
	if (td_is_planned(job))
		read_plan(open, trip, values, nulls);
	trip->as_read = *job;
	*TD_APPEND(&open->env, open->jobs) = job;
}

static void
read_trips(TdOpenTrips *open, TdQuery *query, Datum key)
{
	Datum values[] = {open->scenario->name_datum, key};

	td_query(query, values, NULL, read_trip, open);
}

/* An assigned job that nobody reports on went as planned, unless a rider is on board before it. */
void
td_read_trips_open_at(TdOpenTrips *open, TdTime at)
{
	static TdQuery query = {SELECT_TRIPS
							"(status" EQ "'queued' OR status" EQ "'picked_up' OR status" EQ
							"'assigned' AND (dropoff_at OPERATOR(pg_catalog.>) $2 OR taxi_id" EQ
							"ANY (SELECT taxi_id FROM @.td_trip WHERE scenario" EQ
							"$1 AND status" EQ "'picked_up')))" IN_ORDER,
							{TEXTOID, TIMESTAMPTZOID},
							.by_key = true};

	read_trips(open, &query, TimestampTzGetDatum(at));
}

void
td_read_trips_of_taxi(TdOpenTrips *open, int taxi)
{
	/* Given a list of statuses, the planner may walk all the scenario's open trips. */
	static TdQuery query = {"SELECT * FROM (" SELECT_TRIPS "status" EQ "'assigned' AND taxi_id" EQ
							"$2 UNION ALL " SELECT_TRIPS "status" EQ "'picked_up' AND taxi_id" EQ
							"$2) AS trip" IN_ORDER,
							{TEXTOID, TEXTOID},
							.by_key = true};

	read_trips(open, &query, PointerGetDatum(open->named->ids[taxi]));
}

void
td_read_trips_by_id(TdOpenTrips *open, Datum request_ids)
{
	static TdQuery query = {
		SELECT_TRIPS "request_id" EQ "ANY ($2)" IN_ORDER, {TEXTOID, TEXTARRAYOID}, .by_key = true};

	read_trips(open, &query, request_ids);
}

bool
td_trip_changed(const TdOpenTrip *trip)
{
	const TdJob *a = &trip->job;
	const TdJob *b = &trip->as_read;

	return a->status != b->status || a->taxi != b->taxi ||
		   !td_is_same_place(&a->taxi_place, &b->taxi_place) ||
		   a->taxi_free_at != b->taxi_free_at || a->depart_at != b->depart_at ||
		   a->pickup_at != b->pickup_at || a->dropoff_at != b->dropoff_at;
}

void
td_trip_row(const TdOpenTrips *open, const TdOpenTrip *trip, TdAssignmentRow *row)
{
	const TdJob *job = &trip->job;

	td_fill_assignment(row, open->scenario, job, PointerGetDatum(trip->request_id),
					   job->taxi == trip->as_read.taxi ? trip->taxi_id
													   : td_taxi_id(open->named, job->taxi));
}

enum
{
	TRIP_ARRAYS = TD_ASSIGNMENT_FIELD_COUNT + 4,
	TAXI_ARRAYS = 3
};

static void
gather_trip(const TdOpenTrips *open, const TdOpenTrip *trip, TdColumns *trips)
{
	const TdJob *job = &trip->job;
	TdAssignmentRow row;
	Datum values[TRIP_ARRAYS] = {[TD_ASSIGNMENT_FIELD_COUNT] = PointerGetDatum(&trip->row),
								 TimestampTzGetDatum(job->taxi_free_at),
								 TimestampTzGetDatum(job->promised_at),
								 td_zone_id(open->scenario, trip->dropoff_zone)};
	bool nulls[TRIP_ARRAYS] = {[TD_ASSIGNMENT_FIELD_COUNT] = false,
							   !td_is_planned(job) || job->taxi_free_at == TD_ALWAYS,
							   job->promised_at == TD_NEVER,
							   job->status != TD_COMPLETED};

	td_trip_row(open, trip, &row);
	memcpy(values, row.values, sizeof(row.values));
	memcpy(nulls, row.nulls, sizeof(row.nulls));
	td_columns_add(trips, values, nulls);
	if (job->taxi != trip->as_read.taxi || (job->status == TD_CANCELLED && job->taxi != TD_NO_TAXI))
		td_notify(open->scenario, &row);
}

static void
gather_taxi(const TdOpenTrips *open, const TdTaxiChange *change, TdColumns *taxis)
{
	Datum values[TAXI_ARRAYS] = {PointerGetDatum(&open->named->rows[change->taxi]),
								 td_zone_id(open->scenario, change->zone),
								 TimestampTzGetDatum(change->free_at)};
	bool nulls[TAXI_ARRAYS] = {false, false, change->free_at == TD_ALWAYS};

	td_columns_add(taxis, values, nulls);
}

/* One statement, so that no trigger sees half of it. Afterwards the fleet must not be used. */
void
td_write_trips(TdOpenTrips *open)
{
	static TdQuery query = {
		"WITH trip AS (UPDATE @.td_trip t SET status = c.status, reason = c.reason,"
		" taxi_id = c.taxi_id, taxi_zone = c.taxi_zone, depart_at = c.depart_at,"
		" pickup_at = c.pickup_at, dropoff_at = c.dropoff_at, wait = c.wait, idle = c.idle,"
		" taxi_free_at = c.taxi_free_at, promised_pickup_at = c.promised_at,"
		" dropoff_zone = c.dropoff_zone"
		" FROM unnest($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15, $16, $17)"
		" AS c (" TD_ASSIGNMENT_COLUMNS ", place, taxi_free_at, promised_at, dropoff_zone)"
		" WHERE t.ctid" EQ "c.place RETURNING 1),"
		" taxi AS (UPDATE @.td_fleet f SET zone_id = c.zone_id, free_at = c.free_at"
		" FROM unnest($18, $19, $20) AS c (place, zone_id, free_at)"
		" WHERE f.ctid" EQ "c.place RETURNING 1) TABLE trip UNION ALL TABLE taxi",
		{TEXTARRAYOID,		  TEXTARRAYOID,		   TEXTARRAYOID,		TEXTARRAYOID,
		 INT8ARRAYOID,		  INT8ARRAYOID,		   TIMESTAMPTZARRAYOID, INT8ARRAYOID,
		 TIMESTAMPTZARRAYOID, TIMESTAMPTZARRAYOID, TIMESTAMPTZARRAYOID, INTERVALARRAYOID,
		 INTERVALARRAYOID,	  TIDARRAYOID,		   TIMESTAMPTZARRAYOID, TIMESTAMPTZARRAYOID,
		 INT8ARRAYOID,		  TIDARRAYOID,		   INT8ARRAYOID,		TIMESTAMPTZARRAYOID},
		.writes = true,
		.by_key = true};
	TdColumns trips = td_columns(query.types, TRIP_ARRAYS);
	TdColumns taxis = td_columns(query.types + TRIP_ARRAYS, TAXI_ARRAYS);
	Datum arrays[TRIP_ARRAYS + TAXI_ARRAYS];

	for (int i = 0; i < open->jobs.count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		if (td_trip_changed(open->jobs.items[i]->label))
			gather_trip(open, open->jobs.items[i]->label, &trips);
	}
	for (int i = 0; i < open->taxis.count; i++)
		gather_taxi(open, &open->taxis.items[i], &taxis);

	int expected = trips.rows + taxis.rows;

	td_columns_finish(&trips, arrays);
	td_columns_finish(&taxis, arrays + TRIP_ARRAYS);
	if (expected > 0 && td_query(&query, arrays, NULL, NULL, NULL) != (uint64) expected)
		ereport(ERROR, errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
				errmsg("a row of td_trip or td_fleet could not be updated"),
				errhint("Check the row security policies and the triggers of these tables."));
}
