#include "postgres.h"

#include "engine/dispatch/progress.h"
#include "pg/live/fleet_cache.h"
#include "pg/live/make_way.h"
#include "pg/live/seating.h"

/* For the first new job of a locked taxi. It may add the taxi's earlier trips to `open`. */
void
td_retime_earlier_jobs(TdOpenTrips *open, const TdJob *job, TdTime now)
{
	const TdFleet *fleet = open->named->fleet;
	const TdTrack *track = td_track_of(fleet, job->taxi);

	if (track == NULL || track->jobs.count == 0 || job->taxi_free_at == track->free_at)
		return;

	bool is_reported = track->reports_pickups || track->jobs.items[0]->status == TD_PICKED_UP ||
					   track->jobs.items[0]->has_arrived;
	TdPlan plan = {&open->env, &open->scenario->model};
	int first = open->jobs.count;

	td_read_trips_of_taxi(open, job->taxi, is_reported ? TD_ALWAYS : now);
	if (open->jobs.count == first)
		return;

	TdJobs earlier = {.items = open->jobs.items + first, .count = open->jobs.count - first};

	td_sort_by_taxi(&earlier);
	(void) td_plan_load(&plan, &fleet->taxis[job->taxi], earlier.items, earlier.count);
	td_make_way_for(&plan, track, job, now);
}

/* A new job is the taxi's last, though it may set off before the old times of the others. */
static void
put_new_jobs_last(const TdNamedFleet *named, TdJob **jobs, int count)
{
	for (int i = 0, old = 0; i < count; i++)
	{
		TdJob *job = jobs[i];
		const text *former = ((const TdOpenTrip *) job->label)->taxi_id;

		if (former == NULL || td_find_taxi(named, former) != job->taxi)
			continue;
		memmove(&jobs[old + 1], &jobs[old], (size_t) (i - old) * sizeof(TdJob *));
		jobs[old++] = job;
	}
}

/* A job starts when its taxi is believed to be free, so the jobs before it are brought in line. */
static void
make_way_in_taxi(TdLiveTick *live, TdJob **jobs, int count)
{
	const TdFleet *as_read = live->open.named->fleet;
	int taxi = jobs[0]->taxi;
	int kept = 0;

	/* Shared riders get their new times from the next tick or report. */
	for (int i = 0; i < count; i++)
	{
		if (jobs[i]->is_staged)
			return;
	}
	put_new_jobs_last(live->open.named, jobs, count);
	while (kept < count && !td_trip_changed(jobs[kept]->label))
		kept++;
	if (kept == 0 || kept == count || td_track_of(as_read, taxi) == NULL ||
		jobs[kept]->taxi_free_at == jobs[kept - 1]->dropoff_at)
		return;

	TdPlan plan = {&live->open.env, &live->open.scenario->model};
	TdJob retimed;

	(void) td_plan_load(&plan, &as_read->taxis[taxi], jobs, kept);

	TdJob *job = td_find_news(&plan, td_track_of(as_read, taxi), live->tick.now, &retimed);

	if (job == NULL)
		return;

	/* The changed jobs follow too, as not all of them were planned from what is believed. */
	for (int i = kept; i < count; i++)
		td_plan_add_job(&plan, jobs[i]);

	TdTaxi end = td_take_news(&plan, job, &retimed, live->tick.now);

	td_fleet_commit(live->tick.dispatcher.fleet, taxi, end.place, end.free_at);
}

/* For a tick that holds all the open jobs, and has not refreshed their times. */
void
td_make_way_in_tick(TdLiveTick *live)
{
	TdJobs *jobs = &live->tick.jobs;

	td_sort_by_taxi(jobs);
	for (int first = 0, end = 0; first < jobs->count; first = end)
	{
		int taxi = jobs->items[first]->taxi;

		while (end < jobs->count && jobs->items[end]->taxi == taxi)
			end++;
		if (taxi != TD_NO_TAXI && live->claimed[taxi])
			make_way_in_taxi(live, &jobs->items[first], end - first);
	}
}

/* The job's own taxi is written with the job, and any other with the trips that it has changed. */
static void
take_pooled_changes(const TdLiveCall *call, TdWayMade *way)
{
	const TdOpenTrips *open = &call->seating->open;

	*way = (TdWayMade){.earlier = *open, .moves = call->seating->moves};
	way->earlier.taxis.count = 0;
	for (int i = 0; i < open->taxis.count; i++)
	{
		TdTaxiChange change = open->taxis.items[i];

		if (change.taxi != call->job.taxi)
			way->earlier.taxis.items[way->earlier.taxis.count++] = change;
		else
		{
			way->place = change.place;
			way->free_at = change.free_at;
		}
	}
}

/* For a job whose taxi is locked, before it is recorded. */
void
td_make_way(TdLiveCall *call, TdWayMade *way)
{
	const TdJob *job = &call->job;
	TdFleet *fleet = call->named->fleet;

	if (job->taxi != TD_NO_TAXI && job->request.is_shared)
	{
		take_pooled_changes(call, way);
		td_fleet_cache_doubt(call->scenario, call->named->ids[job->taxi]);
		return;
	}
	*way = (TdWayMade){
		job->request.destination, job->dropoff_at, {call->env, call->scenario, call->named}};
	if (job->taxi == TD_NO_TAXI || fleet->tracks == NULL)
		return;
	td_retime_earlier_jobs(&way->earlier, job, job->request.requested_at);

	/* From here the cache runs ahead of the table, which an error would leave as it is. */
	td_fleet_cache_doubt(call->scenario, call->named->ids[job->taxi]);
	fleet->tracks->cut_moves.count = 0;
	td_fleet_commit(fleet, job->taxi, job->request.destination, job->dropoff_at);
	td_gather_cut_moves(&way->moves, call->scenario, call->named, fleet->tracks);
}

/* Once the job is recorded. */
void
td_write_way(TdWayMade *way)
{
	td_write_new_times(&way->earlier);
	td_write_moves(way->earlier.scenario, &way->moves);
}
