#include "postgres.h"

#include "miscadmin.h"
#include "utils/acl.h"
#include "utils/array.h"
#include "utils/fmgroids.h"

#include "pg/live/fleet_cache.h"
#include "pg/live/notify.h"
#include "pg/live/points.h"
#include "pg/live/stages.h"
#include "pg/live/trip_writes.h"
#include "pg/support/catalog.h"
#include "pg/support/columns.h"
#include "pg/support/direct_write.h"

bool
td_trip_changed(const TdOpenTrip *trip)
{
	const TdJob *a = &trip->job;
	const TdJob *b = &trip->as_read;

	return trip->is_touched || a->request.is_pinned != b->request.is_pinned ||
		   a->request.refused_count != b->request.refused_count || a->status != b->status ||
		   a->taxi != b->taxi || a->taxi_changes != b->taxi_changes ||
		   !td_is_same_place(&a->taxi_place, &b->taxi_place) ||
		   a->taxi_free_at != b->taxi_free_at || a->depart_at != b->depart_at ||
		   a->pickup_at != b->pickup_at || a->dropoff_at != b->dropoff_at ||
		   a->overtaken_at != b->overtaken_at || !td_has_same_stages(a, b);
}

void
td_trip_row(const TdOpenTrips *open, const TdOpenTrip *trip, TdAssignmentRow *row)
{
	const TdJob *job = &trip->job;

	td_fill_assignment(row, open->scenario, job, PointerGetDatum(trip->request_id),
					   job->taxi == trip->as_read.taxi ? trip->taxi_id
													   : td_taxi_id(open->named, job->taxi));
}

#define TRIP_COLUMNS                                                                                \
	"status, reason, taxi_id, taxi_zone, depart_at, pickup_at, dropoff_at, wait, idle,"             \
	" taxi_free_at, promised_pickup_at, dropoff_zone, taxi_changes, taxi_lon, taxi_lat, pinned_to," \
	" answer_by, accepted_at, arrived_at, via_done, declined_by, dropoff_lon, dropoff_lat,"         \
	" stopped_at, stages, overtaken_at"
#define TAXI_COLUMNS "zone_id, free_at, lon, lat"

/* Positions in those lists. A statement has more: the row's place, and a taxi's last pickup. */
enum
{
	STATUS_AT = 0,
	TAXI_ZONE_AT = 3,
	TAXI_FREE_AT = 9,
	TAXI_POINT_AT = 13,
	DEALINGS_AT = 15,
	DECLINED_BY_AT = DEALINGS_AT + 5,
	SHARING_AT = DEALINGS_AT + 9,
	TRIP_ARRAYS = SHARING_AT + 3,
	LAST_PICKUP_AT = 4,
	TAXI_ARRAYS = 6
};

typedef struct TripValues
{
	TdAssignmentRow row; /* which some of them point into */
	Datum values[TRIP_ARRAYS];
	bool nulls[TRIP_ARRAYS];
} TripValues;

typedef struct TaxiValues
{
	Datum values[TAXI_ARRAYS];
	bool nulls[TAXI_ARRAYS];
} TaxiValues;

typedef struct Changes
{
	TripValues *trips;
	TaxiValues *taxis;
	int trip_count;
	int taxi_count;
} Changes;

static Datum
refusals_of(const TdOpenTrips *open, const TdOpenTrip *trip)
{
	const TdRequest *request = &trip->job.request;
	const Oid type = TEXTARRAYOID;
	TdColumns ids = td_columns(&type, 1);
	TdElements before = trip->declined_by != 0
							? td_elements(trip->declined_by, "declined_by", TD_MAX_TAXIS)
							: (TdElements){0};
	Datum array;

	for (int i = 0; i < request->refused_count; i++)
	{
		Datum id = i < before.count ? before.values[i]
									: PointerGetDatum(open->named->ids[request->refused[i]]);

		td_columns_add(&ids, &id, i < before.count ? &before.nulls[i] : NULL);
	}
	td_columns_finish(&ids, &array);
	return array;
}

/* The columns from pinned_to on, as TRIP_COLUMNS lists them. */
static void
put_dealings(const TdOpenTrips *open, const TdOpenTrip *trip, Datum *values, bool *nulls)
{
	const TdJob *job = &trip->job;
	const TdRequest *request = &job->request;
	TdTime timeout = open->scenario->model.rules.offer_timeout;
	bool is_same_driver = job->taxi == trip->as_read.taxi && job->status != TD_QUEUED;
	TdTime answer_by = is_same_driver ? trip->as_read.answer_by
					   : timeout > 0  ? open->now + timeout
									  : TD_NEVER;
	bool is_offer =
		job->status == TD_ASSIGNED &&
		!(is_same_driver && (trip->accepted_at != TD_NEVER || trip->arrived_at != TD_NEVER));
	const TdTime times[] = {is_offer ? answer_by : TD_NEVER,
							is_same_driver ? trip->accepted_at : TD_NEVER,
							is_same_driver ? trip->arrived_at : TD_NEVER};

	values[0] = request->is_pinned ? PointerGetDatum(open->named->ids[request->pinned_taxi]) : 0;
	nulls[0] = !request->is_pinned;
	for (int i = 0; i < (int) lengthof(times); i++)
	{
		values[1 + i] = TimestampTzGetDatum(times[i]);
		nulls[1 + i] = times[i] == TD_NEVER;
	}
	values[4] = Int32GetDatum(job->via_done);
	nulls[5] = request->refused_count == 0;
	values[5] = nulls[5] ? 0 : refusals_of(open, trip);
	td_put_point(&trip->dropoff_point, &values[6], &nulls[6]);
	values[8] = TimestampTzGetDatum(trip->stopped_at);
	nulls[8] = job->via_done == 0 || trip->stopped_at == TD_NEVER;
}

/* overtaken_at always moves on, so that two changes at one instant are two events. */
static void
put_sharing(const TdOpenTrips *open, const TdOpenTrip *trip, Datum *values, bool *nulls)
{
	NullableDatum stages = td_stages_of_job(open->scenario, &trip->job);
	TdTime at = trip->job.overtaken_at;

	if (trip->overtaken_at != TD_NEVER)
		at = at == TD_NEVER ? trip->overtaken_at : Max(at, trip->overtaken_at + 1);
	values[0] = stages.value;
	nulls[0] = stages.isnull;
	values[1] = TimestampTzGetDatum(at);
	nulls[1] = at == TD_NEVER;
}

static void
gather_trip(const TdOpenTrips *open, const TdOpenTrip *trip, TripValues *gathered)
{
	const TdJob *job = &trip->job;
	const TdAssignmentRow *row = &gathered->row;
	Datum *values = gathered->values;
	bool *nulls = gathered->nulls;

	td_trip_row(open, trip, &gathered->row);
	for (int at = STATUS_AT; at < TAXI_FREE_AT; at++)
	{
		int field = at < TAXI_ZONE_AT ? TD_ASSIGNMENT_STATUS + at
									  : TD_ASSIGNMENT_TAXI_ZONE + at - TAXI_ZONE_AT;

		values[at] = row->values[field];
		nulls[at] = row->nulls[field];
	}
	values[TAXI_FREE_AT] = TimestampTzGetDatum(job->taxi_free_at);
	nulls[TAXI_FREE_AT] = !td_is_planned(job) || job->taxi_free_at == TD_ALWAYS;
	values[TAXI_FREE_AT + 1] = TimestampTzGetDatum(job->promised_at);
	nulls[TAXI_FREE_AT + 1] = job->promised_at == TD_NEVER;
	values[TAXI_FREE_AT + 2] = td_zone_id(open->scenario, trip->dropoff_zone);
	nulls[TAXI_FREE_AT + 2] = job->status != TD_COMPLETED;
	values[TAXI_FREE_AT + 3] = Int32GetDatum(job->taxi_changes);
	td_put_point(td_is_planned(job) ? &job->taxi_place : &(TdPlace){0}, &values[TAXI_POINT_AT],
				 &nulls[TAXI_POINT_AT]);
	put_dealings(open, trip, &values[DEALINGS_AT], &nulls[DEALINGS_AT]);
	put_sharing(open, trip, &values[SHARING_AT], &nulls[SHARING_AT]);
	values[TRIP_ARRAYS - 1] = PointerGetDatum(&trip->row);
	if (job->taxi != trip->as_read.taxi || (job->status == TD_CANCELLED && job->taxi != TD_NO_TAXI))
		td_notify(open->scenario, row);
}

static TaxiValues
gather_taxi(const TdOpenTrips *open, const TdTaxiChange *change)
{
	TaxiValues taxi = {
		{td_zone_id(open->scenario, change->place.zone),
		 TimestampTzGetDatum(change->free_at), [LAST_PICKUP_AT] = change->pickup_at.value,
		 PointerGetDatum(&open->named->rows[change->taxi])},
		{false, change->free_at == TD_ALWAYS, [LAST_PICKUP_AT] = change->pickup_at.isnull}};

	td_put_point(&change->place, &taxi.values[2], &taxi.nulls[2]);
	return taxi;
}

static Changes
gather_changes(const TdOpenTrips *open)
{
	Changes changes = {.taxis = TD_NEW(&open->env, TaxiValues, open->taxis.count)};
	int changed = 0;

	for (int i = 0; i < open->jobs.count; i++)
		changed += td_trip_changed(open->jobs.items[i]->label);
	changes.trips = TD_NEW(&open->env, TripValues, changed);
	for (int i = 0; i < open->jobs.count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		if (td_trip_changed(open->jobs.items[i]->label))
			gather_trip(open, open->jobs.items[i]->label, &changes.trips[changes.trip_count++]);
	}
	for (int i = 0; i < open->taxis.count; i++)
		changes.taxis[changes.taxi_count++] = gather_taxi(open, &open->taxis.items[i]);
	return changes;
}

/* A taxi's lock does not keep a user from editing its trips, so they need their own. */
static bool
write_directly(const TdOpenTrips *open, const Changes *changes)
{
	static TdColumnList of_trip = {TD_REL_TRIP, TRIP_COLUMNS};
	static TdColumnList of_taxi = {TD_REL_FLEET, TAXI_COLUMNS};
	static TdColumnList of_pickup = {TD_REL_FLEET, TAXI_COLUMNS ", last_pickup_at"};
	TdRowWrite *writes = TD_NEW(&open->env, TdRowWrite, changes->trip_count + changes->taxi_count);
	int count = 0;

	for (const TripValues *trip = changes->trips; trip < changes->trips + changes->trip_count;
		 trip++)
		writes[count++] = (TdRowWrite){
			&of_trip,			trip->values,
			trip->nulls,		*(ItemPointer) DatumGetPointer(trip->values[TRIP_ARRAYS - 1]),
			.needs_lock = true, .skips_own_triggers = !open->scenario->keeps_events};
	for (const TaxiValues *taxi = changes->taxis; taxi < changes->taxis + changes->taxi_count;
		 taxi++)
	{
		if (taxi->nulls[LAST_PICKUP_AT] != changes->taxis[0].nulls[LAST_PICKUP_AT])
			return false;
		writes[count++] = (TdRowWrite){
			taxi->nulls[LAST_PICKUP_AT] ? &of_taxi : &of_pickup, taxi->values, taxi->nulls,
			*(ItemPointer) DatumGetPointer(taxi->values[TAXI_ARRAYS - 1])};
	}
	return td_write_directly(writes, count);
}

/* Most writes are of one trip and one taxi, for which subscripts cost less than unnest. */
#define ALL_ROWS(arrays) "unnest(" arrays("") ")"
#define FIRST_ROW(arrays) "(SELECT " arrays("[1]") ")"
#define TRIP_PARAMETERS(n)                                                                         \
	"$1" n ", $2" n ", $3" n ", $4" n ", $5" n ", $6" n ", $7" n ", $8" n ", $9" n ", $10" n       \
	", $11" n ", $12" n ", $13" n ", $14" n ", $15" n ", $16" n ", $17" n ", $18" n ", $19" n      \
	", $20" n ", $21" n ", $22" n ", $23" n ", $24" n ", $25" n ", $26" n ", $27" n
#define TAXI_PARAMETERS(n) "$28" n ", $29" n ", $30" n ", $31" n ", $32" n ", $33" n

#define UPDATE_TRIPS(rows)                                                                         \
	"UPDATE @.td_trip t SET status = c.status, reason = c.reason,"                                 \
	" taxi_id = c.taxi_id, taxi_zone = c.taxi_zone, depart_at = c.depart_at,"                      \
	" pickup_at = c.pickup_at, dropoff_at = c.dropoff_at, wait = c.wait, idle = c.idle,"           \
	" taxi_free_at = c.taxi_free_at, promised_pickup_at = c.promised_pickup_at,"                   \
	" dropoff_zone = c.dropoff_zone"                                                               \
	"@{, taxi_changes = c.taxi_changes, taxi_lon = c.taxi_lon, taxi_lat = c.taxi_lat,"             \
	" pinned_to = c.pinned_to, answer_by = c.answer_by, accepted_at = c.accepted_at,"              \
	" arrived_at = c.arrived_at, via_done = c.via_done,"                                           \
	" declined_by = c.declined_by::pg_catalog.text[], dropoff_lon = c.dropoff_lon,"                \
	" dropoff_lat = c.dropoff_lat, stopped_at = c.stopped_at, stages = c.stages,"                  \
	" overtaken_at = c.overtaken_at|}"                                                             \
	" FROM " rows " AS c (" TRIP_COLUMNS ", place) WHERE t.ctid" EQ "c.place"
#define TRIP_TYPES                                                                                 \
	TEXTARRAYOID, TEXTARRAYOID, TEXTARRAYOID, INT8ARRAYOID, TIMESTAMPTZARRAYOID,                   \
		TIMESTAMPTZARRAYOID, TIMESTAMPTZARRAYOID, INTERVALARRAYOID, INTERVALARRAYOID,              \
		TIMESTAMPTZARRAYOID, TIMESTAMPTZARRAYOID, INT8ARRAYOID, INT4ARRAYOID, FLOAT8ARRAYOID,      \
		FLOAT8ARRAYOID, TEXTARRAYOID, TIMESTAMPTZARRAYOID, TIMESTAMPTZARRAYOID,                    \
		TIMESTAMPTZARRAYOID, INT4ARRAYOID, TEXTARRAYOID, FLOAT8ARRAYOID, FLOAT8ARRAYOID,           \
		TIMESTAMPTZARRAYOID, JSONBARRAYOID, TIMESTAMPTZARRAYOID, TIDARRAYOID

#define UPDATE_TAXIS(rows)                                                                         \
	"UPDATE @.td_fleet f SET zone_id = c.zone_id, free_at = c.free_at"                             \
	"@{, lon = c.lon, lat = c.lat, last_pickup_at = coalesce(c.pickup_at, f.last_pickup_at)|}"     \
	" FROM " rows " AS c (" TAXI_COLUMNS ", pickup_at, place) WHERE f.ctid" EQ "c.place"
#define TAXI_TYPES                                                                                 \
	INT8ARRAYOID, TIMESTAMPTZARRAYOID, FLOAT8ARRAYOID, FLOAT8ARRAYOID, TIMESTAMPTZARRAYOID,        \
		TIDARRAYOID

#define TOGETHER(trips, taxis)                                                                     \
	"WITH trip AS (" trips " RETURNING 1), taxi AS (" taxis " RETURNING 1)"                        \
	" TABLE trip UNION ALL TABLE taxi"
#define UPDATE_BOTH(rows)                                                                          \
	TOGETHER(UPDATE_TRIPS(rows(TRIP_PARAMETERS)), UPDATE_TAXIS(rows(TAXI_PARAMETERS)))

/* An array cannot hold arrays of different lengths, so the ids in declined_by travel as text. */
static uint64
write_by_statement(TdQuery *query, Changes *changes)
{
	TdColumns trips = td_columns((Oid[]){TRIP_TYPES}, TRIP_ARRAYS);
	TdColumns taxis = td_columns((Oid[]){TAXI_TYPES}, TAXI_ARRAYS);
	Datum arrays[TRIP_ARRAYS + TAXI_ARRAYS];

	for (TripValues *trip = changes->trips; trip < changes->trips + changes->trip_count; trip++)
	{
		CHECK_FOR_INTERRUPTS();
		if (!trip->nulls[DECLINED_BY_AT])
			trip->values[DECLINED_BY_AT] = CStringGetTextDatum(
				OidOutputFunctionCall(F_ARRAY_OUT, trip->values[DECLINED_BY_AT]));
		td_columns_add(&trips, trip->values, trip->nulls);
	}
	for (int i = 0; i < changes->taxi_count; i++)
		td_columns_add(&taxis, changes->taxis[i].values, changes->taxis[i].nulls);
	td_columns_finish(&trips, arrays);
	td_columns_finish(&taxis, arrays + TRIP_ARRAYS);
	return td_query(query, arrays, NULL, NULL, NULL);
}

/* All at once, so that no trigger sees half of it. Afterwards the fleet must not be used. */
void
td_write_trips(TdOpenTrips *open)
{
	static TdQuery many = {UPDATE_BOTH(ALL_ROWS),
						   {TRIP_TYPES, TAXI_TYPES},
						   .writes = true,
						   .by_key = true,
						   .follows_grants = true};
	static TdQuery one = {UPDATE_BOTH(FIRST_ROW),
						  {TRIP_TYPES, TAXI_TYPES},
						  .writes = true,
						  .by_key = true,
						  .follows_grants = true};
	Changes changes = gather_changes(open);
	int expected = changes.trip_count + changes.taxi_count;
	TdQuery *query = changes.trip_count == 1 && changes.taxi_count == 1 ? &one : &many;

	if (expected > 0 && !write_directly(open, &changes) &&
		write_by_statement(query, &changes) != (uint64) expected)
		ereport(ERROR, errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
				errmsg("a row of td_trip or td_fleet could not be updated"),
				errhint("Check the row security policies and the triggers of these tables."));
}

/*
 * For the trips that have made way for a new one. A role may dispatch without the right to update
 * a trip. One that a user's trigger has changed meanwhile stays as that left it.
 */
void
td_write_new_times(TdOpenTrips *open)
{
	static TdQuery as_caller = {
		UPDATE_BOTH(ALL_ROWS), {TRIP_TYPES, TAXI_TYPES}, .writes = true, .by_key = true};
	static TdQuery as_owner = {UPDATE_BOTH(ALL_ROWS),
							   {TRIP_TYPES, TAXI_TYPES},
							   .writes = true,
							   .by_key = true,
							   .as_owner = true};

	if (open->jobs.count == 0)
		return;

	Changes changes = gather_changes(open);

	if (changes.trip_count == 0)
		return;

	bool may_update = pg_class_aclcheck(td_catalog.relations[TD_REL_TRIP], GetUserId(),
										ACL_UPDATE) == ACLCHECK_OK;

	(void) write_by_statement(may_update ? &as_caller : &as_owner, &changes);
	for (int i = 0; i < open->jobs.count; i++)
	{
		const TdOpenTrip *trip = open->jobs.items[i]->label;

		if (trip->taxi_id != NULL && td_trip_changed(trip))
			td_fleet_cache_doubt(open->scenario, trip->taxi_id);
	}
}
