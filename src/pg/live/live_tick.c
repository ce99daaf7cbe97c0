#include "postgres.h"

#include "utils/snapmgr.h"

#include "engine/dispatch/tick.h"
#include "pg/live/fleet_cache.h"
#include "pg/live/live_tick.h"
#include "pg/support/query.h"

/* False if it cannot be had now. A caller who must have it gives up the tick, and awaits the
 * obstacle. */
bool
td_hold_taxi(TdLiveTick *live, int taxi, TdObstacle *obstacle)
{
	const TdNamedFleet *named = live->open.named;

	if (!live->claimed[taxi] && td_try_lock(TD_REL_FLEET, named->rows[taxi], obstacle) == TD_LOCKED)
	{
		*TD_APPEND(&live->open.env, live->held) = td_record_of(named->fleet, taxi);
		live->claimed[taxi] = true;
	}
	return live->claimed[taxi];
}

static bool
claim_taxi(void *host, int taxi)
{
	return td_hold_taxi(host, taxi, &(TdObstacle){0});
}

/* The next sync undoes whatever the tick does to a cached taxi. */
static bool
claim_cached_taxi(void *host, int taxi)
{
	TdLiveTick *live = host;

	if (live->claimed[taxi])
		return true;
	if (claim_taxi(live, taxi))
		td_fleet_cache_doubt(live->open.scenario, live->open.named->ids[taxi]);
	else
		td_fleet_cache_pass_over(live->open.scenario, taxi);
	return live->claimed[taxi];
}

/* A job that lost its taxi in this tick is covered by that taxi's lock. */
static bool
claim_job(void *host, const TdJob *job)
{
	const TdOpenTrip *trip = job->label;
	TdObstacle ignored = {0};

	return trip->as_read.taxi != TD_NO_TAXI ||
		   td_try_lock(TD_REL_TRIP, trip->row, &ignored) == TD_LOCKED;
}

/* For td_run_tick_in_place, which alone may change the fleet. */
void
td_begin_tick_in_place(TdLiveTick *live, FunctionCallInfo fcinfo, const char *policy_text,
					   TdTime at)
{
	TdOpenTrips *open = &live->open;

	td_push_fresh_snapshot();

	TdScenario *scenario = td_scenario_open_live(fcinfo);
	TdPolicy policy = td_policy_or_default(scenario, policy_text);

	*live = (TdLiveTick){.open = td_open_trips(scenario, at)};
	live->claims = (TdClaims){claim_cached_taxi, claim_job, live};
	live->claimed = TD_NEW(&open->env, bool, open->named->fleet->count);
	live->tick = (TdTick){
		.dispatcher = td_dispatcher(&open->env, &scenario->model, open->named->fleet, policy),
		.now = at,
		.claims = &live->claims};
	live->tick.dispatcher.others = &live->tick.jobs;
}

/* As in a simulation, a tick leaves the taxis that it has not claimed as it found them. */
void
td_run_tick_in_place(TdLiveTick *live)
{
	TdFleet *fleet = live->open.named->fleet;
	bool *of_cached_tours = fleet->is_replanned;

	td_fleet_cache_lend(live->open.scenario, true);
	fleet->is_replanned = NULL;
	if (fleet->tracks != NULL)
		fleet->tracks->cut_moves.count = 0;
	td_run_tick(&live->tick);
	fleet->is_replanned = of_cached_tours;
	td_fleet_cache_lend(live->open.scenario, false);
}

/* The engine works on a copy of the fleet, so that the caller may drop what it has tried. */
void
td_begin_tick(TdLiveTick *live, FunctionCallInfo fcinfo, const char *policy_text, TdTime at)
{
	td_begin_tick_in_place(live, fcinfo, policy_text, at);
	live->claims.taxi = claim_taxi;
	live->tick.dispatcher.fleet = td_fleet_copy(&live->open.env, live->open.named->fleet);
	td_copy_tracks(live->tick.dispatcher.fleet, live->open.named->fleet);
}

/* Where and when a taxi's plan ends, whatever is believed of it. */
TdTaxiChange
td_record_of(const TdFleet *fleet, int taxi)
{
	const TdTrack *track = td_track_of(fleet, taxi);

	return (TdTaxiChange){taxi,
						  track != NULL ? track->place : fleet->taxis[taxi].place,
						  track != NULL ? track->free_at : fleet->taxis[taxi].free_at,
						  {.isnull = true}};
}

/* A taxi's row is written when one of its trips is, even if its plan ends as before. */
static bool *
taxis_with_changed_trips(const TdOpenTrips *open)
{
	bool *is_changed = TD_NEW(&open->env, bool, open->named->fleet->count);

	for (int i = 0; i < open->jobs.count; i++)
	{
		const TdOpenTrip *trip = open->jobs.items[i]->label;

		if (!td_trip_changed(trip))
			continue;
		if (trip->job.taxi != TD_NO_TAXI)
			is_changed[trip->job.taxi] = true;
		if (trip->as_read.taxi != TD_NO_TAXI)
			is_changed[trip->as_read.taxi] = true;
	}
	return is_changed;
}

static int
compare_taxis(const void *left, const void *right)
{
	return TD_COMPARE(((const TdTaxiChange *) left)->taxi, ((const TdTaxiChange *) right)->taxi);
}

/* Lists the changes to the claimed taxis and to their moves, for writing. */
static void
gather_taxis(TdLiveTick *live)
{
	TdOpenTrips *open = &live->open;
	const TdFleet *fleet = live->tick.dispatcher.fleet;
	const bool *has_changed_trip = taxis_with_changed_trips(open);

	td_sort(live->held.items, live->held.count, sizeof(TdTaxiChange), compare_taxis);
	for (int i = 0; i < live->held.count; i++)
	{
		TdTaxiChange before = live->held.items[i];
		TdTaxiChange after = td_record_of(fleet, before.taxi);

		if (has_changed_trip[before.taxi] || before.free_at != after.free_at ||
			!td_is_same_place(&before.place, &after.place))
			*TD_APPEND(&open->env, open->taxis) = after;
	}
	td_gather_cut_moves(&live->moves, open->scenario, open->named, fleet->tracks);
}

void
td_end_tick(TdLiveTick *live)
{
	gather_taxis(live);
	td_write_trips(&live->open);
	PopActiveSnapshot();
	td_write_moves(live->open.scenario, &live->moves);
}

/* The tick sorts its list, while the open trips stay in the order of the requests. */
void
td_hand_over_jobs(TdLiveTick *live)
{
	for (int i = 0; i < live->open.jobs.count; i++)
		*TD_APPEND(&live->open.env, live->tick.jobs) = live->open.jobs.items[i];
}
