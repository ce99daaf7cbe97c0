/* The search runs on the cached fleet and tours, and afterwards puts back what it has changed. */
#include "postgres.h"

#include "utils/memutils.h"

#include "engine/dispatch/booking.h"
#include "pg/live/fleet_cache.h"
#include "pg/live/live_tick.h"
#include "pg/live/seating.h"
#include "pg/live/stages.h"
#include "pg/live/tour_cache.h"
#include "pg/support/engine_env.h"

/* A taxi as it was before the search. */
typedef struct Claim
{
	int taxi;
	TdTaxi believed;
	TdTrack track;
} Claim;

typedef struct Search
{
	TdLiveCall *call;
	TdSeating *seating;
	TdObstacle *obstacle;
	TdTick tick;
	TdTourCache *tours;
	TD_LIST(Claim) claims;
	TD_LIST(int) refused;
} Search;

static void
give_jobs_to_tick(Search *search, int taxi)
{
	const TdJobs *jobs = td_cached_trips(search->tours, taxi);

	for (int i = 0; i < search->tick.jobs.count; i++)
	{
		if (search->tick.jobs.items[i]->taxi == taxi)
			return;
	}
	for (int i = 0; i < jobs->count; i++)
		*TD_APPEND(&search->seating->open.env, search->tick.jobs) = jobs->items[i];
}

static bool
claim_taxi(void *host, int taxi)
{
	Search *search = host;
	const TdEnv *env = &search->seating->open.env;
	const TdNamedFleet *named = search->call->named;
	const TdTrack *track = td_track_of(named->fleet, taxi);

	for (int i = 0; i < search->claims.count; i++)
	{
		if (search->claims.items[i].taxi == taxi)
			return true;
	}
	if (search->obstacle != NULL &&
		!td_is_row_free(TD_REL_FLEET, named->rows[taxi], search->obstacle))
	{
		*TD_APPEND(env, search->refused) = taxi;
		return false;
	}
	*TD_APPEND(env, search->claims) =
		(Claim){taxi, named->fleet->taxis[taxi], track != NULL ? *track : (TdTrack){.free_at = 0}};
	give_jobs_to_tick(search, taxi);
	return true;
}

/* Only the new job is without a taxi. */
static bool
claim_job(void *host, const TdJob *job)
{
	return true;
}

/* A call may try many times, so each try has its own memory. */
static TdSeating *
begin_seating(TdLiveCall *call)
{
	if (call->seating != NULL)
		MemoryContextDelete(call->seating->open.env.host);

	TdEnv env = td_env_in(
		AllocSetContextCreate(call->env.host, "taxidispatch seating", ALLOCSET_DEFAULT_SIZES));

	call->seating = TD_NEW(&env, TdSeating, 1);
	call->seating->open =
		(TdOpenTrips){env, call->scenario, call->named, call->job.request.requested_at};
	return call->seating;
}

/* The engine makes stages in the cache's memory. */
static void
move_stages(const TdEnv *env, TdJob *job)
{
	TdStage *cached = job->stages;

	job->stages = td_copy_stages(env, job);
	td_free(env, cached);
}

/* Lists the taxi's new record, and gives it its old one back. */
static void
put_back(Search *search, const Claim *claim)
{
	TdOpenTrips *open = &search->seating->open;
	TdFleet *fleet = open->named->fleet;
	const TdJobs *jobs = td_cached_trips(search->tours, claim->taxi);

	*TD_APPEND(&open->env, open->taxis) = td_record_of(fleet, claim->taxi);
	td_fleet_replace(fleet, claim->taxi, claim->believed);
	if (fleet->tracks != NULL)
		fleet->tracks->of[claim->taxi] = claim->track;
	fleet->is_replanned[claim->taxi] = true;
	for (int i = 0; i < jobs->count; i++)
		move_stages(&open->env, jobs->items[i]);
}

/*
 * Reads the taxi's trips for writing, and gives them their new plans. False if they are not the
 * cached ones, as after a change by hand that left the taxi's row alone.
 */
static bool
take_plans(Search *search, int taxi)
{
	TdOpenTrips *open = &search->seating->open;
	const TdJobs *cached = td_cached_trips(search->tours, taxi);
	int first = open->jobs.count;

	td_read_trips_of_taxi_open_at(open, taxi, open->now);
	if (open->jobs.count - first != cached->count)
		return false;
	for (int i = 0; i < cached->count; i++)
	{
		TdOpenTrip *trip = open->jobs.items[first + i]->label;
		TdOpenTrip *planned = cached->items[i]->label;

		if (!ItemPointerEquals(&trip->row, &planned->row))
			return false;
		trip->job = planned->job;
		trip->job.request = trip->as_read.request;
		trip->job.label = trip;
	}
	return true;
}

static int
compare_claims(const void *left, const void *right)
{
	return TD_COMPARE(((const Claim *) left)->taxi, ((const Claim *) right)->taxi);
}

/* False if it must be done again. */
static bool
try_seating(TdLiveCall *call, TdObstacle *obstacle)
{
	Search search = {call, begin_seating(call), obstacle};
	TdClaims claims = {claim_taxi, claim_job, &search};
	TdOpenTrips *open = &search.seating->open;
	TdFleet *fleet = call->named->fleet;
	TdTick *tick = &search.tick;

	*tick = (TdTick){call->dispatcher, open->now, .claims = &claims};
	tick->dispatcher.others = &tick->jobs;
	for (int i = 0; i < call->bookings.count; i++)
		*TD_APPEND(&open->env, tick->jobs) = call->bookings.items[i];
	call->job.order = PG_INT32_MAX;
	*TD_APPEND(&open->env, tick->jobs) = &call->job;

	td_fleet_cache_lend(call->scenario, true);
	search.tours = td_tour_cache_lend(call->scenario, call->named, tick);
	if (fleet->tracks != NULL)
		fleet->tracks->cut_moves.count = 0;
	td_receive_shared(tick, &call->job);
	move_stages(&open->env, &call->job);
	td_gather_cut_moves(&search.seating->moves, call->scenario, call->named, fleet->tracks);
	td_sort(search.claims.items, search.claims.count, sizeof(Claim), compare_claims);
	for (int i = 0; i < search.claims.count; i++)
		put_back(&search, &search.claims.items[i]);
	for (int i = 0; i < search.refused.count; i++)
		fleet->taxis[search.refused.items[i]].passed_over = false;
	td_fleet_cache_lend(call->scenario, false);

	for (int i = 0; i < search.claims.count; i++)
	{
		if (!take_plans(&search, search.claims.items[i].taxi))
			return false;
	}
	td_number_trips(open, 0);
	return true;
}

/*
 * Serves the call's queued job among all the open ones, and locks nothing. Given an obstacle, it
 * passes over the taxis that other transactions hold, and notes them there.
 */
void
td_find_seat(TdLiveCall *call, TdObstacle *obstacle)
{
	TdJob queued = call->job;

	while (!try_seating(call, obstacle))
		call->job = queued;
}

/*
 * If it fails, `taxi` is the one that was in the way. All are seen to be free before any is locked,
 * so that a wait holds none.
 */
TdLockResult
td_lock_pooled_taxis(const TdSeating *seating, int *taxi, TdObstacle *obstacle)
{
	const TdOpenTrips *open = &seating->open;

	for (int i = 0; i < open->taxis.count; i++)
	{
		*taxi = open->taxis.items[i].taxi;
		if (!td_is_row_free(TD_REL_FLEET, open->named->rows[*taxi], obstacle))
			return TD_LOCK_BUSY;
	}
	for (int i = 0; i < open->taxis.count; i++)
	{
		*taxi = open->taxis.items[i].taxi;

		TdLockResult result = td_try_lock(TD_REL_FLEET, open->named->rows[*taxi], obstacle);

		if (result != TD_LOCKED)
			return result;
	}
	return TD_LOCKED;
}
