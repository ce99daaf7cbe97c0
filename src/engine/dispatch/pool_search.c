#include "engine/dispatch/pool_search.h"

/* How soon the places of each zone can lead to a pickup. */
typedef struct Reach
{
	TdTime now;
	TdTime *least; /* for each zone */
} Reach;

static Reach
reach_of(TdTick *tick, const TdSeeker *seeker)
{
	const TdModel *model = tick->dispatcher.model;
	const TdPlace *pickup = &seeker->job->request.origin;
	const float *free_flow = td_free_flow_to(&model->travel, pickup->zone);
	double pace = td_pace_between(&model->travel, tick->now, seeker->deadline).low;
	bool is_on_points = tick->pool->has_points || td_has_point(pickup);
	Reach reach = {tick->now, TD_NEW(tick->dispatcher.env, TdTime, model->zones.count)};

	for (int zone = 0; zone < model->zones.count; zone++)
	{
		double least = is_on_points
						   ? td_least_free_flow(model, zone, tick->pool->radii_km[zone], pickup)
						   : free_flow[zone];

		/* In the pickup's own zone the rider may join a halt, with no drive at all. */
		if (zone != pickup->zone)
			reach.least[zone] =
				(TdTime) TD_MIN(least * pace * (1 - 1e-6) - TD_BOUND_SLACK, (double) TD_NEVER);
	}
	return reach;
}

/* No insertion into that taxi's tour picks the rider up before this. */
static TdTime
soonest_pickup(const Reach *reach, const TdItinerary *itinerary)
{
	TdTime soonest = itinerary->start.at >= reach->now
						 ? reach->now + reach->least[itinerary->start.zone]
						 : TD_NEVER;

	if (itinerary->turn_zone != TD_NO_ZONE)
		soonest = TD_MIN(soonest, reach->now + reach->least[itinerary->turn_zone]);
	for (const TdWaypoint *point = itinerary->waypoints.items;
		 point < itinerary->waypoints.items + itinerary->waypoints.count; point++)
		soonest = TD_MIN(soonest, TD_MAX(point->at, reach->now) + reach->least[point->zone]);
	return soonest;
}

/* The busy taxis that might pick the rider up by `latest`, keyed by how soon. The pool must be up
 * to date, and the caller frees the items. */
TdHeap
td_passing_taxis(TdTick *tick, const TdSeeker *seeker, TdTime latest)
{
	const TdEnv *env = tick->dispatcher.env;
	Reach reach = reach_of(tick, seeker);
	TdHeap closest = {0};

	for (int taxi = 0; taxi < tick->dispatcher.fleet->count; taxi++)
	{
		const TdItinerary *itinerary = &tick->pool->itineraries[taxi];
		TdTime soonest =
			itinerary->waypoints.count > 0 ? soonest_pickup(&reach, itinerary) : TD_NEVER;

		if (soonest <= latest && soonest < TD_NEVER)
			td_heap_push(env, &closest, soonest, taxi);
	}
	td_free(env, reach.least);
	return closest;
}

bool
td_may_take(const TdFleet *fleet, int number, const TdRequest *request)
{
	const TdTaxi *taxi = &fleet->taxis[number];

	return taxi->on_duty && !taxi->passed_over &&
		   (!request->is_pinned || number == request->pinned_taxi) &&
		   td_unfit_for(taxi, request) == TD_NO_REASON && !td_was_refused_by(request, number);
}

static bool
is_stood_in_for(const TdStandIns *stand_ins, int taxi)
{
	for (int i = 0; i < stand_ins->count; i++)
	{
		if (stand_ins->items[i]->tour.taxi == taxi)
			return true;
	}
	return false;
}

static void
try_free_taxi(TdTick *tick, const TdSeeker *seeker, const TdStandIns *stand_ins, int taxi,
			  TdInsertion *best)
{
	TdDraft alone = {0};

	if (is_stood_in_for(stand_ins, taxi) || td_pool_draft(tick, taxi) != NULL)
		return;
	td_draft_begin(&alone, &tick->dispatcher, taxi, &seeker->job->request.origin, tick->now);
	td_try_insertions(seeker, &alone, best);
}

/* No taxi ends the ride before the nearest would, as leaving later never arrives earlier. */
static double
least_cost_alone(const TdSeeker *seeker, const TdOffer *offer, TdTime earliest_end)
{
	const TdRequest *request = &seeker->job->request;
	TdTime wait = TD_MAX(0, offer->arrive_at - td_wanted_at(request));
	TdTime added = TD_MAX(offer->arrive_at, earliest_end) - offer->depart_at;

	return (double) wait * td_wait_weight(request) + seeker->tariffs->taxi_time * (double) added -
		   TD_BOUND_SLACK;
}

/* The nearest goes first, as its cost rules most of the others out. */
static void
try_free_taxis(TdTick *tick, const TdSeeker *seeker, const TdStandIns *stand_ins, TdInsertion *best)
{
	const TdDispatcher *dispatcher = &tick->dispatcher;
	TdSearch search = {dispatcher->model, dispatcher->fleet, &seeker->job->request, tick->now,
					   td_last_useful_pickup(seeker, best)};
	TdOffers offers = {0};
	TdOffer nearest;

	if (!td_nearest_offer(&search, &nearest))
		return;

	TdTime earliest_end = td_dropoff_at(dispatcher->model, search.request, nearest.arrive_at);

	try_free_taxi(tick, seeker, stand_ins, nearest.taxi, best);
	td_list_offers(dispatcher->env, &search, td_last_useful_pickup(seeker, best), true, &offers);
	for (int i = 0; i < offers.count; i++)
	{
		if (least_cost_alone(seeker, &offers.items[i], earliest_end) <= (double) best->cost)
			try_free_taxi(tick, seeker, stand_ins, offers.items[i].taxi, best);
	}
	td_free(dispatcher->env, offers.items);
}

static void
try_tour(TdTick *tick, const TdSeeker *seeker, const TdStandIns *stand_ins, int taxi,
		 TdInsertion *best)
{
	if (!td_may_take(tick->dispatcher.fleet, taxi, &seeker->job->request) ||
		is_stood_in_for(stand_ins, taxi))
		return;

	const TdDraft *draft = td_pool_draft(tick, taxi);

	tick->dispatcher.env->stop_if_asked();
	if (draft != NULL)
		td_try_insertions(seeker, draft, best);
}

/* Those that pass closest go first, as they tend to cost least. */
static void
try_tours(TdTick *tick, const TdSeeker *seeker, const TdStandIns *stand_ins, TdInsertion *best)
{
	TdHeap closest = td_passing_taxis(tick, seeker, td_last_useful_pickup(seeker, best));

	while (closest.count > 0 && closest.items[0].key <= td_last_useful_pickup(seeker, best))
		try_tour(tick, seeker, stand_ins, td_heap_pop(&closest).item, best);
	td_free(tick->dispatcher.env, closest.items);
}

/* The pool must be up to date, and the fleet as it is believed to be for this pickup. */
TdInsertion
td_best_insertion(TdTick *tick, const TdSeeker *seeker, const TdStandIns *stand_ins)
{
	TdInsertion best = td_no_insertion();

	for (int i = 0; i < stand_ins->count; i++)
	{
		if (td_may_take(tick->dispatcher.fleet, stand_ins->items[i]->tour.taxi,
						&seeker->job->request))
			td_try_insertions(seeker, stand_ins->items[i], &best);
	}
	try_tours(tick, seeker, stand_ins, &best);
	if (!seeker->joins_only)
		try_free_taxis(tick, seeker, stand_ins, &best);
	return best;
}

/* The draft that an insertion for this taxi was found in, unless that was a stand-in. */
void
td_draft_of(TdTick *tick, int taxi, const TdJob *job, TdDraft *copy)
{
	const TdDraft *own = td_pool_draft(tick, taxi);

	if (own != NULL)
		td_draft_copy(copy, own);
	else
		td_draft_begin(copy, &tick->dispatcher, taxi, &job->request.origin, tick->now);
}
