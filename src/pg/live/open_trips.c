#include "postgres.h"

#include "access/htup_details.h"
#include "storage/lmgr.h"
#include "utils/array.h"
#include "utils/fmgroids.h"
#include "utils/memutils.h"
#include "utils/rel.h"

#include "engine/fleet/belief.h"
#include "engine/fleet/expect.h"
#include "pg/live/fleet_cache.h"
#include "pg/live/open_trips.h"
#include "pg/live/points.h"
#include "pg/live/ride.h"
#include "pg/live/stages.h"
#include "pg/live/via.h"
#include "pg/support/column_list.h"
#include "pg/support/columns.h"
#include "pg/support/engine_env.h"
#include "pg/support/row_search.h"
#include "pg/support/row_security.h"

/* The fields of td_request come first. */
typedef enum TripColumn
{
	TRIP_STATUS = TD_REQUEST_FIELD_COUNT,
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
	TRIP_STOPPED_AT,
	TRIP_ARRIVE_BY,
	TRIP_SHARED,
	TRIP_STAGES,
	TRIP_OVERTAKEN_AT,
	TRIP_ROW
} TripColumn;

#define REQUEST_COLUMNS "origin, destination, requested_at, request_id, pickup_after, seats, needs"
#define PLAN_COLUMNS                                                                               \
	"status, promised_pickup_at, taxi_id, taxi_zone, taxi_free_at, depart_at, pickup_at, dropoff_at, idle"
#define LATER_COLUMNS                                                                              \
	"origin_lon, origin_lat, destination_lon, destination_lat, taxi_lon, taxi_lat, taxi_changes,"  \
	" via, priority, pinned_to, answer_by, accepted_at, arrived_at, via_done, declined_by,"        \
	" stopped_at, arrive_by, shared, stages, overtaken_at"
#define SELECT_TRIPS                                                                               \
	"SELECT " REQUEST_COLUMNS ", " PLAN_COLUMNS ", @{" LATER_COLUMNS                               \
	"|NULL, NULL, NULL, NULL, NULL, NULL, 0, NULL, 0, NULL, NULL, NULL, NULL, 0, NULL, NULL,"      \
	" NULL, false, NULL, NULL}, ctid FROM @.td_trip WHERE scenario" EQ "$1 AND "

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
	job->taxi_place = td_stored_place(
		td_zone_number(&open->scenario->model.zones, DatumGetInt64(values[TRIP_TAXI_ZONE])),
		&values[TRIP_TAXI_LON], &nulls[TRIP_TAXI_LON]);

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
read_sharing(const TdOpenTrips *open, TdOpenTrip *trip, const Datum *values, const bool *nulls)
{
	TdJob *job = &trip->job;

	job->request.has_arrive_by = !nulls[TRIP_ARRIVE_BY];
	job->request.arrive_by = instant_or_never(values, nulls, TRIP_ARRIVE_BY);
	job->request.is_shared = DatumGetBool(values[TRIP_SHARED]);
	trip->overtaken_at = instant_or_never(values, nulls, TRIP_OVERTAKEN_AT);
	if (!nulls[TRIP_STAGES])
		td_read_stages(&open->env, open->scenario, values[TRIP_STAGES], job);
}

static void
read_trip(void *state, const Datum *values, const bool *nulls)
{
	TdOpenTrips *open = state;
	TdOpenTrip *trip = TD_NEW(&open->env, TdOpenTrip, 1);
	TdJob *job = &trip->job;
	TdRide ride = {
		.origin = td_stored_place(TD_NO_ZONE, &values[TRIP_ORIGIN_LON], &nulls[TRIP_ORIGIN_LON]),
		.destination = td_stored_place(TD_NO_ZONE, &values[TRIP_DESTINATION_LON],
									   &nulls[TRIP_DESTINATION_LON])};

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
	read_sharing(open, trip, values, nulls);
	trip->as_read = *job;
	trip->as_read.stages = td_copy_stages(&open->env, job);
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

/* Puts the jobs from `first` on in the order of their requests. */
void
td_number_trips(TdOpenTrips *open, int first)
{
	if (open->jobs.count - first > 1)
		td_sort(open->jobs.items + first, open->jobs.count - first, sizeof(TdJob *),
				compare_by_request);
	for (int i = first; i < open->jobs.count; i++)
		open->jobs.items[i]->order = i;
}

/* For a few rows, ORDER BY costs more to set up than sorting them here. */
static void
add_trips(TdOpenTrips *open, TdQuery *query, const Datum *values)
{
	int first = open->jobs.count;

	td_query(query, values, NULL, read_trip, open);
	td_number_trips(open, first);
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
	bool has_late_job = false;
	bool is_reported = false;

	/* Shared rides do not end, or get reported, in the order in which they begin. */
	for (int i = 0; i < track->jobs.count; i++)
	{
		const TdJob *job = track->jobs.items[i];

		if (i > 0 && !job->is_staged)
			continue;
		has_late_job |= job->dropoff_at <= at;
		is_reported |= job->status == TD_PICKED_UP || job->has_arrived;
	}
	return has_late_job && (is_reported || (track->reports_pickups && td_has_pinged(track) &&
											track->ping.at >= track->jobs.items[0]->depart_at));
}

TdLateTrips
td_late_trips_of(const TdFleet *fleet, int taxi, TdTime at)
{
	const TdTrack *track = td_track_of(fleet, taxi);

	if (track == NULL)
		return TD_LATE_NONE;
	if (is_overdue(track, at))
		return TD_LATE_OVERDUE;
	return fleet->ping_timeout > 0 && td_was_heard(track) && track->free_at > track->ping.at &&
				   td_is_silent(fleet, taxi, at)
			   ? TD_LATE_IN_SILENCE
			   : TD_LATE_NONE;
}

static TdTime
silence_noticed_by(const TdFleet *fleet, const TdTrack *track)
{
	return track->ping.at + fleet->ping_timeout + TD_BELIEF_STEP;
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

		if (td_late_trips_of(fleet, taxi, at) == TD_LATE_IN_SILENCE)
			td_columns_add(&silent,
						   (Datum[]){PointerGetDatum(open->named->ids[taxi]),
									 TimestampTzGetDatum(track->ping.at),
									 TimestampTzGetDatum(silence_noticed_by(fleet, track))},
						   NULL);
	}
	td_columns_finish(&silent, values + 2);
	if (silent.rows > 0)
		add_trips(open, &query, values);
}

/*
 * An assigned job that nobody reports on went as planned, unless it is still an offer, its taxi is
 * known to be overdue, or that has fallen silent. A shared one that ends at this very instant is
 * read too, since its taxi's next drive starts from its drop-off and may still change.
 */
void
td_read_trips_open_at(TdOpenTrips *open, TdTime at)
{
	static TdQuery query = {SELECT_TRIPS
							"(status" EQ "'queued' OR status" EQ "'picked_up' OR status" EQ
							"'assigned' AND (dropoff_at OPERATOR(pg_catalog.>) $2 OR taxi_id" EQ
							"ANY (SELECT pg_catalog.unnest($3))@{ OR answer_by IS NOT NULL"
							" OR shared AND dropoff_at" EQ "$2|}))",
							{TEXTOID, TIMESTAMPTZOID, TEXTARRAYOID},
							.by_key = true,
							.follows_grants = true};

	read_trips(open, &query, TimestampTzGetDatum(at), overdue_taxis(open->named, at));
	if (open->named->fleet->ping_timeout > 0)
		read_trips_lost_in_silence(open, at);
}

/* Gives read_trip the rows that the statement in td_read_trips_of_taxi would. */
static void
scan_trips_of_taxi(TdOpenTrips *open, int taxi, TdTime ending_after)
{
	static TdColumnList read = {TD_REL_TRIP, REQUEST_COLUMNS ", " PLAN_COLUMNS ", " LATER_COLUMNS};
	static TdColumnList key = {TD_REL_TRIP, "scenario, status, taxi_id"};
	const int *positions = td_positions_of(&read);
	const int *keys = td_positions_of(&key);
	TdRowSearch rows = td_open_search(TD_INDEX_TRIP_OPEN);
	MemoryContext scratch =
		AllocSetContextCreate(CurrentMemoryContext, "taxidispatch row", ALLOCSET_DEFAULT_SIZES);
	MemoryContext outer = MemoryContextSwitchTo(scratch);
	TupleDesc columns = RelationGetDescr(rows.table);
	Datum *stored = palloc(columns->natts * sizeof(Datum));
	bool *is_null = palloc(columns->natts * sizeof(bool));

	for (int is_aboard = 0; is_aboard <= 1; is_aboard++)
	{
		const TdCondition wanted[] = {
			{keys[0], F_TEXTEQ, open->scenario->name_datum},
			{keys[1], F_TEXTEQ, CStringGetTextDatum(is_aboard ? "picked_up" : "assigned")},
			{keys[2], F_TEXTEQ, PointerGetDatum(open->named->ids[taxi])}};

		for (td_search_rows(&rows, wanted, lengthof(wanted)); td_find_row(&rows);)
		{
			Datum values[TRIP_ROW + 1] = {[TRIP_ROW] = PointerGetDatum(&rows.row->t_self)};
			bool nulls[TRIP_ROW + 1] = {0};

			heap_deform_tuple(rows.row, columns, stored, is_null);
			for (int i = 0; i < TRIP_ROW; i++)
			{
				values[i] = stored[td_column_number(TD_REL_TRIP, positions[i]) - 1];
				nulls[i] = is_null[td_column_number(TD_REL_TRIP, positions[i]) - 1];
			}
			if (is_aboard || nulls[TRIP_DROPOFF_AT] || !nulls[TRIP_ANSWER_BY] ||
				DatumGetTimestampTz(values[TRIP_DROPOFF_AT]) > ending_after)
				read_trip(open, values, nulls);
		}
	}
	td_close_search(&rows);
	MemoryContextSwitchTo(outer);
	MemoryContextDelete(scratch);
}

/* Takes the table's lock, which settles the answer. */
static bool
may_scan(void)
{
	LockRelationOid(td_catalog.relations[TD_REL_TRIP], AccessShareLock);
	td_catalog_recheck();
	return td_catalog.release > TD_RELEASE_0_1 && td_may_read(TD_REL_TRIP) &&
		   OidIsValid(td_catalog.indexes[TD_INDEX_TRIP_OPEN]) &&
		   !td_row_security_applies(TD_TABLE(TD_REL_TRIP));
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

	int first = open->jobs.count;

	ending_after = ending_after == TD_ALWAYS ? DT_NOBEGIN : ending_after;
	if (may_scan())
	{
		scan_trips_of_taxi(open, taxi, ending_after);
		td_number_trips(open, first);
	}
	else
		read_trips(open, &query, PointerGetDatum(open->named->ids[taxi]),
				   TimestampTzGetDatum(ending_after));
}

/* This taxi's share of what td_read_trips_open_at reads. */
void
td_read_trips_of_taxi_open_at(TdOpenTrips *open, int taxi, TdTime at)
{
	const TdFleet *fleet = open->named->fleet;
	const TdTrack *track = td_track_of(fleet, taxi);
	TdLateTrips late = td_late_trips_of(fleet, taxi, at);
	int kept = open->jobs.count;

	td_read_trips_of_taxi(open, taxi,
						  late == TD_LATE_OVERDUE ? TD_ALWAYS
						  : late == TD_LATE_NONE  ? at - 1
												  : Min(at - 1, track->ping.at));
	for (int i = kept; i < open->jobs.count; i++)
	{
		TdJob *job = open->jobs.items[i];

		if (late == TD_LATE_OVERDUE || job->status == TD_PICKED_UP || job->dropoff_at > at ||
			job->answer_by != TD_NEVER || (job->request.is_shared && job->dropoff_at == at) ||
			(late == TD_LATE_IN_SILENCE && job->pickup_at > track->ping.at &&
			 job->request.requested_at <= silence_noticed_by(fleet, track)))
			open->jobs.items[kept++] = job;
	}
	open->jobs.count = kept;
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
