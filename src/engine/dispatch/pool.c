#include <string.h>

#include "engine/dispatch/pool.h"
#include "engine/dispatch/tour_progress.h"
#include "engine/fleet/expect.h"

/* A taxi that is this close to its stop is not turned off any more. */
#define NEARLY_THERE (30 * TD_SECOND)

static TdPool *
open_pool(const TdDispatcher *dispatcher)
{
	const TdEnv *env = dispatcher->env;
	TdFleet *fleet = dispatcher->fleet;
	TdPool *pool = TD_NEW(env, TdPool, 1);

	*pool = (TdPool){TD_NEW(env, TdDraft, fleet->count), TD_NEW(env, TdItinerary, fleet->count),
					 TD_NEW(env, float, fleet->zone_count)};
	fleet->is_replanned = TD_NEW(env, bool, fleet->count);
	for (int taxi = 0; taxi < fleet->count; taxi++)
		fleet->is_replanned[taxi] = true;
	return pool;
}

static TdWaypoint
waypoint_at(TdPool *pool, const TdModel *model, const TdPlace *place, TdTime at)
{
	const TdPlace *middle = &model->zones.items[place->zone].middle;

	pool->has_points |= td_has_point(place);
	if (td_has_point(place) && td_has_point(middle))
		pool->radii_km[place->zone] =
			fmaxf(pool->radii_km[place->zone], (float) td_straight_km(middle, place));
	return (TdWaypoint){at, place->zone};
}

static void
load_taxi(TdTick *tick, TdJob *const *jobs, int count)
{
	TdPool *pool = tick->pool;
	TdItinerary *itinerary = &pool->itineraries[jobs[0]->taxi];
	TdDraft *draft = &pool->drafts[jobs[0]->taxi];
	const TdTour *tour = &draft->tour;

	td_draft_load(draft, &tick->dispatcher, jobs, count);
	itinerary->start = waypoint_at(pool, tour->model, &tour->stops.items[0].stage.from,
								   tour->stops.items[0].stage.set_off_at);
	itinerary->is_on_points = false;
	for (int i = TD_MAX(0, tour->stops.count - TD_MOST_OPEN_STOPS - 1); i < tour->stops.count; i++)
	{
		const TdTourStop *stop = &tour->stops.items[i];

		*TD_APPEND(tour->env, itinerary->waypoints) =
			waypoint_at(pool, tour->model, stop->place, stop->stage.arrive_at);
		itinerary->is_on_points |= td_has_point(stop->place) && stop->job->request.is_shared;
	}
}

static void
load_replanned(TdTick *tick)
{
	const TdFleet *fleet = tick->dispatcher.fleet;
	TdJobs jobs = {0};
	bool any = false;

	for (int taxi = 0; taxi < fleet->count; taxi++)
	{
		if (!fleet->is_replanned[taxi])
			continue;

		TdItinerary *itinerary = &tick->pool->itineraries[taxi];

		itinerary->waypoints.count = 0;
		itinerary->turn_zone = TD_NO_ZONE;
		itinerary->turn_step = itinerary->opened_at = TD_NEVER;
		any = true;
	}
	for (int i = 0; i < tick->jobs.count && any; i++)
	{
		TdJob *job = tick->jobs.items[i];

		if (job->taxi != TD_NO_TAXI && fleet->is_replanned[job->taxi] &&
			(job->status == TD_ASSIGNED || job->status == TD_PICKED_UP))
			*TD_APPEND(fleet->env, jobs) = job;
	}
	td_sort_by_taxi(&jobs);
	for (int first = 0, end = 0; first < jobs.count; first = end)
	{
		while (end < jobs.count && jobs.items[end]->taxi == jobs.items[first]->taxi)
			end++;
		fleet->env->stop_if_asked();
		load_taxi(tick, &jobs.items[first], end - first);
	}
	memset(fleet->is_replanned, 0, (size_t) fleet->count * sizeof(bool));
	td_free(fleet->env, jobs.items);
}

/* It holds for a step of belief, so that a busy city need not work it out for each call. */
static void
find_turn(TdTick *tick, int taxi, const TdTrack *track, TdTime step)
{
	TdDraft *draft = &tick->pool->drafts[taxi];
	TdItinerary *itinerary = &tick->pool->itineraries[taxi];
	const TdTour *tour = &draft->tour;
	int first = td_stops_begun(tour, track, step) - 1;

	itinerary->turn_step = step;
	itinerary->turn_ping_at = track->ping.at;
	itinerary->turn_zone = TD_NO_ZONE;
	itinerary->opened_at = TD_NEVER;
	while (first > 0 && td_is_one_halt(&tour->stops.items[first - 1], &tour->stops.items[first]))
		first--;
	if (first < 0 || first < tour->stops.count - TD_MOST_OPEN_STOPS)
		return;

	const TdTourStop *stop = &tour->stops.items[first];

	if (!stop->job->request.is_shared || (stop->kind == TD_STOP_PICKUP && stop->job->has_arrived) ||
		!td_has_point(stop->place) || !td_has_point(&stop->stage.from) ||
		stop->stage.arrive_at < step + NEARLY_THERE || !td_has_fresh_ping(tour->model, track, step))
		return;
	draft->turn_before = first;
	draft->turn_place = td_place_toward(tour->model, stop, track, step);
	itinerary->turn_zone = waypoint_at(tick->pool, tour->model, &draft->turn_place, step).zone;
}

/* Brings the pool up to date with the tick's jobs, which must be all the open ones. */
TdPool *
td_pool_of(TdTick *tick)
{
	const TdFleet *fleet = tick->dispatcher.fleet;
	TdTime step = td_round_down(tick->now, TD_BELIEF_STEP);

	if (tick->pool == NULL)
		tick->pool = open_pool(&tick->dispatcher);
	load_replanned(tick);
	for (int taxi = 0; taxi < fleet->count && fleet->tracks != NULL && tick->pool->has_points;
		 taxi++)
	{
		const TdItinerary *itinerary = &tick->pool->itineraries[taxi];
		const TdTrack *track = td_track_of(fleet, taxi);

		if (itinerary->waypoints.count > 0 && itinerary->is_on_points &&
			(itinerary->turn_step != step || itinerary->turn_ping_at != track->ping.at))
			find_turn(tick, taxi, track, step);
	}
	return tick->pool;
}

/* Tours that are over still widen the zones. That is a safe bound, but changes the order of taxis.
 */
void
td_pool_forget_past(TdTick *tick)
{
	const TdFleet *fleet = tick->dispatcher.fleet;
	TdPool *pool = tick->pool;

	pool->has_points = false;
	memset(pool->radii_km, 0, (size_t) fleet->zone_count * sizeof(float));
	for (int taxi = 0; taxi < fleet->count; taxi++)
	{
		const TdItinerary *itinerary = &pool->itineraries[taxi];
		const TdDraft *draft = &pool->drafts[taxi];
		const TdTour *tour = &draft->tour;

		if (itinerary->waypoints.count == 0)
			continue;
		(void) waypoint_at(pool, tour->model, &tour->stops.items[0].stage.from, 0);
		for (int i = tour->stops.count - itinerary->waypoints.count; i < tour->stops.count; i++)
			(void) waypoint_at(pool, tour->model, tour->stops.items[i].place, 0);
		if (itinerary->turn_zone != TD_NO_ZONE)
			(void) waypoint_at(pool, tour->model, &draft->turn_place, 0);
	}
}

static bool
has_private_pickup(const TdTour *tour)
{
	for (int i = 0; i < tour->stops.count; i++)
	{
		if (tour->stops.items[i].kind == TD_STOP_PICKUP &&
			!tour->stops.items[i].job->request.is_shared)
			return true;
	}
	return false;
}

/*
 * NULL if the taxi is to be taken from where it is believed to be free: it has no jobs, they are
 * over by their plan, or something else is known of it, such as an operator's word.
 */
const TdDraft *
td_pool_draft(TdTick *tick, int taxi)
{
	TdFleet *fleet = tick->dispatcher.fleet;
	TdDraft *draft = &tick->pool->drafts[taxi];
	TdItinerary *itinerary = &tick->pool->itineraries[taxi];
	const TdTaxi *believed = &fleet->taxis[taxi];
	const TdTrack *track = td_track_of(fleet, taxi);
	bool is_overdue = track != NULL && believed->free_at == track->overdue_free_at;

	if (itinerary->waypoints.count == 0)
		return NULL;
	if (itinerary->opened_at == tick->now)
		return draft;

	/* A private pickup may be timed from the believed end, and that delay is no room for others. */
	if (is_overdue && has_private_pickup(&draft->tour))
		return NULL;
	if ((is_overdue ? track->free_at : believed->free_at) != draft->end_at ||
		believed->place.zone != draft->end_place.zone ||
		(draft->end_at < tick->now && !td_is_reported_on(&draft->tour, NULL)))
		return NULL;
	fleet->is_replanned[taxi] |= td_draft_open(draft, track, tick->now);
	draft->can_turn = itinerary->turn_zone != TD_NO_ZONE;
	itinerary->opened_at = tick->now;
	return draft;
}

void
td_pool_close(TdTick *tick)
{
	TdFleet *fleet = tick->dispatcher.fleet;
	TdPool *pool = tick->pool;

	if (pool == NULL)
		return;
	for (int taxi = 0; taxi < fleet->count; taxi++)
	{
		td_draft_free(&pool->drafts[taxi]);
		td_free(fleet->env, pool->itineraries[taxi].waypoints.items);
	}
	td_free(fleet->env, pool->drafts);
	td_free(fleet->env, pool->itineraries);
	td_free(fleet->env, pool->radii_km);
	td_free(fleet->env, pool);
	td_free(fleet->env, fleet->is_replanned);
	fleet->is_replanned = NULL;
	tick->pool = NULL;
}
