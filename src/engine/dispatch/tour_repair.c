#include "engine/dispatch/tour_progress.h"
#include "engine/dispatch/tour_repair.h"
#include "engine/fleet/expect.h"

TdCursor
td_cursor_at_last_stop(const TdTour *tour, const TdLastStop *last)
{
	TdCursor cursor = td_cursor_at(tour, &last->place, last->leave_at, last->arrive_at);

	cursor.is_at_halt = last->is_halt;
	cursor.from = cursor.place;
	cursor.set_off_at = cursor.arrive_at = last->arrive_at;
	return cursor;
}

TdTaxi
td_tour_restart(const TdPlan *plan, const TdLastStop *last)
{
	TdTour tour;

	td_tour_of_plan(&tour, plan);
	return td_tour_resume_at(&tour, 0, td_cursor_at_last_stop(&tour, last));
}

/* The plan must not be empty. The stops before the gap keep their times. `track` may be NULL. */
TdTaxi
td_tour_close_gap(const TdPlan *plan, const TdGap *gap, const TdTrack *track, TdTime now)
{
	TdTour tour;
	int kept = 0;

	td_tour_of_plan(&tour, plan);

	const TdTourStop *stops = tour.stops.items;

	while (kept < tour.stops.count && stops[kept].stage.set_off_at <= gap->set_off_at)
		kept++;

	TdCursor cursor = kept > 0 ? td_cursor_after(&tour, kept, now)
							   : td_cursor_at(&tour, &gap->from, gap->free_at, now);

	/* The taxi may have done more since the last stop that is kept. */
	TdPlace place = kept > 0 && cursor.leave_at >= gap->free_at ? *cursor.place : gap->from;

	/* The drive is made all the same, for another rider at that halt. */
	if (kept > 0 && stops[kept - 1].stage.arrive_at > gap->set_off_at)
		return td_tour_resume_at(&tour, kept, cursor);
	if (gap->set_off_at < now && td_has_pinged(track) && track->ping.at >= gap->set_off_at)
		place = track->ping.place;
	cursor.is_at_halt &= td_is_same_place(cursor.place, &place);
	cursor.place = &place;
	cursor.leave_at = TD_MAX(cursor.leave_at, gap->free_at);
	return td_tour_resume_at(&tour, kept, cursor);
}

/* A job that has its taxi to itself takes new times, and the stops after it follow. */
TdTaxi
td_tour_follow(const TdPlan *plan, TdJob *job, const TdJob *retimed, TdTime now)
{
	TdTour tour;

	td_tour_of_plan(&tour, plan);

	int next = tour.stops.count;

	while (tour.stops.items[next - 1].job != job)
		next--;
	*job = *retimed;
	return td_tour_resume_at(&tour, next,
							 (TdCursor){&job->request.destination, job->dropoff_at, now});
}
