#include "engine/dispatch/cover.h"
#include "engine/dispatch/draft.h"
#include "engine/dispatch/tour_progress.h"
#include "engine/dispatch/withdraw.h"
#include "engine/fleet/ride_time.h"

/* However long max_wait is, later riders put a pickup back by no more than this in all. */
#define MOST_SLIP (10 * TD_MINUTE)

/* For a job that has a taxi. Only an ordinary shared call gives way to others. */
TdTime
td_latest_pickup_of(const TdRules *rules, const TdJob *job)
{
	const TdRequest *request = &job->request;

	if (!request->is_shared || td_is_booking(request) || request->priority > 0)
		return TD_MAX(job->pickup_at, td_wanted_at(request));
	return TD_MAX(job->pickup_at,
				  TD_MIN(td_wanted_at(request) + rules->max_wait, job->promised_at + MOST_SLIP));
}

TdTime
td_longest_ride_from(const TdModel *model, const TdRequest *request, TdTime pickup_at)
{
	return td_longest_ride(&model->rules, td_ride_end(model, request, pickup_at) - pickup_at);
}

static TdLimit
limit_at(const TdTour *tour, int position)
{
	const TdTourStop *stop = &tour->stops.items[position];
	const TdRequest *request = &stop->job->request;
	const TdRules *rules = &tour->model->rules;
	TdLimit limit = {TD_NEVER, -1, stop->job->pickup_at};

	if (stop->kind == TD_STOP_PICKUP)
	{
		TdTime latest =
			stop->job->status == TD_QUEUED ? stop->at : td_latest_pickup_of(rules, stop->job);

		limit.latest = TD_MAX(stop->at, TD_MIN(latest, tour->terms.shift_end - 1));
	}
	if (stop->kind != TD_STOP_DROPOFF)
		return limit;
	for (int i = position - 1; i >= 0 && limit.pickup < 0 && stop->job->status != TD_PICKED_UP; i--)
	{
		if (tour->stops.items[i].job == stop->job && tour->stops.items[i].kind == TD_STOP_PICKUP)
		{
			limit.pickup = i;
			limit.pickup_at = tour->stops.items[i].at;
		}
	}
	limit.latest = TD_MIN(td_planned_arrive_by(tour->model, request),
						  rules->finishes_within_shift ? tour->terms.shift_end : TD_NEVER);
	limit.latest = TD_MAX(limit.latest, stop->at);
	limit.longest_ride = td_longest_ride_from(tour->model, request, limit.pickup_at);
	limit.excess = TD_MAX(0, stop->at - limit.pickup_at - limit.longest_ride);
	return limit;
}

/* Once the stops have their times. */
static void
take_stock(TdDraft *draft)
{
	const TdTour *tour = &draft->tour;

	draft->limits.count = 0;
	draft->end_place = draft->start_place;
	draft->end_at = tour->stops.count > 0 ? TD_ALWAYS : draft->start.leave_at;
	for (int i = 0; i < tour->stops.count; i++)
	{
		bool is_open = i >= tour->stops.count - TD_MOST_OPEN_STOPS;

		*TD_APPEND(tour->env, draft->limits) = is_open ? limit_at(tour, i) : (TdLimit){0};
		draft->end_place = *tour->stops.items[i].place;
		draft->end_at = TD_MAX(draft->end_at, tour->stops.items[i].at);
	}
}

static void
set_start(TdDraft *draft, int fixed, TdCursor start)
{
	TdPlace place = *start.place;

	draft->halt_from = start.is_at_halt ? *start.from : place;
	draft->start_place = place;
	draft->fixed = fixed;
	draft->start = start;
}

TdCursor
td_draft_start(const TdDraft *draft)
{
	TdCursor start = draft->start;

	start.place = &draft->start_place;
	start.from = &draft->halt_from;
	return start;
}

/* For a draft that can turn: the taxi where it is on its way. */
TdCursor
td_draft_turn(const TdDraft *draft)
{
	TdCursor cursor = td_cursor_after(&draft->tour, draft->turn_before, draft->start.now);

	cursor.place = &draft->turn_place;
	cursor.leave_at = cursor.now;
	cursor.is_at_halt = false;
	return cursor;
}

/* One taxi's open jobs, as td_sort_by_taxi orders them. It must be opened before any use. */
void
td_draft_load(TdDraft *draft, const TdDispatcher *dispatcher, TdJob *const *jobs, int count)
{
	draft->tour.env = dispatcher->env;
	draft->tour.model = dispatcher->model;
	draft->overtaken = NULL;
	draft->can_turn = draft->follows_others = false;
	td_tour_load(&draft->tour, jobs[0]->taxi, &dispatcher->fleet->taxis[jobs[0]->taxi], jobs,
				 count);
	take_stock(draft);
}

/* Such a job was timed as a private one, but will join a halt at its pickup. */
static bool
has_lone_sharer(const TdTour *tour, int first)
{
	for (int i = first; i < tour->stops.count; i++)
	{
		if (tour->stops.items[i].job->request.is_shared && !tour->stops.items[i].job->is_staged)
			return true;
	}
	return false;
}

/*
 * Fixes what the taxi has begun by now. The stops after one that is overdue are put back, and then
 * it returns true, since their times hold only for this moment.
 */
bool
td_draft_open(TdDraft *draft, const TdTrack *track, TdTime now)
{
	TdTour *tour = &draft->tour;
	int fixed = TD_MAX(td_stops_begun(tour, track, now), tour->stops.count - TD_MOST_OPEN_STOPS);

	set_start(draft, fixed, td_cursor_after(tour, fixed, now));
	if (fixed == tour->stops.count ||
		(tour->stops.items[fixed].stage.set_off_at >= now && !has_lone_sharer(tour, fixed)))
		return false;
	(void) td_tour_schedule(tour, fixed, td_draft_start(draft));
	take_stock(draft);
	return true;
}

/* Tables of times need not be shortest ways, but no promise rests on a move being a short cut. */
static TdTime
free_for(const TdDispatcher *dispatcher, int taxi, const TdPlace *pickup, TdTime now)
{
	const TdTaxi *believed = &dispatcher->fleet->taxis[taxi];
	const TdTrack *track = td_track_of(dispatcher->fleet, taxi);

	if (pickup == NULL || td_has_point(&believed->place) || !td_ends_with_move(track))
		return believed->free_at;

	TdTime leave_at = TD_MAX(now, believed->free_at);
	TdTime direct =
		td_empty_arrival(dispatcher->model, &track->move.origin, pickup, track->move.depart_at);
	TdTime saved = direct - td_empty_arrival(dispatcher->model, &believed->place, pickup, leave_at);

	return saved > 0 && direct <= TD_LAST_INSTANT ? leave_at + saved : believed->free_at;
}

/* With no stops, from where and when the taxi is believed to be free. `pickup` may be NULL. */
void
td_draft_begin(TdDraft *draft, const TdDispatcher *dispatcher, int taxi, const TdPlace *pickup,
			   TdTime now)
{
	const TdTaxi *believed = &dispatcher->fleet->taxis[taxi];

	draft->tour.env = dispatcher->env;
	draft->tour.model = dispatcher->model;
	draft->tour.taxi = taxi;
	draft->tour.terms = *believed;
	draft->tour.stops.count = 0;
	draft->overtaken = NULL;
	draft->can_turn = false;
	draft->follows_others = true;
	set_start(draft, 0, (TdCursor){&believed->place, believed->free_at, now});
	take_stock(draft);
	draft->start.leave_at = free_for(dispatcher, taxi, pickup, now);
}

/* Into a draft that has its own lists. */
void
td_draft_copy(TdDraft *copy, const TdDraft *draft)
{
	TdDraft old = *copy;

	*copy = *draft;
	copy->tour = old.tour;
	copy->limits = old.limits;
	copy->limits.count = 0;
	td_tour_copy(&copy->tour, &draft->tour);
	for (int i = 0; i < draft->limits.count; i++)
		*TD_APPEND(draft->tour.env, copy->limits) = draft->limits.items[i];
}

/* An earlier pickup can lengthen a ride that then waits for a booking. */
static bool
is_no_worse(const TdDraft *draft, int position)
{
	const TdTourStop *stop = &draft->tour.stops.items[position];
	const TdJob *job = stop->job;

	if (stop->kind == TD_STOP_PICKUP)
		return stop->at <= job->pickup_at;
	return stop->kind == TD_STOP_VIA ||
		   (stop->at <= job->dropoff_at && draft->limits.items[position].excess == 0);
}

/* A job whose pickup is not fixed. False if the others would suffer; the draft is then spoilt. */
bool
td_draft_remove(TdDraft *draft, const TdJob *job)
{
	TdTour *tour = &draft->tour;

	td_tour_remove(tour, job, TD_ALL_STOPS);
	if (td_tour_schedule(tour, draft->fixed, td_draft_start(draft)) < tour->stops.count)
		return false;
	take_stock(draft);
	for (int i = draft->fixed; i < tour->stops.count; i++)
	{
		if (!is_no_worse(draft, i))
			return false;
	}
	return true;
}

/* A stop that has no route keeps its time, as a rider who is aboard may be left with one. */
static void
schedule_open_stops(TdDraft *draft)
{
	TdTour *tour = &draft->tour;

	for (int stuck = td_tour_schedule(tour, draft->fixed, td_draft_start(draft));
		 stuck < tour->stops.count;
		 stuck =
			 td_tour_schedule(tour, stuck + 1, td_cursor_after(tour, stuck + 1, draft->start.now)))
	{
		TdTourStop *stop = &tour->stops.items[stuck];

		if (stuck > 0)
			stop->stage.turn = TD_MAX(stop->stage.turn, stop[-1].stage.turn + 1);
	}
}

/* The insertion must have been found for this draft. */
void
td_draft_insert(TdDraft *draft, TdJob *job, const TdInsertion *insertion)
{
	TdTour *tour = &draft->tour;
	int last = job->request.via_count + 1;

	if (insertion->pickup < draft->fixed)
	{
		set_start(draft, draft->turn_before, td_draft_turn(draft));
		draft->can_turn = false;
	}
	if (insertion->pickup < tour->stops.count)
		draft->overtaken = tour->stops.items[insertion->pickup].job;
	else if (job->taxi == tour->taxi)
		draft->overtaken = job;
	td_tour_insert(tour, insertion->dropoff, td_tour_stop(job, last));
	for (int index = 0; index < last; index++)
		td_tour_insert(tour, insertion->pickup + index, td_tour_stop(job, index));
	schedule_open_stops(draft);
	take_stock(draft);
}

/* Whether queued bookings, other than `job`, would be late for want of this taxi. */
bool
td_draft_harms_bookings(const TdDraft *draft, const TdTick *tick, TdJob *job)
{
	const TdDispatcher *dispatcher = &tick->dispatcher;
	TdStatus status = job->status;

	job->status = TD_CANCELLED;

	bool harms = td_harms_bookings(dispatcher->model, dispatcher->fleet,
								   tick->bookings != NULL ? tick->bookings : &tick->jobs,
								   draft->tour.taxi, draft->end_place, draft->end_at, tick->now);

	job->status = status;
	return harms;
}

/* The taxi's other jobs are brought in line with what is believed, which the draft starts from. */
static void
make_way(const TdDraft *draft, TdTick *tick)
{
	const TdTrack *track = td_track_of(tick->dispatcher.fleet, draft->tour.taxi);

	if (track == NULL || track->jobs.count == 0)
		return;

	TdPlan plan = td_plan_of_taxi(tick, draft->tour.taxi);

	td_make_way_for(&plan, track, &(TdJob){.taxi_free_at = draft->start.leave_at}, tick->now);
	td_free(plan.env, plan.stops.items);
}

/* The taxi and a job that had none must have been claimed. */
void
td_draft_commit(TdDraft *draft, TdTick *tick)
{
	if (draft->follows_others)
		make_way(draft, tick);

	TdCursor start = td_draft_start(draft);
	TdTaxi end = td_tour_commit(&draft->tour, draft->fixed, &start);

	if (draft->overtaken != NULL && draft->overtaken->taxi == draft->tour.taxi)
		draft->overtaken->overtaken_at = tick->now;
	td_fleet_commit(tick->dispatcher.fleet, draft->tour.taxi, end.place, end.free_at);
}

void
td_draft_free(TdDraft *draft)
{
	if (draft->tour.env == NULL)
		return;
	td_free(draft->tour.env, draft->tour.stops.items);
	td_free(draft->tour.env, draft->limits.items);
}
