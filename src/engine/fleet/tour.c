#include <string.h>

#include "engine/fleet/tour.h"

/* It has no times yet. */
TdTourStop
td_tour_stop(TdJob *job, int index)
{
	const TdRequest *request = &job->request;

	if (index == 0)
		return (TdTourStop){job, index, TD_STOP_PICKUP, &request->origin};
	if (index <= request->via_count)
		return (TdTourStop){job, index, TD_STOP_VIA, &request->via[index - 1].place};
	return (TdTourStop){job, index, TD_STOP_DROPOFF, &request->destination};
}

static TdTime
wait_at(const TdTourStop *stop)
{
	return stop->job->request.via[stop->index - 1].wait;
}

/* A job that has its taxi to itself tells only when it begins and ends. */
static TdStage
stage_alone(const TdModel *model, const TdTourStop *stop, const TdTourStop *before)
{
	const TdJob *job = stop->job;

	if (stop->kind == TD_STOP_PICKUP)
	{
		bool may_wait = job->request.is_shared && job->pickup_at == job->request.pickup_after;
		TdTime there_at =
			may_wait ? td_empty_arrival(model, &job->taxi_place, stop->place, job->depart_at)
					 : TD_NEVER;

		return (TdStage){job->depart_at, job->taxi_place, job->depart_at,
						 TD_MIN(there_at, job->pickup_at)};
	}

	TdTime end = job->dropoff_at - model->rules.alighting;
	TdTime leave_at =
		TD_MIN(end, before->at + (before->kind == TD_STOP_PICKUP ? model->rules.boarding : 0));

	if (stop->kind == TD_STOP_VIA)
		end = TD_MIN(end, td_paid_arrival(model, before->place, stop->place, leave_at));
	return (TdStage){job->depart_at + stop->index, *before->place, leave_at, end};
}

static void
add_job(TdTour *tour, TdJob *job)
{
	TdTourStop before = {0};
	int first = job->status == TD_PICKED_UP ? 1 + job->via_done : 0;

	for (int index = 0; index <= job->request.via_count + 1; index++)
	{
		TdTourStop stop = td_tour_stop(job, index);

		stop.stage = job->is_staged ? job->stages[index] : stage_alone(tour->model, &stop, &before);
		stop.at = stop.kind == TD_STOP_PICKUP ? job->pickup_at
				  : stop.kind == TD_STOP_VIA  ? stop.stage.arrive_at + wait_at(&stop)
											  : job->dropoff_at;

		/* Whatever its stages say, a job's own stops keep their order. */
		if (index > first)
			stop.stage.turn = TD_MAX(stop.stage.turn, before.stage.turn + 1);
		if (index >= first)
			*TD_APPEND(tour->env, tour->stops) = stop;
		before = stop;
	}
}

static int
compare_turns(const void *left, const void *right)
{
	const TdTourStop *a = left;
	const TdTourStop *b = right;

	return a->stage.turn != b->stage.turn ? TD_COMPARE(a->stage.turn, b->stage.turn)
										  : TD_COMPARE(a->job->order, b->job->order);
}

static int
parties_aboard(const TdTour *tour)
{
	int parties = 0;

	for (int i = 0; i < tour->stops.count; i++)
		parties += tour->stops.items[i].kind == TD_STOP_DROPOFF &&
				   tour->stops.items[i].job->status == TD_PICKED_UP;
	return parties;
}

/* Each job that is not staged goes in where the taxi is empty, before the first later stop. */
static void
merge_lone_jobs(TdTour *tour, TdJob *const *jobs, int count)
{
	TdTour staged = *tour;
	int parties = parties_aboard(tour);
	int next = 0;

	memset(&tour->stops, 0, sizeof(tour->stops));
	for (int i = 0; i < count; i++)
	{
		if (jobs[i]->is_staged)
			continue;
		for (; next < staged.stops.count && jobs[i]->status != TD_PICKED_UP &&
			   (parties > 0 || staged.stops.items[next].stage.turn < jobs[i]->depart_at ||
				staged.stops.items[next].job->dropoff_at <= jobs[i]->depart_at);
			 next++)
		{
			const TdTourStop *stop = &staged.stops.items[next];

			parties += (stop->kind == TD_STOP_PICKUP) - (stop->kind == TD_STOP_DROPOFF);
			*TD_APPEND(tour->env, tour->stops) = *stop;
		}
		add_job(tour, jobs[i]);
	}
	while (next < staged.stops.count)
		*TD_APPEND(tour->env, tour->stops) = staged.stops.items[next++];
	td_free(tour->env, staged.stops.items);
}

/* The taxi's open jobs, as td_sort_by_taxi orders them. */
void
td_tour_load(TdTour *tour, int taxi, const TdTaxi *terms, TdJob *const *jobs, int count)
{
	bool has_lone_job = false;

	tour->taxi = taxi;
	tour->terms = *terms;
	tour->stops.count = 0;
	for (int i = 0; i < count; i++)
	{
		if (jobs[i]->is_staged)
			add_job(tour, jobs[i]);
		has_lone_job |= !jobs[i]->is_staged;
	}
	td_sort(tour->stops.items, tour->stops.count, sizeof(TdTourStop), compare_turns);
	if (has_lone_job)
		merge_lone_jobs(tour, jobs, count);
}

/* The caller frees the stops. */
void
td_tour_of_plan(TdTour *tour, const TdPlan *plan)
{
	TdJobs jobs = {0};

	for (int i = 0; i < plan->stops.count; i++)
	{
		if (plan->stops.items[i].kind == TD_STOP_DROPOFF)
			*TD_APPEND(plan->env, jobs) = plan->stops.items[i].job;
	}
	*tour = (TdTour){plan->env, plan->model};
	td_tour_load(tour, plan->taxi, &plan->start, jobs.items, jobs.count);
	td_free(plan->env, jobs.items);
}

/* Into a tour that has its own list of stops. */
void
td_tour_copy(TdTour *copy, const TdTour *tour)
{
	copy->env = tour->env;
	copy->model = tour->model;
	copy->taxi = tour->taxi;
	copy->terms = tour->terms;
	copy->stops.count = 0;
	for (int i = 0; i < tour->stops.count; i++)
		*TD_APPEND(copy->env, copy->stops) = tour->stops.items[i];
}

void
td_tour_remove(TdTour *tour, const TdJob *job, int up_to_index)
{
	int kept = 0;

	for (int i = 0; i < tour->stops.count; i++)
	{
		if (tour->stops.items[i].job != job || tour->stops.items[i].index > up_to_index)
			tour->stops.items[kept++] = tour->stops.items[i];
	}
	tour->stops.count = kept;
}

void
td_tour_insert(TdTour *tour, int position, TdTourStop stop)
{
	(void) TD_APPEND(tour->env, tour->stops);
	memmove(&tour->stops.items[position + 1], &tour->stops.items[position],
			(size_t) (tour->stops.count - 1 - position) * sizeof(TdTourStop));
	tour->stops.items[position] = stop;
}

/* The position of the job's next stop. It must have one. */
int
td_tour_find(const TdTour *tour, const TdJob *job)
{
	int position = 0;

	while (tour->stops.items[position].job != job)
		position++;
	return position;
}

/* Of the job whose stop this is. */
TdTime
td_tour_pickup_at(const TdTour *tour, int position)
{
	const TdJob *job = tour->stops.items[position].job;

	for (int i = position; i >= 0 && job->status != TD_PICKED_UP; i--)
	{
		if (tour->stops.items[i].job == job && tour->stops.items[i].kind == TD_STOP_PICKUP)
			return tour->stops.items[i].at;
	}
	return job->pickup_at;
}

/* The taxi before its first stop, with the riders who are aboard. `place` must stay where it is. */
TdCursor
td_cursor_at(const TdTour *tour, const TdPlace *place, TdTime leave_at, TdTime now)
{
	TdCursor cursor = {place, leave_at, now};

	for (const TdTourStop *stop = tour->stops.items; stop < tour->stops.items + tour->stops.count;
		 stop++)
	{
		const TdJob *job = stop->job;

		if (stop->kind != TD_STOP_DROPOFF || job->status != TD_PICKED_UP)
			continue;
		cursor.seats += job->request.seats;
		cursor.parties++;
		cursor.is_private |= !job->request.is_shared;
		cursor.leave_at = TD_MAX(cursor.leave_at, job->pickup_at + tour->model->rules.boarding);
	}
	return cursor;
}

/*
 * Makes a halt of the place of a cursor that is before the first stop. The halt began no later than
 * the pickup of a rider who has yet to be driven round to it again.
 */
void
td_cursor_halt(const TdTour *tour, TdCursor *cursor, TdTime there_by)
{
	cursor->is_at_halt = true;
	cursor->from = cursor->place;
	cursor->arrive_at = there_by;
	for (const TdTourStop *stop = tour->stops.items; stop < tour->stops.items + tour->stops.count;
		 stop++)
	{
		const TdJob *job = stop->job;

		if (stop->kind == TD_STOP_DROPOFF && job->status == TD_PICKED_UP &&
			stop->stage.set_off_at >= there_by && stop->stage.arrive_at > there_by &&
			td_is_same_place(&job->request.origin, cursor->place) &&
			td_is_same_place(stop->place, cursor->place))
			cursor->arrive_at = TD_MIN(cursor->arrive_at, job->pickup_at);
	}
	cursor->set_off_at = cursor->arrive_at;
}

/* Whether the tour's first drive starts from a stop on the way, which is no halt for others. */
static bool
starts_at_via(const TdTour *tour)
{
	for (const TdTourStop *stop = tour->stops.items; stop < tour->stops.items + tour->stops.count;
		 stop++)
	{
		const TdJob *job = stop->job;

		if (job->via_done > 0 &&
			(!job->is_staged ||
			 job->stages[job->via_done].arrive_at + job->request.via[job->via_done - 1].wait ==
				 tour->stops.items[0].stage.set_off_at))
			return true;
	}
	return false;
}

/* A call's time may lie before what has been reported. */
static TdTime
last_boarded_at(const TdTour *tour)
{
	TdTime at = TD_ALWAYS;

	for (int i = 0; i < tour->stops.count; i++)
	{
		if (tour->stops.items[i].job->status == TD_PICKED_UP)
			at = TD_MAX(at, tour->stops.items[i].job->pickup_at);
	}
	return at;
}

/* The taxi after so many stops, at their present times. The tour must not be empty. */
TdCursor
td_cursor_after(const TdTour *tour, int passed, TdTime now)
{
	const TdTourStop *first = tour->stops.items;
	bool is_empty = first->kind == TD_STOP_PICKUP && parties_aboard(tour) == 0;
	TdCursor cursor =
		td_cursor_at(tour, &first->stage.from,
					 is_empty ? first->job->taxi_free_at : first->stage.set_off_at, now);

	/* It has riders and is yet to set off, so it stands where they got in or others out. */
	if (passed == 0 && !is_empty && !cursor.is_private && !starts_at_via(tour))
		td_cursor_halt(tour, &cursor, TD_MAX(TD_MIN(now, cursor.leave_at), last_boarded_at(tour)));
	for (const TdTourStop *stop = first; stop < first + passed; stop++)
	{
		TdVisit visit = td_visit_of(stop);

		cursor.is_at_halt = stop > first && td_is_one_halt(stop - 1, stop);
		td_cursor_pass(&tour->model->rules, &cursor, stop, &visit);
	}
	cursor.is_at_halt &= cursor.leave_at >= now;
	return cursor;
}

/* Moves the cursor on past a stop. */
void
td_cursor_pass(const TdRules *rules, TdCursor *cursor, const TdTourStop *stop, const TdVisit *visit)
{
	const TdRequest *request = &stop->job->request;

	if (!cursor->is_at_halt || visit->arrive_at != cursor->arrive_at ||
		!td_is_same_place(cursor->place, stop->place))
	{
		cursor->vacated_seats = 0;
		cursor->from = visit->from;
		cursor->set_off_at = visit->set_off_at;
		cursor->arrive_at = visit->arrive_at;
	}
	cursor->place = stop->place;
	cursor->is_at_halt = td_may_halt_with_others(stop);
	cursor->leave_at =
		TD_MAX(cursor->leave_at, visit->at + (stop->kind == TD_STOP_PICKUP ? rules->boarding : 0));
	if (stop->kind == TD_STOP_PICKUP)
	{
		cursor->seats += request->seats;
		cursor->parties++;
		cursor->is_private = !request->is_shared;
	}
	else if (stop->kind == TD_STOP_DROPOFF)
	{
		cursor->seats -= request->seats;
		cursor->parties--;
		cursor->is_private = false;
		cursor->vacated_seats += request->seats;
		cursor->vacated_at = visit->at;
	}
}

static inline bool
has_room(const TdTour *tour, const TdCursor *cursor, const TdRequest *request)
{
	return cursor->parties == 0 || (request->is_shared && !cursor->is_private &&
									cursor->seats + request->seats <= tour->terms.seats);
}

/* A taxi that is left empty at a halt takes its break before such a rider. */
static inline bool
would_run_into_break(const TdTour *tour, const TdCursor *cursor, const TdJob *job)
{
	if (tour->terms.breaks == NULL || cursor->parties > 0 || job->has_arrived)
		return false;

	TdTime pickup_at = TD_MAX(TD_MAX(cursor->arrive_at, cursor->now), td_wanted_at(&job->request));

	return td_break_within(&tour->terms, cursor->arrive_at,
						   td_ride_end(tour->model, &job->request, pickup_at)) != NULL;
}

/*
 * When the cursor would get to a stop. `pickup_at` is that of the stop's job, unless this is its
 * pickup. False if there is no route, or no room for the rider.
 */
bool
td_cursor_visit(const TdTour *tour, const TdCursor *cursor, const TdTourStop *stop,
				TdTime pickup_at, TdVisit *visit)
{
	const TdModel *model = tour->model;
	const TdRequest *request = &stop->job->request;
	bool is_pickup = stop->kind == TD_STOP_PICKUP;
	TdTime not_before = cursor->now;

	if (is_pickup && !has_room(tour, cursor, request))
		return false;
	if (td_joins_halt(cursor, stop, pickup_at) && !would_run_into_break(tour, cursor, stop->job))
	{
		*visit = (TdVisit){cursor->from, cursor->set_off_at, cursor->arrive_at};
		if (is_pickup)
			not_before = TD_MAX(not_before, td_seats_free_at(tour, cursor, request));
	}
	else
	{
		TdTime leave_at = TD_MAX(cursor->leave_at, cursor->now);

		if (is_pickup && cursor->parties == 0)
		{
			leave_at = TD_MAX(leave_at, TD_MAX(tour->terms.shift_start, request->requested_at));
			if (tour->terms.breaks != NULL)
				leave_at =
					td_clear_of_breaks(model, &tour->terms, cursor->place, request, leave_at);
		}
		if (leave_at > TD_LAST_INSTANT)
			return false;
		*visit =
			(TdVisit){cursor->place, leave_at,
					  is_pickup ? td_empty_arrival(model, cursor->place, stop->place, leave_at)
								: td_paid_arrival(model, cursor->place, stop->place, leave_at)};
	}
	visit->at = is_pickup ? TD_MAX(visit->arrive_at, td_wanted_at(request))
						  : visit->arrive_at + (stop->kind == TD_STOP_VIA ? wait_at(stop)
																		  : model->rules.alighting);
	if (stop->job->status == TD_PICKED_UP)
		not_before = TD_MAX(not_before, stop->job->pickup_at);
	visit->at = TD_MAX(visit->at, not_before);
	return visit->at <= TD_LAST_INSTANT;
}

/* Times the stops from `first` on. Returns the first that cannot be made, or else their number. */
int
td_tour_schedule(TdTour *tour, int first, TdCursor cursor)
{
	TdPlace start = *cursor.place;
	TdPlace halt_from = cursor.is_at_halt ? *cursor.from : start;

	/* They may lie in a stage that is about to be overwritten. */
	cursor.place = &start;
	cursor.from = &halt_from;
	for (int i = first; i < tour->stops.count; i++)
	{
		TdTourStop *stop = &tour->stops.items[i];
		TdTime pickup_at = stop->kind == TD_STOP_DROPOFF && cursor.is_at_halt
							   ? td_tour_pickup_at(tour, i)
							   : TD_ALWAYS;
		TdVisit visit;

		if (!td_cursor_visit(tour, &cursor, stop, pickup_at, &visit))
			return i;
		stop->stage =
			(TdStage){TD_MAX(visit.set_off_at, i > 0 ? stop[-1].stage.turn + 1 : TD_ALWAYS),
					  *visit.from, visit.set_off_at, visit.arrive_at};
		stop->at = visit.at;
		td_cursor_pass(&tour->model->rules, &cursor, stop, &visit);
	}
	return tour->stops.count;
}

static void
stage_job(const TdTour *tour, TdJob *job)
{
	TdTourStop before = {0};

	if (job->stages == NULL)
		job->stages = TD_NEW(tour->env, TdStage, job->request.via_count + 2);
	for (int index = 0; index <= job->request.via_count + 1 && job->status == TD_PICKED_UP; index++)
	{
		TdTourStop stop = td_tour_stop(job, index);

		stop.stage = job->stages[index] = stage_alone(tour->model, &stop, &before);
		stop.at = index == 0
					  ? job->pickup_at
					  : stop.stage.arrive_at + (stop.kind == TD_STOP_VIA ? wait_at(&stop) : 0);
		before = stop;
	}
}

/* Whether the taxi had set off for this shared pickup, and a report has since put it there. */
static bool
is_end_of_approach(const TdTour *tour, const TdTourStop *stop)
{
	const TdJob *job = stop->job;

	return job->is_staged && job->status == TD_ASSIGNED && job->taxi == tour->taxi &&
		   stop->stage.set_off_at == stop->stage.arrive_at &&
		   job->depart_at < stop->stage.arrive_at;
}

static void
commit_pickup(const TdTour *tour, const TdTourStop *stop, TdTime free_at)
{
	if (is_end_of_approach(tour, stop))
	{
		stop->job->pickup_at = stop->at;
		return;
	}

	TdTaxi before = tour->terms;
	TdTime depart_at = TD_MAX(stop->stage.set_off_at, stop->job->request.requested_at);

	before.place = stop->stage.from;
	before.free_at = TD_MIN(free_at, depart_at);
	td_set_pickup(stop->job, tour->taxi, &before, TD_MIN(depart_at, stop->at), stop->at);
}

/*
 * Gives the jobs the times of the stops from `first` on, which were scheduled from `start`. Returns
 * the taxi as it is after its last stop.
 */
TdTaxi
td_tour_commit(TdTour *tour, int first, const TdCursor *start)
{
	TdTaxi end = tour->terms;

	end.place = *start->place;
	end.free_at = start->leave_at;
	for (int i = first; i < tour->stops.count; i++)
	{
		const TdTourStop *stop = &tour->stops.items[i];

		if (stop->kind == TD_STOP_PICKUP)
			commit_pickup(tour, stop, end.free_at);
		else if (stop->kind == TD_STOP_DROPOFF)
			td_set_dropoff(tour->model, stop->job, stop->at);
		end.place = *stop->place;
		end.free_at =
			TD_MAX(end.free_at,
				   stop->at + (stop->kind == TD_STOP_PICKUP ? tour->model->rules.boarding : 0));
	}
	for (TdTourStop *stop = tour->stops.items; stop < tour->stops.items + tour->stops.count; stop++)
	{
		TdJob *job = stop->job;

		/* A job that was not staged may have set off at the same instant as the stop before. */
		if (stop > tour->stops.items)
			stop->stage.turn = TD_MAX(stop->stage.turn, stop[-1].stage.turn + 1);
		if (!job->request.is_shared)
			continue;
		if (!job->is_staged)
			stage_job(tour, job);
		job->is_staged = true;
		job->stages[stop->index] = stop->stage;
	}
	return end;
}
