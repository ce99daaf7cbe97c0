#include "postgres.h"

#include "engine/dispatch/booking.h"
#include "pg/live/first_answer.h"
#include "pg/live/seating.h"

static bool
grant_taxi(void *host, int taxi)
{
	return true;
}

static bool
grant_job(void *host, const TdJob *job)
{
	return true;
}

/* Serves the job among all the open ones, on a copy of the fleet. */
static void
rehearse(TdLiveCall *call)
{
	TdTime now = call->job.request.requested_at;
	TdOpenTrips open = {call->env, call->scenario, call->named, now};
	TdTick tick = {call->dispatcher, now, .claims = &(TdClaims){grant_taxi, grant_job}};

	td_read_trips_open_at(&open, now);
	tick.jobs = open.jobs;
	call->job.order = tick.jobs.count;
	*TD_APPEND(&call->env, tick.jobs) = &call->job;
	tick.dispatcher.others = &tick.jobs;
	tick.dispatcher.fleet = td_fleet_copy(&call->env, call->named->fleet);
	td_copy_tracks(tick.dispatcher.fleet, call->named->fleet);
	td_serve_queued(&tick);
	td_fleet_destroy(tick.dispatcher.fleet);
}

/*
 * Leaves the answer in the call's job. True if that comes from serving the queue, as it may
 * displace other jobs. It must then be recorded as queued, and the queue served in earnest.
 * `obstacle` is optional, and for td_find_seat.
 */
bool
td_find_first_answer(TdLiveCall *call, TdObstacle *obstacle)
{
	TdJob *job = &call->job;

	*job = td_new_job(job->request);
	job->order = call->bookings.count;
	td_receive(&call->dispatcher, job);
	if (job->status == TD_QUEUED && job->request.is_shared)
	{
		td_find_seat(call, obstacle);
		return false;
	}
	if (job->status != TD_QUEUED || !td_may_displace(&call->dispatcher, job))
		return false;

	TdRequest asked = job->request;

	rehearse(call);
	job->request = asked;

	/* A taxi loses no jobs for a rider whom it then cannot take. */
	return !(asked.is_pinned && job->status == TD_REJECTED);
}
