/* Everything that a scenario says about its city. */
#ifndef TD_MODEL_H
#define TD_MODEL_H

#include "engine/city/demand.h"
#include "engine/city/travel.h"
#include "engine/city/zones.h"

typedef struct TdRules
{
	TdTime max_wait; /* TD_NEVER: no limit */
	TdTime boarding;
	TdTime alighting;
	TdTime tick_interval;
	TdTime booking_margin; /* how early a taxi aims to be at a booked pickup */
} TdRules;

typedef struct TdModel
{
	TdEnv env; /* for what is worked out on first use and kept with the model */
	TdClock clock;
	TdZones zones;
	TdTravel travel;
	TdDemand demand;
	TdRules rules;
	struct TdForecast *forecast;
} TdModel;

#endif
