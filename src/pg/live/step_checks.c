#include "postgres.h"

#include "engine/dispatch/tour_progress.h"
#include "pg/live/step_checks.h"
#include "pg/support/query.h"

/* No plan is out by more than this, while a mistyped date is. */
#define NEAR_TRIP (12 * TD_HOUR)

/* On a clock that is not the server's, a trip may be left open for this long. */
#define LATEST_REPORT (7 * TD_DAY)

/* What counts as the present: a device's clock may be fast, and now() is a transaction's start. */
#define PRESENT_AHEAD TD_HOUR
#define PRESENT_BEHIND TD_DAY

void
td_refuse_status(const TdReport *report, const char *hint)
{
	ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
			errmsg("cannot %s request \"%s\": its status is %s", report->verb, report->id,
				   report->trip.status_name),
			errhint("%s", hint));
}

static _Noreturn void
refuse_time(const TdReport *report, const char *relation, const char *event, TdTime event_at)
{
	char *at = pstrdup(timestamptz_to_str(report->at));

	ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			errmsg("cannot %s request \"%s\" at %s, %s %s at %s", report->verb, report->id, at,
				   relation, event, timestamptz_to_str(event_at)),
			errhint("Give the time at which it happened."));
}

void
td_check_not_before(const TdReport *report, TdTime earliest, const char *event)
{
	if (report->at < earliest)
		refuse_time(report, "before", event, earliest);
}

void
td_check_not_after(const TdReport *report, TdTime latest, const char *event)
{
	if (report->at > latest)
		refuse_time(report, "after", event, latest);
}

/*
 * Callers may run on a clock of their own, so a time is judged by its trip, which should be over at
 * `due_at`. The present is never absurd: it is the default, and takes no taxi out of service.
 */
void
td_check_not_absurd(const TdReport *report, const TdRequest *request, TdTime due_at)
{
	TdTime clock = GetCurrentTimestamp();
	TdTime horizon = clock + PRESENT_AHEAD;
	bool has_left_present = request->requested_at <= horizon && report->at > horizon;
	bool is_at_kerb = report->step >= TD_STEP_ARRIVED && report->step != TD_STEP_CANCELLED;

	if (report->at >= clock - PRESENT_BEHIND && report->at <= horizon)
		return;
	if (report->at > due_at + (has_left_present ? NEAR_TRIP : LATEST_REPORT))
		refuse_time(report, "long after", "it was due", due_at);
	if (report->at < request->requested_at - NEAR_TRIP)
		refuse_time(report, "long before", "it was made", request->requested_at);
	if (is_at_kerb && report->at < td_wanted_at(request) - NEAR_TRIP)
		refuse_time(report, "long before", "it was wanted", td_wanted_at(request));
}

static _Noreturn void
refuse_second_rider(const TdReport *report, const TdJob *aboard, const char *obstacle)
{
	ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
			errmsg("cannot %s request \"%s\": taxi \"%s\" %s request \"%s\"", report->verb,
				   report->id, text_to_cstring(report->trip.taxi_id), obstacle,
				   text_to_cstring(((const TdOpenTrip *) aboard->label)->request_id)),
			errhint("Report the end of that ride first, with td_complete."));
}

/*
 * Parties ride together only if all of them share, and have seats. On arrival those count as free
 * that are about to be left. The riders who are aboard head the plan.
 */
void
td_check_no_other_rider(const TdReport *report, const TdHeldTrip *held)
{
	const TdJob *job = &held->trip->job;
	const TdPlan *plan = &held->plan;
	bool needs_seats = job->status == TD_COMPLETED /* so this takes that back */
						   ? report->step == TD_STEP_COMPLETED
						   : job->status == TD_ASSIGNED && report->step >= TD_STEP_ARRIVED &&
								 report->step <= TD_STEP_STOPPED;
	int64 seats = job->request.seats;

	for (int i = 0; i < plan->stops.count; i++)
	{
		const TdJob *other = plan->stops.items[i].job;

		if (other == job || other->status != TD_PICKED_UP)
			return;
		if (!other->request.is_shared || !job->request.is_shared)
			refuse_second_rider(report, other, "is still carrying");
		if (plan->stops.items[i].kind == TD_STOP_DROPOFF &&
			!(report->step == TD_STEP_ARRIVED && td_alights_next_at(other, &job->request.origin)))
			seats += other->request.seats;
		if (needs_seats && seats > plan->start.seats)
			refuse_second_rider(report, plan->stops.items[0].job,
								"has too few seats while it carries");
	}
}

static void
read_last_dropoff(void *report, const Datum *values, const bool *nulls)
{
	if (!nulls[0])
		td_check_not_before(report, DatumGetTimestampTz(values[0]), "its taxi's last drop-off");
}

/* No index serves this, so it is for a driver who is early beyond all plans. Shared rides overlap.
 */
void
td_check_after_last_dropoff(const TdReport *report, const TdHeldTrip *held, TdTime ending_by)
{
	static TdQuery query = {"SELECT pg_catalog.max(dropoff_at) FROM @.td_trip WHERE taxi_id" EQ
							"$1 AND scenario" EQ "$2 AND status" EQ
							"'completed' AND NOT request_id" EQ
							"$3 AND dropoff_at OPERATOR(pg_catalog.<=) $4"
							"@{ AND NOT (shared AND $5)|}",
							{TEXTOID, TEXTOID, TEXTOID, TIMESTAMPTZOID, BOOLOID},
							.follows_grants = true};
	Datum values[] = {PointerGetDatum(report->trip.taxi_id), held->open.scenario->name_datum,
					  PointerGetDatum(held->trip->request_id),
					  TimestampTzGetDatum(Min(ending_by, TD_LAST_INSTANT)),
					  BoolGetDatum(held->trip->job.request.is_shared)};

	td_query(&query, values, NULL, read_last_dropoff, unconstify(TdReport *, report));
}
