/* One live request, as td_dispatch and td_candidates see it. */
#ifndef TD_PG_LIVE_CALL_H
#define TD_PG_LIVE_CALL_H

#include "funcapi.h"

#include "pg/live/request.h"

typedef struct TdLiveCall
{
	FunctionCallInfo fcinfo;
	TdEnv env;
	ReturnSetInfo *result;
	TdRequestRow row;
	TdScenario *scenario;
	TdNamedFleet *named;
	TdDispatcher dispatcher;
	TdJob job;
} TdLiveCall;

extern TdLiveCall td_call_begin(FunctionCallInfo fcinfo);
extern void td_call_look(TdLiveCall *call);

#endif
