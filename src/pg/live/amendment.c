#include "postgres.h"

#include "utils/jsonb.h"

#include "engine/fleet/ride_time.h"
#include "pg/live/amendment.h"
#include "pg/live/points.h"
#include "pg/live/via.h"
#include "pg/support/query.h"

/* td_amend's arguments. A recorded ride is read in the same order, with requested_at for `at`. */
typedef enum Field
{
	REQUEST_ID,
	ORIGIN_LON,
	DESTINATION_LON = ORIGIN_LON + 2,
	ORIGIN = DESTINATION_LON + 2,
	DESTINATION,
	PICKUP_AFTER,
	ARRIVE_BY,
	VIA,
	SEATS,
	NEEDS,
	PRIORITY,
	SHARED,
	REQUESTED_AT,
	STAGES,
	FIELD_COUNT
} Field;

#define FIELDS                                                                                     \
	"origin_lon, origin_lat, destination_lon, destination_lat, origin, destination,"               \
	" pickup_after, arrive_by, via, seats, needs, priority, shared"

typedef struct Fields
{
	const TdEnv *env;
	Datum values[FIELD_COUNT];
	bool nulls[FIELD_COUNT];
} Fields;

static void
keep_fields(void *state, const Datum *values, const bool *nulls)
{
	Fields *fields = state;
	MemoryContext outer = MemoryContextSwitchTo(fields->env->host);

	for (int field = 0; field < FIELD_COUNT; field++)
	{
		bool is_pointer = !nulls[field] && (field == REQUEST_ID || field == VIA || field == NEEDS ||
											field == STAGES);

		fields->values[field] =
			is_pointer ? PointerGetDatum(PG_DETOAST_DATUM_COPY(values[field])) : values[field];
		fields->nulls[field] = nulls[field];
	}
	MemoryContextSwitchTo(outer);
	for (int lon = ORIGIN_LON; lon <= DESTINATION_LON; lon += 2)
	{
		TdPlace place = td_stored_place(TD_NO_ZONE, &values[lon], &nulls[lon]);

		td_put_point(&place, &fields->values[lon], &fields->nulls[lon]);
	}
}

static TdRide
ride_of(const Fields *fields)
{
	static const Field sources[TD_REQUEST_FIELD_COUNT] = {
		ORIGIN, DESTINATION, REQUESTED_AT, REQUEST_ID, PICKUP_AFTER, SEATS, NEEDS};
	const Datum *values = fields->values;
	const bool *nulls = fields->nulls;
	TdRide ride = {
		.origin = td_place_from(TD_NO_ZONE, &values[ORIGIN_LON], &nulls[ORIGIN_LON], "the origin"),
		.destination = td_place_from(TD_NO_ZONE, &values[DESTINATION_LON], &nulls[DESTINATION_LON],
									 "the destination"),
		.is_recorded = true,
		.has_arrive_by = !nulls[ARRIVE_BY],
		.arrive_by = DatumGetTimestampTz(values[ARRIVE_BY]),
		.via = nulls[VIA] ? 0 : values[VIA],
		.priority = DatumGetInt32(values[PRIORITY]),
		.is_shared = DatumGetBool(values[SHARED])};

	for (int field = 0; field < TD_REQUEST_FIELD_COUNT; field++)
	{
		ride.row.values[field] = values[sources[field]];
		ride.row.nulls[field] = nulls[sources[field]];
	}
	return ride;
}

/* As it was recorded: nothing is worked back, and stops that the city has lost are passed by. */
TdRequest
td_recorded_request(const TdEnv *env, const TdScenario *scenario, TdRide ride)
{
	Datum via = ride.via;

	ride.via = 0;
	ride.has_arrive_by = false;

	TdRequest request = td_request_of_ride(env, scenario, &ride);

	if (via != 0)
		td_read_via(env, scenario, via, &request);
	if (!td_is_in_city(&request))
		request.via_count = 0;
	return request;
}

static bool
is_point_given(FunctionCallInfo fcinfo, Field lon)
{
	return !PG_ARGISNULL(lon) || !PG_ARGISNULL(lon + 1);
}

/* A place is replaced as a whole, and a new pickup time replaces an old arrive_by. */
static void
take_arguments(FunctionCallInfo fcinfo, Fields *fields)
{
	bool is_replaced[FIELD_COUNT] = {[ARRIVE_BY] = !PG_ARGISNULL(PICKUP_AFTER)};

	for (int end = 0; end < 2; end++)
	{
		Field lon = end == 0 ? ORIGIN_LON : DESTINATION_LON;

		is_replaced[lon] = is_replaced[lon + 1] = is_replaced[ORIGIN + end] =
			is_point_given(fcinfo, lon) || !PG_ARGISNULL(ORIGIN + end);
	}
	for (int field = ORIGIN_LON; field <= SHARED; field++)
	{
		if (!is_replaced[field] && PG_ARGISNULL(field))
			continue;
		fields->values[field] = PG_GETARG_DATUM(field);
		fields->nulls[field] = PG_ARGISNULL(field);
	}
}

static bool
have_same_stops(const TdRequest *a, const TdRequest *b)
{
	for (int i = 0; a->via_count == b->via_count && i < a->via_count; i++)
	{
		if (!td_is_same_place(&a->via[i].place, &b->via[i].place) ||
			a->via[i].wait != b->via[i].wait)
			return false;
	}
	return a->via_count == b->via_count;
}

static bool
has_needs_of(const TdRequest *a, const TdRequest *b)
{
	return b->needs == NULL || td_names_contain(a->needs, b->needs);
}

/* A ride that should have left by now leaves at once, and a call stays a call. */
static TdTime
worked_back(const TdScenario *scenario, const TdAmendment *amendment, TdTime at)
{
	TdTime arrive_by =
		td_checked_instant(TimestampTzGetDatum(amendment->new_ride.arrive_by), "arrive_by");
	TdTime latest = td_latest_pickup(&scenario->model, &amendment->new_request, arrive_by);

	return latest > at ? latest : Min(amendment->old_request.pickup_after, at);
}

static void
compare(FunctionCallInfo fcinfo, const TdScenario *scenario, TdTime at, TdAmendment *amendment)
{
	const TdRequest *old = &amendment->old_request;
	TdRequest *new = &amendment->new_request;
	const TdRide *ride = &amendment->new_ride;
	bool has_new_way = !td_is_same_place(&old->origin, &new->origin) || !have_same_stops(old, new);
	bool has_new_aim = ride->has_arrive_by != amendment->old_ride.has_arrive_by ||
					   (ride->has_arrive_by && ride->arrive_by != amendment->old_ride.arrive_by);

	amendment->has_new_destination = !td_is_same_place(&old->destination, &new->destination);
	if (ride->has_arrive_by && PG_ARGISNULL(PICKUP_AFTER) &&
		(has_new_aim ||
		 ((has_new_way || amendment->has_new_destination) && old->pickup_after > at)))
		new->pickup_after = worked_back(scenario, amendment, at);
	amendment->has_new_terms = has_new_way || old->pickup_after != new->pickup_after ||
							   old->seats != new->seats || old->is_shared != new->is_shared ||
							   !has_needs_of(old, new) || !has_needs_of(new, old);
	amendment->has_new_notes = has_new_aim || old->priority != new->priority;
}

/* Under the active snapshot, which must show the trip. */
TdAmendment
td_read_amendment(FunctionCallInfo fcinfo, const TdEnv *env, const TdScenario *scenario, TdTime at)
{
	static TdQuery query = {"SELECT request_id, " FIELDS ", requested_at, stages FROM @.td_trip"
							" WHERE request_id" EQ "$1 AND scenario" EQ "$2",
							{TEXTOID, TEXTOID},
							.by_key = true};
	Fields fields = {env};
	TdAmendment amendment = {0};

	td_query(&query, (Datum[]){PG_GETARG_DATUM(REQUEST_ID), scenario->name_datum}, NULL,
			 keep_fields, &fields);
	amendment.old_stages = fields.nulls[STAGES] ? 0 : fields.values[STAGES];
	amendment.old_ride = ride_of(&fields);
	amendment.old_request = td_recorded_request(env, scenario, amendment.old_ride);
	take_arguments(fcinfo, &fields);
	amendment.new_ride = ride_of(&fields);
	amendment.new_ride.is_recorded =
		!is_point_given(fcinfo, ORIGIN_LON) && !is_point_given(fcinfo, DESTINATION_LON);
	amendment.new_request = td_recorded_request(env, scenario, amendment.new_ride);
	if (!PG_ARGISNULL(VIA))
		td_read_new_via(env, scenario, PG_GETARG_DATUM(VIA), &amendment.new_request);
	if (!PG_ARGISNULL(ARRIVE_BY))
		(void) td_checked_instant(PG_GETARG_DATUM(ARRIVE_BY), "arrive_by");
	compare(fcinfo, scenario, at, &amendment);
	return amendment;
}

/* The request alone, whose places must be in the city. The trip must be locked. */
void
td_write_amendment(const TdScenario *scenario, const TdAmendment *amendment)
{
	static TdQuery query = {"UPDATE @.td_trip SET (" FIELDS
							") = ($2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14)"
							" WHERE request_id" EQ "$1 AND scenario" EQ "$15",
							{TEXTOID, FLOAT8OID, FLOAT8OID, FLOAT8OID, FLOAT8OID, INT8OID, INT8OID,
							 TIMESTAMPTZOID, TIMESTAMPTZOID, JSONBOID, INT4OID, TEXTARRAYOID,
							 INT4OID, BOOLOID, TEXTOID},
							.writes = true,
							.by_key = true};
	const TdRide *ride = &amendment->new_ride;
	const TdRequest *request = &amendment->new_request;
	Datum values[FIELD_COUNT] = {[REQUEST_ID] = ride->row.values[TD_REQUEST_ID],
								 [ORIGIN] = td_zone_id(scenario, request->origin.zone),
								 [DESTINATION] = td_zone_id(scenario, request->destination.zone),
								 [PICKUP_AFTER] = TimestampTzGetDatum(request->pickup_after),
								 [ARRIVE_BY] = TimestampTzGetDatum(ride->arrive_by),
								 [VIA] = ride->via,
								 [SEATS] = Int32GetDatum(request->seats),
								 [NEEDS] = ride->row.values[TD_REQUEST_NEEDS],
								 [PRIORITY] = Int32GetDatum(request->priority),
								 [SHARED] = BoolGetDatum(request->is_shared),
								 scenario->name_datum};
	bool nulls[FIELD_COUNT] = {[PICKUP_AFTER] = request->pickup_after == TD_ALWAYS,
							   [ARRIVE_BY] = !ride->has_arrive_by,
							   [VIA] = td_via_of_ride(ride).isnull};

	td_put_point(&request->origin, &values[ORIGIN_LON], &nulls[ORIGIN_LON]);
	td_put_point(&request->destination, &values[DESTINATION_LON], &nulls[DESTINATION_LON]);
	if (td_query(&query, values, nulls, NULL, NULL) != 1)
		ereport(ERROR, errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
				errmsg("a row of td_trip could not be updated"),
				errhint("Check the row security policies and the triggers of td_trip."));
}
