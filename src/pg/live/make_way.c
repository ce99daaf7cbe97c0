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

/* The job's own taxi is written with the job, and any other with the trips that it has changed. */
static void
take_pooled_changes(TdLiveCall *call, TdWayMade *way)
{
	TdLiveTick *live = &call->seating->live;
	TdTaxiChange own = td_record_of(live->tick.dispatcher.fleet, call->job.taxi);
	int others = 0;

	td_gather_taxis(live);
	for (int i = 0; i < live->open.taxis.count; i++)
	{
		if (live->open.taxis.items[i].taxi != own.taxi)
			live->open.taxis.items[others++] = live->open.taxis.items[i];
	}
	live->open.taxis.count = others;
	*way = (TdWayMade){own.place, own.free_at, live->open, live->moves};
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
