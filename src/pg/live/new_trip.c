#include "postgres.h"

#include "access/table.h"
#include "access/tableam.h"
#include "utils/snapmgr.h"

#include "pg/live/fleet_cache.h"
#include "pg/live/make_way.h"
#include "pg/live/new_trip.h"
#include "pg/live/notify.h"
#include "pg/live/points.h"
#include "pg/live/stages.h"
#include "pg/support/direct_write.h"
#include "pg/support/query.h"
#include "pg/support/result.h"

#define FIRST_COLUMNS TD_ASSIGNMENT_COLUMNS ", pickup_after, seats, needs, scenario, taxi_free_at"
#define LATER_COLUMNS                                                                              \
	", origin_lon, origin_lat, destination_lon, destination_lat, taxi_lon, taxi_lat,"              \
	" arrive_by, via, priority, pinned_to, answer_by, shared, stages"
#define INSERT_TRIP                                                                                \
	"INSERT INTO @.td_trip (" FIRST_COLUMNS "@{" LATER_COLUMNS "|}, promised_pickup_at)"           \
	" VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15, $16, $17, $18"     \
	"@{, $19, $20, $21, $22, $23, $24, $25, $26, $27, $28, $29, $30, $31|}, $32)"                  \
	" ON CONFLICT (request_id, scenario) DO NOTHING"
#define TRIP_TYPES                                                                                 \
	TEXTOID, TEXTOID, TEXTOID, TEXTOID, INT8OID, INT8OID, TIMESTAMPTZOID, INT8OID, TIMESTAMPTZOID, \
		TIMESTAMPTZOID, TIMESTAMPTZOID, INTERVALOID, INTERVALOID, TIMESTAMPTZOID, INT4OID,         \
		TEXTARRAYOID, TEXTOID, TIMESTAMPTZOID, FLOAT8OID, FLOAT8OID, FLOAT8OID, FLOAT8OID,         \
		FLOAT8OID, FLOAT8OID, TIMESTAMPTZOID, JSONBOID, INT4OID, TEXTOID, TIMESTAMPTZOID, BOOLOID, \
		JSONBOID, TIMESTAMPTZOID

#define TRIP_VALUES 32

typedef struct NewTrip
{
	TdLiveCall *call;
	TdAssignmentRow row;
	ItemPointerData taxi_row;

	/* The trip's columns; then the taxi's row, and its columns. */
	Datum values[TD_MAX_QUERY_PARAMETERS];
	bool nulls[TD_MAX_QUERY_PARAMETERS];
} NewTrip;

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

static void
put_trip(NewTrip *trip)
{
	const TdLiveCall *call = trip->call;
	const TdJob *job = &call->job;
	const TdRequestRow *request = &call->ride.row;
	const TdPlace places[] = {job->request.origin, job->request.destination, job->taxi_place};
	const text *taxi_id = td_taxi_id(call->named, job->taxi);
	Datum *values = trip->values;
	bool *nulls = trip->nulls;
	int count = TD_ASSIGNMENT_FIELD_COUNT;

	/* A trigger may have the fleet read afresh. */
	if (taxi_id != NULL)
		taxi_id = td_copy_text_datum(&call->env, PointerGetDatum(taxi_id));
	td_fill_assignment(&trip->row, call->scenario, job, request->values[TD_REQUEST_ID], taxi_id);
	memcpy(values, trip->row.values, sizeof(trip->row.values));
	memcpy(nulls, trip->row.nulls, sizeof(trip->row.nulls));
	nulls[count] = job->request.pickup_after == TD_ALWAYS;
	values[count++] = TimestampTzGetDatum(job->request.pickup_after);
	values[count++] = request->values[TD_REQUEST_SEATS];
	values[count++] = request->values[TD_REQUEST_NEEDS];
	values[count++] = call->scenario->name_datum;
	nulls[count] = job->taxi == TD_NO_TAXI || job->taxi_free_at == TD_ALWAYS;
	values[count++] = TimestampTzGetDatum(job->taxi_free_at);
	for (size_t i = 0; i < lengthof(places); i++, count += 2)
		td_put_point(&places[i], &values[count], &nulls[count]);
	count += put_options(call, &values[count], &nulls[count]);
	values[count] = values[TD_ASSIGNMENT_PICKUP_AT];
	nulls[count] = nulls[TD_ASSIGNMENT_PICKUP_AT];
}

static void
put_taxi(NewTrip *trip, const TdWayMade *way)
{
	const TdLiveCall *call = trip->call;
	int count = TRIP_VALUES;

	trip->taxi_row = call->named->rows[call->job.taxi];
	trip->values[count++] = PointerGetDatum(&trip->taxi_row);
	trip->values[count++] = td_zone_id(call->scenario, way->place.zone);
	trip->values[count++] = TimestampTzGetDatum(way->free_at);
	td_put_point(&way->place, &trip->values[count], &trip->nulls[count]);
}

static void
take_returned_taxi(void *state, const Datum *values, const bool *nulls)
{
	const NewTrip *trip = state;

	if (nulls[TD_FLEET_TAXI_ID])
		ereport(ERROR, errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
				errmsg("the chosen taxi's row in td_fleet could not be updated"),
				errhint("Check the row security policies and the triggers of td_fleet."));
	td_notify(trip->call->scenario, &trip->row);
	td_fleet_cache_take_row(trip->call->scenario, values, nulls);
}

static void
take_written_taxi(void *state, TupleTableSlot *row)
{
	Datum values[TD_FLEET_COLUMN_COUNT];
	bool nulls[TD_FLEET_COLUMN_COUNT];

	td_read_fleet_row(row, values, nulls);
	take_returned_taxi(state, values, nulls);
}

/* The caller has seen to it that the id is new. */
static bool
write_directly(NewTrip *trip, bool has_taxi)
{
	static TdColumnList of_trip = {TD_REL_TRIP, FIRST_COLUMNS LATER_COLUMNS ", promised_pickup_at"};
	static TdColumnList of_taxi = {TD_REL_FLEET, "zone_id, free_at, lon, lat"};
	TdRowWrite writes[] = {{&of_trip, trip->values, trip->nulls,
							.skips_own_triggers = !trip->call->scenario->keeps_events},
						   {&of_taxi, &trip->values[TRIP_VALUES + 1], &trip->nulls[TRIP_VALUES + 1],
							trip->taxi_row, take_written_taxi, trip}};

	if (!td_write_directly(writes, has_taxi ? 2 : 1))
		return false;
	trip->call->written_row = writes[0].row;
	return true;
}

static bool
write_by_statement(NewTrip *trip, bool has_taxi)
{
	static TdQuery trip_alone = {
		INSERT_TRIP, {TRIP_TYPES}, .writes = true, .by_key = true, .follows_grants = true};
	static TdQuery trip_and_taxi = {
		"WITH trip AS (" INSERT_TRIP " RETURNING 1), taxi AS ("
		"UPDATE @.td_fleet f SET zone_id = $34, free_at = $35@{, lon = $36, lat = $37|}"
		" FROM trip WHERE f.ctid" EQ "$33"
		" RETURNING " TD_FLEET_COLUMNS ") SELECT taxi.* FROM trip LEFT JOIN taxi ON true",
		{TRIP_TYPES, TIDOID, INT8OID, TIMESTAMPTZOID, FLOAT8OID, FLOAT8OID},
		.writes = true,
		.by_key = true,
		.follows_grants = true};

	return td_query(has_taxi ? &trip_and_taxi : &trip_alone, trip->values, trip->nulls,
					take_returned_taxi, trip) > 0;
}

/* False if the id was taken meanwhile. No trigger sees the trip without its taxi. */
bool
td_record_trip(TdLiveCall *call)
{
	bool has_taxi = call->job.taxi != TD_NO_TAXI;
	NewTrip trip = {call};
	TdWayMade way;

	put_trip(&trip);
	td_make_way(call, &way);
	if (has_taxi)
		put_taxi(&trip, &way);
	if (!write_directly(&trip, has_taxi) && !write_by_statement(&trip, has_taxi))
		return false;
	td_write_way(&way);
	if (!call->returns_trip)
		td_result_add(call->result, trip.row.values, trip.row.nulls);
	return true;
}

/* False if the row has been changed since. */
static bool
return_written_row(const TdLiveCall *call)
{
	Relation table = table_open(td_catalog.relations[TD_REL_TRIP], NoLock);
	TupleTableSlot *slot = table_slot_create(table, NULL);
	ItemPointerData row = call->written_row;
	bool is_live = table_tuple_fetch_row_version(table, &row, SnapshotSelf, slot);

	if (is_live)
		tuplestore_puttupleslot(call->result->setResult, slot);
	ExecDropSingleTupleTableSlot(slot);
	table_close(table, NoLock);
	return is_live;
}

/* Adds the request's row of td_trip, as it is now, to the result. */
void
td_return_new_trip(const TdLiveCall *call)
{
	static TdQuery trip = {"SELECT * FROM @.td_trip WHERE request_id" EQ "$1 AND scenario" EQ "$2",
						   {TEXTOID, TEXTOID},
						   .by_key = true};

	if (ItemPointerIsValid(&call->written_row) && return_written_row(call))
		return;
	td_push_fresh_snapshot();
	td_query(&trip, (Datum[]){call->ride.row.values[TD_REQUEST_ID], call->scenario->name_datum},
			 NULL, td_result_add, call->result);
	PopActiveSnapshot();
}
