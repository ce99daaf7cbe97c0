/* td_taxi_states and td_alerts: what dispatch believes at an instant, with nothing written. */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/snapmgr.h"

#include "engine/dispatch/cover.h"
#include "engine/dispatch/tour_progress.h"
#include "engine/fleet/belief.h"
#include "pg/live/open_trips.h"
#include "pg/live/points.h"
#include "pg/support/query.h"
#include "pg/support/result.h"
#include "pg/support/row_security.h"
#include "pg/support/values.h"

/* Bookings that are further ahead are not judged. */
#define BOOKING_HORIZON TD_DAY

typedef struct Screen
{
	ReturnSetInfo *result;
	TdTime now;
	TdOpenTrips open; /* its jobs are sorted by taxi */
	TdModel *model;
	TdFleet *fleet; /* a copy */
} Screen;

static void
open_screen(Screen *screen, FunctionCallInfo fcinfo)
{
	td_require(PG_ARGISNULL(0), "at");
	screen->result = td_result_begin(fcinfo);
	screen->now = td_checked_instant(PG_GETARG_DATUM(0), "at");
	td_push_fresh_snapshot();

	TdScenario *scenario = td_scenario_open(fcinfo);

	td_require_whole(scenario->name_datum, TD_TABLE(TD_REL_TRIP), ACL_SELECT);
	screen->open = td_open_trips(scenario, screen->now);
	screen->model = &scenario->model;
	screen->fleet = td_fleet_copy(&screen->open.env, screen->open.named->fleet);
	td_copy_tracks(screen->fleet, screen->open.named->fleet);
	td_read_trips_open_at(&screen->open, screen->now);
	PopActiveSnapshot();
	td_sort_by_taxi(&screen->open.jobs);
	td_believe(screen->model, screen->fleet, screen->now, NULL);
}

static bool
is_on_shift(const Screen *screen, int number)
{
	const TdTaxi *taxi = &screen->fleet->taxis[number];
	const TdTrack *track = td_track_of(screen->fleet, number);

	return (taxi->on_duty || (track != NULL && track->is_silent)) &&
		   taxi->shift_start <= screen->now && screen->now < taxi->shift_end;
}

static bool
is_on_break(const Screen *screen, int taxi)
{
	return td_break_within(&screen->fleet->taxis[taxi], screen->now, screen->now + 1) != NULL;
}

/* Nobody expects pings from a driver who is not at work. */
static bool
is_silent(const Screen *screen, int taxi)
{
	const TdTrack *track = td_track_of(screen->fleet, taxi);

	return track != NULL && track->is_silent && is_on_shift(screen, taxi) &&
		   !is_on_break(screen, taxi);
}

/* By report, or by the plan if the driver makes none. */
static bool
has_rider(const Screen *screen, const TdJob *job)
{
	const TdTrack *track = td_track_of(screen->fleet, job->taxi);
	const TdOpenTrip *trip = job->label;

	if (job->status == TD_PICKED_UP)
		return true;
	return job->pickup_at < screen->now && job->answer_by == TD_NEVER &&
		   trip->accepted_at == TD_NEVER && !job->has_arrived &&
		   (track == NULL ||
			!(track->reports_pickups || td_is_under_way(screen->model, track, job, screen->now)));
}

typedef struct State
{
	const char *name;
	TdPlace place;
} State;

static State
on_the_way(const Screen *screen, int taxi, const char *name, const TdPlace *from, TdTime since,
		   const TdPlace *to)
{
	return (State){name, td_place_on_way(screen->model, td_track_of(screen->fleet, taxi), from,
										 since, to, screen->now)};
}

static State
state_on_job(const Screen *screen, const TdJob *job)
{
	const TdTrack *track = td_track_of(screen->fleet, job->taxi);
	const TdRequest *request = &job->request;

	if (has_rider(screen, job))
		return on_the_way(screen, job->taxi, "carrying", &request->origin, job->pickup_at,
						  job->via_done < request->via_count ? &request->via[job->via_done].place
															 : &request->destination);
	if (job->has_arrived)
		return (State){"waiting", request->origin};
	if (is_silent(screen, job->taxi))
		return (State){"silent", td_has_pinged(track) ? track->ping.place : job->taxi_place};
	if (job->answer_by != TD_NEVER)
		return (State){"offered", td_has_pinged(track) && track->ping.at >= job->taxi_free_at
									  ? track->ping.place
									  : job->taxi_place};
	return on_the_way(screen, job->taxi, "fetching", &job->taxi_place, job->depart_at,
					  &request->origin);
}

/* `next` is a job for which it has yet to set off, or NULL. */
static State
state_without_job(const Screen *screen, int taxi, const TdJob *next)
{
	const TdTrack *track = td_track_of(screen->fleet, taxi);
	const TdTaxi *believed = &screen->fleet->taxis[taxi];
	TdTime free_at = next != NULL ? next->taxi_free_at : believed->free_at;
	TdPlace place = next != NULL ? next->taxi_place : believed->place;

	if (td_has_pinged(track) && (track->ping.at >= free_at || free_at > screen->now))
		place = track->ping.place;
	if (!is_on_shift(screen, taxi))
		return (State){"off_duty", place};
	if (is_on_break(screen, taxi))
		return (State){"on_break", place};
	if (is_silent(screen, taxi))
		return (State){"silent", td_has_pinged(track) ? track->ping.place : place};
	if (td_is_moving(track, screen->now))
		return on_the_way(screen, taxi, "moving", &track->move.origin, track->move.depart_at,
						  &track->move.destination);
	return (State){free_at > screen->now ? "busy" : "idle", place};
}

static Datum
request_id_of(const TdJob *job)
{
	return job != NULL ? PointerGetDatum(((const TdOpenTrip *) job->label)->request_id) : 0;
}

/* The job that a taxi is on, and the one that it has yet to begin. Either may be NULL. */
typedef struct Work
{
	State state;
	const TdJob *job;
	const TdJob *next;
} Work;

/* The taxi's first two jobs, or NULL. */
static Work
work_in_turn(const Screen *screen, int taxi, const TdJob *first, const TdJob *second)
{
	if (first != NULL && (first->depart_at <= screen->now || first->status == TD_PICKED_UP ||
						  first->has_arrived || first->answer_by != TD_NEVER))
		return (Work){state_on_job(screen, first), first, second};
	return (Work){state_without_job(screen, taxi, first), NULL, first};
}

/* The first job of the tour that has its rider, by the order of drop-offs; or NULL. */
static const TdJob *
first_to_alight(const Screen *screen, const TdTour *tour)
{
	for (int i = 0; i < tour->stops.count; i++)
	{
		if (tour->stops.items[i].kind == TD_STOP_DROPOFF &&
			has_rider(screen, tour->stops.items[i].job))
			return tour->stops.items[i].job;
	}
	return NULL;
}

/* The first job whose rider is still to be fetched, other than `known`; or NULL. */
static const TdJob *
next_to_board(const Screen *screen, const TdTour *tour, const TdJob *known)
{
	for (int i = 0; i < tour->stops.count; i++)
	{
		const TdJob *job = tour->stops.items[i].job;

		if (tour->stops.items[i].kind == TD_STOP_PICKUP && job != known && !has_rider(screen, job))
			return job;
	}
	return NULL;
}

static Work
work_on_tour(const Screen *screen, const TdTour *tour)
{
	const TdJob *rider = first_to_alight(screen, tour);
	const TdJob *next = next_to_board(screen, tour, NULL);

	if (rider == NULL)
		return work_in_turn(screen, tour->taxi, next, next_to_board(screen, tour, next));

	int begun = td_stops_begun(tour, td_track_of(screen->fleet, tour->taxi), screen->now);
	const TdTourStop *stop = &tour->stops.items[Max(0, begun - 1)];
	State state = on_the_way(screen, tour->taxi, "carrying", &stop->stage.from,
							 stop->stage.set_off_at, stop->place);

	if (!rider->request.is_shared)
		state = state_on_job(screen, rider);
	else if (next != NULL && next->has_arrived)
		state.place = next->request.origin;
	return (Work){state, rider, next};
}

/* Takes the next taxi's jobs from the screen's, starting at `first`. Returns where they end. */
static int
load_plan(const Screen *screen, int first, TdPlan *plan)
{
	TdJob *const *jobs = &screen->open.jobs.items[first];

	return first + td_plan_load(plan, &screen->fleet->taxis[jobs[0]->taxi], jobs,
								screen->open.jobs.count - first);
}

static Work
work_of(const Screen *screen, int taxi, int first, int end, const TdPlan *plan)
{
	TdJob *const *jobs = screen->open.jobs.items;
	TdTour tour;

	if (first == end || !td_is_pooled(plan))
		return work_in_turn(screen, taxi, first < end ? jobs[first] : NULL,
							first + 1 < end ? jobs[first + 1] : NULL);
	td_tour_of_plan(&tour, plan);

	Work work = work_on_tour(screen, &tour);

	td_free(tour.env, tour.stops.items);
	return work;
}

static void
show_taxi(const Screen *screen, int taxi, Work work)
{
	const TdTrack *track = td_track_of(screen->fleet, taxi);
	const TdJob *next = work.next;
	State state = work.state;
	TdTime free_at = screen->fleet->taxis[taxi].free_at;
	bool has_zone = state.place.zone != TD_NO_ZONE;
	Datum values[] = {PointerGetDatum(screen->open.named->ids[taxi]),
					  CStringGetTextDatum(state.name),
					  has_zone ? td_zone_id(screen->open.scenario, state.place.zone) : 0,
					  0,
					  0,
					  TimestampTzGetDatum(td_has_pinged(track) ? track->ping.at : 0),
					  request_id_of(work.job),
					  request_id_of(next),
					  TimestampTzGetDatum(next != NULL ? next->pickup_at : 0),
					  TimestampTzGetDatum(free_at)};
	bool nulls[] = {false,
					false,
					!has_zone,
					true,
					true,
					!td_has_pinged(track),
					work.job == NULL,
					next == NULL,
					next == NULL,
					free_at == TD_ALWAYS};

	td_put_point(&state.place, &values[3], &nulls[3]);
	td_result_add(screen->result, values, nulls);
}

PG_FUNCTION_INFO_V1(td_taxi_states);
Datum
td_taxi_states(PG_FUNCTION_ARGS)
{
	Screen screen;

	open_screen(&screen, fcinfo);

	const TdJobs *jobs = &screen.open.jobs;
	TdPlan plan = {&screen.open.env, screen.model};
	int end = 0;

	while (end < jobs->count && jobs->items[end]->taxi == TD_NO_TAXI)
		end++;
	for (int taxi = 0; taxi < screen.fleet->count; taxi++)
	{
		int first = end;

		CHECK_FOR_INTERRUPTS();
		if (first < jobs->count && jobs->items[first]->taxi == taxi)
			end = load_plan(&screen, first, &plan);
		show_taxi(&screen, taxi, work_of(&screen, taxi, first, end, &plan));
	}
	return (Datum) 0;
}

/* Something was due at one time and is expected at another. Either may be TD_NEVER. */
static void
alert(const Screen *screen, const char *problem, const TdJob *job, int taxi, TdTime due_at,
	  TdTime expected_at)
{
	bool has_delay = due_at != TD_NEVER && expected_at != TD_NEVER;

	td_result_add(screen->result,
				  (Datum[]){CStringGetTextDatum(problem), request_id_of(job),
							PointerGetDatum(td_taxi_id(screen->open.named, taxi)),
							TimestampTzGetDatum(due_at),
							has_delay ? td_interval(expected_at - due_at) : 0},
				  (bool[]){false, job == NULL, taxi == TD_NO_TAXI, due_at == TD_NEVER, !has_delay});
}

static void
judge_pickup(const Screen *screen, const TdJob *job, TdTime expected_at, TdTime tolerance)
{
	if (job->has_arrived || has_rider(screen, job))
		return;

	TdTime pickup_at = Max(expected_at, screen->now);
	TdTime due_at = td_is_booking(&job->request) ? job->request.pickup_after : job->promised_at;

	if (job->answer_by != TD_NEVER &&
		screen->now >= job->answer_by - screen->model->rules.offer_timeout / 2)
		alert(screen, "unanswered", job, job->taxi, job->answer_by, TD_NEVER);
	if (due_at != TD_NEVER && pickup_at - due_at > tolerance)
		alert(screen, "late", job, job->taxi, due_at, pickup_at);
}

/* By the times that a tick would give it. */
static void
judge_tour(const Screen *screen, const TdPlan *plan, TdTime tolerance)
{
	TdTour tour;

	td_tour_of_plan(&tour, plan);
	(void) td_tour_find_news(&tour, td_track_of(screen->fleet, plan->taxi), screen->now);
	for (const TdTourStop *stop = tour.stops.items; stop < tour.stops.items + tour.stops.count;
		 stop++)
	{
		if (stop->kind == TD_STOP_PICKUP)
			judge_pickup(screen, stop->job, stop->at, tolerance);
	}
	td_free(tour.env, tour.stops.items);
}

/* `free_at` is when the taxi's earlier job is expected to end, and becomes this one's end. */
static void
judge_planned(const Screen *screen, const TdJob *job, TdTime tolerance, TdTime *free_at)
{
	const TdTrack *track = td_track_of(screen->fleet, job->taxi);
	TdJob expected = *job;

	if (*free_at > job->depart_at)
	{
		expected.pickup_at =
			td_pickup_at(&job->request, td_empty_arrival(screen->model, &job->taxi_place,
														 &job->request.origin, *free_at));
		if (expected.pickup_at > TD_LAST_INSTANT)
			expected.pickup_at = job->pickup_at;
		expected.dropoff_at += expected.pickup_at - job->pickup_at;
	}
	else if (track != NULL && td_is_under_way(screen->model, track, job, screen->now))
		expected = td_expected_job(screen->model, track, job, screen->now);
	*free_at = expected.dropoff_at;
	judge_pickup(screen, job, expected.pickup_at, tolerance);
}

static void
judge_plan(const Screen *screen, const TdPlan *plan, TdTime tolerance)
{
	TdTime free_at = TD_ALWAYS;

	if (td_is_pooled(plan))
	{
		judge_tour(screen, plan, tolerance);
		return;
	}
	for (int i = 0; i < plan->stops.count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		if (plan->stops.items[i].kind == TD_STOP_DROPOFF)
			judge_planned(screen, plan->stops.items[i].job, tolerance, &free_at);
	}
}

static bool
can_be_kept(const Screen *screen, TdJob *booking)
{
	TdJob alone = *booking;

	if (!td_can_ride(screen->model, &booking->request))
		return false;

	/* It must not be among the others as well. */
	booking->status = TD_REJECTED;

	bool can =
		td_can_keep_booking(screen->model, screen->fleet, &screen->open.jobs, &alone, screen->now);

	booking->status = TD_QUEUED;
	return can;
}

static void
judge_queued(const Screen *screen, TdJob *job, TdTime tolerance)
{
	TdTime due_at = td_wanted_at(&job->request);

	if (screen->now - due_at > tolerance)
		alert(screen, "queued", job, TD_NO_TAXI, due_at, screen->now);
	else if (td_is_booking(&job->request) && due_at - screen->now <= BOOKING_HORIZON &&
			 !can_be_kept(screen, job))
		alert(screen, "booking_at_risk", job, TD_NO_TAXI, due_at, TD_NEVER);
}

PG_FUNCTION_INFO_V1(td_alerts);
Datum
td_alerts(PG_FUNCTION_ARGS)
{
	td_require(PG_ARGISNULL(1), "tolerance");

	TdTime tolerance = td_duration(PG_GETARG_DATUM(1));
	Screen screen;

	if (tolerance < 0)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("tolerance %s is negative",
					   DatumGetCString(DirectFunctionCall1(interval_out, PG_GETARG_DATUM(1)))),
				errhint("Give how long a rider may be kept waiting unremarked, or 0."));
	open_screen(&screen, fcinfo);

	TdPlan plan = {&screen.open.env, screen.model};

	for (int i = 0; i < screen.open.jobs.count;)
	{
		TdJob *job = screen.open.jobs.items[i];

		CHECK_FOR_INTERRUPTS();
		i = job->taxi != TD_NO_TAXI ? load_plan(&screen, i, &plan) : i + 1;
		if (job->taxi != TD_NO_TAXI)
			judge_plan(&screen, &plan, tolerance);
		else if (job->status == TD_QUEUED)
			judge_queued(&screen, job, tolerance);
	}
	for (int taxi = 0; taxi < screen.fleet->count; taxi++)
	{
		const TdTrack *track = td_track_of(screen.fleet, taxi);

		if (is_silent(&screen, taxi))
			alert(&screen, "silent", NULL, taxi,
				  td_has_pinged(track) ? track->ping.at + screen.fleet->ping_timeout : TD_NEVER,
				  screen.now);
	}
	return (Datum) 0;
}
