#include "postgres.h"

#include "storage/lmgr.h"

#include "pg/live/bookings.h"
#include "pg/live/fleet_cache.h"
#include "pg/live/live_call.h"
#include "pg/support/catalog.h"
#include "pg/support/engine_env.h"
#include "pg/support/result.h"

TdLiveCall
td_call_begin(FunctionCallInfo fcinfo, TdRide ride)
{
	return (TdLiveCall){.fcinfo = fcinfo,
						.env = td_env_in(CurrentMemoryContext),
						.ride = ride,
						.result = td_result_begin(fcinfo)};
}

/* For a function that returns td_trip: the lock keeps its columns, a user's own among them, as they
 * are. */
void
td_prepare_to_return_trip(FunctionCallInfo fcinfo)
{
	td_catalog_refresh(fcinfo);
	LockRelationOid(td_catalog.relations[TD_REL_TRIP], AccessShareLock);
	td_catalog_recheck();
	if (td_has_old_column_grants())
		ereport(
			ERROR, errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
			errmsg("permission denied for the columns that hold points"),
			errhint(
				"Add the newer columns of td_fleet, td_trip and td_move to the role's column grants."));
}

/* The number of a taxi given as an argument. */
int
td_taxi_argument(const TdScenario *scenario, const TdNamedFleet *named, const text *id)
{
	int taxi = td_find_taxi(named, id);

	if (taxi == TD_NO_TAXI)
		ereport(ERROR, errcode(ERRCODE_UNDEFINED_OBJECT),
				errmsg("taxi \"%s\" does not exist in scenario \"%s\"", text_to_cstring(id),
					   scenario->name),
				errhint("Give a taxi_id of td_fleet."));
	return taxi;
}

/* Reads the request, the model and the fleet under the active snapshot. The policy comes last but
 * one. */
void
td_call_look(TdLiveCall *call)
{
	call->scenario = td_scenario_open(call->fcinfo);
	call->job = td_new_job(td_request_of_ride(&call->env, call->scenario, &call->ride));

	TdPolicy policy = td_policy_or_default(call->scenario,
										   td_text_argument(call->fcinfo, call->fcinfo->nargs - 2));

	call->named = td_fleet_cache_sync(call->scenario);
	call->dispatcher =
		td_dispatcher(&call->env, &call->scenario->model, call->named->fleet, policy);
	if (call->ride.taxi_id != NULL)
	{
		call->job.request.pinned_taxi =
			td_taxi_argument(call->scenario, call->named, call->ride.taxi_id);
		call->job.request.is_pinned = true;
	}
	call->bookings = td_read_bookings(&call->env, call->scenario, call->named, &call->job.request);
	call->dispatcher.others = &call->bookings;
}
