#include "postgres.h"

#include "engine/city/point.h"
#include "pg/model/scenario.h"
#include "pg/support/values.h"

PG_FUNCTION_INFO_V1(td_zone_at);
Datum
td_zone_at(PG_FUNCTION_ARGS)
{
	if (PG_ARGISNULL(0) || PG_ARGISNULL(1))
		PG_RETURN_NULL();

	double lon = PG_GETARG_FLOAT8(0);
	double lat = PG_GETARG_FLOAT8(1);

	td_require_point(lon, lat);

	const TdScenario *scenario = td_scenario_borrow(fcinfo);
	int zone = td_zone_near(&scenario->model.zones, lon, lat);

	if (zone == TD_NO_ZONE)
		PG_RETURN_NULL();
	return td_zone_id(scenario, zone);
}
