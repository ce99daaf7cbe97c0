#include "postgres.h"

#include "miscadmin.h"
#include "utils/array.h"

#include "engine/dispatch/booking.h"
#include "engine/dispatch/progress.h"
#include "pg/live/desk.h"
#include "pg/live/step_checks.h"

/*
 * Locks the trip that was just found, and optionally another taxi. False if a transaction was in
 * the way, and has now been waited for. Both rows are seen to be free before either is locked, so
 * that the wait holds neither; and two calls that get past that together lock them in the same
 * order.
 */
bool
td_hold_at_desk(TdLiveTick *live, const TdReport *order, int other_taxi)
{
	const TdNamedFleet *named = live->open.named;
	int own = order->trip.taxi_id != NULL ? td_find_taxi(named, order->trip.taxi_id) : TD_NO_TAXI;
	const int taxis[] = {Min(own, other_taxi), Max(own, other_taxi)};
	TdObstacle obstacle = {0};
	bool is_held = own != TD_NO_TAXI || td_is_row_free(TD_REL_TRIP, order->trip.row, &obstacle);

	for (size_t i = 0; i < lengthof(taxis) && is_held; i++)
		is_held = taxis[i] == TD_NO_TAXI ||
				  td_is_row_free(TD_REL_FLEET, named->rows[taxis[i]], &obstacle);
	for (size_t i = 0; i < lengthof(taxis) && is_held; i++)
		is_held = taxis[i] == TD_NO_TAXI || td_hold_taxi(live, taxis[i], &obstacle);
	if (is_held && own == TD_NO_TAXI)
		is_held = td_try_lock(TD_REL_TRIP, order->trip.row, &obstacle) == TD_LOCKED;
	if (!is_held)
		td_await(&obstacle);
	return is_held;
}

static bool
has_trip(const TdOpenTrips *open, const char *id)
{
	for (int i = 0; i < open->jobs.count; i++)
	{
		if (td_text_is(((const TdOpenTrip *) open->jobs.items[i]->label)->request_id, id))
			return true;
	}
	return false;
}

/* A job that is over by its plan goes on after all, and so the taxi's later ones are not over
 * either. */
static void
read_bygone_trip(TdOpenTrips *open, const char *id)
{
	Datum key = CStringGetTextDatum(id);
	int first = open->jobs.count;
	TdOpenTrips later = {open->env, open->scenario, open->named, open->now};

	td_read_trips_by_id(
		open, PointerGetDatum(construct_array(&key, 1, TEXTOID, -1, false, TYPALIGN_INT)));
	if (open->jobs.count == first || open->jobs.items[first]->taxi == TD_NO_TAXI)
		return;
	td_read_trips_of_taxi(&later, open->jobs.items[first]->taxi,
						  open->jobs.items[first]->dropoff_at);
	for (int i = 0; i < later.jobs.count; i++)
	{
		TdJob *job = later.jobs.items[i];

		CHECK_FOR_INTERRUPTS();
		job->order = open->jobs.count;
		if (!has_trip(open, text_to_cstring(((const TdOpenTrip *) job->label)->request_id)))
			*TD_APPEND(&open->env, open->jobs) = job;
	}
}

/* Gives the tick all the open jobs, with the held one even if by its plan it is over. */
TdOpenTrip *
td_read_at_desk(TdLiveTick *live, const TdReport *order)
{
	td_read_trips_open_at(&live->open, order->at);
	if (!has_trip(&live->open, order->id))
		read_bygone_trip(&live->open, order->id);
	td_hand_over_jobs(live);

	TdOpenTrip *trip = td_reported_trip(order, &live->open);
	const TdJob *job = &trip->job;

	td_check_not_before(order, job->request.requested_at, "it was made");
	td_check_not_absurd(order, &job->request,
						td_is_planned(job) ? job->dropoff_at : td_wanted_at(&job->request));
	return trip;
}

/* A new job is the taxi's last, though it may set off before the old times of the others. */
static void
put_new_jobs_last(const TdNamedFleet *named, TdJob **jobs, int count)
{
	for (int i = 0, old = 0; i < count; i++)
	{
		TdJob *job = jobs[i];
		const text *former = ((const TdOpenTrip *) job->label)->taxi_id;

		if (former == NULL || td_find_taxi(named, former) != job->taxi)
			continue;
		memmove(&jobs[old + 1], &jobs[old], (size_t) (i - old) * sizeof(TdJob *));
		jobs[old++] = job;
	}
}

/* A job starts when its taxi is believed to be free, so the jobs before it are brought in line. */
static void
make_way(TdLiveTick *live, TdJob **jobs, int count)
{
	const TdFleet *as_read = live->open.named->fleet;
	int taxi = jobs[0]->taxi;
	int kept = 0;

	put_new_jobs_last(live->open.named, jobs, count);
	while (kept < count && !td_trip_changed(jobs[kept]->label))
		kept++;
	if (kept == 0 || kept == count || td_track_of(as_read, taxi) == NULL ||
		jobs[kept]->taxi_free_at == jobs[kept - 1]->dropoff_at)
		return;

	TdPlan plan = {&live->open.env, &live->open.scenario->model};
	TdJob retimed;

	(void) td_plan_load(&plan, &as_read->taxis[taxi], jobs, kept);

	TdJob *job = td_find_news(&plan, td_track_of(as_read, taxi), live->tick.now, &retimed);

	if (job == NULL)
		return;

	/* The changed jobs follow too, as not all of them were planned from what is believed. */
	for (int i = kept; i < count; i++)
		td_plan_add_job(&plan, jobs[i]);

	TdTaxi end = td_take_news(&plan, job, &retimed, live->tick.now);

	td_fleet_commit(live->tick.dispatcher.fleet, taxi, end.place, end.free_at);
}

/* For a tick that holds all the open jobs, and has not refreshed their times. */
void
td_end_at_desk(TdLiveTick *live)
{
	TdJobs *jobs = &live->tick.jobs;

	td_sort_by_taxi(jobs);
	for (int first = 0, end = 0; first < jobs->count; first = end)
	{
		int taxi = jobs->items[first]->taxi;

		while (end < jobs->count && jobs->items[end]->taxi == taxi)
			end++;
		if (taxi != TD_NO_TAXI && live->claimed[taxi])
			make_way(live, &jobs->items[first], end - first);
	}
	td_end_tick(live);
}

/* Serves the queue, letting pinned and urgent jobs displace others. */
void
td_serve_all(FunctionCallInfo fcinfo, const char *policy_text, TdTime at)
{
	TdLiveTick live;

	td_begin_tick(&live, fcinfo, policy_text, at);
	td_read_trips_open_at(&live.open, at);
	td_hand_over_jobs(&live);
	td_serve_queued(&live.tick);
	td_end_at_desk(&live);
}
