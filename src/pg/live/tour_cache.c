#include "postgres.h"

#include "miscadmin.h"
#include "utils/memutils.h"

#include "engine/dispatch/pool.h"
#include "engine/fleet/belief.h"
#include "pg/live/tour_cache.h"
#include "pg/support/engine_env.h"
#include "pg/support/row_security.h"

/* The memory of trips that were read together. */
typedef struct Batch
{
	TdOpenTrips open;
	int users;
} Batch;

typedef struct Entry
{
	TdTime from; /* the same trips are open from then */
	TdTime until;
	TdLateTrips late;
	TdPing ping;
	TdJobs jobs;
	Batch *batch; /* NULL if there are none */
} Entry;

struct TdTourCache
{
	TdEnv env;
	TdScenario *scenario;
	TdNamedFleet *named;
	Entry *of;
	TdPool *pool;
	TdCacheTokens tokens;
	uint64 alterations[TD_PART_COUNT];
	bool is_reusable;
};

/* The caller is its first user. */
static Batch *
begin_batch(const TdTourCache *cache, TdTime now)
{
	TdEnv env = td_env_in(
		AllocSetContextCreate(cache->env.host, "taxidispatch trips", ALLOCSET_SMALL_SIZES));
	Batch *batch = TD_NEW(&env, Batch, 1);

	*batch = (Batch){{env, cache->scenario, cache->named, now}, 1};
	return batch;
}

static void
leave_batch(Batch *batch)
{
	if (batch != NULL && --batch->users == 0)
		MemoryContextDelete(batch->open.env.host);
}

static void
begin_entry(TdTourCache *cache, int taxi, TdTime now)
{
	const TdFleet *fleet = cache->named->fleet;
	const TdTrack *track = td_track_of(fleet, taxi);

	leave_batch(cache->of[taxi].batch);
	cache->of[taxi] = (Entry){now, TD_NEVER, td_late_trips_of(fleet, taxi, now),
							  track != NULL ? track->ping : (TdPing){.at = 0}};
}

static void
hand_out(TdTourCache *cache, Batch *batch)
{
	for (int i = 0; i < batch->open.jobs.count; i++)
	{
		TdJob *job = batch->open.jobs.items[i];

		if (job->taxi == TD_NO_TAXI)
			continue;

		Entry *entry = &cache->of[job->taxi];

		batch->users += entry->batch == NULL;
		entry->batch = batch;
		*TD_APPEND(&batch->open.env, entry->jobs) = job;
		if (job->status == TD_ASSIGNED && job->dropoff_at >= entry->from)
			entry->until = Min(entry->until, Max(job->dropoff_at, entry->from + 1));
	}
	leave_batch(batch);
}

static TdTourCache *
read_all(TdScenario *scenario, TdNamedFleet *named, TdTime now)
{
	TdFleet *fleet = named->fleet;
	TdEnv env = td_env_in(
		AllocSetContextCreate(fleet->env->host, "taxidispatch tours", ALLOCSET_DEFAULT_SIZES));
	TdTourCache *cache = TD_NEW(&env, TdTourCache, 1);

	*cache = (TdTourCache){env,
						   scenario,
						   named,
						   TD_NEW(&env, Entry, fleet->count),
						   .tokens = scenario->tokens,
						   .is_reusable = scenario->kept[TD_PART_TRAFFIC]};
	memcpy(cache->alterations, td_catalog.alterations, sizeof(cache->alterations));

	Batch *batch = begin_batch(cache, now);

	for (int taxi = 0; taxi < fleet->count; taxi++)
		begin_entry(cache, taxi, now);
	td_read_trips_open_at(&batch->open, now);
	td_number_trips(&batch->open, 0);
	hand_out(cache, batch);
	return cache;
}

static bool
is_same_ping(const TdPing *a, const TdPing *b)
{
	return a->at == b->at && a->is_outdated == b->is_outdated &&
		   td_is_same_place(&a->place, &b->place);
}

static void
read_changed(TdTourCache *cache, TdTime now)
{
	TdFleet *fleet = cache->named->fleet;
	Batch *batch = begin_batch(cache, now);

	for (int taxi = 0; taxi < fleet->count; taxi++)
	{
		Entry *entry = &cache->of[taxi];
		const TdTrack *track = td_track_of(fleet, taxi);
		bool has_pinged = track != NULL && !is_same_ping(&entry->ping, &track->ping);

		if (fleet->is_replanned[taxi] || now < entry->from || now >= entry->until ||
			(track != NULL && entry->late != td_late_trips_of(fleet, taxi, now)) ||
			(has_pinged && entry->late == TD_LATE_IN_SILENCE))
		{
			CHECK_FOR_INTERRUPTS();
			begin_entry(cache, taxi, now);
			td_read_trips_of_taxi_open_at(&batch->open, taxi, now);
			fleet->is_replanned[taxi] = true;
		}
		else if (has_pinged)
		{
			entry->ping = track->ping;
			fleet->is_replanned[taxi] = entry->jobs.count > 0;
		}
	}
	hand_out(cache, batch);
}

/* Tours hold travel times, and trips the places of their rows. */
static bool
is_current(const TdTourCache *cache)
{
	return cache->is_reusable && td_may_read(TD_REL_TRIP) &&
		   memcmp(cache->tokens.of, cache->scenario->tokens.of, sizeof(cache->tokens.of)) == 0 &&
		   memcmp(cache->alterations, td_catalog.alterations, sizeof(cache->alterations)) == 0;
}

/*
 * Gives a tick on the cached fleet the pool, and the jobs that this has yet to take in. Those are
 * added to the tick's own, in the current memory context. The fleet must have been lent, and
 * td_trip be locked. A taxi whose jobs the tick changes must be left marked as replanned.
 */
TdTourCache *
td_tour_cache_lend(TdScenario *scenario, TdNamedFleet *named, TdTick *tick)
{
	TdEnv env = td_env_in(CurrentMemoryContext);
	TdFleet *fleet = named->fleet;

	td_require_whole(scenario->name_datum, TD_TABLE(TD_REL_TRIP), ACL_SELECT);
	if (named->tours != NULL && !is_current(named->tours))
	{
		fleet->is_replanned = NULL;
		MemoryContextDelete(named->tours->env.host);
		named->tours = NULL;
	}
	if (named->tours == NULL)
		named->tours = read_all(scenario, named, tick->now);
	else
		read_changed(named->tours, tick->now);

	TdTourCache *cache = named->tours;

	for (int taxi = 0; taxi < fleet->count; taxi++)
	{
		if (fleet->is_replanned != NULL && !fleet->is_replanned[taxi])
			continue;
		for (int i = 0; i < cache->of[taxi].jobs.count; i++)
			*TD_APPEND(&env, tick->jobs) = cache->of[taxi].jobs.items[i];
	}
	tick->dispatcher.env = &cache->env;
	tick->pool = cache->pool;
	td_believe(tick->dispatcher.model, fleet, tick->now, NULL);
	cache->pool = td_pool_of(tick);
	cache->pool->is_carried = true;
	return cache;
}

/* In the order of their requests. */
const TdJobs *
td_cached_trips(const TdTourCache *cache, int taxi)
{
	return &cache->of[taxi].jobs;
}
