#include "engine/dispatch/tour_progress.h"

static bool
is_newly_behind_break(const TdTour *tour, const TdTourStop *stop)
{
	return tour->terms.breaks != NULL && stop->kind == TD_STOP_PICKUP &&
		   stop->stage.set_off_at > stop->job->depart_at &&
		   td_break_within(&tour->terms, stop->job->depart_at, stop->stage.set_off_at) != NULL;
}

/* A rider who is aboard stays so even without a route, and is taken to be a moment from the stop.
 */
static void
leap_to(TdTour *tour, int position, TdCursor *cursor)
{
	TdTourStop *stop = &tour->stops.items[position];
	TdTime leave_at = TD_MIN(TD_MAX(cursor->leave_at, cursor->now), TD_LAST_INSTANT);

	stop->at = TD_MAX(stop->at, leave_at);
	stop->stage = (TdStage){TD_MAX(leave_at, position > 0 ? stop[-1].stage.turn + 1 : TD_ALWAYS),
							*stop->place, leave_at, stop->at};
	*cursor = td_cursor_after(tour, position + 1, cursor->now);
}

/* Times the stops from `first` on. A job that has lost its route or its seat is queued again. */
static TdTaxi
resume(TdTour *tour, int first, TdCursor start)
{
	TdPlace place = *start.place;
	TdPlace from = start.is_at_halt ? *start.from : place;

	start.place = &place;
	start.from = &from;

	TdCursor cursor = start;

	for (int next = first;;)
	{
		int stuck = td_tour_schedule(tour, next, cursor);

		for (int i = stuck - 1; i >= next; i--)
			stuck = is_newly_behind_break(tour, &tour->stops.items[i]) ? i : stuck;
		if (stuck == tour->stops.count)
			return td_tour_commit(tour, first, &start);

		TdJob *job = tour->stops.items[stuck].job;

		tour->env->stop_if_asked();
		if (job->status == TD_PICKED_UP || td_tour_find(tour, job) < next)
		{
			if (stuck > next)
				cursor = td_cursor_after(tour, stuck, start.now);
			leap_to(tour, stuck, &cursor);
			next = stuck + 1;
			continue;
		}
		td_tour_remove(tour, job, TD_ALL_STOPS);
		td_set_without_taxi(job, TD_QUEUED, TD_NO_REASON);
	}
}

static TdTaxi
finish(TdTour *tour, TdTaxi end)
{
	td_free(tour->env, tour->stops.items);
	return end;
}

/* From a cursor that has passed `first` stops. It frees the tour's stops. */
TdTaxi
td_tour_resume_at(TdTour *tour, int first, TdCursor start)
{
	return finish(tour, resume(tour, first, start));
}

/* From a new start, before all the stops. `without` may be NULL. */
TdTaxi
td_tour_resume(TdPlan *plan, const TdJob *without, TdPlace place, TdTime free_at, TdTime now)
{
	TdTour tour;

	td_tour_of_plan(&tour, plan);
	td_tour_remove(&tour, without, TD_ALL_STOPS);
	return td_tour_resume_at(&tour, 0, td_cursor_at(&tour, &place, free_at, now));
}

static TdCursor
cursor_at_halt(const TdTour *tour, const TdPlace *place, TdTime arrive_at, TdTime leave_at,
			   TdTime now)
{
	TdCursor cursor = td_cursor_at(tour, place, leave_at, now);

	td_cursor_halt(tour, &cursor, arrive_at);
	return cursor;
}

/* A private ride goes on to its end, and a driver who is at a kerb serves that rider first. */
static void
bring_forward(TdTour *tour, const TdJob *job, int up_to_index)
{
	for (int i = 0, front = 0; i < tour->stops.count; i++)
	{
		TdTourStop stop = tour->stops.items[i];

		if (stop.job != job || stop.index > up_to_index)
			continue;
		for (int k = i; k > front; k--)
			tour->stops.items[k] = tour->stops.items[k - 1];
		tour->stops.items[front++] = stop;
	}
}

/*
 * A driver who did not report this rider's pickup has not reported those made meanwhile either, as
 * far as they had seats.
 */
static void
imply_pickups(TdTour *tour, const TdJob *job, int index, TdTime at)
{
	int64_t seats = td_cursor_at(tour, NULL, at, at).seats +
					(index <= job->request.via_count ? job->request.seats : 0);

	for (int i = 0; tour->stops.items[i].job != job || tour->stops.items[i].index != index;)
	{
		TdTourStop stop = tour->stops.items[i];

		if (stop.kind == TD_STOP_PICKUP && stop.job != job && stop.job->request.is_shared &&
			stop.at <= at && seats + stop.job->request.seats <= tour->terms.seats)
		{
			seats += stop.job->request.seats;
			stop.job->status = TD_PICKED_UP;
			td_tour_remove(tour, stop.job, 0);
		}
		else
			i++;
	}
}

static bool
goes_as_planned(const TdTour *tour, const TdJob *job, int index, const TdPlace *place, TdTime at)
{
	const TdTourStop *stop = &tour->stops.items[td_tour_find(tour, job)];

	return stop->index == index &&
		   (stop->kind == TD_STOP_VIA ? stop->stage.arrive_at : stop->at) == at &&
		   td_is_same_place(stop->place, place) &&
		   stop < tour->stops.items + td_end_of_halt(tour, 0);
}

/* The times stand, and the other stops of the halt have no drive left. */
static TdTaxi
pass_as_planned(TdTour *tour, const TdTourStop *made)
{
	for (TdTourStop *stop = tour->stops.items;
		 stop < tour->stops.items + tour->stops.count && td_is_one_halt(made, stop); stop++)
	{
		stop->stage.from = *made->place;
		stop->stage.set_off_at = stop->stage.arrive_at;
	}

	TdCursor end = td_cursor_after(tour, tour->stops.count, TD_ALWAYS);

	return td_tour_commit(tour, tour->stops.count, &end);
}

static void
note_step(TdJob *job, const TdTourStop *made, TdTime at)
{
	if (job->status == TD_ASSIGNED)
	{
		job->pickup_at = made->kind == TD_STOP_PICKUP ? at : TD_MIN(job->pickup_at, at);
		job->depart_at = TD_MIN(job->depart_at, job->pickup_at);
	}
	job->status = made->kind == TD_STOP_DROPOFF ? TD_COMPLETED : TD_PICKED_UP;
	if (made->kind == TD_STOP_PICKUP)
		job->pickup_at = at;
	else if (made->kind == TD_STOP_VIA)
		job->via_done = made->index;
	else
		job->dropoff_at = at;
	if (made->kind == TD_STOP_VIA && job->is_staged)
		job->stages[made->index].arrive_at = at;
}

/*
 * The taxi has made one of a job's stops, which implies the job's earlier ones. The other stops
 * follow in their order, also those that it should have made first.
 */
TdTaxi
td_tour_reach(TdPlan *plan, TdJob *job, int index, TdPlace place, TdTime at)
{
	const TdRules *rules = &plan->model->rules;
	TdTourStop made = td_tour_stop(job, index);
	TdTour tour;

	td_tour_of_plan(&tour, plan);

	bool is_as_planned = goes_as_planned(&tour, job, index, &place, at);

	made.stage = tour.stops.items[td_tour_find(&tour, job)].stage;
	if (index > 0 && job->status == TD_ASSIGNED && job->request.is_shared)
		imply_pickups(&tour, job, index, at);
	note_step(job, &made, at);
	td_tour_remove(&tour, job, index);
	if (is_as_planned && tour.stops.count > 0)
		return finish(&tour, pass_as_planned(&tour, &made));
	if (!job->request.is_shared)
		bring_forward(&tour, job, TD_ALL_STOPS);

	TdTime leave_at = made.kind == TD_STOP_VIA ? at + job->request.via[index - 1].wait : at;
	TdCursor cursor = cursor_at_halt(
		&tour, &place, made.kind == TD_STOP_DROPOFF ? at - rules->alighting : at, leave_at, at);

	cursor.is_at_halt = td_may_halt_with_others(&made);
	return td_tour_resume_at(&tour, 0, cursor);
}

/* Brings forward the drop-offs that are all that is left of rides to this place. False if there are
 * none. */
static bool
set_down_first(TdTour *tour, const TdPlace *place)
{
	bool any = false;

	for (int i = 0; i < tour->stops.count; i++)
	{
		const TdJob *job = tour->stops.items[i].job;

		if (job->status != TD_PICKED_UP || !td_alights_next_at(job, place))
			continue;
		bring_forward(tour, job, TD_ALL_STOPS);
		any = true;
	}
	return any;
}

/* The taxi is at the pickup, and waits. Those who alight there do so first. */
TdTaxi
td_tour_arrive(TdPlan *plan, TdJob *job, TdTime at)
{
	TdTour tour;

	td_tour_of_plan(&tour, plan);

	bool is_expected =
		job->request.is_shared && td_tour_find(&tour, job) < td_end_of_halt(&tour, 0);

	job->has_arrived = true;
	if (!is_expected)
		bring_forward(&tour, job, job->request.is_shared ? 0 : TD_ALL_STOPS);
	if (is_expected || set_down_first(&tour, &job->request.origin))
		return td_tour_resume_at(&tour, 0, cursor_at_halt(&tour, &job->request.origin, at, at, at));

	TdTourStop *pickup = tour.stops.items;

	job->depart_at = TD_MIN(job->depart_at, at);
	pickup->stage = (TdStage){job->depart_at, *pickup->place, job->depart_at, at};
	job->pickup_at = pickup->at = td_pickup_at(&job->request, at);
	return td_tour_resume_at(&tour, 1, td_cursor_after(&tour, 1, at));
}

TdTaxi
td_tour_no_show(TdPlan *plan, const TdJob *job, TdTime at)
{
	TdTour tour;

	td_tour_of_plan(&tour, plan);
	td_tour_remove(&tour, job, TD_ALL_STOPS);

	TdCursor cursor = cursor_at_halt(&tour, &job->request.origin, at, at, at);

	cursor.is_at_halt = job->request.is_shared;
	return td_tour_resume_at(&tour, 0, cursor);
}

bool
td_tour_has_set_off(const TdPlan *plan, const TdJob *job, TdTime at)
{
	TdTour tour;

	td_tour_of_plan(&tour, plan);

	bool has_set_off = td_tour_find(&tour, job) < td_stops_begun(&tour, NULL, at);

	td_free(tour.env, tour.stops.items);
	return job->has_arrived || (has_set_off && job->answer_by == TD_NEVER);
}

/* Whether the taxi is empty, and its first halt is for this offer and for no job that it has taken.
 */
bool
td_tour_waits_for_answer(const TdPlan *plan, const TdJob *job)
{
	TdTour tour;

	td_tour_of_plan(&tour, plan);

	int end = td_end_of_halt(&tour, 0);
	bool waits = plan->stops.items[0].job->status != TD_PICKED_UP && td_tour_find(&tour, job) < end;

	for (int i = 0; i < end; i++)
		waits &= tour.stops.items[i].job->answer_by != TD_NEVER;
	td_free(tour.env, tour.stops.items);
	return waits;
}

/*
 * Takes out a job that is not aboard. `reached` is NULL unless the taxi had set off for it, and is
 * then where it has got to. It still goes on if others are served at the same halt.
 */
TdTaxi
td_tour_leave_out(TdPlan *plan, const TdJob *job, const TdTrack *track, const TdPlace *reached,
				  TdTime at)
{
	TdTour tour;

	td_tour_of_plan(&tour, plan);

	const TdTourStop *stops = tour.stops.items;
	int position = td_tour_find(&tour, job);
	int begun = td_stops_begun(&tour, track, at);
	int first = TD_MIN(position, begun);
	bool is_needed = position < begun &&
					 ((position > 0 && td_is_one_halt(&stops[position - 1], &stops[position])) ||
					  (stops[position + 1].job != job &&
					   td_is_one_halt(&stops[position], &stops[position + 1])));
	TdCursor cursor = td_cursor_after(&tour, first, at);
	bool is_there =
		job->is_staged && stops[position].stage.set_off_at == stops[position].stage.arrive_at;
	TdPlace place = reached != NULL && !is_there ? *reached : *cursor.place;
	TdPlace from = cursor.is_at_halt ? *cursor.from : place;

	if (is_needed)
	{
		first = td_end_of_halt(&tour, position) - 1;
		td_tour_remove(&tour, job, TD_ALL_STOPS);
		return td_tour_resume_at(&tour, first, td_cursor_after(&tour, first, at));
	}
	cursor.place = &place;
	cursor.from = &from;
	if (reached != NULL)
	{
		cursor.leave_at = TD_MAX(cursor.leave_at, at);
		cursor.is_at_halt = false;
	}
	td_tour_remove(&tour, job, TD_ALL_STOPS);
	return td_tour_resume_at(&tour, first, cursor);
}

static TdTaxi
take_news(TdTour *tour, int first, TdTime now)
{
	for (const TdTourStop *stop = tour->stops.items; stop < tour->stops.items + first; stop++)
	{
		if (stop->kind == TD_STOP_PICKUP)
			stop->job->pickup_at = stop->at;
		else if (stop->kind == TD_STOP_DROPOFF)
			td_set_dropoff(tour->model, stop->job, stop->at);
	}
	return resume(tour, first, td_cursor_after(tour, first, now));
}

/* Loads the plan's tour with the times now expected, and commits them if the taxi can be claimed.
 * The caller frees the stops. */
void
td_refresh_tour(TdTick *tick, const TdPlan *plan, TdTour *tour)
{
	TdFleet *fleet = tick->dispatcher.fleet;

	td_tour_of_plan(tour, plan);

	int begun = td_tour_find_news(tour, td_track_of(fleet, plan->taxi), tick->now);

	if (begun >= 0 && td_claim_taxi(tick, plan->taxi))
	{
		TdTaxi end = take_news(tour, begun, tick->now);

		td_fleet_commit(fleet, plan->taxi, end.place, end.free_at);
	}
}
