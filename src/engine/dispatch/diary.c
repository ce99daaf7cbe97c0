#include "engine/dispatch/diary.h"
#include "engine/dispatch/pool_search.h"

/* The latest entries that a shared booking may join, which bounds the work for each. */
#define MOST_JOINED 50

/* NULL if the taxi cannot make the ride as a tour. */
static TdDraft *
begin_tour(const TdTick *tick, TdJob *job, int taxi)
{
	TdDraft alone = {0};
	TdInsertion found = td_no_insertion();

	td_draft_begin(&alone, &tick->dispatcher, taxi, NULL, tick->now);
	td_try_insertions(&(TdSeeker){&(TdTariffs){.now = tick->now}, job, TD_NEVER}, &alone, &found);
	if (found.taxi == TD_NO_TAXI)
		return NULL;

	TdDraft *tour = TD_NEW(tick->dispatcher.env, TdDraft, 1);

	*tour = alone;
	td_draft_insert(tour, job, &found);
	return tour;
}

void
td_pencil_in(TdTick *tick, TdDiary *diary, TdJob *job, const TdOffer *offer)
{
	const TdDispatcher *dispatcher = &tick->dispatcher;
	const TdTaxi *taxi = &dispatcher->fleet->taxis[offer->taxi];
	TdDraft *tour = job->request.is_shared ? begin_tour(tick, job, offer->taxi) : NULL;

	if (diary->has_taxi == NULL)
		diary->has_taxi = TD_NEW(dispatcher->env, bool, dispatcher->fleet->count);
	diary->has_taxi[offer->taxi] = true;
	if (job->request.pickup_after - offer->arrive_at < TD_SPOKEN_FOR)
		*TD_APPEND(dispatcher->env, tick->booked_taxis) = offer->taxi;
	*TD_APPEND(dispatcher->env, diary->entries) =
		(TdPencilled){offer->taxi, taxi->place, taxi->free_at, tour};
	td_fleet_move(dispatcher->fleet, offer->taxi, job->request.destination,
				  tour != NULL ? tour->end_at
							   : td_dropoff_at(dispatcher->model, &job->request, offer->arrive_at));
}

/* True if it is a shared booking that can ride in the taxi of an earlier one, and so needs
 * none of its own. */
bool
td_pencil_in_with_others(TdTick *tick, TdDiary *diary, TdJob *job)
{
	TdFleet *fleet = tick->dispatcher.fleet;
	TdInsertion best = td_no_insertion();
	TdDraft *joined = NULL;

	if (!job->request.is_shared || !td_is_booking(&job->request))
		return false;

	TdTariffs tariffs = {.now = tick->now, .taxi_time = 1};
	TdSeeker seeker = td_joiner(&tariffs, &tick->dispatcher.model->rules, job);

	for (int i = TD_MAX(0, diary->entries.count - MOST_JOINED); i < diary->entries.count; i++)
	{
		const TdPencilled *entry = &diary->entries.items[i];

		if (entry->tour == NULL || entry->tour->end_at != fleet->taxis[entry->taxi].free_at ||
			entry->tour->tour.stops.count + job->request.via_count + 2 > TD_MOST_OPEN_STOPS ||
			!td_may_take(fleet, entry->taxi, &job->request))
			continue;
		td_try_insertions(&seeker, entry->tour, &best);
		joined = best.taxi == entry->taxi ? entry->tour : joined;
	}
	if (joined == NULL || !td_saves_driving(tick->dispatcher.model, &job->request, &best))
		return false;
	td_draft_insert(joined, job, &best);
	td_fleet_move(fleet, best.taxi, joined->end_place, joined->end_at);
	return true;
}

void
td_rub_out(const TdDispatcher *dispatcher, TdDiary *diary)
{
	for (int i = diary->entries.count - 1; i >= 0; i--)
	{
		const TdPencilled *entry = &diary->entries.items[i];

		td_fleet_move(dispatcher->fleet, entry->taxi, entry->place, entry->free_at);
		if (entry->tour != NULL)
			td_draft_free(entry->tour);
		td_free(dispatcher->env, entry->tour);
	}
	td_free(dispatcher->env, diary->entries.items);
	td_free(dispatcher->env, diary->has_taxi);
}
