#include "postgres.h"

#include "utils/memutils.h"

#include "engine/dispatch/booking.h"
#include "engine/fleet/belief.h"
#include "pg/live/seating.h"
#include "pg/support/engine_env.h"

static bool
claim_taxi(void *host, int taxi)
{
	TdSeating *seating = host;

	seating->live.claimed[taxi] =
		seating->obstacle == NULL ||
		td_is_row_free(TD_REL_FLEET, seating->live.open.named->rows[taxi], seating->obstacle);
	return seating->live.claimed[taxi];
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
	TdTime now = call->job.request.requested_at;

	if (call->seating != NULL)
		MemoryContextDelete(call->seating->live.open.env.host);

	TdEnv env = td_env_in(
		AllocSetContextCreate(call->env.host, "taxidispatch seating", ALLOCSET_DEFAULT_SIZES));
	TdSeating *seating = TD_NEW(&env, TdSeating, 1);
	TdLiveTick *live = &seating->live;

	*seating = (TdSeating){{.open = {env, call->scenario, call->named, now},
							.claims = {claim_taxi, claim_job, seating},
							.tick = {call->dispatcher, now, .claims = &live->claims},
							.claimed = TD_NEW(&env, bool, call->named->fleet->count)}};
	live->tick.dispatcher.env = &live->open.env;
	live->tick.dispatcher.others = &live->tick.jobs;
	live->tick.dispatcher.fleet = td_fleet_copy(&live->open.env, call->named->fleet);
	td_copy_tracks(live->tick.dispatcher.fleet, call->named->fleet);
	return seating;
}

/*
 * Serves the call's queued job among all the open ones, on a copy of the fleet, and locks nothing.
 * Given an obstacle, it passes over the taxis that other transactions hold, and notes them there.
 */
void
td_find_seat(TdLiveCall *call, TdObstacle *obstacle)
{
	call->seating = begin_seating(call);
	call->seating->obstacle = obstacle;

	TdLiveTick *live = &call->seating->live;
	TdTick *tick = &live->tick;

	td_read_trips_open_at(&live->open, tick->now);
	td_hand_over_jobs(live);
	call->job.order = tick->jobs.count;
	*TD_APPEND(&live->open.env, tick->jobs) = &call->job;
	td_believe(tick->dispatcher.model, tick->dispatcher.fleet, tick->now, NULL);
	td_receive_shared(tick, &call->job);
}

/*
 * If it fails, `taxi` is the one that was in the way. All are seen to be free before any is locked,
 * so that a wait holds none.
 */
TdLockResult
td_lock_pooled_taxis(const TdSeating *seating, int *taxi, TdObstacle *obstacle)
{
	const TdNamedFleet *named = seating->live.open.named;
	const bool *claimed = seating->live.claimed;

	for (*taxi = 0; *taxi < named->fleet->count; ++*taxi)
	{
		if (claimed[*taxi] && !td_is_row_free(TD_REL_FLEET, named->rows[*taxi], obstacle))
			return TD_LOCK_BUSY;
	}
	for (*taxi = 0; *taxi < named->fleet->count; ++*taxi)
	{
		TdLockResult result =
			claimed[*taxi] ? td_try_lock(TD_REL_FLEET, named->rows[*taxi], obstacle) : TD_LOCKED;

		if (result != TD_LOCKED)
			return result;
	}
	return TD_LOCKED;
}
