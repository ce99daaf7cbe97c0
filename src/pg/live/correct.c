/* Putting a wrong report right: td_correct and td_take_back. */
#include "postgres.h"

#include "engine/dispatch/progress.h"
#include "engine/dispatch/reroute.h"
#include "pg/live/points.h"
#include "pg/live/step_checks.h"
#include "pg/support/query.h"

static void
read_instant(void *at, const Datum *values, const bool *nulls)
{
	if (!nulls[0])
		*(TdTime *) at = td_clamped_instant(values[0]);
}

/*
 * When the taxi next took a rider who cannot share with this one, or TD_NEVER. No index serves
 * this, but corrections are rare.
 */
static TdTime
next_pickup_at(const TdReport *report, const TdHeldTrip *held)
{
	static TdQuery query = {"SELECT pg_catalog.min(pickup_at) FROM @.td_trip WHERE taxi_id" EQ
							"$1 AND scenario" EQ "$2 AND status" EQ
							"ANY ('{picked_up,completed}') AND NOT request_id" EQ
							"$3 AND pickup_at OPERATOR(pg_catalog.>=) $4 AND NOT (shared AND $5)",
							{TEXTOID, TEXTOID, TEXTOID, TIMESTAMPTZOID, BOOLOID}};
	Datum values[] = {PointerGetDatum(report->trip.taxi_id), held->open.scenario->name_datum,
					  PointerGetDatum(held->trip->request_id),
					  TimestampTzGetDatum(held->trip->job.dropoff_at),
					  BoolGetDatum(held->trip->job.request.is_shared)};
	TdTime at = TD_NEVER;

	td_query(&query, values, NULL, read_instant, &at);
	return at;
}

/* The latest of the stops that a driver has reported. */
typedef struct Latest
{
	const TdScenario *scenario;
	TdTime at; /* TD_ALWAYS if there is none */
	TdLastStop stop;
} Latest;

static void
note_stop(Latest *latest, TdTime at, TdLastStop stop)
{
	if (at >= latest->at && stop.place.zone != TD_NO_ZONE)
		*latest = (Latest){latest->scenario, at, stop};
}

static void
note_dropoff(Latest *latest, TdPlace place, TdTime at)
{
	note_stop(latest, at,
			  (TdLastStop){place, at - latest->scenario->model.rules.alighting, at, true});
}

static void
note_ride(Latest *latest, const TdOpenTrip *trip)
{
	const TdJob *job = &trip->job;
	TdTime at = job->pickup_at;

	note_stop(latest, at, (TdLastStop){job->request.origin, at, at, true});
	if (job->via_done == 0 || trip->stopped_at == TD_NEVER)
		return;

	const TdVia *via = &job->request.via[job->via_done - 1];

	at = trip->stopped_at;
	note_stop(latest, at, (TdLastStop){via->place, at, at + via->wait});
}

static void
read_dropoff(void *state, const Datum *values, const bool *nulls)
{
	Latest *latest = state;
	int zone = td_zone_number(&latest->scenario->model.zones, DatumGetInt64(values[1]));

	note_dropoff(latest, td_stored_place(zone, &values[2], &nulls[2]),
				 td_clamped_instant(values[0]));
}

/* Of the taxi's other trips. */
static Latest
latest_stop(const TdReport *report, const TdHeldTrip *held)
{
	static TdQuery query = {
		"SELECT dropoff_at, coalesce(dropoff_zone, destination),"
		" coalesce(dropoff_lon, CASE WHEN dropoff_zone" EQ "destination THEN destination_lon END),"
		" coalesce(dropoff_lat, CASE WHEN dropoff_zone" EQ "destination THEN destination_lat END)"
		" FROM @.td_trip WHERE taxi_id" EQ "$1 AND scenario" EQ "$2 AND status" EQ "'completed'"
		" AND NOT request_id" EQ "$3 AND dropoff_at IS NOT NULL ORDER BY dropoff_at DESC LIMIT 1",
		{TEXTOID, TEXTOID, TEXTOID}};
	Datum values[] = {PointerGetDatum(report->trip.taxi_id), held->open.scenario->name_datum,
					  PointerGetDatum(held->trip->request_id)};
	Latest latest = {held->open.scenario, TD_ALWAYS};

	td_query(&query, values, NULL, read_dropoff, &latest);
	for (int i = 0; i < held->open.jobs.count; i++)
	{
		const TdOpenTrip *other = held->open.jobs.items[i]->label;

		if (other != held->trip && other->job.status == TD_PICKED_UP)
			note_ride(&latest, other);
	}
	return latest;
}

static bool
has_shared_rider(const TdPlan *plan)
{
	const TdJob *first = plan->stops.count > 0 ? plan->stops.items[0].job : NULL;

	return first != NULL && first->status == TD_PICKED_UP && first->is_staged;
}

static bool
is_waiting_at_kerb(const TdPlan *plan)
{
	for (int i = 0; i < plan->stops.count; i++)
	{
		if (plan->stops.items[i].job->status == TD_ASSIGNED &&
			plan->stops.items[i].job->has_arrived)
			return true;
	}
	return false;
}

/*
 * For a taxi with shared riders aboard, once the trip has its right time. The plan follows unless
 * the taxi has made a stop since both the wrong time and the right one.
 */
static TdTaxi
follow_correction(const TdReport *report, TdHeldTrip *held, TdTime wrong_at, const TdPlace *end)
{
	Latest latest = latest_stop(report, held);

	if (held->taxi == TD_NO_TAXI || latest.at > Max(wrong_at, report->at) ||
		is_waiting_at_kerb(&held->plan))
		return td_taxi_as_recorded(held);
	if (end != NULL)
		note_dropoff(&latest, *end, report->at);
	else
		note_ride(&latest, held->trip);
	return td_tour_restart(&held->plan, &latest.stop);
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
	TdTime wrong_at = job->dropoff_at;
	bool moves_taxi = is_last_thing_done(held);
	TdPlace end = td_end_of_ride(report, held, keep_end_of_ride(report, held));

	td_check_not_before(report, job->pickup_at, "its pickup");
	if (report->at > job->dropoff_at)
	{
		td_check_not_absurd(report, &job->request, job->pickup_at);
		td_check_not_after(report, next_pickup_at(report, held), "its taxi's next pickup");
	}
	job->dropoff_at = report->at;
	if (has_shared_rider(&held->plan))
		return follow_correction(report, held, wrong_at, &end);
	return moves_taxi ? td_go_on_from(&held->plan, end, report->at, report->at)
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

	bool moves_taxi = job->status == TD_PICKED_UP && job->via_done == 0;

	if (moves_taxi && !job->is_staged)
		end = td_pick_up(&held->plan, job, report->at);
	job->pickup_at = report->at;
	if (moves_taxi && job->is_staged)
		end = follow_correction(report, held, wrong_at, NULL);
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
	else if (report->step != TD_STEP_COMPLETED &&
			 td_unfit_for(&held->plan.start, &held->trip->job.request) != TD_NO_REASON)
		obstacle = "no longer has the seats or the features";
	else if (report->trip.status == TD_COMPLETED && next_pickup_at(report, held) != TD_NEVER)
		obstacle = "has taken another rider since";
	if (obstacle != NULL)
		ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
				errmsg("cannot %s request \"%s\": taxi \"%s\" %s", report->verb, report->id,
					   text_to_cstring(report->trip.taxi_id), obstacle),
				errhint("Put its times right with td_correct, or make a new request."));
	td_check_no_other_rider(report, held);
}

/* The taxi goes on from the last stop that it has truly made. */
static TdTaxi
go_back_in_tour(const TdReport *report, TdHeldTrip *held)
{
	TdOpenTrip *trip = held->trip;
	TdJob *job = &trip->job;
	Latest latest = latest_stop(report, held);

	job->status = report->step == TD_STEP_COMPLETED ? TD_PICKED_UP : TD_ASSIGNED;
	job->via_done = job->status == TD_PICKED_UP ? job->via_done : 0;
	td_forget_other_arrivals(held);
	td_plan_remove_job(&held->plan, job);
	if (job->status == TD_PICKED_UP)
		note_ride(&latest, trip);
	else
	{
		job->has_arrived = trip->arrived_at != TD_NEVER;
		if (!has_shared_rider(&held->plan))
			note_stop(&latest, job->depart_at,
					  (TdLastStop){job->taxi_place, job->depart_at, job->taxi_free_at});
		if (job->has_arrived)
			latest.stop = (TdLastStop){job->request.origin, Max(latest.at, trip->arrived_at),
									   Max(latest.at, trip->arrived_at), true};
	}
	return td_put_back_in_tour(&held->plan, job, &latest.stop);
}

/* The trip keeps the steps before the wrong one, and comes first in its taxi's plan. */
static TdTaxi
go_back(const TdReport *report, TdHeldTrip *held)
{
	TdOpenTrip *trip = held->trip;
	TdJob *job = &trip->job;
	bool had_arrived = report->step == TD_STEP_PICKED_UP && trip->arrived_at < job->pickup_at;

	if (report->step != TD_STEP_COMPLETED)
	{
		trip->arrived_at = had_arrived ? trip->arrived_at : TD_NEVER;
		trip->accepted_at = Min(trip->accepted_at, report->at);
	}
	if (job->request.is_shared)
		return go_back_in_tour(report, held);
	td_forget_other_arrivals(held);
	return report->step == TD_STEP_COMPLETED
			   ? td_resume_ride(&held->plan, job, trip->stopped_at)
			   : td_resume_approach(&held->plan, job, trip->arrived_at);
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
						"To change who has a trip, use td_assign."));
	td_require(PG_ARGISNULL(2), "at");
	report.at = td_checked_instant(PG_GETARG_DATUM(2), "at");
	report.verb = "take back a step of";
	report.returns_trip = true;
	report.is_repeat = is_taken_back;
	td_take_step(&report, take_back);
	td_return_trip(&report);
	return (Datum) 0;
}
