/* Writing a fitted model into a scenario's tables. */
#ifndef TD_PG_FIT_STORE_H
#define TD_PG_FIT_STORE_H

#include "engine/city/demand.h"
#include "engine/city/demand_points.h"
#include "engine/fit/own_zone.h"

typedef struct TdFittedModel
{
	const char *time_zone;
	const TdZones *zones;
	TdFittedTravel travel;
	TdCurveRows rates;
	TdDemandRows weights;
	const TdSample *sample;
	const TdApproach *approaches; /* for each zone */
	TdPointRides points;
} TdFittedModel;

extern int td_store_demand(Datum scenario, const TdFittedModel *model);
extern void td_store_points(Datum scenario, const TdPointRides *rides);
extern void td_store_model(Datum scenario, const TdFittedModel *model);

#endif
