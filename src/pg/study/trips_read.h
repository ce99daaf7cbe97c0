/* Reading a query of trips or calls, as td_fit takes, into the zones of a model that exists. */
#ifndef TD_PG_TRIPS_READ_H
#define TD_PG_TRIPS_READ_H

#include "engine/simulate/past_rides.h"
#include "pg/model/scenario.h"

typedef struct TdTrips
{
	TdPastRides rides;	 /* sorted */
	bool has_ends;		 /* the query has dropoff_at or ride_time */
	int64 unusable;		 /* rows without a start or a place, or with impossible times */
	int64 unknown_zones; /* ends of rides whose zone id the scenario lacks */
	int64 least_unknown_zone;
} TdTrips;

extern TdTrips td_read_trips(const TdEnv *env, const TdScenario *scenario, const char *sql);

#endif
