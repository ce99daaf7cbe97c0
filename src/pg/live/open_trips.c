#include "postgres.h"

#include "miscadmin.h"
#include "utils/acl.h"
#include "utils/array.h"
#include "utils/fmgroids.h"

#include "engine/fleet/belief.h"
#include "engine/fleet/expect.h"
#include "pg/live/fleet_cache.h"
#include "pg/live/notify.h"
#include "pg/live/open_trips.h"
#include "pg/live/points.h"
#include "pg/live/ride.h"
#include "pg/live/via.h"
#include "pg/support/catalog.h"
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
	TRIP_ORIGIN_LON,
	TRIP_DESTINATION_LON = TRIP_ORIGIN_LON + 2,
	TRIP_TAXI_LON = TRIP_DESTINATION_LON + 2,
	TRIP_TAXI_CHANGES = TRIP_TAXI_LON + 2,
	TRIP_VIA,
	TRIP_PRIORITY,
	TRIP_PINNED_TO,
	TRIP_ANSWER_BY,
	TRIP_ACCEPTED_AT,
	TRIP_ARRIVED_AT,
	TRIP_VIA_DONE,
	TRIP_DECLINED_BY,
	TRIP_STOPPED_AT
} TripColumn;

#define SELECT_TRIPS                                                                                                  \
	"SELECT origin, destination, requested_at, request_id, pickup_after, seats, needs, ctid,"                         \
	" status, promised_pickup_at, taxi_id, taxi_zone, taxi_free_at, depart_at, pickup_at,"                            \
	" dropoff_at, idle, @{origin_lon, origin_lat, destination_lon, destination_lat, taxi_lon,"                        \
	" taxi_lat, taxi_changes, via, priority, pinned_to, answer_by, accepted_at, arrived_at, via_done,"                \
	" declined_by, stopped_at|NULL, NULL, NULL, NULL, NULL, NULL, 0, NULL, 0, NULL, NULL, NULL, NULL, 0, NULL, NULL}" \
	" FROM @.td_trip WHERE scenario" EQ "$1 AND "

/* Under the active snapshot, which must be a fresh one. */
TdOpenTrips
td_open_trips(TdScenario *scenario, TdTime now)
{
	return (TdOpenTrips){.env = td_env_in(CurrentMemoryContext),
						 .scenario = scenario,
						 .now = now,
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
	job->taxi_place = td_place_from(
		td_zone_number(&open->scenario->model.zones, DatumGetInt64(values[TRIP_TAXI_ZONE])),
		&values[TRIP_TAXI_LON], &nulls[TRIP_TAXI_LON], "a trip's taxi");

	/* The ride does not need the zone that its taxi came from. */
	if (job->taxi_place.zone == TD_NO_ZONE)
		job->taxi_place = job->request.origin;
	job->taxi_free_at =
		nulls[TRIP_TAXI_FREE_AT] ? TD_ALWAYS : td_clamped_instant(values[TRIP_TAXI_FREE_AT]);
	job->depart_at = td_checked_instant(values[TRIP_DEPART_AT], "depart_at");
	job->pickup_at = td_checked_instant(values[TRIP_PICKUP_AT], "pickup_at");
	job->dropoff_at = td_checked_instant(values[TRIP_DROPOFF_AT], "dropoff_at");
	job->idle = nulls[TRIP_IDLE] ? 0 : td_duration(values[TRIP_IDLE]);
}

static TdTime
instant_or_never(const Datum *values, const bool *nulls, TripColumn column)
{
	return nulls[column] ? TD_NEVER : td_clamped_instant(values[column]);
}

static void
read_refusals(const TdOpenTrips *open, TdOpenTrip *trip, Datum ids)
{
	TdElements taxis = td_elements(ids, "declined_by", TD_MAX_TAXIS);
	int *refused = TD_NEW(&open->env, int, taxis.count);

	for (int i = 0; i < taxis.count; i++)
		refused[i] = taxis.nulls[i] ? TD_NO_TAXI
									: td_find_taxi(open->named, DatumGetTextPP(taxis.values[i]));
	trip->job.request.refused = refused;
	trip->job.request.refused_count = taxis.count;
	trip->declined_by =
		PointerGetDatum(td_copy_text_datum(&open->env, PointerGetDatum(DatumGetArrayTypeP(ids))));
}

/* What the office and the drivers have added to the request. */
static void
read_dealings(const TdOpenTrips *open, TdOpenTrip *trip, const Datum *values, const bool *nulls)
{
	const TdScenario *scenario = open->scenario;
	TdJob *job = &trip->job;
	TdRequest *request = &job->request;

	if (!nulls[TRIP_VIA])
		td_read_via(&open->env, scenario, values[TRIP_VIA], request);

	/* Stops that the city has lost since are passed by. */
	if (!td_is_in_city(request))
		request->via_count = 0;
	request->priority = Max(0, DatumGetInt32(values[TRIP_PRIORITY]));
	if (!nulls[TRIP_PINNED_TO])
	{
		trip->pinned_to = td_copy_text_datum(&open->env, values[TRIP_PINNED_TO]);
		request->pinned_taxi = td_find_taxi(open->named, trip->pinned_to);
		request->is_pinned = request->pinned_taxi != TD_NO_TAXI;
	}
	if (!nulls[TRIP_DECLINED_BY])
		read_refusals(open, trip, values[TRIP_DECLINED_BY]);
	job->via_done = Max(0, Min(DatumGetInt32(values[TRIP_VIA_DONE]), request->via_count));
	trip->stopped_at = instant_or_never(values, nulls, TRIP_STOPPED_AT);
	trip->accepted_at = trip->arrived_at = TD_NEVER;
	if (!td_is_planned(job))
		return;
	trip->accepted_at = instant_or_never(values, nulls, TRIP_ACCEPTED_AT);
	trip->arrived_at = instant_or_never(values, nulls, TRIP_ARRIVED_AT);
	job->answer_by = instant_or_never(values, nulls, TRIP_ANSWER_BY);
	job->has_arrived = trip->arrived_at != TD_NEVER;
	job->is_kept = trip->accepted_at != TD_NEVER && !scenario->keeps_events;
}

static void
read_trip(void *state, const Datum *values, const bool *nulls)
{
	TdOpenTrips *open = state;
	TdOpenTrip *trip = TD_NEW(&open->env, TdOpenTrip, 1);
	TdJob *job = &trip->job;
	TdRide ride = {.origin = td_place_from(TD_NO_ZONE, &values[TRIP_ORIGIN_LON],
										   &nulls[TRIP_ORIGIN_LON], "a trip's origin"),
				   .destination =
					   td_place_from(TD_NO_ZONE, &values[TRIP_DESTINATION_LON],
									 &nulls[TRIP_DESTINATION_LON], "a trip's destination")};

	ride.is_recorded = true;
	memcpy(ride.row.values, values, sizeof(ride.row.values));
	memcpy(ride.row.nulls, nulls, sizeof(ride.row.nulls));
	td_require(nulls[TD_REQUEST_ORIGIN] || nulls[TD_REQUEST_DESTINATION], "a zone of an open trip");
	trip->dropoff_zone =
		td_zone_of_row(open->scenario, values[TD_REQUEST_DESTINATION], TD_REL_TRIP);
	if (td_zone_of_row(open->scenario, values[TD_REQUEST_ORIGIN], TD_REL_TRIP) == TD_NO_ZONE ||
		trip->dropoff_zone == TD_NO_ZONE)
		return;
	trip->request_id = td_copy_text_datum(&open->env, values[TD_REQUEST_ID]);
	trip->row = *(ItemPointer) DatumGetPointer(values[TRIP_ROW]);
	*job = td_new_job(td_request_of_ride(&open->env, open->scenario, &ride));
	job->label = trip;
	job->taxi_changes = Min(DatumGetInt32(values[TRIP_TAXI_CHANGES]), PG_INT32_MAX / 2);
	job->status = td_status_named(values[TRIP_STATUS]);
	if (!nulls[TRIP_PROMISED_AT])
		job->promised_at = td_clamped_instant(values[TRIP_PROMISED_AT]);
	if (td_is_planned(job))
		read_plan(open, trip, values, nulls);
	read_dealings(open, trip, values, nulls);
	trip->as_read = *job;
	*TD_APPEND(&open->env, open->jobs) = job;
}

static int
compare_by_request(const void *left, const void *right)
{
	const TdJob *a = *(TdJob *const *) left;
	const TdJob *b = *(TdJob *const *) right;

	if (a->request.requested_at != b->request.requested_at)
		return TD_COMPARE(a->request.requested_at, b->request.requested_at);
	return td_compare_texts(((const TdOpenTrip *) a->label)->request_id,
							((const TdOpenTrip *) b->label)->request_id);
}

/* Adds them in the order of the requests. For a few rows, ORDER BY costs more to set up. */
static void
add_trips(TdOpenTrips *open, TdQuery *query, const Datum *values)
{
	int first = open->jobs.count;

	if (td_query(query, values, NULL, read_trip, open) > 1)
		td_sort(open->jobs.items + first, open->jobs.count - first, sizeof(TdJob *),
				compare_by_request);
	for (int i = first; i < open->jobs.count; i++)
		open->jobs.items[i]->order = i;
}

static void
read_trips(TdOpenTrips *open, TdQuery *query, Datum first_key, Datum second_key)
{
	Datum values[] = {open->scenario->name_datum, first_key, second_key};

	add_trips(open, query, values);
}

/* Whether the taxi is known to be still on a job that should have ended. */
static bool
is_overdue(const TdTrack *track, TdTime at)
{
	return track->jobs.count > 0 && track->jobs.items[0]->dropoff_at <= at &&
		   (track->jobs.items[0]->status == TD_PICKED_UP || track->jobs.items[0]->has_arrived ||
			(track->reports_pickups && td_has_pinged(track) &&
			 track->ping.at >= track->jobs.items[0]->depart_at));
}

static Datum
overdue_taxis(const TdNamedFleet *named, TdTime at)
{
	const Oid type = TEXTARRAYOID;
	TdColumns ids = td_columns(&type, 1);
	Datum array;

	for (int taxi = 0; named->fleet->tracks != NULL && taxi < named->fleet->count; taxi++)
	{
		if (is_overdue(td_track_of(named->fleet, taxi), at))
			td_columns_add(&ids, &(Datum){PointerGetDatum(named->ids[taxi])}, NULL);
	}
	td_columns_finish(&ids, &array);
	return array;
}

/*
 * The jobs that should have ended, but whose taxi fell silent before the pickup. One that was asked
 * for during the silence is from before there was a ping_timeout.
 */
static void
read_trips_lost_in_silence(TdOpenTrips *open, TdTime at)
{
	static TdQuery query = {
		SELECT_TRIPS "status" EQ "'assigned' AND dropoff_at OPERATOR(pg_catalog.<=) $2"
					 "@{ AND answer_by IS NULL|} AND EXISTS (SELECT FROM unnest($3, $4, $5)"
					 " AS silent (id, heard_at, since) WHERE taxi_id" EQ
					 "id AND pickup_at OPERATOR(pg_catalog.>) heard_at"
					 " AND requested_at OPERATOR(pg_catalog.<=) since)",
		{TEXTOID, TIMESTAMPTZOID, TEXTARRAYOID, TIMESTAMPTZARRAYOID, TIMESTAMPTZARRAYOID},
		.by_key = true,
		.follows_grants = true};
	const TdFleet *fleet = open->named->fleet;
	TdColumns silent = td_columns(query.types + 2, 3);
	Datum values[5] = {open->scenario->name_datum, TimestampTzGetDatum(at)};

	for (int taxi = 0; taxi < fleet->count; taxi++)
	{
		const TdTrack *track = td_track_of(fleet, taxi);

		if (td_was_heard(track) && track->free_at > track->ping.at &&
			td_is_silent(fleet, taxi, at) && !is_overdue(track, at))
			td_columns_add(
				&silent,
				(Datum[]){
					PointerGetDatum(open->named->ids[taxi]), TimestampTzGetDatum(track->ping.at),
					TimestampTzGetDatum(track->ping.at + fleet->ping_timeout + TD_BELIEF_STEP)},
				NULL);
	}
	td_columns_finish(&silent, values + 2);
	if (silent.rows > 0)
		add_trips(open, &query, values);
}

/*
 * An assigned job that nobody reports on went as planned, unless it is still an offer, its taxi is
 * known to be overdue, or that has fallen silent.
 */
void
td_read_trips_open_at(TdOpenTrips *open, TdTime at)
{
	static TdQuery query = {SELECT_TRIPS
							"(status" EQ "'queued' OR status" EQ "'picked_up' OR status" EQ
							"'assigned' AND (dropoff_at OPERATOR(pg_catalog.>) $2 OR taxi_id" EQ
							"ANY (SELECT pg_catalog.unnest($3))@{ OR answer_by IS NOT NULL|}))",
							{TEXTOID, TIMESTAMPTZOID, TEXTARRAYOID},
							.by_key = true,
							.follows_grants = true};

	read_trips(open, &query, TimestampTzGetDatum(at), overdue_taxis(open->named, at));
	if (open->named->fleet->ping_timeout > 0)
		read_trips_lost_in_silence(open, at);
}

void
td_read_trips_of_taxi(TdOpenTrips *open, int taxi, TdTime ending_after)
{
	/* Given a list of statuses, the planner may walk all the scenario's open trips. */
	static TdQuery query = {
		SELECT_TRIPS
		"status" EQ "'assigned' AND taxi_id" EQ
		"$2 AND (dropoff_at OPERATOR(pg_catalog.>) $3@{ OR answer_by IS NOT NULL|}) IS NOT FALSE"
		" UNION ALL " SELECT_TRIPS "status" EQ "'picked_up' AND taxi_id" EQ "$2",
		{TEXTOID, TEXTOID, TIMESTAMPTZOID},
		.by_key = true,
		.follows_grants = true};

	read_trips(open, &query, PointerGetDatum(open->named->ids[taxi]),
			   TimestampTzGetDatum(ending_after == TD_ALWAYS ? DT_NOBEGIN : ending_after));
}

/* The calls that have never had a taxi, bookings among them. */
void
td_read_waiting_trips(TdOpenTrips *open)
{
	static TdQuery query = {SELECT_TRIPS "status" EQ "'queued' AND promised_pickup_at IS NULL",
							{TEXTOID},
							.by_key = true,
							.follows_grants = true};

	read_trips(open, &query, 0, 0);
}

void
td_read_trips_by_id(TdOpenTrips *open, Datum request_ids)
{
	static TdQuery query = {SELECT_TRIPS "request_id" EQ "ANY ($2)",
							{TEXTOID, TEXTARRAYOID},
							.by_key = true,
							.follows_grants = true};

	read_trips(open, &query, request_ids, 0);
}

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
	DEALINGS_AT = TD_ASSIGNMENT_FIELD_COUNT + 7,
	TRIP_ARRAYS = DEALINGS_AT + 9,
	TAXI_ARRAYS = 6
};

/* An array cannot hold arrays of different lengths, so the ids travel as text. */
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
	return CStringGetTextDatum(OidOutputFunctionCall(F_ARRAY_OUT, array));
}

/* The columns from pinned_to on, as UPDATE_TRIPS lists them. */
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

static void
gather_trip(const TdOpenTrips *open, const TdOpenTrip *trip, TdColumns *trips)
{
	const TdJob *job = &trip->job;
	TdAssignmentRow row;
	Datum values[TRIP_ARRAYS] = {[TD_ASSIGNMENT_FIELD_COUNT] = PointerGetDatum(&trip->row),
								 TimestampTzGetDatum(job->taxi_free_at),
								 TimestampTzGetDatum(job->promised_at),
								 td_zone_id(open->scenario, trip->dropoff_zone),
								 Int32GetDatum(job->taxi_changes)};
	bool nulls[TRIP_ARRAYS] = {[TD_ASSIGNMENT_FIELD_COUNT] = false,
							   !td_is_planned(job) || job->taxi_free_at == TD_ALWAYS,
							   job->promised_at == TD_NEVER,
							   job->status != TD_COMPLETED,
							   false,
							   true,
							   true};

	td_trip_row(open, trip, &row);
	memcpy(values, row.values, sizeof(row.values));
	memcpy(nulls, row.nulls, sizeof(row.nulls));
	if (td_is_planned(job))
		td_put_point(&job->taxi_place, &values[DEALINGS_AT - 2], &nulls[DEALINGS_AT - 2]);
	put_dealings(open, trip, &values[DEALINGS_AT], &nulls[DEALINGS_AT]);
	td_columns_add(trips, values, nulls);
	if (job->taxi != trip->as_read.taxi || (job->status == TD_CANCELLED && job->taxi != TD_NO_TAXI))
		td_notify(open->scenario, &row);
}

static void
gather_taxi(const TdOpenTrips *open, const TdTaxiChange *change, TdColumns *taxis)
{
	Datum values[TAXI_ARRAYS] = {PointerGetDatum(&open->named->rows[change->taxi]),
								 td_zone_id(open->scenario, change->place.zone),
								 TimestampTzGetDatum(change->free_at), change->pickup_at.value};
	bool nulls[TAXI_ARRAYS] = {false, false, change->free_at == TD_ALWAYS,
							   change->pickup_at.isnull};

	td_put_point(&change->place, &values[TAXI_ARRAYS - 2], &nulls[TAXI_ARRAYS - 2]);
	td_columns_add(taxis, values, nulls);
}

/* Most writes are of one trip and one taxi, for which subscripts cost less than unnest. */
#define ALL_ROWS(arrays) "unnest(" arrays("") ")"
#define FIRST_ROW(arrays) "(SELECT " arrays("[1]") ")"
#define TRIP_PARAMETERS(n)                                                                         \
	"$1" n ", $2" n ", $3" n ", $4" n ", $5" n ", $6" n ", $7" n ", $8" n ", $9" n ", $10" n       \
	", $11" n ", $12" n ", $13" n ", $14" n ", $15" n ", $16" n ", $17" n ", $18" n ", $19" n      \
	", $20" n ", $21" n ", $22" n ", $23" n ", $24" n ", $25" n ", $26" n ", $27" n ", $28" n      \
	", $29" n
#define TAXI_PARAMETERS(n) "$30" n ", $31" n ", $32" n ", $33" n ", $34" n ", $35" n

#define UPDATE_TRIPS(rows)                                                                            \
	"UPDATE @.td_trip t SET status = c.status, reason = c.reason,"                                    \
	" taxi_id = c.taxi_id, taxi_zone = c.taxi_zone, depart_at = c.depart_at,"                         \
	" pickup_at = c.pickup_at, dropoff_at = c.dropoff_at, wait = c.wait, idle = c.idle,"              \
	" taxi_free_at = c.taxi_free_at, promised_pickup_at = c.promised_at,"                             \
	" dropoff_zone = c.dropoff_zone"                                                                  \
	"@{, taxi_changes = c.taxi_changes, taxi_lon = c.lon, taxi_lat = c.lat, pinned_to = c.pinned_to," \
	" answer_by = c.answer_by, accepted_at = c.accepted_at, arrived_at = c.arrived_at,"               \
	" via_done = c.via_done, declined_by = c.declined_by::pg_catalog.text[],"                         \
	" dropoff_lon = c.dropoff_lon, dropoff_lat = c.dropoff_lat, stopped_at = c.stopped_at|}"          \
	" FROM " rows " AS c (" TD_ASSIGNMENT_COLUMNS                                                     \
	", place, taxi_free_at, promised_at, dropoff_zone,"                                               \
	" taxi_changes, lon, lat, pinned_to, answer_by, accepted_at, arrived_at, via_done, declined_by,"  \
	" dropoff_lon, dropoff_lat, stopped_at) WHERE t.ctid" EQ "c.place"
#define TRIP_TYPES                                                                                 \
	TEXTARRAYOID, TEXTARRAYOID, TEXTARRAYOID, TEXTARRAYOID, INT8ARRAYOID, INT8ARRAYOID,            \
		TIMESTAMPTZARRAYOID, INT8ARRAYOID, TIMESTAMPTZARRAYOID, TIMESTAMPTZARRAYOID,               \
		TIMESTAMPTZARRAYOID, INTERVALARRAYOID, INTERVALARRAYOID, TIDARRAYOID, TIMESTAMPTZARRAYOID, \
		TIMESTAMPTZARRAYOID, INT8ARRAYOID, INT4ARRAYOID, FLOAT8ARRAYOID, FLOAT8ARRAYOID,           \
		TEXTARRAYOID, TIMESTAMPTZARRAYOID, TIMESTAMPTZARRAYOID, TIMESTAMPTZARRAYOID, INT4ARRAYOID, \
		TEXTARRAYOID, FLOAT8ARRAYOID, FLOAT8ARRAYOID, TIMESTAMPTZARRAYOID

#define UPDATE_TAXIS(rows)                                                                         \
	"UPDATE @.td_fleet f SET zone_id = c.zone_id, free_at = c.free_at"                             \
	"@{, lon = c.lon, lat = c.lat, last_pickup_at = coalesce(c.pickup_at, f.last_pickup_at)|}"     \
	" FROM " rows " AS c (place, zone_id, free_at, pickup_at, lon, lat) WHERE f.ctid" EQ "c.place"
#define TAXI_TYPES                                                                                 \
	TIDARRAYOID, INT8ARRAYOID, TIMESTAMPTZARRAYOID, TIMESTAMPTZARRAYOID, FLOAT8ARRAYOID,           \
		FLOAT8ARRAYOID

#define TOGETHER(trips, taxis)                                                                     \
	"WITH trip AS (" trips " RETURNING 1), taxi AS (" taxis " RETURNING 1)"                        \
	" TABLE trip UNION ALL TABLE taxi"
#define UPDATE_BOTH(rows)                                                                          \
	TOGETHER(UPDATE_TRIPS(rows(TRIP_PARAMETERS)), UPDATE_TAXIS(rows(TAXI_PARAMETERS)))

/* Returns how many have changed. */
static int
gather_trips(const TdOpenTrips *open, Datum *arrays)
{
	TdColumns trips = td_columns((Oid[]){TRIP_TYPES}, TRIP_ARRAYS);

	for (int i = 0; i < open->jobs.count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		if (td_trip_changed(open->jobs.items[i]->label))
			gather_trip(open, open->jobs.items[i]->label, &trips);
	}
	td_columns_finish(&trips, arrays);
	return trips.rows;
}

/* One statement, so that no trigger sees half of it. Afterwards the fleet must not be used. */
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
	TdColumns taxis = td_columns(many.types + TRIP_ARRAYS, TAXI_ARRAYS);
	Datum arrays[TRIP_ARRAYS + TAXI_ARRAYS];

	for (int i = 0; i < open->taxis.count; i++)
		gather_taxi(open, &open->taxis.items[i], &taxis);

	int trips = gather_trips(open, arrays);
	int expected = trips + taxis.rows;
	TdQuery *query = trips == 1 && taxis.rows == 1 ? &one : &many;

	td_columns_finish(&taxis, arrays + TRIP_ARRAYS);
	if (expected > 0 && td_query(query, arrays, NULL, NULL, NULL) != (uint64) expected)
		ereport(ERROR, errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
				errmsg("a row of td_trip or td_fleet could not be updated"),
				errhint("Check the row security policies and the triggers of these tables."));
}

/*
 * For the earlier trips of a taxi that has just been given a job. A role may dispatch without the
 * right to update a trip. One that a user's trigger has changed meanwhile stays as that left it.
 */
void
td_write_new_times(TdOpenTrips *open)
{
	static TdQuery as_caller = {
		UPDATE_TRIPS(ALL_ROWS(TRIP_PARAMETERS)), {TRIP_TYPES}, .writes = true, .by_key = true};
	static TdQuery as_owner = {UPDATE_TRIPS(ALL_ROWS(TRIP_PARAMETERS)),
							   {TRIP_TYPES},
							   .writes = true,
							   .by_key = true,
							   .as_owner = true};
	Datum arrays[TRIP_ARRAYS];

	if (open->jobs.count == 0 || gather_trips(open, arrays) == 0)
		return;

	bool may_update = pg_class_aclcheck(td_catalog.relations[TD_REL_TRIP], GetUserId(),
										ACL_UPDATE) == ACLCHECK_OK;

	td_query(may_update ? &as_caller : &as_owner, arrays, NULL, NULL, NULL);
	td_fleet_cache_doubt(open->scenario,
						 ((const TdOpenTrip *) open->jobs.items[0]->label)->taxi_id);
}
