#include "postgres.h"

#include "pg/scenario.h"
#include "pg/values.h"

PG_FUNCTION_INFO_V1(td_travel_time);
Datum
td_travel_time(PG_FUNCTION_ARGS)
{
	if (PG_ARGISNULL(0) || PG_ARGISNULL(1) || PG_ARGISNULL(2))
		PG_RETURN_NULL();

	TdScenario *scenario = td_scenario_borrow(fcinfo);
	int origin = td_zone_argument(scenario, PG_GETARG_DATUM(0), "origin");
	int destination = td_zone_argument(scenario, PG_GETARG_DATUM(1), "destination");
	TdTime depart_at = td_checked_instant(PG_GETARG_DATUM(2), "depart_at");
	TdTime arrive_at = td_arrival(&scenario->model.travel, origin, destination, depart_at);

	if (arrive_at == TD_NEVER)
		PG_RETURN_NULL();
	return td_interval(arrive_at - depart_at);
}
