/* A trip's request as it is recorded, and as td_amend's arguments would have it. */
#ifndef TD_PG_AMENDMENT_H
#define TD_PG_AMENDMENT_H

#include "pg/live/ride.h"

typedef struct TdAmendment
{
	TdRide old_ride;
	TdRide new_ride;
	TdRequest old_request; /* their zones count only for the model under which they were read */
	TdRequest new_request;
	Datum old_stages; /* or 0 */

	/* What differs. */
	bool has_new_destination;
	bool has_new_terms; /* the origin, stops, pickup time, seats, needs or sharing */
	bool has_new_notes; /* what moves no taxi: priority, or arrive_by by itself */
} TdAmendment;

extern TdAmendment td_read_amendment(FunctionCallInfo fcinfo, const TdEnv *env,
									 const TdScenario *scenario, TdTime at);
extern TdRequest td_recorded_request(const TdEnv *env, const TdScenario *scenario, TdRide ride);
extern void td_write_amendment(const TdScenario *scenario, const TdAmendment *amendment);

#endif
