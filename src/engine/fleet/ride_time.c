#include "engine/fleet/ride_time.h"

/* Every leg is taken at the quantile, as a slow day slows them all. The ride must have a route. */
TdTime
td_ride_end_at_quantile(const TdModel *model, const TdRequest *request, TdTime pickup_at,
						double quantile)
{
	const TdPlace *from = &request->origin;
	TdTime at = pickup_at + model->rules.boarding;

	for (int i = 0; i <= request->via_count && at < TD_NEVER; i++)
	{
		bool is_last = i == request->via_count;
		const TdPlace *to = is_last ? &request->destination : &request->via[i].place;
		TdDrive drive = td_drive(model, from, to, true);

		at = td_drive_arrival(model, &drive, td_spread_quantile(drive.spread, quantile), at) +
			 (is_last ? model->rules.alighting : request->via[i].wait);
		from = to;
	}
	return at;
}

/*
 * The last whole second after the request at which a pickup gets the rider there in time; TD_ALWAYS
 * if there is none. A shared ride is given time for its longest detour. Leaving later never arrives
 * earlier, so it is found by halving.
 */
TdTime
td_latest_pickup(const TdModel *model, const TdRequest *request, TdTime arrive_by)
{
	if (!td_is_in_city(request) || !td_can_ride(model, request))
		return TD_ALWAYS;

	TdTime early = td_round_down(request->requested_at, TD_SECOND);
	TdTime late = td_round_down(arrive_by, TD_SECOND) + TD_SECOND;

	while (late - early > TD_SECOND)
	{
		TdTime middle = early + td_round_down((late - early) / 2, TD_SECOND);

		TdTime ride =
			td_ride_end_at_quantile(model, request, middle, model->rules.arrive_by_quantile) -
			middle;

		if (middle + (request->is_shared ? td_longest_ride(&model->rules, ride) : ride) <=
			arrive_by)
			early = middle;
		else
			late = middle;
	}
	return early > request->requested_at ? early : TD_ALWAYS;
}

/* The latest drop-off that a detour may plan for, so that the time for a slow day is kept. TD_NEVER
 * without arrive_by. */
TdTime
td_planned_arrive_by(const TdModel *model, const TdRequest *request)
{
	if (!request->has_arrive_by || !model->drive_curve.has_spread)
		return request->has_arrive_by ? request->arrive_by : TD_NEVER;

	TdTime start = td_wanted_at(request);
	TdTime slow_end =
		td_ride_end_at_quantile(model, request, start, model->rules.arrive_by_quantile);

	return request->arrive_by - (slow_end > TD_LAST_INSTANT
									 ? 0
									 : TD_MAX(0, slow_end - td_ride_end(model, request, start)));
}
