#include "engine/dispatch/progress.h"
#include "engine/simulate/luck.h"
#include "engine/simulate/touring.h"
#include "engine/simulate/whims.h"

static void
log_leg(TdStreet *street, const TdCab *cab, TdLeg leg, TdTime free_at)
{
	leg.aboard = cab->round.aboard.items;
	leg.aboard_count = cab->round.aboard.count;
	if (street->ports->finish_leg != NULL && (leg.end_at > leg.start_at || td_is_drive(&leg)))
		street->ports->finish_leg(street->ports->host, &leg, free_at);
}

/* Ends the stand that is under way, and begins another. */
static void
stand_as(TdStreet *street, TdCab *cab, TdLegState state, const TdJob *job, TdTime now)
{
	TdLeg *stand = &cab->round.stand;

	stand->end_at = now;
	log_leg(street, cab, *stand, stand->start_at);
	*stand = (TdLeg){cab->drive.taxi,		 state, now, now, cab->drive.destination,
					 cab->drive.destination, job};
}

/* At the end of its drive, or where it turns off. */
static void
halt(TdStreet *street, TdCab *cab, TdPlace place, TdTime now)
{
	TdRound *round = &cab->round;
	TdMove *drive = &cab->drive;

	round->is_driven_for = round->cursor.is_at_halt = now >= drive->arrive_at;
	drive->destination = place;
	drive->arrive_at = now;
	log_leg(street, cab,
			(TdLeg){drive->taxi, round->aboard.count > 0 ? TD_LEG_OCCUPIED : TD_LEG_TO_PICKUP,
					drive->depart_at, now, drive->origin, drive->destination, cab->job},
			drive->taxi_free_at);
	round->is_halted = true;
	round->cursor.place = &drive->destination;
	round->cursor.from = &drive->origin;
	round->cursor.set_off_at = drive->depart_at;
	round->cursor.arrive_at = round->cursor.leave_at = now;
	round->cursor.vacated_seats = 0;
	round->stand = (TdLeg){.start_at = now};
	round->last_state = TD_LEG_WAITING;
	round->last_job = NULL;
}

/* For a cab that has come to a shared pickup. */
void
td_begin_touring(TdStreet *street, TdCab *cab, TdTime now)
{
	cab->doing = TD_CAB_TOURING;
	cab->round.cursor = (TdCursor){0};
	cab->to_job = cab->drive;
	cab->has_fetched = true;
	halt(street, cab, cab->drive.destination, now);
}

/* A rider who is driven directly takes the recorded time, if there is one. */
static void
drive_to(TdStreet *street, TdCab *cab, const TdTourStop *stop, TdTime now)
{
	const TdRunPorts *ports = street->ports;
	const TdRules *rules = &street->plan.model->rules;
	const TdJob *job = stop->job;
	bool is_last = stop->kind == TD_STOP_DROPOFF;
	bool is_direct =
		is_last && job->request.via_count == 0 && now == job->pickup_at + rules->boarding;
	TdTime recorded =
		is_direct && ports->recorded_ride != NULL ? ports->recorded_ride(ports->host, job) : -1;
	uint64_t key =
		(uint64_t) job->order + (stop->kind == TD_STOP_VIA ? (uint64_t) stop->index << 48 : 0);

	stand_as(street, cab, TD_LEG_WAITING, NULL, now);
	cab->round.came_by = cab->drive;
	cab->drive.arrive_at = now;
	td_cab_set_off(street, cab, stop->kind == TD_STOP_PICKUP ? TD_CAB_FETCHING : TD_CAB_CARRYING,
				   *stop->place, now, key);
	if (recorded >= 0)
		cab->drive.arrive_at =
			TD_MAX(now, TD_MIN(job->pickup_at + recorded, TD_LAST_INSTANT) - rules->alighting);

	/* Where the dispatcher has found no way on either, its guess stands in. */
	if (!td_has_way(street->plan.model, &cab->drive.origin, stop->place))
		cab->drive.arrive_at = TD_MAX(now, stop->stage.arrive_at);
	cab->doing = TD_CAB_TOURING;
	cab->job = stop->job;
	cab->round.is_halted = false;
}

static void
board(TdStreet *street, TdCab *cab, TdJob *job, TdTime now)
{
	TdRound *round = &cab->round;
	const TdMove *drive = &cab->drive;
	TdTime ready_at = TD_MAX(drive->taxi_free_at, street->tour.terms.shift_start);

	td_cab_report(street, drive->taxi, td_pick_up(td_cab_plan(street, drive->taxi), job, now));
	td_edit_track(street->tick->dispatcher.fleet, drive->taxi)->reports_pickups = true;
	job->taxi_place = drive->origin;
	job->depart_at = TD_MAX(drive->depart_at, job->request.requested_at);
	job->taxi_free_at = round->aboard.count == 0 ? drive->taxi_free_at : job->depart_at;
	job->idle = round->aboard.count > 0 || ready_at == TD_ALWAYS
					? 0
					: TD_MAX(0, drive->depart_at - ready_at);
	*TD_APPEND(street->plan.env, round->aboard) = job;
}

static void
alight(TdStreet *street, TdCab *cab, TdJob *job, TdTime now)
{
	TdRound *round = &cab->round;
	int kept = 0;

	td_cab_report(street, job->taxi,
				  td_drop_off(td_cab_plan(street, job->taxi), job, now, job->request.destination));
	for (int i = 0; i < round->aboard.count; i++)
	{
		if (round->aboard.items[i] != job)
			round->aboard.items[kept++] = round->aboard.items[i];
	}
	round->aboard.count = kept;
}

static void
make_stop(TdStreet *street, TdCab *cab, TdTourStop stop, TdTime now)
{
	const TdModel *model = street->plan.model;
	TdRound *round = &cab->round;
	TdJob *job = stop.job;
	TdVisit visit = {&cab->drive.origin, cab->drive.depart_at, cab->drive.arrive_at, now};

	stand_as(street, cab, TD_LEG_WAITING, NULL, now);
	if (stop.kind == TD_STOP_PICKUP && td_never_shows(&model->habits, street->ports->seed, job))
	{
		td_cab_wait_in_vain(street, job, now);
		return;
	}
	round->is_driven_for = false;
	if (stop.kind == TD_STOP_DROPOFF)
		alight(street, cab, job, now);
	else
	{
		round->last_state = stop.kind == TD_STOP_PICKUP ? TD_LEG_BOARDING : TD_LEG_STOPPED;
		round->last_job = job;
	}
	if (stop.kind == TD_STOP_PICKUP)
		board(street, cab, job, now);
	else if (stop.kind == TD_STOP_VIA)
	{
		visit.at += job->request.via[job->via_done].wait;
		td_cab_report(street, job->taxi, td_stop_over(td_cab_plan(street, job->taxi), job, now));
	}

	/* The cursor may outlast the job. */
	stop.place = &cab->drive.destination;
	td_cursor_pass(&model->rules, &round->cursor, &stop, &visit);
}

/* TD_NEVER for a rider who must wait for a seat. Those before in the queue keep theirs. */
static TdTime
due_at(const TdStreet *street, const TdCab *cab, const TdTourStop *stop, int64_t kept_seats)
{
	const TdJob *job = stop->job;
	const TdCursor *cursor = &cab->round.cursor;

	if (stop->kind != TD_STOP_PICKUP)
		return cursor->arrive_at +
			   (stop->kind == TD_STOP_DROPOFF ? street->plan.model->rules.alighting : 0);
	if (job->has_arrived)
		return job->reached_at + street->plan.model->habits.no_show_wait;
	return cursor->seats + kept_seats > 0 &&
				   cursor->seats + kept_seats + job->request.seats > street->tour.terms.seats
			   ? TD_NEVER
			   : TD_MAX(cursor->arrive_at, td_wanted_at(&job->request));
}

/* For the tour's first stop. */
static bool
has_come_to(const TdCab *cab, const TdTourStop *stop)
{
	return cab->round.is_driven_for && stop->job->request.is_shared &&
		   td_is_same_place(stop->place, &cab->drive.destination);
}

/* A rider whom the plan leaves until after a break does not. */
static bool
joins_halt(const TdCab *cab, const TdTourStop *stop, TdTime now)
{
	const TdJob *job = stop->job;

	return td_joins_halt(&cab->round.cursor, stop,
						 job->status == TD_PICKED_UP ? job->pickup_at : TD_NEVER) &&
		   (stop->kind != TD_STOP_PICKUP || stop->stage.set_off_at <= now);
}

/* Of the tour's first stops that are made here, the one that is due first; or NULL. */
static const TdTourStop *
next_here(const TdStreet *street, const TdCab *cab, TdTime now, TdTime *at,
		  const TdTourStop **alighting)
{
	const TdTour *tour = &street->tour;
	const TdTourStop *next = NULL;
	int64_t kept_seats = 0;

	*at = TD_NEVER;
	*alighting = NULL;
	for (const TdTourStop *stop = tour->stops.items; stop < tour->stops.items + tour->stops.count;
		 stop++)
	{
		if (!(stop == tour->stops.items && has_come_to(cab, stop)) && !joins_halt(cab, stop, now))
			break;

		TdTime due = due_at(street, cab, stop, kept_seats);

		if (due < *at)
		{
			*at = due;
			next = stop;
		}
		if (stop->kind == TD_STOP_DROPOFF && *alighting == NULL)
			*alighting = stop;
		kept_seats += stop->kind == TD_STOP_PICKUP ? stop->job->request.seats : 0;
		if (stop->kind == TD_STOP_VIA)
			break;
	}
	return next;
}

static void
stand_until(TdStreet *street, TdCab *cab, const TdTourStop *next, TdTime until, TdTime now)
{
	const TdRound *round = &cab->round;
	bool is_busy = now < round->cursor.leave_at && (next == NULL || next->kind == TD_STOP_PICKUP);
	TdLegState state = is_busy						   ? round->last_state
					   : next->kind == TD_STOP_DROPOFF ? TD_LEG_ALIGHTING
													   : TD_LEG_WAITING;
	const TdJob *job = is_busy ? round->last_job : next->job;

	if (state != round->stand.state || job != round->stand.job)
		stand_as(street, cab, state, job, now);
	cab->job = NULL;
	td_cab_set_due(street, cab, is_busy ? TD_MIN(until, round->cursor.leave_at) : until);
}

static void
note_company(TdStreet *street)
{
	const TdTour *tour = &street->tour;

	for (const TdTourStop *stop = tour->stops.items; stop < tour->stops.items + tour->stops.count;
		 stop++)
		stop->job->has_shared |= stop->job->status == TD_PICKED_UP;
}

/* False once it has nothing more to do at this instant. */
static bool
go_on(TdStreet *street, TdCab *cab, TdTime now)
{
	const TdTour *tour = td_cab_tour(street, cab->drive.taxi);
	TdRound *round = &cab->round;
	TdTime at;

	if (!round->is_halted && td_cab_is_turned(street, cab, &tour->stops.items[0].stage, now))
		halt(street, cab, tour->stops.items[0].stage.from, now);
	if (!round->is_halted && now < cab->drive.arrive_at &&
		td_is_same_place(tour->stops.items[0].place, &cab->drive.destination))
	{
		cab->job = tour->stops.items[0].job;
		td_cab_set_due(street, cab, cab->drive.arrive_at);
		return false;
	}
	if (!round->is_halted)
		halt(street, cab, td_cab_place(street, cab, now), now);

	const TdTourStop *alighting;
	const TdTourStop *next = next_here(street, cab, now, &at, &alighting);

	if (next != NULL && at <= now)
		make_stop(street, cab, *next, now);
	else if (next != NULL || now < round->cursor.leave_at)
	{
		stand_until(street, cab, alighting != NULL ? alighting : next, at, now);
		return false;
	}
	else if (round->aboard.count > 0)
	{
		if (round->aboard.count > 1)
			note_company(street);
		drive_to(street, cab, tour->stops.items, now);
	}
	else
	{
		stand_as(street, cab, TD_LEG_WAITING, NULL, now);
		cab->doing = TD_CAB_STANDING;
		cab->drive.arrive_at = now;
		td_cab_stop(street, cab, cab->drive.destination, now);
		return false;
	}
	return true;
}

/* Does all that is due, by the tour as it now is. The cab may be left standing, with no job. */
void
td_tour_on(TdStreet *street, TdCab *cab, TdTime now)
{
	/* A cab that sets off at this instant is still at its halt, which a new rider may join. */
	if (!cab->round.is_halted && now == cab->drive.depart_at)
	{
		cab->drive = cab->round.came_by;
		cab->round.is_halted = true;
	}
	while (go_on(street, cab, now))
		street->plan.env->stop_if_asked();
}
