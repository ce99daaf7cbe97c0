/* One live request, as the functions that dispatch it and explain it see it. */
#ifndef TD_PG_LIVE_CALL_H
#define TD_PG_LIVE_CALL_H

#include "funcapi.h"

#include "pg/live/ride.h"

typedef struct TdLiveCall
{
	FunctionCallInfo fcinfo;
	TdEnv env;
	ReturnSetInfo *result;
	TdRide ride;
	bool returns_trip; /* a whole row of td_trip, in place of a td_assignment */
	TdScenario *scenario;
	TdNamedFleet *named;
	TdDispatcher dispatcher;
	TdJobs bookings; /* the dispatcher's `others` */
	TdJob job;
	struct TdSeating *seating;	 /* see td_find_seat; NULL for a private ride */
	bool is_served_later;		 /* see td_find_first_answer */
	TimestampTz patience_ends;	 /* see td_wait_for_held_taxi */
	ItemPointerData written_row; /* of td_trip, if it was written without a statement */
} TdLiveCall;

extern TdLiveCall td_call_begin(FunctionCallInfo fcinfo, TdRide ride);
extern void td_call_look(TdLiveCall *call);
extern void td_prepare_to_return_trip(FunctionCallInfo fcinfo);
extern int td_taxi_argument(const TdScenario *scenario, const TdNamedFleet *named, const text *id);

#endif
