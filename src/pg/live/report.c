/* The steps of a trip's life: td_report, td_pickup, td_complete and td_cancel. */
#include "postgres.h"

#include "engine/dispatch/progress.h"
#include "engine/dispatch/tour_progress.h"
#include "pg/live/decline.h"
#include "pg/live/step_checks.h"
#include "pg/support/query.h"

static const char *const verbs[] = {
	[TD_STEP_ACCEPTED] = "accept",
	[TD_STEP_DECLINED] = "decline",
	[TD_STEP_ARRIVED] = "arrive for",
	[TD_STEP_PICKED_UP] = "pick up",
	[TD_STEP_STOPPED] = "report a stop of",
	[TD_STEP_COMPLETED] = "complete",
	[TD_STEP_NO_SHOW] = "report a no-show of",
	[TD_STEP_CANCELLED] = "cancel",
};

static _Noreturn void
refuse_driver(const TdReport *report)
{
	const TdTripState *trip = &report->trip;

	ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
			errmsg("taxi \"%s\" cannot %s request \"%s\": %s", text_to_cstring(report->driver),
				   report->verb, report->id,
				   trip->taxi_id != NULL
					   ? psprintf("taxi \"%s\" has it", text_to_cstring(trip->taxi_id))
					   : psprintf("it is %s, and no taxi has it", trip->status_name)),
			errhint("The taxi's own trips are in td_taxi_queue."));
}

static void
check_status(const TdReport *report)
{
	TdStatus status = report->trip.status;
	bool is_on_ride = report->step == TD_STEP_STOPPED || report->step == TD_STEP_COMPLETED;

	if (status == TD_QUEUED && report->step != TD_STEP_CANCELLED)
		td_refuse_status(report, "It has no taxi until td_tick gives it one.");
	if (status == TD_PICKED_UP && !is_on_ride)
		td_refuse_status(report, "End a ride early with td_complete, giving the zone.");
	if (status != TD_QUEUED && status != TD_ASSIGNED && status != TD_PICKED_UP)
		td_refuse_status(report, "The trip is over. Make a new request, with a new id.");
}

/* On a repeat the first report stands: `at` defaults to now(), which a retry cannot give again. */
static bool
is_repeat(const TdReport *report)
{
	const TdTripState *trip = &report->trip;

	if (report->driver != NULL &&
		(trip->taxi_id == NULL || td_compare_texts(trip->taxi_id, report->driver) != 0))
	{
		if (report->step != TD_STEP_DECLINED || !trip->is_declined)
			refuse_driver(report);
		return true;
	}
	if (!td_has_step(trip, report->step))
	{
		check_status(report);
		return false;
	}
	if (!report->zone_id.isnull && DatumGetInt64(report->zone_id.value) != trip->end_zone_id)
		ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
				errmsg("request \"%s\" was already completed in zone " INT64_FORMAT
					   ", not " INT64_FORMAT,
					   report->id, trip->end_zone_id, DatumGetInt64(report->zone_id.value)),
				errhint("To move the taxi, update its zone_id in td_fleet."));
	return true;
}

/* For a step that the taxi can only take at the pickup, or after it. */
static void
check_taxi_can_be_there(const TdReport *report, const TdHeldTrip *held)
{
	const TdJob *job = &held->trip->job;

	if (job->status == TD_PICKED_UP)
		td_check_not_before(report, job->pickup_at, "its pickup");
	if (report->step == TD_STEP_NO_SHOW)
		td_check_not_before(report, td_wanted_at(&job->request), "it was wanted");
	td_check_no_other_rider(report, held);
	if (job->status == TD_ASSIGNED && report->at < held->plan.stops.items[0].job->taxi_free_at)
		td_check_after_last_dropoff(report, held, TD_NEVER);
	if (report->step == TD_STEP_STOPPED && job->request.via_count == 0)
		ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
				errmsg("request \"%s\" has no stops on the way", report->id),
				errhint("Report the end of the ride as completed."));
}

/* The steps up to the arrival, as far as they went unreported. */
static void
imply_arrival(TdOpenTrip *trip, TdTime at)
{
	trip->arrived_at = Min(trip->arrived_at, at);
	trip->accepted_at = Min(trip->accepted_at, at);
}

/* The step may also imply the pickups of others who share. */
static void
note_arrival(TdHeldTrip *held, TdTime at)
{
	td_forget_other_arrivals(held);
	imply_arrival(held->trip, at);
	for (int i = 0; i < held->open.jobs.count; i++)
	{
		TdOpenTrip *other = held->open.jobs.items[i]->label;

		if (other->job.status == TD_PICKED_UP && other->as_read.status == TD_ASSIGNED)
			imply_arrival(other, other->job.pickup_at);
	}
}

/* A driver sets off only once they have accepted an offer. */
static TdTaxi
accept_job(TdHeldTrip *held, TdTime at)
{
	TdPlan *plan = &held->plan;
	const TdJob *job = &held->trip->job;

	held->trip->accepted_at = Max(at, job->request.requested_at);
	if (job->answer_by == TD_NEVER || at <= job->depart_at)
		return td_taxi_as_recorded(held);
	if (td_is_pooled(plan))
		return td_tour_waits_for_answer(plan, job)
				   ? td_tour_resume(plan, NULL, plan->start.place, plan->start.free_at, at)
				   : td_taxi_as_recorded(held);
	return plan->stops.items[0].job == job
			   ? td_plan_resume(plan, plan->start.place, plan->start.free_at, at)
			   : td_taxi_as_recorded(held);
}

static TdTaxi
cancel_job(TdHeldTrip *held, TdTime at)
{
	TdJob *job = &held->trip->job;

	if (job->status != TD_QUEUED)
		return td_call_off(
			&held->plan, job,
			job->taxi != TD_NO_TAXI ? td_track_of(held->open.named->fleet, job->taxi) : NULL, at);
	job->status = TD_CANCELLED;
	return held->plan.start;
}

/* Returns the taxi as it will be after its last job. */
static TdTaxi
serve_rider(const TdReport *report, TdHeldTrip *held)
{
	TdPlan *plan = &held->plan;
	TdJob *job = &held->trip->job;

	switch (report->step)
	{
		case TD_STEP_ARRIVED:
			return td_arrive(plan, job, report->at);
		case TD_STEP_PICKED_UP:
			return td_pick_up(plan, job, report->at);
		case TD_STEP_STOPPED:
			held->trip->stopped_at = report->at;
			return td_stop_over(plan, job, report->at);
		case TD_STEP_NO_SHOW:
			return td_no_show(plan, job, report->at);
		default:
			return td_drop_off(plan, job, report->at,
							   td_end_of_ride(report, held, job->request.destination));
	}
}

/* A point that comes with a report is judged and kept as any ping is. */
static void
ping_from_report(const TdReport *report)
{
	static TdQuery query = {"SELECT FROM @.td_ping($1, $2, $3, $4, $5)",
							{TEXTOID, FLOAT8OID, FLOAT8OID, TIMESTAMPTZOID, TEXTOID},
							.writes = true};

	if (td_has_point(&report->point) && report->step != TD_STEP_COMPLETED)
		td_query(&query,
				 (Datum[]){PointerGetDatum(report->driver), Float8GetDatum(report->point.lon),
						   Float8GetDatum(report->point.lat), TimestampTzGetDatum(report->at),
						   td_scenario_name(report->fcinfo)},
				 NULL, NULL, NULL);
}

static void
take_step(TdReport *report, TdHeldTrip *held)
{
	TdJob *job = &held->trip->job;
	bool is_at_kerb = report->step != TD_STEP_ACCEPTED && report->step != TD_STEP_CANCELLED;
	TdTaxi end;

	if (report->step == TD_STEP_STOPPED && job->via_done > 0 &&
		!td_is_next_stop(held->plan.model, job, held->trip->stopped_at, &report->point, report->at))
		return;
	if (is_at_kerb)
		td_check_not_before(report, job->request.requested_at, "it was made");
	td_check_not_absurd(report, &job->request,
						td_is_planned(job) ? job->dropoff_at : td_wanted_at(&job->request));
	if (is_at_kerb)
	{
		check_taxi_can_be_there(report, held);
		end = serve_rider(report, held);
		note_arrival(held, td_is_planned(job) ? Min(job->pickup_at, report->at) : report->at);
	}
	else if (report->step == TD_STEP_ACCEPTED)
		end = accept_job(held, report->at);
	else
		end = cancel_job(held, report->at);
	td_write_step(report, held, end,
				  report->step == TD_STEP_PICKED_UP || report->step == TD_STEP_ARRIVED);
	ping_from_report(report);
}

static TdReport
report_of(FunctionCallInfo fcinfo, const char *function, TdStep step, int at_argument)
{
	TdReport report = td_report_begin(fcinfo, function);

	td_require(PG_ARGISNULL(at_argument), "at");
	report.step = step;
	report.verb = verbs[step];
	report.at = td_checked_instant(PG_GETARG_DATUM(at_argument), "at");
	report.is_repeat = is_repeat;
	return report;
}

PG_FUNCTION_INFO_V1(td_report);
Datum
td_report(PG_FUNCTION_ARGS)
{
	TdReport report = report_of(fcinfo, "td_report()", td_step_argument(fcinfo, 2), 3);

	td_require(PG_ARGISNULL(1), "taxi_id");
	report.returns_trip = true;
	report.driver = PG_GETARG_TEXT_PP(1);
	report.point = td_point_arguments(fcinfo, 4);
	if (report.step != TD_STEP_DECLINED)
		td_take_step(&report, take_step);
	else if (td_decline_trip(&report))
		ping_from_report(&report);
	td_return_trip(&report);
	return (Datum) 0;
}

PG_FUNCTION_INFO_V1(td_pickup);
Datum
td_pickup(PG_FUNCTION_ARGS)
{
	TdReport report = report_of(fcinfo, "td_pickup()", TD_STEP_PICKED_UP, 1);

	td_take_step(&report, take_step);
	return (Datum) 0;
}

PG_FUNCTION_INFO_V1(td_complete);
Datum
td_complete(PG_FUNCTION_ARGS)
{
	TdReport report = report_of(fcinfo, "td_complete()", TD_STEP_COMPLETED, 1);

	report.zone_id = fcinfo->args[2];
	td_take_step(&report, take_step);
	return (Datum) 0;
}

PG_FUNCTION_INFO_V1(td_cancel);
Datum
td_cancel(PG_FUNCTION_ARGS)
{
	TdReport report = report_of(fcinfo, "td_cancel()", TD_STEP_CANCELLED, 1);

	td_take_step(&report, take_step);
	return (Datum) 0;
}
