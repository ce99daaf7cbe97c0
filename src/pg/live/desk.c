#include "postgres.h"

#include "miscadmin.h"
#include "utils/array.h"

#include "engine/dispatch/booking.h"
#include "pg/live/desk.h"
#include "pg/live/make_way.h"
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

/* For a tick that holds all the open jobs, and has not refreshed their times. */
void
td_end_at_desk(TdLiveTick *live)
{
	td_make_way_in_tick(live);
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
