#include "engine/dispatch/pool.h"
#include "engine/simulate/drift.h"
#include "engine/simulate/roster.h"
#include "engine/simulate/simulate.h"
#include "engine/simulate/street.h"

/* Without it, a fleet that is free only centuries from now would be ticked for until then. */
#define MOST_STALLED_DAYS 366

/* Each zone's share of the pickups at an instant, or NULL if the demand tables do not say. */
double *
td_pickup_weights(const TdEnv *env, const TdModel *model, TdTime at)
{
	const TdSlice *slice = td_slice_at(&model->demand, at);

	for (TdTime later = at; slice == NULL && later < at + TD_WEEK; later += TD_SLOT)
		slice = td_slice_at(&model->demand, later);
	if (slice == NULL)
		return NULL;

	double *weights = TD_NEW(env, double, model->zones.count);

	for (int i = 0; i < slice->origin_count; i++)
		weights[slice->origins[i]] = slice->origin_shares[i];
	return weights;
}

/* A fleet in which taxi k stands at quantile (k + 1/2) / size of the zones' weights. */
TdFleet *
td_spread_fleet(const TdEnv *env, const TdZones *zones, const double *weights, int size,
				TdTime free_at, bool at_centres)
{
	TdTaxi *taxis = TD_NEW(env, TdTaxi, size);
	double total = 0;
	double reached = 0;
	int count = 0;

	for (int zone = 0; zone < zones->count; zone++)
		total += weights[zone];
	for (int zone = 0; zone < zones->count; zone++)
	{
		/* A quantile on the border of two zones belongs to the first, however the sum rounds. */
		reached += weights[zone];
		while (count < size && (count + 0.5) / size * total <= reached * (1 + 1e-12))
			taxis[count++] =
				td_plain_taxi(at_centres ? zones->items[zone].middle : td_place_in(zone), free_at);
	}

	TdFleet *fleet = td_fleet_create(env, zones->count, taxis, count, 0);

	td_free(env, taxis);
	return fleet;
}

/* A job that is open, or that came after one that is. */
typedef struct Held
{
	TdJob job; /* first, so that the tick's pointer leads back here */
	bool is_open;
	struct Held *next;
} Held;

typedef struct Simulation
{
	const TdRunPorts *ports;
	TdTick tick;
	TdTime next_tick;
	TdTime last_request_at;
	TdTime first_due;	   /* no tick before this has a job to work on */
	TdTime stalled;		   /* how long ticks have had jobs to work on, and finished none */
	TdTime shown_at;	   /* when the host last saw the jobs that are held */
	TdTime first_ready_at; /* no taxi can set off before this */
	Held *oldest;
	Held *newest;
	TdStreet *street; /* NULL where every job goes as planned */
	TdMove *moves;	  /* without a street, each taxi's last, which a job may yet cut short */
} Simulation;

static bool
is_abandoned(const Simulation *run)
{
	return run->ports->has_seen_enough != NULL && *run->ports->has_seen_enough;
}

/* When a tick may first change the job; TD_NEVER if none will. */
static TdTime
due_at(const Simulation *run, const TdJob *job, TdTime now)
{
	if (job->status == TD_QUEUED)
		return td_wanted_at(&job->request) - TD_BOOKING_HORIZON;
	if (run->street != NULL)
		return job->status == TD_ASSIGNED || job->status == TD_PICKED_UP ? now : TD_NEVER;
	return job->status == TD_ASSIGNED && run->tick.dispatcher.policy.reassigns &&
				   job->depart_at > now
			   ? now
			   : TD_NEVER;
}

static void
release_finished(Simulation *run)
{
	TdJobs *open = &run->tick.jobs;
	int kept = 0;

	run->first_due = TD_NEVER;
	for (int i = 0; i < open->count; i++)
	{
		Held *held = (Held *) open->items[i];
		TdTime due = due_at(run, &held->job, run->tick.now);

		held->is_open = due != TD_NEVER;
		if (held->is_open)
			open->items[kept++] = &held->job;
		run->first_due = TD_MIN(run->first_due, due);
	}
	open->count = kept;
	while (run->oldest != NULL && !run->oldest->is_open)
	{
		Held *held = run->oldest;

		if (held->job.status == TD_COMPLETED)
			held->job.status = TD_ASSIGNED;
		run->ports->finish_job(run->ports->host, &held->job);
		run->oldest = held->next;
		td_free(run->tick.dispatcher.env, (int *) held->job.request.refused);
		td_free(run->tick.dispatcher.env, held->job.stages);
		td_free(run->tick.dispatcher.env, held);
	}
}

/* Whether a job stays open at least until a taxi sets off. */
static bool
needs_taxi_to_end(const TdDispatcher *dispatcher, const TdJob *job)
{
	const TdModel *model = dispatcher->model;

	if (model->habits.patience > 0 || model->habits.decline_share > 0 ||
		model->rules.max_wait != TD_NEVER || model->rules.give_up_after > 0)
		return false;
	return job->status == TD_ASSIGNED || td_waits_for_match(dispatcher, job) ||
		   td_waits_for_free_taxi(dispatcher, job);
}

/* Whether the limit is sure to be passed, as the whole fleet is away and no more requests come. */
static bool
is_hopeless(const Simulation *run, TdTime next_request_at)
{
	const TdTick *tick = &run->tick;

	if (run->stalled == 0 ||
		TD_MIN(run->first_ready_at, next_request_at) <= tick->now + MOST_STALLED_DAYS * TD_DAY)
		return false;
	for (int i = 0; i < tick->jobs.count; i++)
	{
		if (!needs_taxi_to_end(&tick->dispatcher, tick->jobs.items[i]))
			return false;
	}
	return true;
}

static void
check_progress(Simulation *run, int open_before, TdTime next_request_at)
{
	const TdTick *tick = &run->tick;

	if (tick->jobs.count < open_before || run->first_due > tick->now)
		run->stalled = 0;
	else
		run->stalled += tick->dispatcher.model->rules.tick_interval;
	if (run->stalled > MOST_STALLED_DAYS * TD_DAY || is_hopeless(run, next_request_at))
		td_fail(tick->dispatcher.env, TD_FAULT_LIMIT,
				"Check the speeds, and the fleet's free_at and shifts; or set max_wait.",
				"riders would wait for more than %d simulated days with no taxi setting off",
				MOST_STALLED_DAYS);
}

/* A swamped fleet holds every job behind its oldest, so the host would learn too late that it
 * fails. */
static void
show_held_jobs(Simulation *run)
{
	const TdRunPorts *ports = run->ports;

	if (ports->show_held_job == NULL || run->tick.now < run->shown_at + TD_HOUR)
		return;
	run->shown_at = run->tick.now;
	for (const Held *held = run->oldest; held != NULL; held = held->next)
		ports->show_held_job(ports->host, &held->job, run->tick.now, held == run->oldest);
}

/* Ticks fall on whole multiples of the interval, after any request of the same instant. */
static TdTime
first_tick_from(const Simulation *run, TdTime at)
{
	return -td_round_down(-at, run->tick.dispatcher.model->rules.tick_interval);
}

static void
finish_move(Simulation *run, int taxi)
{
	if (run->moves[taxi].taxi != TD_NO_TAXI)
		run->ports->finish_move(run->ports->host, &run->moves[taxi], run->moves[taxi].arrive_at);
}

static void
take_cut_moves(Simulation *run)
{
	TdTracks *tracks = run->tick.dispatcher.fleet->tracks;

	if (tracks == NULL)
		return;
	for (int i = 0; i < tracks->cut_moves.count && run->moves != NULL; i++)
		run->moves[tracks->cut_moves.items[i].taxi] = tracks->cut_moves.items[i];
	tracks->cut_moves.count = 0;
}

static void
tick_once(Simulation *run)
{
	TdTick *tick = &run->tick;

	if (run->street != NULL)
		td_street_run_until(run->street, run->next_tick);
	tick->now = run->next_tick;
	if (run->street != NULL)
	{
		release_finished(run);
		td_street_ping(run->street);
		if (run->ports->has_roster)
			td_sign_on(tick->dispatcher.model, tick->dispatcher.fleet, tick->now, false);
	}
	td_run_tick(tick);
	take_cut_moves(run);
	if (run->street != NULL)
		td_street_follow_tick(run->street);
	if (tick->dispatcher.model->habits.idle_habit != TD_IDLE_STAY)
		td_let_drivers_drift(run->street);
	for (int i = 0; i < tick->moves.count && run->moves != NULL; i++)
	{
		finish_move(run, tick->moves.items[i].taxi);
		run->moves[tick->moves.items[i].taxi] = tick->moves.items[i];
	}
	release_finished(run);
}

/* Of a long time with no rider, as beside a stray date, only the first and last day have ticks. */
static void
skip_quiet_days(Simulation *run, TdTime until)
{
	TdTime wakes_at = TD_MIN(until, run->first_due) - TD_DAY;

	if (run->next_tick > run->last_request_at + TD_DAY && run->next_tick < wakes_at)
		run->next_tick = first_tick_from(run, wakes_at);
}

/* Ticks that would find nothing to do are skipped. After the last request, only open jobs count. */
static void
tick_until(Simulation *run, TdTime until)
{
	TdTick *tick = &run->tick;
	bool is_restless = tick->dispatcher.policy.repositions || run->ports->has_roster ||
					   tick->dispatcher.model->habits.idle_habit != TD_IDLE_STAY;

	while (run->first_due < until || (is_restless && until != TD_NEVER))
	{
		if (!is_restless)
			run->next_tick = TD_MAX(run->next_tick, first_tick_from(run, run->first_due));
		if (run->next_tick >= until || is_abandoned(run))
			return;
		skip_quiet_days(run, until);

		int open_before = tick->jobs.count;

		tick->dispatcher.env->stop_if_asked();
		tick_once(run);
		run->next_tick += tick->dispatcher.model->rules.tick_interval;
		check_progress(run, open_before, until);
		show_held_jobs(run);
	}
}

static TdJob *
hold(Simulation *run, const TdJob *job, TdTime due)
{
	const TdEnv *env = run->tick.dispatcher.env;
	Held *held = TD_NEW(env, Held, 1);

	*held = (Held){*job, due != TD_NEVER, NULL};
	*(run->oldest == NULL ? &run->oldest : &run->newest->next) = held;
	run->newest = held;
	if (held->is_open)
		*TD_APPEND(env, run->tick.jobs) = &held->job;
	run->first_due = TD_MIN(run->first_due, TD_MAX(due, job->request.requested_at));
	return &held->job;
}

static void
receive(Simulation *run, TdJob *job)
{
	const TdDispatcher *dispatcher = &run->tick.dispatcher;
	TdTime now = job->request.requested_at;

	tick_until(run, now);
	if (is_abandoned(run))
		return;
	if (run->street != NULL)
		td_street_run_until(run->street, now);
	run->tick.now = now;
	run->last_request_at = now;
	td_receive(dispatcher, job);

	TdTime due = due_at(run, job, now);

	if (due == TD_NEVER && run->oldest == NULL)
		run->ports->finish_job(run->ports->host, job);
	else
		job = hold(run, job, due);
	if (due != TD_NEVER && run->street != NULL)
		td_street_note_rider(run->street, job);
	if (job->status == TD_QUEUED && job->request.is_shared)
		td_street_take_shared(run->street, job);
	else if (job->status == TD_ASSIGNED && run->street != NULL)
		td_street_take_job(run->street, job);
	else if (job->status == TD_ASSIGNED)
		td_fleet_commit(dispatcher->fleet, job->taxi, job->request.destination, job->dropoff_at);
	else if (job->status == TD_QUEUED && td_may_displace(dispatcher, job) && run->street != NULL)
	{
		run->tick.moves.count = 0;
		td_serve_queued(&run->tick);
		td_street_follow_tick(run->street);
	}
	take_cut_moves(run);
}

static bool
has_habits(const TdHabits *habits)
{
	return habits->patience > 0 || habits->no_show_share > 0 || habits->decline_share > 0 ||
		   habits->idle_habit != TD_IDLE_STAY;
}

/* There is a street where times vary, where people act untold or share, where a taxi may be turned
 * round, and where a taxi that becomes free must be noticed at once.
 */
static void
begin_run(Simulation *run)
{
	const TdDispatcher *dispatcher = &run->tick.dispatcher;
	bool has_luck = dispatcher->model->drive_curve.has_spread;

	td_check_idle_habit(dispatcher->env, dispatcher->model);
	run->first_ready_at = td_first_ready_from(dispatcher->fleet, run->tick.now);
	if (run->ports->has_roster)
		td_sign_on(dispatcher->model, dispatcher->fleet, run->tick.now, true);
	if (has_luck || has_habits(&dispatcher->model->habits) || run->ports->has_roster ||
		run->ports->has_shared || run->ports->has_overrides || run->ports->recorded_ride != NULL ||
		dispatcher->policy.kind->waits_for_free_taxi)
		run->street = td_street_open(&run->tick, run->ports, has_luck);
	else if (dispatcher->policy.repositions)
	{
		run->moves = TD_NEW(dispatcher->env, TdMove, dispatcher->fleet->count);
		for (int taxi = 0; taxi < dispatcher->fleet->count; taxi++)
			run->moves[taxi].taxi = TD_NO_TAXI;
	}
	run->tick.goes_as_planned = run->street == NULL;
}

/* Leaves each taxi where and when its last job or move ends. */
static void
end_run(Simulation *run)
{
	TdFleet *fleet = run->tick.dispatcher.fleet;

	if (run->street != NULL)
		td_street_close(run->street);
	for (int taxi = 0; taxi < fleet->count && run->moves != NULL && fleet->tracks != NULL; taxi++)
	{
		finish_move(run, taxi);
		td_fleet_move(fleet, taxi, fleet->tracks->of[taxi].place, fleet->tracks->of[taxi].free_at);
	}
	td_pool_close(&run->tick);
	td_destroy_tracks(fleet);
	td_free(fleet->env, run->moves);
}

void
td_run(const TdDispatcher *dispatcher, TdTime start_at, const TdRunPorts *ports)
{
	Simulation run = {.ports = ports, .tick.dispatcher = *dispatcher, .first_due = TD_NEVER};
	TdRequest request;
	void *label;

	run.tick.dispatcher.others = &run.tick.jobs;
	run.tick.now = start_at;
	begin_run(&run);
	run.next_tick = first_tick_from(&run, start_at);
	run.last_request_at = run.shown_at = start_at;
	for (int64_t order = 0;
		 !is_abandoned(&run) && ports->next_request(ports->host, &request, &label); order++)
	{
		TdJob job = td_new_job(request);

		job.label = label;
		job.order = order;
		dispatcher->env->stop_if_asked();
		receive(&run, &job);
	}
	tick_until(&run, TD_NEVER);
	if (!is_abandoned(&run))
		end_run(&run);
}
