#include "engine/dispatch/booking.h"

/* A taxi with less than this to spare before a booking is not repositioned. */
#define SPOKEN_FOR (2 * TD_HOUR)

/* A taxi that a booking counts on, while the later bookings are looked at. */
typedef struct Pencilled
{
	int taxi;
	TdPlace place; /* where and when the taxi was free without it */
	TdTime free_at;
} Pencilled;

typedef struct Diary
{
	TD_LIST(Pencilled) entries;
	bool *has_taxi; /* NULL while there are no entries */
} Diary;

/* Whether some taxi could set off at the next tick and still be early by the margin. */
static bool
can_wait(const TdDispatcher *dispatcher, const TdRequest *request, TdTime now, TdOffer *offer)
{
	const TdRules *rules = &dispatcher->model->rules;
	TdSearch search = {dispatcher->model, dispatcher->fleet, request, now + rules->tick_interval,
					   request->pickup_after - rules->booking_margin};

	return td_is_booking(request) && search.now <= search.deadline &&
		   td_has_way(dispatcher->model, &request->origin, &request->destination) &&
		   td_nearest_offer(&search, offer);
}

/* Why no taxi could take a request later, whichever are on duty by then. */
static TdReason
lasting_obstacle(const TdDispatcher *dispatcher, const TdRequest *request)
{
	const TdFleet *fleet = dispatcher->fleet;
	TdReason closest = fleet->count > 0 ? TD_REASON_SEATS : TD_NO_REASON;

	if (!td_has_way(dispatcher->model, &request->origin, &request->destination))
		return TD_REASON_NO_ROUTE;
	for (int taxi = 0; taxi < fleet->count && closest != TD_NO_REASON; taxi++)
	{
		TdReason unfit = td_unfit_for(&fleet->taxis[taxi], request);

		closest = unfit == TD_REASON_SEATS ? closest : unfit;
	}
	return closest;
}

static void
receive_booking(const TdDispatcher *dispatcher, TdJob *job)
{
	const TdRequest *request = &job->request;
	TdTime now = request->requested_at;
	TdReason obstacle = lasting_obstacle(dispatcher, request);
	TdSearch search = td_search_for(dispatcher, job, now);
	TdOffer offer;

	td_believe(dispatcher->model, dispatcher->fleet, now, NULL);
	if (obstacle != TD_NO_REASON)
		td_set_without_taxi(job, TD_REJECTED, obstacle);
	else if (request->pickup_after - now <= TD_BOOKING_HORIZON &&
			 !can_wait(dispatcher, request, now, &offer) && td_nearest_offer(&search, &offer))
		td_plan_job(dispatcher->model, job, &dispatcher->fleet->taxis[offer.taxi], &offer);
}

/* The first answer to a new job: assigned, rejected or left queued. No taxi is committed. */
void
td_receive(const TdDispatcher *dispatcher, TdJob *job)
{
	if (!td_is_in_city(&job->request))
		td_set_without_taxi(job, TD_REJECTED, TD_REASON_OUTSIDE_CITY);
	else if (td_is_booking(&job->request))
		receive_booking(dispatcher, job);
	else if (td_waits_for_match(dispatcher, job))
	{
		TdReason obstacle = lasting_obstacle(dispatcher, &job->request);

		if (obstacle != TD_NO_REASON)
			td_set_without_taxi(job, TD_REJECTED, obstacle);
	}
	else
		td_decide(dispatcher, job, job->request.requested_at);
}

static void
pencil_in(TdTick *tick, Diary *diary, const TdJob *job, const TdOffer *offer)
{
	const TdDispatcher *dispatcher = &tick->dispatcher;
	const TdTaxi *taxi = &dispatcher->fleet->taxis[offer->taxi];

	if (diary->has_taxi == NULL)
		diary->has_taxi = TD_NEW(dispatcher->env, bool, dispatcher->fleet->count);
	diary->has_taxi[offer->taxi] = true;
	if (job->request.pickup_after - offer->arrive_at < SPOKEN_FOR)
		*TD_APPEND(dispatcher->env, tick->booked_taxis) = offer->taxi;
	*TD_APPEND(dispatcher->env, diary->entries) =
		(Pencilled){offer->taxi, taxi->place, taxi->free_at};
	td_fleet_move(dispatcher->fleet, offer->taxi, job->request.destination,
				  td_dropoff_at(dispatcher->model, &job->request, offer->arrive_at));
}

static void
rub_out(const TdDispatcher *dispatcher, Diary *diary)
{
	for (int i = diary->entries.count - 1; i >= 0; i--)
	{
		const Pencilled *entry = &diary->entries.items[i];

		td_fleet_move(dispatcher->fleet, entry->taxi, entry->place, entry->free_at);
	}
	td_free(dispatcher->env, diary->entries.items);
	td_free(dispatcher->env, diary->has_taxi);
}

/* A job whose best taxi must first do a booking that can wait gains nothing by hurrying it. */
static void
serve_now(TdTick *tick, Diary *diary, TdJob *job)
{
	while (job->status == TD_QUEUED)
	{
		TdRanking ranking = td_rank_taxis(&tick->dispatcher, job, tick->now, false);
		const TdOffer *offer = &ranking.best.offer;

		tick->dispatcher.env->stop_if_asked();
		if (!ranking.found)
		{
			td_give_up(tick, job);
			return;
		}
		if (diary->has_taxi != NULL && diary->has_taxi[offer->taxi])
		{
			pencil_in(tick, diary, job, offer);
			return;
		}
		if (!td_claim_job(tick, job))
			return;
		if (td_claim_taxi(tick, offer->taxi))
			td_give(tick, job, offer->taxi);
	}
}

/*
 * Assigns the queued jobs that cannot wait for the next tick. Those that can are pencilled in, so
 * that two bookings never count on the same taxi for the same time.
 */
void
td_serve_queued(TdTick *tick)
{
	const TdDispatcher *dispatcher = &tick->dispatcher;
	Diary diary = {0};

	td_believe(dispatcher->model, dispatcher->fleet, tick->now, NULL);
	td_sort_by_taxi(&tick->jobs);
	for (int i = 0; i < tick->jobs.count; i++)
	{
		TdJob *job = tick->jobs.items[i];
		TdOffer offer;

		dispatcher->env->stop_if_asked();
		if (job->status != TD_QUEUED || td_waits_for_match(dispatcher, job) ||
			td_waits_for_free_taxi(dispatcher, job) || job->request.requested_at > tick->now ||
			job->request.pickup_after > tick->now + TD_BOOKING_HORIZON)
			continue;
		if (can_wait(dispatcher, &job->request, tick->now, &offer))
			pencil_in(tick, &diary, job, &offer);
		else
			serve_now(tick, &diary, job);
	}
	rub_out(dispatcher, &diary);
	td_believe(dispatcher->model, dispatcher->fleet, tick->now, NULL);
}
