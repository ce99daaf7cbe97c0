#include "engine/dispatch/cover.h"
#include "engine/dispatch/quote.h"

#define LOW_QUANTILE 0.1
#define HIGH_QUANTILE 0.9

/* Between points, the straight line is stretched as that between their zones' centres is. */
static double
km_of_leg(const TdModel *model, const TdPlace *from, const TdPlace *to)
{
	TdRoute route = td_paid_route(&model->travel, from->zone, to->zone);
	double road = route.profile >= 0 ? route.way.distance_km : NAN;
	double line = td_km_apart(model, from, to);

	if (!isnan(road) && (!td_either_has_point(from, to) || isnan(line)))
		return road;

	const TdPlace *start = &model->zones.items[from->zone].middle;
	const TdPlace *end = &model->zones.items[to->zone].middle;
	double centres = td_has_point(start) && td_has_point(end) ? td_straight_km(start, end) : 0;

	return line * (isnan(road) || centres < TD_LEAST_CENTRE_KM ? TD_DETOUR : road / centres);
}

static double
km_of_ride(const TdModel *model, const TdRequest *request)
{
	const TdPlace *from = &request->origin;
	double km = 0;

	for (int i = 0; i < request->via_count; i++)
	{
		km += km_of_leg(model, from, &request->via[i].place);
		from = &request->via[i].place;
	}
	return km + km_of_leg(model, from, &request->destination);
}

/* The work that the taxi must finish first is taken to vary as much as its drive to the pickup. */
static TdTime
pickup_at_quantile(const TdModel *model, const TdJob *job, double quantile)
{
	const TdRequest *request = &job->request;
	TdDrive drive = td_drive(model, &job->taxi_place, &request->origin, false);
	double factor = td_spread_quantile(drive.spread, quantile);
	double planned = td_either_has_point(&job->taxi_place, &request->origin) ? drive.mean : 1;

	/* A shared taxi may be on its last drive already, so all the time that is left is stretched. */
	if (job->is_staged)
	{
		TdTime since = job->taxi_free_at == job->depart_at ? request->requested_at : job->depart_at;
		double left = (double) TD_MAX(0, job->stages[0].arrive_at - since);

		return TD_MIN(td_pickup_at(request, since + (TdTime) (left * factor / planned)),
					  TD_LAST_INSTANT);
	}

	TdTime busy = job->taxi_free_at == job->depart_at ? job->depart_at - request->requested_at : 0;
	TdTime depart_at = job->depart_at + (TdTime) ((double) busy * (factor / planned - 1));

	if (depart_at > TD_LAST_INSTANT)
		return TD_LAST_INSTANT;
	return TD_MIN(td_pickup_at(request, td_drive_arrival(model, &drive, factor, depart_at)),
				  TD_LAST_INSTANT);
}

static void
quote_pickup(const TdModel *model, const TdJob *job, TdQuote *quote)
{
	quote->pickup_at = job->pickup_at;
	quote->pickup_low = TD_MIN(job->pickup_at, pickup_at_quantile(model, job, LOW_QUANTILE));
	quote->pickup_high = TD_MAX(job->pickup_at, pickup_at_quantile(model, job, HIGH_QUANTILE));
	quote->is_on_time = job->pickup_at <= job->request.pickup_after;
}

/* A call that waits for a tick or for a free taxi is judged by the taxi that could come first. */
static void
quote_queued(const TdDispatcher *dispatcher, const TdJob *job, TdQuote *quote)
{
	const TdRequest *request = &job->request;
	TdSearch search = td_search_for(dispatcher, job, request->requested_at);
	TdJob planned = *job;
	TdOffer offer;

	td_believe(dispatcher->model, dispatcher->fleet, search.now, NULL);
	if (td_is_booking(request) && td_can_keep_booking(dispatcher->model, dispatcher->fleet,
													  dispatcher->others, job, search.now))
	{
		quote->pickup_at = quote->pickup_low = quote->pickup_high = request->pickup_after;
		quote->is_on_time = true;
	}
	else if (!td_is_booking(request) && td_nearest_offer(&search, &offer))
	{
		td_plan_job(dispatcher->model, &planned, &dispatcher->fleet->taxis[offer.taxi], &offer);
		quote_pickup(dispatcher->model, &planned, quote);
	}
}

TdQuote
td_quote_job(const TdDispatcher *dispatcher, const TdJob *job)
{
	const TdModel *model = dispatcher->model;
	const TdRequest *request = &job->request;
	TdQuote quote = {.pickup_at = TD_NEVER, .ride_time = TD_NEVER, .ride_km = NAN};

	if (!td_is_in_city(request) || !td_can_ride(model, request))
		return quote;
	if (job->status == TD_ASSIGNED)
		quote_pickup(model, job, &quote);
	else if (job->status == TD_QUEUED)
		quote_queued(dispatcher, job, &quote);

	TdTime start = quote.pickup_at != TD_NEVER ? quote.pickup_at : td_wanted_at(request);

	quote.ride_time =
		(job->is_staged ? job->dropoff_at : td_ride_end(model, request, start)) - start;
	quote.ride_km = km_of_ride(model, request);
	return quote;
}
