/* What a caller asks for: the fields of td_request, and those that only a ride has. */
#ifndef TD_PG_RIDE_H
#define TD_PG_RIDE_H

#include "pg/live/request.h"

typedef struct TdRide
{
	TdRequestRow row; /* an end that has a point may lack its zone */
	TdPlace origin;	  /* only the points count */
	TdPlace destination;
	bool is_recorded; /* so its places were accepted, whatever has become of the zones */

	/* All zeroes is a plain ride. */
	bool has_arrive_by;
	TimestampTz arrive_by;
	Datum via; /* jsonb, or 0 */
	int priority;
	bool is_shared;
	text *taxi_id; /* td_request_of_ride knows no fleet, and leaves the pin to its caller */
} TdRide;

extern TdRide td_ride_arguments(FunctionCallInfo fcinfo);
extern TdRequest td_request_of_ride(const TdEnv *env, const TdScenario *scenario,
									const TdRide *ride);
extern NullableDatum td_via_of_ride(const TdRide *ride);

#endif
