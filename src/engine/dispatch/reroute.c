#include <limits.h>

#include "engine/dispatch/draft.h"
#include "engine/dispatch/reroute.h"
#include "engine/dispatch/tour_progress.h"
#include "engine/dispatch/withdraw.h"
#include "engine/fleet/expect.h"

/* A tour that has all the job's stops, with its drop-off last until that has found its place. */
typedef struct Route
{
	TdTour tour;
	TdJob *job;
	int fixed; /* so many stops stay as they are */
	TdCursor start;
	TdPlace start_place;
	TdPlace halt_from;
	TdTime deadline; /* for the job's pickup */
	bool sheds_late; /* riders who would be let down get another taxi, unless this one is bound */
} Route;

/* What a place for the drop-off does, with the worst first. */
typedef struct Harm
{
	int to_bound; /* limits broken for other riders who must stay with this taxi */
	int to_job;
	int shed;
	TdTime delay; /* of all the drop-offs */
} Harm;

static void
set_start(Route *route, TdCursor start)
{
	route->start_place = *start.place;
	route->halt_from = start.is_at_halt ? *start.from : *start.place;
	route->start = start;
	route->start.place = &route->start_place;
	route->start.from = &route->halt_from;
}

/* Against the times that its job has. A stop that is past a limit may stay as it is. */
static bool
is_let_down(const TdTour *tour, int position)
{
	const TdTourStop *stop = &tour->stops.items[position];
	const TdJob *job = stop->job;
	const TdRequest *request = &job->request;
	const TdRules *rules = &tour->model->rules;

	if (stop->kind == TD_STOP_PICKUP)
		return stop->at > job->pickup_at &&
			   (stop->at > td_latest_pickup_of(rules, job) || stop->at >= tour->terms.shift_end);
	if (stop->kind == TD_STOP_VIA)
		return false;

	TdTime pickup_at = td_tour_pickup_at(tour, position);

	if (stop->at - pickup_at > TD_MAX(job->dropoff_at - job->pickup_at,
									  td_longest_ride_from(tour->model, request, pickup_at)))
		return true;
	return stop->at > job->dropoff_at &&
		   ((request->has_arrive_by && stop->at > request->arrive_by) ||
			(rules->finishes_within_shift && stop->at > tour->terms.shift_end) ||
			td_break_within(&tour->terms, job->dropoff_at, stop->at) != NULL);
}

/* For the job's own drop-off. A rider who cannot be in time is driven there directly. */
static bool
fails_job(const Route *route, const TdTour *tour, int position)
{
	const TdRequest *request = &route->job->request;
	const TdTourStop *first = &tour->stops.items[td_tour_find(tour, route->job)];
	TdTime pickup_at = td_tour_pickup_at(tour, position);
	TdTime at = tour->stops.items[position].at;

	if (at - pickup_at > td_longest_ride_from(tour->model, request, pickup_at) ||
		(request->has_arrive_by &&
		 at > TD_MAX(request->arrive_by, td_ride_end(tour->model, request, pickup_at))))
		return true;
	return first->kind == TD_STOP_PICKUP &&
		   (pickup_at > route->deadline || pickup_at >= tour->terms.shift_end ||
			(tour->model->rules.finishes_within_shift && at > tour->terms.shift_end) ||
			td_break_within(&tour->terms, first->stage.set_off_at, at) != NULL);
}

static bool
can_leave(const Route *route, const TdTour *tour, const TdJob *job)
{
	return job != route->job && job->status == TD_ASSIGNED &&
		   td_tour_find(tour, job) >= route->fixed;
}

/* The next job that must go to another taxi, or NULL. `stuck` is from td_tour_schedule. */
static const TdJob *
next_to_shed(const Route *route, const TdTour *tour, int stuck)
{
	for (int i = route->fixed; i <= stuck && i < tour->stops.count; i++)
	{
		const TdJob *job = tour->stops.items[i].job;

		if (can_leave(route, tour, job) &&
			(i == stuck || (route->sheds_late && !job->request.is_pinned && is_let_down(tour, i))))
			return job;
	}
	return NULL;
}

/* Makes `trial` the route with the drop-off at this position, and without the jobs that it sheds.
 */
static Harm
try_dropoff(const Route *route, int position, TdTour *trial)
{
	Harm harm = {0};
	int stuck;

	td_tour_copy(trial, &route->tour);
	trial->stops.count--;
	td_tour_insert(trial, position, route->tour.stops.items[trial->stops.count]);
	for (;; harm.shed++)
	{
		trial->env->stop_if_asked();
		stuck = td_tour_schedule(trial, route->fixed, route->start);

		const TdJob *shed = next_to_shed(route, trial, stuck);

		if (shed == NULL)
			break;
		td_tour_remove(trial, shed, TD_ALL_STOPS);
	}
	if (stuck < trial->stops.count)
		return (Harm){INT_MAX};
	for (int i = route->fixed; i < trial->stops.count; i++)
	{
		const TdTourStop *stop = &trial->stops.items[i];

		if (stop->job != route->job)
			harm.to_bound += is_let_down(trial, i);
		else if (stop->kind == TD_STOP_DROPOFF)
			harm.to_job = fails_job(route, trial, i);
		if (stop->kind == TD_STOP_DROPOFF)
			harm.delay = TD_MIN(harm.delay + stop->at - stop->job->dropoff_at, TD_NEVER);
	}
	return harm;
}

static bool
is_less(const Harm *a, const Harm *b)
{
	if (a->to_bound != b->to_bound)
		return a->to_bound < b->to_bound;
	if (a->to_job != b->to_job)
		return a->to_job < b->to_job;
	return a->shed != b->shed ? a->shed < b->shed : a->delay < b->delay;
}

/* Leaves `best` with the drop-off where it does least harm. The caller frees its stops. */
static Harm
place_dropoff(const Route *route, TdTour *best)
{
	int last = route->tour.stops.count - 1;
	int first = last;

	while (first > route->fixed && route->tour.stops.items[first - 1].job != route->job)
		first--;

	int chosen = first;
	Harm least = try_dropoff(route, first, best);

	for (int position = first + 1; position <= TD_MIN(last, first + TD_MOST_OPEN_STOPS); position++)
	{
		Harm harm = try_dropoff(route, position, best);

		if (is_less(&harm, &least))
		{
			least = harm;
			chosen = position;
		}
	}
	return try_dropoff(route, chosen, best);
}

static bool
has_job(const TdTour *tour, const TdJob *job)
{
	for (int i = 0; i < tour->stops.count; i++)
	{
		if (tour->stops.items[i].job == job)
			return true;
	}
	return false;
}

/* It frees the stops of `best`. */
static TdTaxi
commit(const Route *route, TdTour *best)
{
	for (int i = route->fixed; i < route->tour.stops.count; i++)
	{
		const TdTourStop *stop = &route->tour.stops.items[i];

		best->env->stop_if_asked();
		if (stop->kind == TD_STOP_PICKUP && !has_job(best, stop->job))
			td_set_without_taxi(stop->job, TD_QUEUED, TD_NO_REASON);
	}
	return td_tour_resume_at(best, route->fixed, route->start);
}

/* The job's stops from `index` on. */
static void
add_stops(Route *route, int index, int position)
{
	TdTour *tour = &route->tour;

	for (; index <= route->job->request.via_count; index++)
		td_tour_insert(tour, position++, td_tour_stop(route->job, index));
	td_tour_insert(tour, tour->stops.count,
				   td_tour_stop(route->job, route->job->request.via_count + 1));
}

/* Its times are brought up to date, so that a delay is not laid at the door of the change. */
static void
load_fresh_tour(TdTick *tick, int taxi, TdTour *tour)
{
	TdPlan plan = td_plan_of_taxi(tick, taxi);

	td_refresh_tour(tick, &plan, tour);
	td_free(plan.env, plan.stops.items);
}

/* Where and when a taxi can leave its way to a stop. Without points, it finishes the drive. */
static TdLastStop
turn_off(const TdModel *model, const TdTrack *track, const TdTourStop *stop, TdTime now)
{
	const TdStage *stage = &stop->stage;
	bool is_on_points =
		td_has_point(&stage->from) || (td_has_pinged(track) && track->ping.at >= stage->set_off_at);

	if (!is_on_points || (stop->kind == TD_STOP_PICKUP && stop->job->has_arrived))
		return (TdLastStop){*stop->place, .leave_at = TD_MAX(now, stage->arrive_at)};
	return (TdLastStop){
		td_place_on_way(model, track, &stage->from, stage->set_off_at, stop->place, now),
		.leave_at = now};
}

/* Takes out the job's stops from `index` on. Returns the position of the first. */
static int
drop_stops(Route *route, int index)
{
	TdTour *tour = &route->tour;
	int begun = route->fixed;
	int first = INT_MAX;
	int kept = 0;

	for (int i = 0; i < tour->stops.count; i++)
	{
		if (tour->stops.items[i].job != route->job || tour->stops.items[i].index < index)
			tour->stops.items[kept++] = tour->stops.items[i];
		else
		{
			first = TD_MIN(first, i);
			route->fixed -= i < begun;
		}
	}
	tour->stops.count = kept;
	return first;
}

/* For a pickup that the taxi is on its way to, or at. */
static void
wait_for_new_time(Route *route, TdTime now)
{
	TdTourStop *pickup = &route->tour.stops.items[td_tour_find(&route->tour, route->job)];

	pickup->at = td_pickup_at(&route->job->request,
							  TD_MAX(pickup->stage.arrive_at, TD_MIN(pickup->at, now)));
}

/* How many of the fixed stops come before the first halt at which the seats no longer suffice. */
static int
stops_with_room(const Route *route, TdTime now)
{
	const TdTour *tour = &route->tour;

	for (int i = 0, halt = 0; i < route->fixed; i++)
	{
		const TdTourStop *stop = &tour->stops.items[i];
		const TdRequest *request = &stop->job->request;
		TdCursor cursor = td_cursor_after(tour, i, now);

		tour->env->stop_if_asked();
		halt = i > 0 && td_is_one_halt(stop - 1, stop) ? halt : i;
		if (stop->kind == TD_STOP_PICKUP &&
			(cursor.seats + request->seats > tour->terms.seats ||
			 (i > halt && stop->at < td_seats_free_at(tour, &cursor, request))))
			return halt;
	}
	return route->fixed;
}

/* A rider who names another time or more seats is not aboard, even if the plan has driven on. */
static bool
is_pickup_fixed(const Route *route, const TdRequest *amended)
{
	const TdJob *job = route->job;
	const TdTourStop *stops = route->tour.stops.items;
	int position = td_tour_find(&route->tour, job);

	return job->status == TD_ASSIGNED && position < route->fixed &&
		   td_is_same_place(&job->request.origin, &amended->origin) &&
		   ((job->request.pickup_after == amended->pickup_after &&
			 job->request.seats >= amended->seats) ||
			stops[position].stage.arrive_at == stops[route->fixed - 1].stage.arrive_at);
}

/* The job has its old request, and gets the new one. */
static void
swap_stops(Route *route, const TdRequest *amended, const TdTrack *track, TdTime now)
{
	TdTour *tour = &route->tour;
	TdJob *job = route->job;
	TdRequest before = job->request;
	int begun = route->fixed = td_stops_begun(tour, track, now);
	bool keeps_pickup = is_pickup_fixed(route, amended);
	int index = job->status == TD_PICKED_UP ? before.via_count + 1 : keeps_pickup;
	TdTourStop target = tour->stops.items[TD_MAX(0, begun - 1)];
	TdLastStop reached = turn_off(tour->model, track, &target, now);
	bool turns = begun > 0 && target.job == job && target.index >= index &&
				 (begun == 1 || tour->stops.items[begun - 2].job == job ||
				  !td_is_one_halt(&tour->stops.items[begun - 2], &target));

	set_start(route, td_cursor_after(tour, 0, now));

	int position = drop_stops(route, index);

	job->request = *amended;
	add_stops(route, index, TD_MAX(position, route->fixed));
	if (keeps_pickup && amended->pickup_after != before.pickup_after)
		wait_for_new_time(route, now);

	int with_room = stops_with_room(route, now);

	turns |= with_room < route->fixed;
	route->fixed = with_room;
	if (route->fixed > 0)
		set_start(route, td_cursor_after(tour, route->fixed, now));
	if (turns)
	{
		route->start_place = reached.place;
		route->start.leave_at = TD_MAX(route->start.leave_at, reached.leave_at);
		route->start.is_at_halt = false;
	}
}

static bool
take_best_route(TdTick *tick, Route *route, const TdRequest *before)
{
	TdJob *job = route->job;
	TdTour best = {0};
	Harm harm = place_dropoff(route, &best);

	if (job->status == TD_ASSIGNED && (harm.to_bound > 0 || harm.to_job > 0 || harm.shed > 0))
	{
		td_free(best.env, best.stops.items);
		return false;
	}
	if (job->status == TD_ASSIGNED)
	{
		job->pickup_at = best.stops.items[td_tour_find(&best, job)].at;
		job->promised_at = job->promised_at == TD_NEVER ? job->pickup_at : job->promised_at;
		job->has_arrived &= td_is_same_place(&before->origin, &job->request.origin);

		/* It may need more of them. */
		job->is_staged = false;
		job->stages = NULL;
	}

	TdTaxi end = commit(route, &best);

	td_fleet_commit(tick->dispatcher.fleet, route->tour.taxi, end.place, end.free_at);
	return true;
}

/*
 * For a job that has its new request and its old stages. Its pickup keeps its place. False if it is
 * not aboard and that would break a limit, of its own or another's; it may then have lost its taxi.
 * Those who must give way to a rider who is aboard are left queued.
 */
bool
td_reroute(TdTick *tick, TdJob *job, const TdRequest *before, TdTime deadline)
{
	const TdTrack *track = td_track_of(tick->dispatcher.fleet, job->taxi);
	TdRequest amended = job->request;
	Route route = {.job = job, .deadline = deadline, .sheds_late = true};

	job->request = *before;
	load_fresh_tour(tick, job->taxi, &route.tour);

	bool is_kept = job->status != TD_QUEUED;

	if (is_kept)
	{
		/* A ride that was private is begun a stop at a time from now on. */
		job->request.is_shared = true;
		swap_stops(&route, &amended, track, tick->now);
		is_kept = take_best_route(tick, &route, before);
	}
	job->request = amended;
	td_free(route.tour.env, route.tour.stops.items);
	return is_kept;
}

/* For a job that has been given back the status before a wrong report. Its next stop comes first.
 */
TdTaxi
td_put_back_in_tour(TdPlan *plan, TdJob *job, const TdLastStop *last)
{
	Route route = {.job = job, .deadline = TD_NEVER};
	TdTour best = {0};

	td_plan_remove_job(plan, job);
	td_tour_of_plan(&route.tour, plan);
	job->is_staged = false;
	add_stops(&route, job->status == TD_PICKED_UP ? 1 + job->via_done : 0, 0);
	set_start(&route, td_cursor_at_last_stop(&route.tour, last));
	(void) place_dropoff(&route, &best);

	TdTaxi end = commit(&route, &best);

	td_free(plan->env, route.tour.stops.items);
	return end;
}
