#include "engine/fleet/belief.h"
#include "engine/fleet/tour_expect.h"

typedef struct Belief
{
	TdPlace place;
	TdTime free_at;
} Belief;

static void
hold(TdFleet *fleet, int taxi, const Belief *belief)
{
	const TdTaxi *held = &fleet->taxis[taxi];

	if (held->free_at != belief->free_at || !td_is_same_place(&held->place, &belief->place))
		td_fleet_move(fleet, taxi, belief->place, belief->free_at);
}

/* The later jobs follow the one that is under way. */
static void
follow_jobs(TdPlan *plan, const TdTrack *track, int current, TdTime now, Belief *belief)
{
	const TdJob *job = track->jobs.items[current];
	const TdJob *last = track->jobs.items[track->jobs.count - 1];

	/* An operator who has changed the record knows better. */
	if (track->free_at != last->dropoff_at || track->place.zone != last->request.destination.zone)
		return;
	plan->start.place = job->request.destination;
	plan->start.free_at = td_expected_times(plan->model, track, job, now).dropoff_at;
	if (plan->start.free_at == job->dropoff_at)
		return;
	for (int i = current + 1; i < track->jobs.count; i++)
		td_plan_add_job(plan, track->jobs.items[i]);
	if (plan->stops.count == 0)
		belief->free_at = plan->start.free_at;
	else if (td_plan_schedule(plan, now))
		belief->free_at = plan->stops.items[plan->stops.count - 1].at;
}

static bool
has_stop_due(const TdTrack *track, TdTime now)
{
	for (int i = 0; i < track->jobs.count; i++)
	{
		const TdJob *job = track->jobs.items[i];

		if ((job->status == TD_PICKED_UP ? job->dropoff_at : job->pickup_at) < now)
			return true;
	}
	return false;
}

/* Reports and ticks keep a tour's record up to date, until a stop is overdue. False if it is over.
 */
static bool
believe_touring(const TdPlan *plan, TdTrack *track, TdTime now, Belief *belief)
{
	if (has_stop_due(track, now))
	{
		TdTour tour = {plan->env, plan->model};

		td_tour_load(&tour, plan->taxi, &plan->start, track->jobs.items, track->jobs.count);

		TdCursor end = td_cursor_after(&tour, tour.stops.count, now);

		/* An operator who has changed the record knows better. */
		if (end.leave_at == track->free_at && end.place->zone == track->place.zone &&
			td_is_reported_on(&tour, track) && td_tour_find_news(&tour, track, now) >= 0)
			belief->free_at = track->overdue_free_at =
				TD_MAX(track->free_at, td_cursor_after(&tour, tour.stops.count, now).leave_at);
		td_free(tour.env, tour.stops.items);
	}
	return belief->free_at > now || track->jobs.items[0]->status == TD_PICKED_UP;
}

/* False if every job is over, by report or by the plan. */
static bool
believe_busy(TdPlan *plan, TdTrack *track, TdTime now, Belief *belief)
{
	for (int i = 0; i < track->jobs.count; i++)
	{
		if (track->jobs.items[i]->is_staged)
			return believe_touring(plan, track, now, belief);
	}
	for (int i = 0; i < track->jobs.count; i++)
	{
		const TdJob *job = track->jobs.items[i];

		if (td_is_under_way(plan->model, track, job, now))
		{
			follow_jobs(plan, track, i, now, belief);
			return true;
		}
		if (job->dropoff_at > now)
			return true;
	}
	return false;
}

/* For a taxi that is on duty by its record. It need not ping before its shift. The fleet must have
 * tracks. */
bool
td_is_silent(const TdFleet *fleet, int taxi, TdTime now)
{
	const TdTrack *track = td_track_of(fleet, taxi);

	return fleet->ping_timeout > 0 && (fleet->taxis[taxi].on_duty || track->is_silent) &&
		   fleet->taxis[taxi].shift_start <= now &&
		   (!td_was_heard(track) ||
			td_round_down(now, TD_BELIEF_STEP) - track->ping.at > fleet->ping_timeout);
}

static void
note_silence(TdFleet *fleet, int number, TdTime now)
{
	TdTrack *track = &fleet->tracks->of[number];
	TdTaxi taxi = fleet->taxis[number];
	bool is_silent = td_is_silent(fleet, number, now);

	if (is_silent == track->is_silent)
		return;
	taxi.on_duty = !is_silent;
	td_fleet_replace(fleet, number, taxi);
	track->is_silent = is_silent;
}

static void
believe_in(TdPlan *plan, TdFleet *fleet, int taxi, TdTime now)
{
	TdTrack *track = &fleet->tracks->of[taxi];
	const TdMove *move = &track->move;
	Belief belief = {track->place, track->free_at};
	bool is_moving =
		td_ends_with_move(track) && now + TD_BELIEF_STEP > move->depart_at && now < move->arrive_at;
	bool has_point =
		td_has_point(&move->origin) || (td_has_pinged(track) && track->ping.at >= move->depart_at);

	track->overdue_free_at = TD_NEVER;
	note_silence(fleet, taxi, now);
	if (!fleet->taxis[taxi].on_duty)
		return;
	if (track->jobs.count > 0)
		td_plan_clear(plan, taxi, &fleet->taxis[taxi]);
	if (is_moving && has_point)
		belief = (Belief){td_place_on_way(plan->model, track, &move->origin, move->depart_at,
										  &move->destination, now),
						  TD_MAX(now, move->depart_at)};
	else if (is_moving && !track->is_turnable)
	{
		*TD_APPEND(fleet->env, fleet->tracks->turnable) = taxi;
		track->is_turnable = true;
	}
	else if (!track->is_settled && !believe_busy(plan, track, now, &belief) && td_has_pinged(track))
	{
		if (track->ping.at >= track->free_at)
			belief.place = track->ping.place;
		else if (td_ends_with_move(track) && track->ping.at >= move->depart_at)
			belief.place = td_place_on_way(plan->model, track, &move->origin, move->depart_at,
										   &move->destination, now);
	}
	hold(fleet, taxi, &belief);
}

/* Between zones a taxi either goes on, or drives back for as long as it has come. */
static void
turn_toward(const TdModel *model, TdFleet *fleet, int taxi, TdTime now, const TdPlace *pickup)
{
	TdTrack *track = &fleet->tracks->of[taxi];
	const TdMove *move = &track->move;
	Belief onward = {move->destination, move->arrive_at};
	Belief back = {move->origin, now + (now - move->depart_at)};

	const TdTaxi *held = &fleet->taxis[taxi];

	/* Anything else is a ping, a job, or a booking that a tick has pencilled in. */
	if (!td_ends_with_move(track) || !held->on_duty ||
		!(held->free_at == track->turned_free_at || held->free_at == onward.free_at))
		return;

	bool turns = pickup != NULL && td_is_moving(track, now) &&
				 move->origin.zone != move->destination.zone &&
				 td_empty_arrival(model, &back.place, pickup, back.free_at) <
					 td_empty_arrival(model, &onward.place, pickup, onward.free_at);

	hold(fleet, taxi, turns ? &back : &onward);
	track->turned_free_at = held->free_at;
}

/* The result depends only on the tracks, the time and the pickup, which may be NULL. */
void
td_believe(const TdModel *model, TdFleet *fleet, TdTime now, const TdPlace *pickup)
{
	if (fleet->tracks == NULL && fleet->ping_timeout > 0 && fleet->count > 0)
		(void) td_edit_track(fleet, 0);

	TdTracks *tracks = fleet->tracks;
	TdTime step = td_round_down(now, TD_BELIEF_STEP);
	TdPlan plan = {fleet->env, model};

	if (tracks == NULL)
		return;
	if (step != tracks->believed_at || model->travel.traffic_changes != tracks->believed_traffic)
	{
		/* An error may stop this half way. */
		tracks->believed_at = TD_ALWAYS;
		tracks->turnable.count = 0;
		for (int taxi = 0; taxi < fleet->count; taxi++)
		{
			if (taxi % 1024 == 0)
				fleet->env->stop_if_asked();
			tracks->of[taxi].is_turnable = tracks->of[taxi].is_changed = false;
			believe_in(&plan, fleet, taxi, step);
		}
		tracks->changed.count = 0;
		tracks->believed_at = step;
		tracks->believed_traffic = model->travel.traffic_changes;
	}
	for (; tracks->changed.count > 0; tracks->changed.count--)
	{
		int taxi = tracks->changed.items[tracks->changed.count - 1];

		believe_in(&plan, fleet, taxi, step);
		tracks->of[taxi].is_changed = false;
	}
	for (int i = 0; i < tracks->turnable.count; i++)
		turn_toward(model, fleet, tracks->turnable.items[i], now, pickup);
	td_free(fleet->env, plan.stops.items);
}
