#include "engine/base/random.h"
#include "engine/city/point.h"
#include "engine/dispatch/progress.h"
#include "engine/simulate/cab.h"
#include "engine/simulate/luck.h"

void
td_cab_set_due(TdStreet *street, TdCab *cab, TdTime at)
{
	if (at != cab->due_at && at != TD_NEVER)
		td_heap_push(street->plan.env, &street->steps, at, cab->drive.taxi);
	cab->due_at = at;
}

TdPlace
td_cab_place(const TdStreet *street, const TdCab *cab, TdTime now)
{
	const TdMove *drive = &cab->drive;

	if (cab->doing == TD_CAB_STANDING || now >= drive->arrive_at)
		return drive->destination;

	double share =
		(double) (now - drive->depart_at) / (double) (drive->arrive_at - drive->depart_at);

	if (td_has_point(&drive->origin) && td_has_point(&drive->destination))
		return td_place_between(&street->plan.model->zones, &drive->origin, &drive->destination,
								share);
	return td_place_in(share < 0.5 ? drive->origin.zone : drive->destination.zone);
}

/*
 * Whether the plan has just had the cab leave its drive, from a place that is a moment old. Unless
 * the street strays from the plan anyway the cab starts from there, or a promise could be broken.
 */
bool
td_cab_is_turned(const TdStreet *street, const TdCab *cab, const TdStage *next, TdTime now)
{
	return !street->strays && next->set_off_at == now && now > cab->drive.depart_at &&
		   now < cab->drive.arrive_at && td_has_point(&next->from) &&
		   td_has_point(&cab->drive.origin);
}

/* An empty drive that ends with no rider counts as a move, whatever it was for. */
void
td_cab_stop(TdStreet *street, TdCab *cab, TdPlace place, TdTime now)
{
	if (cab->doing != TD_CAB_STANDING)
	{
		cab->drive.destination = place;
		cab->drive.arrive_at = TD_MIN(cab->drive.arrive_at, now);

		TdTime free_at = cab->doing == TD_CAB_FETCHING ? now : cab->drive.arrive_at;

		street->ports->finish_move(street->ports->host, &cab->drive, free_at);
		cab->drive.arrive_at = free_at;
	}
	cab->doing = TD_CAB_STANDING;
	cab->job = NULL;
	td_cab_set_due(street, cab, TD_NEVER);
}

void
td_cab_set_off(TdStreet *street, TdCab *cab, TdDoing doing, TdPlace to, TdTime now, uint64_t key)
{
	cab->drive = (TdMove){cab->drive.taxi, cab->drive.destination, to, now,
						  .taxi_free_at = cab->drive.arrive_at};
	cab->drive.arrive_at = td_true_arrival(street->plan.model, street->ports->seed, &cab->drive,
										   doing == TD_CAB_CARRYING, key * 4 + doing);
	cab->doing = doing;
}

void
td_cab_move(TdStreet *street, TdCab *cab, TdPlace to, TdTime now)
{
	td_cab_stop(street, cab, td_cab_place(street, cab, now), now);
	td_cab_set_off(street, cab, TD_CAB_MOVING, to, now,
				   td_mix((uint64_t) now) + (uint64_t) cab->drive.taxi);
}

const TdTour *
td_cab_tour(TdStreet *street, int taxi)
{
	const TdFleet *fleet = street->tick->dispatcher.fleet;
	TdJobs *jobs = &fleet->tracks->of[taxi].jobs;

	td_sort_by_taxi(jobs);
	td_tour_load(&street->tour, taxi, &fleet->taxis[taxi], jobs->items, jobs->count);
	return &street->tour;
}

static TdJob *
next_job(TdStreet *street, int taxi)
{
	const TdJobs *jobs = &td_edit_track(street->tick->dispatcher.fleet, taxi)->jobs;

	for (int i = 0; i < jobs->count && jobs->count > 1; i++)
	{
		if (jobs->items[i]->is_staged)
			return td_cab_tour(street, taxi)->stops.items[0].job;
	}
	return jobs->count > 0 ? jobs->items[0] : NULL;
}

/* For a cab that is not touring. An empty one turns at once when its next job changes. */
void
td_cab_heed_plan(TdStreet *street, TdCab *cab, TdTime now)
{
	TdJob *next = next_job(street, cab->drive.taxi);

	if (cab->doing == TD_CAB_FETCHING && next != NULL && next->is_staged &&
		td_cab_is_turned(street, cab, &next->stages[0], now))
		td_cab_stop(street, cab, next->stages[0].from, now);
	if (cab->doing == TD_CAB_CARRYING || next == cab->job)
		return;
	if (cab->doing == TD_CAB_FETCHING && next != NULL && next->request.is_shared &&
		cab->job->request.is_shared &&
		td_is_same_place(&next->request.origin, &cab->drive.destination))
	{
		cab->job = next;
		return;
	}
	if (cab->doing == TD_CAB_FETCHING)
	{
		bool has_not_left = now == cab->drive.depart_at && next != NULL && next->is_staged;

		td_cab_stop(street, cab, has_not_left ? cab->drive.origin : td_cab_place(street, cab, now),
					now);
	}
	if (next == NULL)
		return;

	TdTime depart_at =
		TD_MAX(next->depart_at, cab->doing == TD_CAB_STANDING ? cab->drive.arrive_at : now);

	if (depart_at > now)
	{
		td_cab_set_due(street, cab, depart_at);
		return;
	}

	TdPlace here = td_cab_place(street, cab, now);

	/* A move that only the dispatcher's plan can place ends where that says, as does a dead end. */
	if (!td_has_way(street->plan.model, &here, &next->request.origin) ||
		(cab->doing == TD_CAB_MOVING && (!td_has_point(&here) || !street->strays)))
	{
		if (cab->doing == TD_CAB_STANDING)
			td_cab_set_off(street, cab, TD_CAB_MOVING, here, now, 0);
		here = next->taxi_place;
	}
	td_cab_stop(street, cab, here, now);
	td_cab_set_off(street, cab, TD_CAB_FETCHING, next->request.origin, now, (uint64_t) next->order);
	cab->job = next;
	cab->looked_at = now;
	td_cab_set_due(street, cab,
				   next->request.is_shared ? cab->drive.arrive_at
										   : td_pickup_at(&next->request, cab->drive.arrive_at));
}

TdPlan *
td_cab_plan(TdStreet *street, int taxi)
{
	const TdFleet *fleet = street->tick->dispatcher.fleet;
	const TdJobs *jobs = &fleet->tracks->of[taxi].jobs;

	(void) td_plan_load(&street->plan, &fleet->taxis[taxi], jobs->items, jobs->count);
	return &street->plan;
}

/* Keeps in the track only the jobs that the taxi still has. */
void
td_cab_report(TdStreet *street, int taxi, TdTaxi end)
{
	TdFleet *fleet = street->tick->dispatcher.fleet;

	td_fleet_commit(fleet, taxi, end.place, end.free_at);

	TdTrack *track = td_edit_track(fleet, taxi);
	int kept = 0;

	for (int i = 0; i < track->jobs.count; i++)
	{
		if (track->jobs.items[i]->taxi == taxi && track->jobs.items[i]->status != TD_COMPLETED)
			track->jobs.items[kept++] = track->jobs.items[i];
	}
	track->jobs.count = kept;
}

/* For a rider who never shows: the driver reports the arrival, and the next time the no-show. */
void
td_cab_wait_in_vain(TdStreet *street, TdJob *job, TdTime now)
{
	int taxi = job->taxi;

	if (!job->has_arrived)
	{
		job->reached_at = now;
		td_cab_report(street, taxi, td_arrive(td_cab_plan(street, taxi), job, now));
		return;
	}

	TdTaxi end = td_no_show(td_cab_plan(street, taxi), job, now);

	td_set_without_taxi(job, TD_CANCELLED, TD_REASON_NO_SHOW);
	td_cab_report(street, taxi, end);
}
