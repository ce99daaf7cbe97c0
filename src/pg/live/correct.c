/* Putting a wrong report right: td_correct and td_take_back. */
#include "postgres.h"

#include "engine/dispatch/progress.h"
#include "pg/live/step_checks.h"
#include "pg/support/query.h"

static void
read_instant(void *at, const Datum *values, const bool *nulls)
{
	if (!nulls[0])
		*(TdTime *) at = td_clamped_instant(values[0]);
}

/* When the taxi took its next rider, or TD_NEVER. No index serves this, but corrections are rare.
 */
static TdTime
next_pickup_at(const TdReport *report, const TdHeldTrip *held)
{
	static TdQuery query = {"SELECT pg_catalog.min(pickup_at) FROM @.td_trip WHERE taxi_id" EQ
							"$1 AND scenario" EQ "$2 AND status" EQ
							"ANY ('{picked_up,completed}') AND NOT request_id" EQ
							"$3 AND pickup_at OPERATOR(pg_catalog.>=) $4",
							{TEXTOID, TEXTOID, TEXTOID, TIMESTAMPTZOID}};
	Datum values[] = {PointerGetDatum(report->trip.taxi_id), held->open.scenario->name_datum,
					  PointerGetDatum(held->trip->request_id),
					  TimestampTzGetDatum(held->trip->job.dropoff_at)};
	TdTime at = TD_NEVER;

	td_query(&query, values, NULL, read_instant, &at);
	return at;
}

/* Whether the taxi's plan still starts from the end of this completed ride. */
static bool
is_last_thing_done(const TdHeldTrip *held)
{
	const TdPlan *plan = &held->plan;
	const TdJob *next = plan->stops.count > 0 ? plan->stops.items[0].job : NULL;

	return held->taxi != TD_NO_TAXI && plan->start.free_at == held->trip->job.dropoff_at &&
		   (next == NULL || (next->status == TD_ASSIGNED && !next->has_arrived));
}

/* Open trips are read without their end, which the write must not lose. */
static TdPlace
keep_end_of_ride(const TdReport *report, TdHeldTrip *held)
{
	TdOpenTrip *trip = held->trip;
	TdPlace end = report->trip.end_point;

	end.zone = td_zone_argument(held->open.scenario, Int64GetDatum(report->trip.end_zone_id),
								"dropoff_zone");
	trip->dropoff_zone = end.zone;
	trip->dropoff_point = end;
	return td_has_point(&end) || end.zone != trip->job.request.destination.zone
			   ? end
			   : trip->job.request.destination;
}

static TdTaxi
correct_completion(const TdReport *report, TdHeldTrip *held)
{
	TdJob *job = &held->trip->job;
	bool moves_taxi = is_last_thing_done(held);
	TdPlace end = td_end_of_ride(report, held, keep_end_of_ride(report, held));

	td_check_not_before(report, job->pickup_at, "its pickup");
	if (report->at > job->dropoff_at)
	{
		td_check_not_absurd(report, &job->request, job->pickup_at);
		td_check_not_after(report, next_pickup_at(report, held), "its taxi's next pickup");
	}
	job->dropoff_at = report->at;
	return moves_taxi ? td_plan_resume(&held->plan, end, report->at, report->at)
					  : td_taxi_as_recorded(held);
}

static TdTaxi
correct_pickup(const TdReport *report, TdHeldTrip *held)
{
	TdOpenTrip *trip = held->trip;
	TdJob *job = &trip->job;
	TdTime wrong_at = job->pickup_at;
	TdTaxi end = td_taxi_as_recorded(held);

	td_check_not_before(report, job->request.requested_at, "it was made");
	td_check_not_absurd(report, &job->request, Max(job->depart_at, td_wanted_at(&job->request)));
	td_check_after_last_dropoff(report, held, wrong_at);
	if (job->via_done > 0)
		td_check_not_after(report, trip->stopped_at, "its last stop");
	if (job->status == TD_COMPLETED)
	{
		td_check_not_after(report, job->dropoff_at, "its drop-off");
		(void) keep_end_of_ride(report, held);
	}
	if (job->status == TD_PICKED_UP && job->via_done == 0)
		end = td_pick_up(&held->plan, job, report->at);
	job->pickup_at = report->at;
	job->depart_at = Min(job->depart_at, report->at);

	/* The steps that the pickup implied move with it. */
	if (trip->arrived_at == wrong_at || trip->arrived_at > report->at)
		trip->arrived_at = report->at;
	if (trip->accepted_at == wrong_at || trip->accepted_at > report->at)
		trip->accepted_at = report->at;
	return end;
}

static void
correct(TdReport *report, TdHeldTrip *held)
{
	const TdJob *job = &held->trip->job;

	if (report->at == TD_NEVER)
		held->open.now = report->at = job->dropoff_at;
	td_write_step(report, held,
				  report->step == TD_STEP_COMPLETED ? correct_completion(report, held)
													: correct_pickup(report, held),
				  false);
}

/* A correction gives its own time, so doing it twice comes to the same. */
static bool
is_correction_done(const TdReport *report)
{
	if (!td_has_step(&report->trip, report->step))
		td_refuse_status(report, "That step has not been reported. Report it with td_report.");
	return false;
}

PG_FUNCTION_INFO_V1(td_correct);
Datum
td_correct(PG_FUNCTION_ARGS)
{
	TdReport report = td_report_begin(fcinfo, "td_correct()");

	report.step = td_step_argument(fcinfo, 1);
	report.point = td_point_arguments(fcinfo, 3);
	if (report.step != TD_STEP_COMPLETED &&
		(report.step != TD_STEP_PICKED_UP || td_has_point(&report.point)))
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("cannot correct the %s of step \"%s\"",
					   td_has_point(&report.point) ? "place" : "time", td_text_argument(fcinfo, 1)),
				errhint("Correct the time of picked_up, or the time or place of completed. "
						"Or use td_take_back, and report again."));
	td_require(PG_ARGISNULL(2) && !td_has_point(&report.point), "at");
	report.at = PG_ARGISNULL(2) ? TD_NEVER : td_checked_instant(PG_GETARG_DATUM(2), "at");
	report.verb = report.step == TD_STEP_COMPLETED ? "complete" : "pick up";
	report.returns_trip = true;
	report.is_repeat = is_correction_done;
	td_take_step(&report, correct);
	td_return_trip(&report);
	return (Datum) 0;
}

static void
check_taxi_can_go_back(const TdReport *report, const TdHeldTrip *held)
{
	const char *obstacle = NULL;

	if (held->taxi == TD_NO_TAXI)
		obstacle = "has left the fleet";
	else if (report->step != TD_STEP_COMPLETED && !td_taxi_as_recorded(held).on_duty)
		obstacle = "is off duty";
	else if (report->trip.status == TD_COMPLETED && next_pickup_at(report, held) != TD_NEVER)
		obstacle = "has taken another rider since";
	if (obstacle != NULL)
		ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
				errmsg("cannot %s request \"%s\": taxi \"%s\" %s", report->verb, report->id,
					   text_to_cstring(report->trip.taxi_id), obstacle),
				errhint("Put its times right with td_correct, or make a new request."));
	td_check_no_other_rider(report, held);
}

/* The trip keeps the steps before the wrong one, and comes first in its taxi's plan. */
static TdTaxi
go_back(const TdReport *report, TdHeldTrip *held)
{
	TdOpenTrip *trip = held->trip;
	TdJob *job = &trip->job;
	bool had_arrived = report->step == TD_STEP_PICKED_UP && trip->arrived_at < job->pickup_at;

	td_forget_other_arrivals(held);
	if (report->step == TD_STEP_COMPLETED)
		return td_resume_ride(&held->plan, job, trip->stopped_at);
	if (!had_arrived)
		trip->arrived_at = TD_NEVER;
	trip->accepted_at = Min(trip->accepted_at, report->at);
	return td_resume_approach(&held->plan, job, trip->arrived_at);
}

static void
take_back(TdReport *report, TdHeldTrip *held)
{
	TdJob *job = &held->trip->job;

	if (report->step == TD_STEP_NO_SHOW)
	{
		td_check_not_before(report, job->request.requested_at, "it was made");
		td_check_not_absurd(report, &job->request, td_wanted_at(&job->request));
		td_set_without_taxi(job, TD_QUEUED, TD_NO_REASON);
		td_write_step(report, held, held->plan.start, false);
		return;
	}
	check_taxi_can_go_back(report, held);
	td_write_step(report, held, go_back(report, held), false);
}

static bool
is_taken_back(const TdReport *report)
{
	if (report->step == TD_STEP_NO_SHOW)
		return !report->trip.is_no_show;
	if (report->trip.status == TD_CANCELLED && td_has_step(&report->trip, report->step))
		td_refuse_status(report, "Take back its no_show, or make a new request.");
	return !td_has_step(&report->trip, report->step);
}

PG_FUNCTION_INFO_V1(td_take_back);
Datum
td_take_back(PG_FUNCTION_ARGS)
{
	TdReport report = td_report_begin(fcinfo, "td_take_back()");

	report.step = td_step_argument(fcinfo, 1);
	if (report.step < TD_STEP_ARRIVED || report.step == TD_STEP_STOPPED)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("step \"%s\" cannot be taken back", td_text_argument(fcinfo, 1)),
				errhint("Take back arrived, picked_up, completed or no_show. "
						"To change who has a job, use td_assign."));
	td_require(PG_ARGISNULL(2), "at");
	report.at = td_checked_instant(PG_GETARG_DATUM(2), "at");
	report.verb = "take back a step of";
	report.returns_trip = true;
	report.is_repeat = is_taken_back;
	td_take_step(&report, take_back);
	td_return_trip(&report);
	return (Datum) 0;
}
