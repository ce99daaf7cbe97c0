#include "engine/city/point.h"
#include "engine/fleet/expect.h"
#include "engine/fleet/tour_expect.h"

/* A ping this close to where the plan has the taxi bears the plan out. */
#define SAME_SPOT_KM 0.001

/* Whether a stop that has not been reported has not been made. Otherwise the plan tells. */
bool
td_is_reported_on(const TdTour *tour, const TdTrack *track)
{
	for (int i = 0; i < tour->stops.count; i++)
	{
		if (tour->stops.items[i].job->status == TD_PICKED_UP ||
			tour->stops.items[i].job->has_arrived)
			return true;
	}
	return td_has_pinged(track) && track->reports_pickups;
}

/* The position after the halt or the private ride that begins at this one. */
int
td_end_of_halt(const TdTour *tour, int first)
{
	const TdTourStop *stops = tour->stops.items;
	int end = first + 1;

	while (end < tour->stops.count &&
		   (td_is_one_halt(&stops[end - 1], &stops[end]) ||
			(stops[end].job == stops[first].job && !stops[end].job->request.is_shared)))
		end++;
	return end;
}

static bool
has_begun(const TdTourStop *stop, TdTime now)
{
	return stop->stage.set_off_at < now || stop->stage.arrive_at <= now ||
		   (stop->kind == TD_STOP_PICKUP ? stop->job->has_arrived : !stop->job->request.is_shared);
}

/* How many stops the taxi has made or set off for. They stay as they are. `track` may be NULL. */
int
td_stops_begun(const TdTour *tour, const TdTrack *track, TdTime now)
{
	int begun = 0;

	while (begun < tour->stops.count && has_begun(&tour->stops.items[begun], now) &&
		   (begun == 0 || !td_is_reported_on(tour, track)))
		begun = td_end_of_halt(tour, begun);
	return begun;
}

static TdPlace
planned_place(const TdModel *model, const TdTourStop *stop, TdTime at)
{
	const TdStage *stage = &stop->stage;

	return td_place_between(&model->zones, &stage->from, stop->place,
							(double) (at - stage->set_off_at) /
								(double) TD_MAX(1, stage->arrive_at - stage->set_off_at));
}

/* Then the rest of the drive takes the rest of its time, and not that of a drive of its own. */
static bool
is_on_schedule(const TdModel *model, const TdTourStop *stop, const TdTrack *track, TdTime now)
{
	if (model->drive_curve.has_spread || !td_has_pinged(track) || now > stop->stage.arrive_at ||
		!td_has_point(&stop->stage.from) || !td_has_point(stop->place) ||
		track->ping.at < stop->stage.set_off_at)
		return false;

	TdPlace planned = planned_place(model, stop, track->ping.at);

	return td_straight_km(&planned, &track->ping.place) < SAME_SPOT_KM;
}

/* Where a taxi that is on its way between two points is by now. */
TdPlace
td_place_toward(const TdModel *model, const TdTourStop *stop, const TdTrack *track, TdTime now)
{
	if (is_on_schedule(model, stop, track, now))
		return planned_place(model, stop, now);
	return td_place_on_way(model, track, &stop->stage.from, stop->stage.set_off_at, stop->place,
						   now);
}

/* When the taxi is now expected at the halt that it is driving to. */
static TdTime
expected_at_halt(const TdTour *tour, const TdTourStop *stop, const TdTrack *track, TdTime now)
{
	const TdModel *model = tour->model;
	const TdStage *stage = &stop->stage;
	bool is_paid = stop->kind != TD_STOP_PICKUP;
	TdTime step = td_round_down(TD_MAX(now, stage->set_off_at), TD_BELIEF_STEP);

	/* It is known to be there, or is by its plan and has no report to make yet. */
	if (stage->set_off_at == stage->arrive_at ||
		(stop->kind == TD_STOP_PICKUP && stop->job->has_arrived) ||
		(stage->arrive_at <= now && stop->at > now))
		return stage->arrive_at;
	if (!td_is_reported_on(tour, track) || is_on_schedule(model, stop, track, now))
		return is_paid ? td_paid_arrival(model, &stage->from, stop->place, stage->set_off_at)
					   : td_empty_arrival(model, &stage->from, stop->place, stage->set_off_at);

	TdTime arrive_at = td_expected_arrival(model, track, &stage->from, stage->set_off_at,
										   stop->place, is_paid, step);
	bool is_uncertain = td_has_pinged(track) || model->drive_curve.has_spread;

	if (is_uncertain && stage->arrive_at >= step + TD_BELIEF_STEP &&
		TD_MAX(arrive_at - stage->arrive_at, stage->arrive_at - arrive_at) < TD_LEAST_NEWS)
		return stage->arrive_at;
	return arrive_at;
}

/* Gives the halt or the private ride that is under way the times that are now expected. */
static void
retime_halt(TdTour *tour, int first, int end, const TdTrack *track, TdTime now)
{
	TdTourStop *stops = tour->stops.items;
	const TdJob *job = stops[first].job;

	if (!job->request.is_shared)
	{
		if (!td_is_under_way(tour->model, track, job, td_round_down(now, TD_BELIEF_STEP)))
			return;

		TdJob expected = td_expected_job(tour->model, track, job, now);

		stops[first].at =
			stops[first].kind == TD_STOP_PICKUP ? expected.pickup_at : stops[first].at;
		stops[end - 1].at = expected.dropoff_at;
		return;
	}

	TdTime arrive_at = expected_at_halt(tour, &stops[first], track, now);
	TdTime delay = arrive_at > TD_LAST_INSTANT ? 0 : arrive_at - stops[first].stage.arrive_at;
	bool is_there = stops[first].stage.set_off_at == stops[first].stage.arrive_at &&
					td_is_reported_on(tour, track);

	for (TdTourStop *stop = stops + first; stop < stops + end; stop++)
	{
		stop->stage.arrive_at += delay;
		if (delay != 0)
			stop->at = stop->kind == TD_STOP_PICKUP
						   ? TD_MAX(stop->stage.arrive_at, td_wanted_at(&stop->job->request))
						   : stop->at + delay;
		if (stop->job->status == TD_PICKED_UP || stop->job->has_arrived || is_there)
			stop->at = TD_MAX(stop->at, td_round_down(now, TD_BELIEF_STEP));
		if (stop->kind == TD_STOP_PICKUP && stop > stops + first)
		{
			TdCursor cursor = td_cursor_after(tour, (int) (stop - stops), now);

			stop->at = TD_MAX(stop->at, td_seats_free_at(tour, &cursor, &stop->job->request));
		}
	}
}

static bool
is_as_committed(const TdTourStop *stop)
{
	const TdJob *job = stop->job;

	if (job->is_staged && stop->stage.arrive_at != job->stages[stop->index].arrive_at)
		return false;
	return stop->kind == TD_STOP_VIA ||
		   stop->at == (stop->kind == TD_STOP_PICKUP ? job->pickup_at : job->dropoff_at);
}

/*
 * Gives the tour the times that pings, delays and the traffic now make for. Returns -1 if they are
 * its jobs' own, or else how many of its stops have begun.
 */
int
td_tour_find_news(TdTour *tour, const TdTrack *track, TdTime now)
{
	int begun = td_stops_begun(tour, track, now);
	int last = 0;

	while (begun > 0 && td_end_of_halt(tour, last) < begun)
		last = td_end_of_halt(tour, last);
	if (begun > 0 && (td_is_reported_on(tour, track) || tour->stops.items[begun - 1].at > now))
		retime_halt(tour, last, begun, track, now);

	bool is_news =
		td_tour_schedule(tour, begun, td_cursor_after(tour, begun, now)) < tour->stops.count;

	for (int i = 0; i < tour->stops.count; i++)
		is_news |= !is_as_committed(&tour->stops.items[i]);
	return is_news ? begun : -1;
}
