#include "engine/dispatch/booking.h"
#include "engine/dispatch/progress.h"
#include "engine/dispatch/waiting_calls.h"
#include "engine/dispatch/withdraw.h"
#include "engine/simulate/street.h"
#include "engine/simulate/touring.h"
#include "engine/simulate/whims.h"

TdStreet *
td_street_open(TdTick *tick, const TdRunPorts *ports, bool has_luck)
{
	const TdDispatcher *dispatcher = &tick->dispatcher;
	const TdFleet *fleet = dispatcher->fleet;
	TdStreet *street = TD_NEW(dispatcher->env, TdStreet, 1);

	*street = (TdStreet){tick,
						 ports,
						 has_luck || ports->recorded_ride != NULL ||
							 dispatcher->model->habits.idle_habit != TD_IDLE_STAY,
						 TD_NEW(dispatcher->env, TdCab, fleet->count),
						 .plan = {dispatcher->env, dispatcher->model},
						 .tour = {dispatcher->env, dispatcher->model},
						 .patient_until = TD_NEVER};
	for (int taxi = 0; taxi < fleet->count; taxi++)
		street->cabs[taxi] = (TdCab){.drive = {taxi, .destination = fleet->taxis[taxi].place,
											   .arrive_at = fleet->taxis[taxi].free_at},
									 .due_at = TD_NEVER,
									 .looked_at = tick->now};
	return street;
}

static void
heed_plan(TdStreet *street, TdCab *cab, TdTime now)
{
	if (cab->doing == TD_CAB_TOURING)
		td_tour_on(street, cab, now);
	if (cab->doing != TD_CAB_TOURING)
		td_cab_heed_plan(street, cab, now);
}

static bool
is_declined(const TdStreet *street, const TdJob *job)
{
	return job->status == TD_ASSIGNED &&
		   td_declines(&street->plan.model->habits, street->ports->seed, job);
}

/* Drivers answer at once, and a job that is declined is offered on at once. */
static void
pass_on_declined(TdStreet *street)
{
	TdTick *tick = street->tick;

	for (bool any = street->plan.model->habits.decline_share > 0; any;)
	{
		any = false;
		for (int i = 0; i < tick->jobs.count; i++)
		{
			TdJob *job = tick->jobs.items[i];
			const int *refused = job->request.refused;

			if (!is_declined(street, job))
				continue;
			td_decline(tick, job);
			td_free(street->plan.env, (int *) refused);
			any = true;
		}
		if (any)
			td_serve_queued(tick);
	}
}

/* Gives each track its jobs, and has the taxis follow them. */
static void
heed_plans(TdStreet *street)
{
	TdTick *tick = street->tick;
	TdFleet *fleet = tick->dispatcher.fleet;

	pass_on_declined(street);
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

static void
pick_up(TdStreet *street, TdCab *cab, TdTime now)
{
	const TdRules *rules = &street->plan.model->rules;
	const TdRunPorts *ports = street->ports;
	TdJob *job = cab->job;
	TdTime recorded = ports->recorded_ride != NULL ? ports->recorded_ride(ports->host, job) : -1;

	td_cab_report(street, job->taxi, td_pick_up(td_cab_plan(street, job->taxi), job, now));
	td_edit_track(street->tick->dispatcher.fleet, job->taxi)->reports_pickups = true;
	cab->to_job = cab->drive;
	cab->has_fetched = true;
	td_cab_set_off(street, cab, TD_CAB_CARRYING, job->request.destination, now + rules->boarding,
				   (uint64_t) job->order);
	if (job->request.via_count > 0)
		cab->drive.arrive_at =
			TD_MIN(td_ride_end(street->plan.model, &job->request, now), TD_LAST_INSTANT) -
			rules->alighting;
	if (recorded >= 0)
		cab->drive.arrive_at = TD_MAX(cab->drive.depart_at,
									  TD_MIN(now + recorded, TD_LAST_INSTANT) - rules->alighting);
	td_cab_set_due(street, cab, cab->drive.arrive_at + rules->alighting);
}

/* The job is left with the drive that really fetched its rider. */
static void
drop_off(TdStreet *street, TdCab *cab, TdTime now)
{
	TdJob *job = cab->job;
	const TdTaxi *taxi = &street->tick->dispatcher.fleet->taxis[job->taxi];
	TdTime ready_at = TD_MAX(cab->to_job.taxi_free_at, taxi->shift_start);

	td_cab_report(street, job->taxi,
				  td_drop_off(td_cab_plan(street, job->taxi), job, now, job->request.destination));
	job->taxi_place = cab->to_job.origin;
	job->taxi_free_at = cab->to_job.taxi_free_at;
	job->depart_at = cab->to_job.depart_at;
	job->reached_at = cab->to_job.arrive_at;
	job->idle = ready_at == TD_ALWAYS ? 0 : job->depart_at - ready_at;
	cab->doing = TD_CAB_STANDING;
	cab->job = NULL;
	cab->drive.arrive_at = now;
}

static void
wait_in_vain(TdStreet *street, TdCab *cab, TdTime now)
{
	TdJob *job = cab->job;

	td_cab_wait_in_vain(street, job, now);
	if (job->status == TD_CANCELLED)
		td_cab_stop(street, cab, job->request.origin, now);
	else
		td_cab_set_due(street, cab, now + street->plan.model->habits.no_show_wait);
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

static void
cancel(TdStreet *street, TdJob *job, TdTime now)
{
	int taxi = job->taxi;

	if (job->status == TD_QUEUED)
	{
		td_set_without_taxi(job, TD_CANCELLED, TD_NO_REASON);
		return;
	}

	TdTaxi end = td_call_off(td_cab_plan(street, taxi), job,
							 td_track_of(street->tick->dispatcher.fleet, taxi), now);

	td_set_without_taxi(job, TD_CANCELLED, TD_NO_REASON);
	td_cab_report(street, taxi, end);
	heed_plan(street, &street->cabs[taxi], now);
}

/* For each job that is left open when it comes. */
void
td_street_note_rider(TdStreet *street, const TdJob *job)
{
	TdTime at = td_gives_up_at(&street->plan.model->habits, street->ports->seed, job);

	street->patient_until = TD_MIN(street->patient_until, at);
}

/* A rider whose taxi is at the door no longer gives up. */
static void
lose_impatient_riders(TdStreet *street)
{
	TdTick *tick = street->tick;
	bool frees_taxi = false;

	tick->now = street->patient_until;
	street->patient_until = TD_NEVER;
	for (int i = 0; i < tick->jobs.count; i++)
	{
		TdJob *job = tick->jobs.items[i];

		if (job->status != TD_QUEUED && (job->status != TD_ASSIGNED || job->has_arrived))
			continue;
		if (td_gives_up_at(&street->plan.model->habits, street->ports->seed, job) > tick->now)
			td_street_note_rider(street, job);
		else
		{
			frees_taxi |= job->status == TD_ASSIGNED;
			cancel(street, job, tick->now);
		}
	}
	if (frees_taxi && tick->dispatcher.policy.kind->waits_for_free_taxi)
		offer_waiting_calls(street);
}

static void
take_step(TdStreet *street, TdCab *cab, TdTime now)
{
	TdTick *tick = street->tick;
	bool has_job = cab->job != NULL && cab->doing != TD_CAB_TOURING;

	cab->due_at = TD_NEVER;
	tick->now = now;
	if (cab->doing == TD_CAB_CARRYING)
		drop_off(street, cab, now);
	else if (has_job && cab->job->request.is_shared)
		td_begin_touring(street, cab, now);
	else if (has_job && td_never_shows(&street->plan.model->habits, street->ports->seed, cab->job))
		wait_in_vain(street, cab, now);
	else if (has_job)
		pick_up(street, cab, now);

	bool has_ended_job = has_job && cab->job == NULL;

	heed_plan(street, cab, now);
	if (has_ended_job && tick->dispatcher.policy.kind->waits_for_free_taxi)
		offer_waiting_calls(street);
}

/* Takes every step that is due by then, that instant included. */
void
td_street_run_until(TdStreet *street, TdTime until)
{
	for (;;)
	{
		TdTime step_at = street->steps.count > 0 ? street->steps.items[0].key : TD_NEVER;

		if (TD_MIN(step_at, street->patient_until) > until)
			return;
		street->plan.env->stop_if_asked();
		if (street->patient_until < step_at)
		{
			lose_impatient_riders(street);
			continue;
		}

		TdCab *cab = &street->cabs[td_heap_pop(&street->steps).item];

		if (cab->due_at == step_at)
			take_step(street, cab, step_at);
	}
}

static bool
follows_tour(const TdCab *cab)
{
	return cab->job != NULL ? cab->job->is_staged : cab->doing == TD_CAB_TOURING;
}

/* At the tick's time, from each taxi that is at a point. One that pools needs it to be turned. */
void
td_street_ping(TdStreet *street)
{
	TdFleet *fleet = street->tick->dispatcher.fleet;

	for (int taxi = 0; taxi < fleet->count && (street->strays || street->ports->has_shared); taxi++)
	{
		if (!street->strays && !follows_tour(&street->cabs[taxi]))
			continue;

		TdPing ping = {td_cab_place(street, &street->cabs[taxi], street->tick->now),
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
		td_make_way_for(td_cab_plan(street, job->taxi), track, job, street->tick->now);
	td_fleet_commit(fleet, job->taxi, job->request.destination, job->dropoff_at);
	*TD_APPEND(fleet->env, track->jobs) = job;
	if (is_declined(street, job))
		heed_plans(street);
	else
		heed_plan(street, &street->cabs[job->taxi], street->tick->now);
}

/* For a shared job that has just come. It may have changed the tours of a few taxis. */
void
td_street_take_shared(TdStreet *street, TdJob *job)
{
	TdFleet *fleet = street->tick->dispatcher.fleet;
	TdJobs jobs = {0};
	bool any_declines = false;

	td_receive_shared(street->tick, job);
	if (job->status != TD_ASSIGNED)
		return;
	*TD_APPEND(fleet->env, jobs) = job;
	for (int taxi = 0; taxi < fleet->count; taxi++)
	{
		TdJobs *own = fleet->is_replanned[taxi] ? &td_edit_track(fleet, taxi)->jobs : NULL;

		while (own != NULL && own->count > 0)
			*TD_APPEND(fleet->env, jobs) = own->items[--own->count];
	}
	td_sort_by_taxi(&jobs);
	for (int i = 0; i < jobs.count; i++)
	{
		if (jobs.items[i]->taxi != TD_NO_TAXI)
			*TD_APPEND(fleet->env, fleet->tracks->of[jobs.items[i]->taxi].jobs) = jobs.items[i];
		any_declines |= is_declined(street, jobs.items[i]);
	}
	td_free(fleet->env, jobs.items);
	if (any_declines)
		heed_plans(street);
	for (int taxi = 0; taxi < fleet->count && !any_declines; taxi++)
	{
		if (fleet->is_replanned[taxi])
			heed_plan(street, &street->cabs[taxi], street->tick->now);
	}
}

void
td_street_follow_tick(TdStreet *street)
{
	const TdTick *tick = street->tick;

	heed_plans(street);
	for (const TdMove *move = tick->moves.items; move < tick->moves.items + tick->moves.count;
		 move++)
	{
		TdCab *cab = &street->cabs[move->taxi];

		if (cab->job != NULL || cab->doing == TD_CAB_TOURING)
			continue;
		td_cab_move(street, cab, move->destination, tick->now);
		cab->looked_at = TD_NEVER;
	}
}

/* Lets the last moves end, and leaves the fleet where it really is. */
void
td_street_close(TdStreet *street)
{
	TdFleet *fleet = street->tick->dispatcher.fleet;

	for (int taxi = 0; taxi < fleet->count; taxi++)
	{
		TdCab *cab = &street->cabs[taxi];

		td_cab_stop(street, cab, cab->drive.destination, TD_NEVER);
		td_fleet_move(fleet, taxi, cab->drive.destination, cab->drive.arrive_at);
		td_free(fleet->env, cab->round.aboard.items);
		if (fleet->tracks != NULL)
			td_free(fleet->env, fleet->tracks->of[taxi].jobs.items);
	}
	td_free(fleet->env, street->cabs);
	td_free(fleet->env, street->steps.items);
	td_free(fleet->env, street->plan.stops.items);
	td_free(fleet->env, street->tour.stops.items);
	td_free(fleet->env, street);
}
