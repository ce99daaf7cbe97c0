#include "postgres.h"

#include "pg/live/fleet_cache.h"
#include "pg/live/live_call.h"
#include "pg/support/engine_env.h"
#include "pg/support/result.h"

TdLiveCall
td_call_begin(FunctionCallInfo fcinfo)
{
	return (TdLiveCall){.fcinfo = fcinfo,
						.env = td_env_in(CurrentMemoryContext),
						.row = td_request_argument(fcinfo, 0),
						.result = td_result_begin(fcinfo)};
}

/* Reads the request, the model and the fleet under the active snapshot. */
void
td_call_look(TdLiveCall *call)
{
	call->scenario = td_scenario_open(call->fcinfo);
	call->job = td_new_job(
		td_request_from_row(&call->env, call->scenario, call->row.values, call->row.nulls));

	TdPolicy policy = td_policy_or_default(call->scenario, td_text_argument(call->fcinfo, 1));

	call->named = td_fleet_cache_sync(call->scenario);
	call->dispatcher =
		td_dispatcher(&call->env, &call->scenario->model, call->named->fleet, policy);
}
