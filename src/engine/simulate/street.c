#include "engine/base/heap.h"
#include "engine/base/random.h"
#include "engine/city/point.h"
#include "engine/dispatch/progress.h"
#include "engine/dispatch/waiting_calls.h"
#include "engine/simulate/luck.h"
#include "engine/simulate/street.h"

typedef enum Doing
{
	STANDING,
	MOVING,
	FETCHING,
	CARRYING
} Doing;

/* A taxi as it really is. */
typedef struct Cab
{
	Doing doing;
	TdJob *job;	   /* that it is fetching or carrying */
	TdMove drive;  /* while it stands, only `destination` and `arrive_at` count: where, and since
					  when */
	TdMove to_job; /* while it carries a rider, the drive that fetched them */
	TdTime due_at; /* of its next step; TD_NEVER if it has none */
} Cab;

struct TdStreet
{
	TdTick *tick;
	const TdRunPorts *ports;
	bool strays; /* from the plan; if not, pings would tell nothing */
	Cab *cabs;
	TdHeap steps; /* an entry counts only while it is its cab's due_at */
	TdPlan plan;
};

TdStreet *
td_street_open(TdTick *tick, const TdRunPorts *ports, bool has_luck)
{
	const TdDispatcher *dispatcher = &tick->dispatcher;
	const TdFleet *fleet = dispatcher->fleet;
	TdStreet *street = TD_NEW(dispatcher->env, TdStreet, 1);

	*street = (TdStreet){tick, ports, has_luck || ports->recorded_ride != NULL,
						 TD_NEW(dispatcher->env, Cab, fleet->count),
						 .plan = {dispatcher->env, dispatcher->model}};
	for (int taxi = 0; taxi < fleet->count; taxi++)
		street->cabs[taxi] = (Cab){.drive = {taxi, .destination = fleet->taxis[taxi].place,
											 .arrive_at = fleet->taxis[taxi].free_at},
								   .due_at = TD_NEVER};
	return street;
}

static void
set_due(TdStreet *street, Cab *cab, TdTime at)
{
	if (at != cab->due_at && at != TD_NEVER)
		td_heap_push(street->plan.env, &street->steps, at, cab->drive.taxi);
	cab->due_at = at;
}

static TdPlace
true_place(const TdStreet *street, const Cab *cab, TdTime now)
{
	const TdMove *drive = &cab->drive;

	if (cab->doing == STANDING || now >= drive->arrive_at)
		return drive->destination;

	double share =
		(double) (now - drive->depart_at) / (double) (drive->arrive_at - drive->depart_at);

	if (td_has_point(&drive->origin) && td_has_point(&drive->destination))
		return td_place_between(&street->plan.model->zones, &drive->origin, &drive->destination,
								share);
	return td_place_in(share < 0.5 ? drive->origin.zone : drive->destination.zone);
}

/* An empty drive that ends with no rider counts as a move. */
static void
stop(TdStreet *street, Cab *cab, TdPlace place, TdTime now)
{
	if (cab->doing != STANDING)
	{
		cab->drive.destination = place;
		cab->drive.arrive_at = TD_MIN(cab->drive.arrive_at, now);
		street->ports->finish_move(street->ports->host, &cab->drive);
	}
	cab->doing = STANDING;
	cab->job = NULL;
	set_due(street, cab, TD_NEVER);
}

static void
set_off(TdStreet *street, Cab *cab, Doing doing, TdPlace to, TdTime now, uint64_t key)
{
	cab->drive = (TdMove){cab->drive.taxi, cab->drive.destination, to, now,
						  .taxi_free_at = cab->drive.arrive_at};
	cab->drive.arrive_at = td_true_arrival(street->plan.model, street->ports->seed, &cab->drive,
										   doing == CARRYING, key * 4 + doing);
	cab->doing = doing;
}

/* An empty taxi turns at once when its next job changes. */
static void
heed_plan(TdStreet *street, Cab *cab, TdTime now)
{
	const TdJobs *jobs = &td_edit_track(street->tick->dispatcher.fleet, cab->drive.taxi)->jobs;
	TdJob *next = jobs->count > 0 ? jobs->items[0] : NULL;

	if (cab->doing == CARRYING || next == cab->job)
		return;
	if (cab->doing == FETCHING)
		stop(street, cab, true_place(street, cab, now), now);
	if (next == NULL)
		return;

	TdTime depart_at = TD_MAX(next->depart_at, cab->doing == STANDING ? cab->drive.arrive_at : now);

	if (depart_at > now)
	{
		set_due(street, cab, depart_at);
		return;
	}

	TdPlace here = true_place(street, cab, now);

	/* A move that only the dispatcher's plan can place ends where that says, as does a dead end. */
	if (!td_has_way(street->plan.model, &here, &next->request.origin) ||
		(cab->doing == MOVING && (!td_has_point(&here) || !street->strays)))
	{
		if (cab->doing == STANDING)
			set_off(street, cab, MOVING, here, now, 0);
		here = next->taxi_place;
	}
	stop(street, cab, here, now);
	set_off(street, cab, FETCHING, next->request.origin, now, (uint64_t) next->order);
	cab->job = next;
	set_due(street, cab, td_pickup_at(&next->request, cab->drive.arrive_at));
}

/* Gives each track its jobs, and has the taxis follow them. */
static void
heed_plans(TdStreet *street)
{
	TdTick *tick = street->tick;
	TdFleet *fleet = tick->dispatcher.fleet;

	for (int taxi = 0; taxi < fleet->count; taxi++)
		td_edit_track(fleet, taxi)->jobs.count = 0;
	td_sort_by_taxi(&tick->jobs);
	for (int i = 0; i < tick->jobs.count; i++)
	{
		TdJob *job = tick->jobs.items[i];

		if (job->status == TD_ASSIGNED || job->status == TD_PICKED_UP)
			*TD_APPEND(fleet->env, fleet->tracks->of[job->taxi].jobs) = job;
	}
	for (int taxi = 0; taxi < fleet->count; taxi++)
		heed_plan(street, &street->cabs[taxi], tick->now);
}

static TdPlan *
plan_of(TdStreet *street, int taxi)
{
	const TdFleet *fleet = street->tick->dispatcher.fleet;
	const TdJobs *jobs = &fleet->tracks->of[taxi].jobs;

	(void) td_plan_load(&street->plan, &fleet->taxis[taxi], jobs->items, jobs->count);
	return &street->plan;
}

/* Keeps in the track only the jobs that the taxi still has. */
static void
take_report(TdStreet *street, int taxi, TdTaxi end)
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
	track->reports_pickups = true;
}

static void
pick_up(TdStreet *street, Cab *cab, TdTime now)
{
	const TdRules *rules = &street->plan.model->rules;
	const TdRunPorts *ports = street->ports;
	TdJob *job = cab->job;
	TdTime recorded = ports->recorded_ride != NULL ? ports->recorded_ride(ports->host, job) : -1;

	take_report(street, job->taxi, td_pick_up(plan_of(street, job->taxi), job, now));
	cab->to_job = cab->drive;
	set_off(street, cab, CARRYING, job->request.destination, now + rules->boarding,
			(uint64_t) job->order);
	if (job->request.via_count > 0)
		cab->drive.arrive_at =
			TD_MIN(td_ride_end(street->plan.model, &job->request, now), TD_LAST_INSTANT) -
			rules->alighting;
	if (recorded >= 0)
		cab->drive.arrive_at = TD_MAX(cab->drive.depart_at,
									  TD_MIN(now + recorded, TD_LAST_INSTANT) - rules->alighting);
	set_due(street, cab, cab->drive.arrive_at + rules->alighting);
}

/* The job is left with the drive that really fetched its rider. */
static void
drop_off(TdStreet *street, Cab *cab, TdTime now)
{
	TdJob *job = cab->job;
	const TdTaxi *taxi = &street->tick->dispatcher.fleet->taxis[job->taxi];
	TdTime ready_at = TD_MAX(cab->to_job.taxi_free_at, taxi->shift_start);

	take_report(street, job->taxi,
				td_drop_off(plan_of(street, job->taxi), job, now, job->request.destination));
	job->taxi_place = cab->to_job.origin;
	job->taxi_free_at = cab->to_job.taxi_free_at;
	job->depart_at = cab->to_job.depart_at;
	job->reached_at = cab->to_job.arrive_at;
	job->idle = ready_at == TD_ALWAYS ? 0 : job->depart_at - ready_at;
	cab->doing = STANDING;
	cab->job = NULL;
	cab->drive.arrive_at = now;
}

static void
offer_waiting_calls(TdStreet *street)
{
	TdTick *tick = street->tick;
	bool any_waits = false;

	for (int i = 0; i < tick->jobs.count && !any_waits; i++)
		any_waits = tick->jobs.items[i]->status == TD_QUEUED;
	if (!any_waits)
		return;
	td_believe(tick->dispatcher.model, tick->dispatcher.fleet, tick->now, NULL);
	td_serve_waiting_calls(tick);
	heed_plans(street);
}

/* Takes every step that is due by then, that instant included. */
void
td_street_run_until(TdStreet *street, TdTime until)
{
	TdTick *tick = street->tick;

	while (street->steps.count > 0 && street->steps.items[0].key <= until)
	{
		TdHeapEntry step = td_heap_pop(&street->steps);
		Cab *cab = &street->cabs[step.item];
		Doing doing = cab->doing;

		tick->dispatcher.env->stop_if_asked();
		if (cab->due_at != step.key)
			continue;
		cab->due_at = TD_NEVER;
		tick->now = step.key;
		if (doing == FETCHING)
			pick_up(street, cab, tick->now);
		else if (doing == CARRYING)
			drop_off(street, cab, tick->now);
		heed_plan(street, cab, tick->now);
		if (doing == CARRYING && tick->dispatcher.policy.kind->waits_for_free_taxi)
			offer_waiting_calls(street);
	}
}

/* At the tick's time, from each taxi that is at a point. */
void
td_street_ping(TdStreet *street)
{
	TdFleet *fleet = street->tick->dispatcher.fleet;

	for (int taxi = 0; taxi < fleet->count && street->strays; taxi++)
	{
		TdPing ping = {true_place(street, &street->cabs[taxi], street->tick->now),
					   street->tick->now};

		if (!td_has_point(&ping.place))
			continue;

		TdPing *last = &td_edit_track(fleet, taxi)->ping;

		ping.has_entered = td_has_point(&last->place) &&
						   (last->has_entered || last->place.zone != ping.place.zone);
		ping.entered_at = last->place.zone == ping.place.zone ? last->entered_at : ping.at;
		*last = ping;
	}
}

/* For a job that has just been assigned, at the tick's time. */
void
td_street_take_job(TdStreet *street, TdJob *job)
{
	TdFleet *fleet = street->tick->dispatcher.fleet;
	TdTrack *track = td_edit_track(fleet, job->taxi);

	if (track->jobs.count > 0)
		td_make_way_for(plan_of(street, job->taxi), track, job, street->tick->now);
	td_fleet_commit(fleet, job->taxi, job->request.destination, job->dropoff_at);
	*TD_APPEND(fleet->env, track->jobs) = job;
	heed_plan(street, &street->cabs[job->taxi], street->tick->now);
}

void
td_street_follow_tick(TdStreet *street)
{
	const TdTick *tick = street->tick;

	heed_plans(street);
	for (const TdMove *move = tick->moves.items; move < tick->moves.items + tick->moves.count;
		 move++)
	{
		Cab *cab = &street->cabs[move->taxi];

		if (cab->job != NULL)
			continue;
		stop(street, cab, true_place(street, cab, tick->now), tick->now);
		set_off(street, cab, MOVING, move->destination, tick->now,
				td_mix((uint64_t) tick->now) + (uint64_t) move->taxi);
	}
}

/* Lets the last moves end, and leaves the fleet where it really is. */
void
td_street_close(TdStreet *street)
{
	TdFleet *fleet = street->tick->dispatcher.fleet;

	for (int taxi = 0; taxi < fleet->count; taxi++)
	{
		Cab *cab = &street->cabs[taxi];

		stop(street, cab, cab->drive.destination, TD_NEVER);
		td_fleet_move(fleet, taxi, cab->drive.destination, cab->drive.arrive_at);
		if (fleet->tracks != NULL)
			td_free(fleet->env, fleet->tracks->of[taxi].jobs.items);
	}
	td_free(fleet->env, street->cabs);
	td_free(fleet->env, street->steps.items);
	td_free(fleet->env, street->plan.stops.items);
	td_free(fleet->env, street);
}
