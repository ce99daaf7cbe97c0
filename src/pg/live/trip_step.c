#include "postgres.h"

#include "miscadmin.h"
#include "utils/snapmgr.h"

#include "engine/city/point.h"
#include "pg/live/points.h"
#include "pg/live/tick.h"
#include "pg/live/trip_step.h"
#include "pg/support/columns.h"
#include "pg/support/engine_env.h"
#include "pg/support/query.h"
#include "pg/support/result.h"
#include "pg/support/row_lock.h"

/* The request's id is the first argument. */
TdReport
td_report_begin(FunctionCallInfo fcinfo, const char *function)
{
	td_require(PG_ARGISNULL(0), "request_id");
	PreventCommandIfReadOnly(function);
	return (TdReport){.fcinfo = fcinfo,
					  .result = td_result_begin(fcinfo),
					  .env = td_env_in(CurrentMemoryContext),
					  .id = td_text_argument(fcinfo, 0),
					  .zone_id = {.isnull = true},
					  .point = td_place_in(TD_NO_ZONE)};
}

TdStep
td_step_argument(FunctionCallInfo fcinfo, int number)
{
	static const char *const names[TD_STEP_CANCELLED] = {
		"accepted", "declined", "arrived", "picked_up", "stopped", "completed", "no_show"};

	td_require(PG_ARGISNULL(number), "step");

	const char *name = td_text_argument(fcinfo, number);

	for (TdStep step = 0; step < TD_STEP_CANCELLED; step++)
	{
		if (strcmp(name, names[step]) == 0)
			return step;
	}
	ereport(
		ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE), errmsg("unknown step \"%s\"", name),
		errhint(
			"The steps are accepted, declined, arrived, picked_up, stopped, completed and no_show."));
}

TdPlace
td_point_arguments(FunctionCallInfo fcinfo, int first)
{
	return td_place_from(TD_NO_ZONE, (Datum[]){PG_GETARG_DATUM(first), PG_GETARG_DATUM(first + 1)},
						 (bool[]){PG_ARGISNULL(first), PG_ARGISNULL(first + 1)}, "the report");
}

/* A later step implies the earlier ones. Whether a stop is a new one takes more to tell. */
bool
td_has_step(const TdTripState *trip, TdStep step)
{
	bool had_rider = trip->status == TD_PICKED_UP || trip->status == TD_COMPLETED;
	bool has_arrived = had_rider || trip->has_arrived || trip->is_no_show;

	switch (step)
	{
		case TD_STEP_ACCEPTED:
			return has_arrived || trip->is_accepted;
		case TD_STEP_ARRIVED:
			return has_arrived;
		case TD_STEP_PICKED_UP:
			return had_rider;
		case TD_STEP_STOPPED:
		case TD_STEP_COMPLETED:
			return trip->status == TD_COMPLETED;
		case TD_STEP_NO_SHOW:
		case TD_STEP_CANCELLED:
			return trip->status == TD_CANCELLED;
		default:
			return false;
	}
}

enum
{
	STATE_ROW = TD_ASSIGNMENT_FIELD_COUNT,
	STATE_END_ZONE,
	STATE_END_LON,
	STATE_ACCEPTED_AT = STATE_END_LON + 2,
	STATE_ARRIVED_AT,
	STATE_IS_DECLINED
};

typedef struct Finding
{
	TdReport *report;
	bool is_repeat;
} Finding;

static void
read_state(void *state, const Datum *values, const bool *nulls)
{
	Finding *finding = state;
	TdReport *report = finding->report;
	TdStatus status = td_status_named(values[TD_ASSIGNMENT_STATUS]);

	report->trip = (TdTripState){
		.status = status,
		.status_name = MemoryContextStrdup(report->env.host,
										   TextDatumGetCString(values[TD_ASSIGNMENT_STATUS])),
		.taxi_id = nulls[TD_ASSIGNMENT_TAXI_ID] || status == TD_QUEUED
					   ? NULL
					   : td_copy_text_datum(&report->env, values[TD_ASSIGNMENT_TAXI_ID]),
		.row = *(ItemPointer) DatumGetPointer(values[STATE_ROW]),
		.end_zone_id = DatumGetInt64(values[STATE_END_ZONE]),
		.end_point = td_stored_place(TD_NO_ZONE, &values[STATE_END_LON], &nulls[STATE_END_LON]),
		.is_accepted = !nulls[STATE_ACCEPTED_AT],
		.has_arrived = !nulls[STATE_ARRIVED_AT],
		.is_no_show = status == TD_CANCELLED && !nulls[TD_ASSIGNMENT_REASON] &&
					  td_text_is(DatumGetTextPP(values[TD_ASSIGNMENT_REASON]), "no_show"),
		.is_declined = !nulls[STATE_IS_DECLINED] && DatumGetBool(values[STATE_IS_DECLINED])};
	finding->is_repeat = report->is_repeat(report);
	if (finding->is_repeat && !report->returns_trip)
		td_result_add(report->result, values, nulls);
}

/* Reads the trip's state under the active snapshot. False if there is nothing to do. */
bool
td_find_trip(TdReport *report, const TdScenario *scenario)
{
	static TdQuery query = {"SELECT " TD_ASSIGNMENT_COLUMNS
							", ctid, coalesce(dropoff_zone, destination),"
							" @{dropoff_lon, dropoff_lat, accepted_at, arrived_at, $3" EQ
							"ANY (declined_by)|NULL, NULL, NULL, NULL, NULL}"
							" FROM @.td_trip WHERE request_id" EQ "$1 AND scenario" EQ "$2",
							{TEXTOID, TEXTOID, TEXTOID},
							.by_key = true,
							.follows_grants = true};
	Datum values[] = {CStringGetTextDatum(report->id), scenario->name_datum,
					  PointerGetDatum(report->driver)};
	Finding finding = {report};

	if (td_query(&query, values, (bool[]){false, false, report->driver == NULL}, read_state,
				 &finding) == 0)
		ereport(
			ERROR, errcode(ERRCODE_UNDEFINED_OBJECT),
			errmsg("request \"%s\" does not exist in scenario \"%s\"", report->id, scenario->name),
			errhint("Give a request_id that td_dispatch has returned."));
	return !finding.is_repeat;
}

TdOpenTrip *
td_reported_trip(const TdReport *report, const TdOpenTrips *open)
{
	for (int i = 0; i < open->jobs.count; i++)
	{
		TdOpenTrip *trip = open->jobs.items[i]->label;

		if (td_text_is(trip->request_id, report->id))
			return trip;
	}

	/* Nothing else keeps an open trip from being read. */
	ereport(ERROR, errcode(ERRCODE_FOREIGN_KEY_VIOLATION),
			errmsg("request \"%s\" names a zone that is not in td_zone", report->id),
			errhint("Add the zone again, or delete the trip, which frees its taxi."));
}

static void
read_held_trips(const TdReport *report, TdHeldTrip *held)
{
	TdOpenTrips *open = &held->open;
	bool is_open = report->trip.status == TD_ASSIGNED || report->trip.status == TD_PICKED_UP;
	Datum id = CStringGetTextDatum(report->id);

	held->plan = (TdPlan){&open->env, &open->scenario->model};
	if (held->taxi != TD_NO_TAXI)
		td_read_trips_of_taxi(open, held->taxi, TD_ALWAYS);

	int planned = open->jobs.count;

	td_sort_by_taxi(&open->jobs);
	if (held->taxi == TD_NO_TAXI || !is_open)
		td_read_trips_by_id(
			open, PointerGetDatum(construct_array(&id, 1, TEXTOID, -1, false, TYPALIGN_INT)));
	held->trip = td_reported_trip(report, open);

	TdTaxi start = td_taxi_as_recorded(held);

	td_plan_clear(&held->plan, held->taxi, &start);
	if (is_open || planned > 0)
		(void) td_plan_load(&held->plan, &start, open->jobs.items, Max(planned, 1));
}

/* False if another transaction was in the way, and has now been waited for. */
static bool
hold_trip(const TdReport *report, TdScenario *scenario, TdHeldTrip *held)
{
	TdObstacle obstacle = {0};

	held->open = td_open_trips(scenario, report->at);
	held->taxi = report->trip.taxi_id != NULL && report->trip.status != TD_CANCELLED
					 ? td_find_taxi(held->open.named, report->trip.taxi_id)
					 : TD_NO_TAXI;

	bool has_taxi = held->taxi != TD_NO_TAXI;

	if (td_try_lock(has_taxi ? TD_REL_FLEET : TD_REL_TRIP,
					has_taxi ? held->open.named->rows[held->taxi] : report->trip.row,
					&obstacle) != TD_LOCKED)
	{
		td_await(&obstacle);
		return false;
	}
	read_held_trips(report, held);
	return true;
}

/* Calls `take` once the trip is locked, unless the step is a repeat. */
void
td_take_step(TdReport *report, TdStepTaker take)
{
	for (bool done = false; !done; PopActiveSnapshot())
	{
		TdHeldTrip held;

		td_push_fresh_snapshot();

		TdScenario *scenario = td_scenario_open_live(report->fcinfo);

		if (!td_find_trip(report, scenario))
			done = true;
		else if (hold_trip(report, scenario, &held))
		{
			take(report, &held);
			done = true;
		}
	}
}

/* The taxi as td_fleet has it, whatever is believed of it. */
TdTaxi
td_taxi_as_recorded(const TdHeldTrip *held)
{
	const TdFleet *fleet = held->open.named->fleet;

	if (held->taxi == TD_NO_TAXI)
		return td_plain_taxi(td_place_in(0), TD_ALWAYS);

	const TdTrack *track = td_track_of(fleet, held->taxi);
	TdTaxi taxi = fleet->taxis[held->taxi];

	if (track != NULL)
	{
		taxi.place = track->place;
		taxi.free_at = track->free_at;
		taxi.on_duty |= track->is_silent;
	}
	return taxi;
}

/* Where the taxi is after a step of this job. */
static const TdPlace *
kerb_of(const TdJob *job)
{
	if (job->status == TD_COMPLETED)
		return &job->request.destination;
	return job->via_done > 0 ? &job->request.via[job->via_done - 1].place : &job->request.origin;
}

static bool
waits_at_same_kerb(const TdJob *other, const TdJob *job)
{
	return other->request.is_shared && job->request.is_shared &&
		   td_is_same_place(&other->request.origin, kerb_of(job));
}

/* A taxi waits at one kerb only, and there for one party unless they share. */
void
td_forget_other_arrivals(TdHeldTrip *held)
{
	for (int i = 0; i < held->open.jobs.count; i++)
	{
		TdOpenTrip *other = held->open.jobs.items[i]->label;

		if (other != held->trip && other->job.has_arrived && other->job.status != TD_PICKED_UP &&
			!waits_at_same_kerb(&other->job, &held->trip->job))
		{
			other->job.has_arrived = false;
			other->arrived_at = TD_NEVER;
			other->is_touched = true;
		}
	}
}

/* Where the report says that the ride ended, which it notes on the trip. */
TdPlace
td_end_of_ride(const TdReport *report, const TdHeldTrip *held, TdPlace or_else)
{
	const TdScenario *scenario = held->open.scenario;
	TdPlace end = or_else;

	if (td_has_point(&report->point))
	{
		end = td_locate(&scenario->model.zones, report->point.lon, report->point.lat);
		if (end.zone == TD_NO_ZONE)
			ereport(
				ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg(
					"cannot %s request \"%s\" at longitude %.15g, latitude %.15g: that is in no zone",
					report->verb, report->id, report->point.lon, report->point.lat),
				errhint("Leave the point out, and the taxi is left at the destination."));
		held->trip->dropoff_point = end;
	}
	else if (!report->zone_id.isnull)
	{
		int zone = td_zone_argument(scenario, report->zone_id.value, "zone_id");

		end = zone == or_else.zone ? or_else : td_place_in(zone);
	}
	held->trip->dropoff_zone = end.zone;
	return end;
}

static void
dispatch_stranded(const TdReport *report, const TdJobs *jobs)
{
	const Oid type = TEXTARRAYOID;
	TdColumns ids = td_columns(&type, 1);
	Datum array;

	for (int i = 0; i < jobs->count; i++)
	{
		Datum id = PointerGetDatum(((const TdOpenTrip *) jobs->items[i]->label)->request_id);

		if (jobs->items[i]->status == TD_QUEUED)
			td_columns_add(&ids, &id, NULL);
	}
	td_columns_finish(&ids, &array);
	if (ids.rows > 0)
		td_dispatch_again(report->fcinfo, array, report->at);
}

/* `end` is the taxi after its last job. Jobs that the step has left queued are dispatched again. */
void
td_write_step(TdReport *report, TdHeldTrip *held, TdTaxi end, bool is_at_pickup)
{
	TdOpenTrips *open = &held->open;
	TdStatus status = held->trip->job.status;
	bool may_take_call = held->taxi != TD_NO_TAXI &&
						 (status == TD_COMPLETED || status == TD_CANCELLED) &&
						 td_policy_or_default(open->scenario, NULL).kind->waits_for_free_taxi;

	held->trip->is_touched = true;
	if (!report->returns_trip)
	{
		TdAssignmentRow row;

		td_trip_row(open, held->trip, &row);
		td_result_add(report->result, row.values, row.nulls);
	}
	if (held->taxi != TD_NO_TAXI)
		*TD_APPEND(&open->env, open->taxis) = (TdTaxiChange){
			held->taxi, end.place, end.free_at, {TimestampTzGetDatum(report->at), !is_at_pickup}};
	td_write_trips(open);
	dispatch_stranded(report, &open->jobs);
	if (may_take_call)
		td_offer_waiting_calls(report->fcinfo, report->at);
}

void
td_return_trip(const TdReport *report)
{
	static TdQuery query = {"SELECT * FROM @.td_trip WHERE request_id" EQ "$1 AND scenario" EQ "$2",
							{TEXTOID, TEXTOID},
							.by_key = true};

	td_push_fresh_snapshot();
	td_query(&query, (Datum[]){CStringGetTextDatum(report->id), td_scenario_name(report->fcinfo)},
			 NULL, td_result_add, report->result);
	PopActiveSnapshot();
}
