/* The steps of a trip's life: td_pickup, td_complete and td_cancel. */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/snapmgr.h"

#include "engine/dispatch/progress.h"
#include "pg/live/open_trips.h"
#include "pg/live/tick.h"
#include "pg/support/columns.h"
#include "pg/support/engine_env.h"
#include "pg/support/result.h"
#include "pg/support/row_lock.h"

typedef struct Step
{
	FunctionCallInfo fcinfo;
	ReturnSetInfo *result;
	TdEnv env;
	TdStatus goal;
	const char *id;
	TdTime at;
	NullableDatum zone_id; /* of a drop-off */

	/* The trip, as last read. */
	bool is_repeat;
	text *taxi_id;
	ItemPointerData row;
} Step;

static const char *
verb_of(const Step *step)
{
	return step->goal == TD_PICKED_UP	? "pick up"
		   : step->goal == TD_COMPLETED ? "complete"
										: "cancel";
}

static void
check_status(const Step *step, TdStatus status, const char *status_name)
{
	bool is_possible = status == TD_ASSIGNED ||
					   (status == TD_PICKED_UP && step->goal == TD_COMPLETED) ||
					   (status == TD_QUEUED && step->goal == TD_CANCELLED);

	if (!is_possible)
		ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
				errmsg("cannot %s request \"%s\": its status is %s", verb_of(step), step->id,
					   status_name),
				errhint("%s", status == TD_QUEUED ? "It has no taxi until td_tick gives it one."
							  : status == TD_PICKED_UP
								  ? "End a ride early with td_complete, giving the zone."
								  : "The trip is over. Make a new request, with a new id."));
}

/* On a repeat the first report stands: `at` defaults to now(), which a retry cannot give again. */
static void
read_state(void *state, const Datum *values, const bool *nulls)
{
	Step *step = state;
	TdStatus status = td_status_named(values[TD_ASSIGNMENT_STATUS]);
	int64 ended_in = DatumGetInt64(values[TD_ASSIGNMENT_FIELD_COUNT + 1]);

	step->is_repeat =
		status == step->goal || (status == TD_COMPLETED && step->goal == TD_PICKED_UP);
	step->taxi_id = nulls[TD_ASSIGNMENT_TAXI_ID] || status == TD_QUEUED
						? NULL
						: td_copy_text_datum(&step->env, values[TD_ASSIGNMENT_TAXI_ID]);
	step->row = *(ItemPointer) DatumGetPointer(values[TD_ASSIGNMENT_FIELD_COUNT]);
	if (!step->is_repeat)
		check_status(step, status, TextDatumGetCString(values[TD_ASSIGNMENT_STATUS]));
	else if (!step->zone_id.isnull && DatumGetInt64(step->zone_id.value) != ended_in)
		ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
				errmsg("request \"%s\" was already completed in zone " INT64_FORMAT
					   ", not " INT64_FORMAT,
					   step->id, ended_in, DatumGetInt64(step->zone_id.value)),
				errhint("To move the taxi, update its zone_id in td_fleet."));
	else
		td_result_add(step->result, values, nulls);
}

static void
find_trip(Step *step, const TdScenario *scenario)
{
	static TdQuery query = {"SELECT " TD_ASSIGNMENT_COLUMNS
							", ctid, coalesce(dropoff_zone, destination)"
							" FROM @.td_trip WHERE request_id" EQ "$1 AND scenario" EQ "$2",
							{TEXTOID, TEXTOID},
							.by_key = true};
	Datum values[] = {CStringGetTextDatum(step->id), scenario->name_datum};

	if (td_query(&query, values, NULL, read_state, step) == 0)
		ereport(
			ERROR, errcode(ERRCODE_UNDEFINED_OBJECT),
			errmsg("request \"%s\" does not exist in scenario \"%s\"", step->id, scenario->name),
			errhint("Give a request_id that td_dispatch has returned."));
}

static void
check_not_before(const Step *step, TdTime earliest, const char *event)
{
	if (step->at >= earliest)
		return;

	char *at = pstrdup(timestamptz_to_str(step->at));

	ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			errmsg("cannot %s request \"%s\" at %s, before %s at %s", verb_of(step), step->id, at,
				   event, timestamptz_to_str(earliest)),
			errhint("Give the time at which it happened."));
}

static void
read_last_dropoff(void *step, const Datum *values, const bool *nulls)
{
	if (!nulls[0])
		check_not_before(step, DatumGetTimestampTz(values[0]), "its taxi's last drop-off");
}

static void
check_taxi_was_free(Step *step, const TdOpenTrips *open, const TdJob *first, const TdJob *job)
{
	/* No index serves this, but only a driver who is early beyond all plans gets here. */
	static TdQuery last_dropoff = {
		"SELECT pg_catalog.max(dropoff_at) FROM @.td_trip WHERE taxi_id" EQ "$1 AND scenario" EQ
		"$2 AND status" EQ "'completed'",
		{TEXTOID, TEXTOID}};
	Datum values[] = {PointerGetDatum(step->taxi_id), open->scenario->name_datum};

	if (first != job && first->status == TD_PICKED_UP)
		ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
				errmsg("cannot %s request \"%s\": taxi \"%s\" is still carrying request \"%s\"",
					   verb_of(step), step->id, text_to_cstring(step->taxi_id),
					   text_to_cstring(((const TdOpenTrip *) first->label)->request_id)),
				errhint("Report the end of that ride first, with td_complete."));
	if (job->status == TD_ASSIGNED && step->at < first->taxi_free_at)
		td_query(&last_dropoff, values, NULL, read_last_dropoff, step);
}

/* Returns the taxi as it will be after its last job. */
static TdTaxi
take_step(Step *step, const TdOpenTrips *open, TdPlan *plan, TdJob *job)
{
	TdOpenTrip *trip = job->label;

	if (job->status == TD_QUEUED)
	{
		job->status = TD_CANCELLED;
		return plan->start;
	}
	if (step->goal == TD_CANCELLED)
		return td_call_off(
			plan, job, job->taxi != TD_NO_TAXI ? td_track_of(open->named->fleet, job->taxi) : NULL,
			step->at);
	check_not_before(step, job->request.requested_at, "it was made");
	if (job->status == TD_PICKED_UP)
		check_not_before(step, job->pickup_at, "its pickup");
	check_taxi_was_free(step, open, plan->stops.items[0].job, job);
	if (!step->zone_id.isnull)
		trip->dropoff_zone = td_zone_argument(open->scenario, step->zone_id.value, "zone_id");
	if (step->goal == TD_PICKED_UP)
		return td_pick_up(plan, job, step->at);
	return td_drop_off(plan, job, step->at,
					   trip->dropoff_zone == job->request.destination.zone
						   ? job->request.destination
						   : td_place_in(trip->dropoff_zone));
}

static TdJob *
job_of_trip(const Step *step, const TdJobs *jobs)
{
	for (int i = 0; i < jobs->count; i++)
	{
		if (td_text_is(((const TdOpenTrip *) jobs->items[i]->label)->request_id, step->id))
			return jobs->items[i];
	}
	elog(ERROR, "request \"%s\" is not among its taxi's jobs", step->id);
}

static void
dispatch_stranded(const Step *step, const TdJobs *jobs)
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
		td_dispatch_again(step->fcinfo, array, step->at);
}

/* False if another transaction was in the way, and has now been waited for. */
static bool
try_step(Step *step, TdScenario *scenario)
{
	TdOpenTrips open = td_open_trips(scenario, step->at);
	int taxi = step->taxi_id != NULL ? td_find_taxi(open.named, step->taxi_id) : TD_NO_TAXI;
	bool has_taxi = taxi != TD_NO_TAXI;
	Datum id = CStringGetTextDatum(step->id);
	TdObstacle obstacle = {0};
	TdAssignmentRow row;

	if (td_try_lock(has_taxi ? TD_REL_FLEET : TD_REL_TRIP,
					has_taxi ? open.named->rows[taxi] : step->row, &obstacle) != TD_LOCKED)
	{
		td_await(&obstacle);
		return false;
	}
	if (has_taxi)
		td_read_trips_of_taxi(&open, taxi, TD_ALWAYS);
	else
		td_read_trips_by_id(
			&open, PointerGetDatum(construct_array(&id, 1, TEXTOID, -1, false, TYPALIGN_INT)));
	td_sort_by_taxi(&open.jobs);

	TdJob *job = job_of_trip(step, &open.jobs);
	TdTaxi start =
		has_taxi ? open.named->fleet->taxis[taxi] : td_plain_taxi(td_place_in(0), TD_ALWAYS);
	TdPlan plan = {&open.env, &scenario->model};

	(void) td_plan_load(&plan, &start, open.jobs.items, open.jobs.count);

	TdTaxi end = take_step(step, &open, &plan, job);

	td_trip_row(&open, job->label, &row);
	td_result_add(step->result, row.values, row.nulls);
	if (has_taxi)
		*TD_APPEND(&open.env, open.taxis) =
			(TdTaxiChange){taxi,
						   end.place,
						   end.free_at,
						   {TimestampTzGetDatum(step->at), step->goal != TD_PICKED_UP}};
	td_write_trips(&open);
	dispatch_stranded(step, &open.jobs);
	if (has_taxi && step->goal != TD_PICKED_UP &&
		td_policy_or_default(scenario, NULL).kind->waits_for_free_taxi)
		td_offer_waiting_calls(step->fcinfo, step->at);
	return true;
}

static Datum
report(FunctionCallInfo fcinfo, TdStatus goal, const char *function)
{
	td_require(PG_ARGISNULL(0), "request_id");
	td_require(PG_ARGISNULL(1), "at");
	PreventCommandIfReadOnly(function);

	Step step = {.fcinfo = fcinfo,
				 .result = td_result_begin(fcinfo),
				 .env = td_env_in(CurrentMemoryContext),
				 .goal = goal,
				 .id = td_text_argument(fcinfo, 0),
				 .at = td_checked_instant(PG_GETARG_DATUM(1), "at"),
				 .zone_id =
					 goal == TD_COMPLETED ? fcinfo->args[2] : (NullableDatum){.isnull = true}};

	for (bool done = false; !done; PopActiveSnapshot())
	{
		td_push_fresh_snapshot();

		TdScenario *scenario = td_scenario_open_live(fcinfo);

		find_trip(&step, scenario);
		done = step.is_repeat || try_step(&step, scenario);
	}
	return (Datum) 0;
}

PG_FUNCTION_INFO_V1(td_pickup);
Datum
td_pickup(PG_FUNCTION_ARGS)
{
	return report(fcinfo, TD_PICKED_UP, "td_pickup()");
}

PG_FUNCTION_INFO_V1(td_complete);
Datum
td_complete(PG_FUNCTION_ARGS)
{
	return report(fcinfo, TD_COMPLETED, "td_complete()");
}

PG_FUNCTION_INFO_V1(td_cancel);
Datum
td_cancel(PG_FUNCTION_ARGS)
{
	return report(fcinfo, TD_CANCELLED, "td_cancel()");
}
