#include "postgres.h"

#include "miscadmin.h"
#include "utils/date.h"

#include "engine/city/drive.h"
#include "engine/city/point.h"
#include "pg/model/scenario.h"
#include "pg/support/result.h"
#include "pg/support/values.h"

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
	TdRoute route = td_paid_route(&scenario->model.travel, origin, destination);
	TdTime arrive_at = td_route_arrival(&scenario->model.travel, &route, depart_at);

	if (arrive_at == TD_NEVER)
		PG_RETURN_NULL();
	return td_interval(arrive_at - depart_at);
}

PG_FUNCTION_INFO_V1(td_drive_time);
Datum
td_drive_time(PG_FUNCTION_ARGS)
{
	for (int argument = 0; argument < PG_NARGS() - 1; argument++)
	{
		if (PG_ARGISNULL(argument))
			PG_RETURN_NULL();
	}
	td_require_point(PG_GETARG_FLOAT8(0), PG_GETARG_FLOAT8(1));
	td_require_point(PG_GETARG_FLOAT8(2), PG_GETARG_FLOAT8(3));

	TdTime depart_at = td_checked_instant(PG_GETARG_DATUM(4), "depart_at");
	double quantile = PG_GETARG_FLOAT8(5);

	if (!(quantile > 0 && quantile < 1))
		ereport(
			ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			errmsg("quantile is out of range: %g", quantile),
			errhint(
				"Give a share above 0 and below 1, such as 0.9 for the time that nine drives in ten keep to."));

	const TdModel *model = &td_scenario_borrow(fcinfo)->model;
	TdPlace from = td_locate(&model->zones, PG_GETARG_FLOAT8(0), PG_GETARG_FLOAT8(1));
	TdPlace to = td_locate(&model->zones, PG_GETARG_FLOAT8(2), PG_GETARG_FLOAT8(3));

	if (from.zone == TD_NO_ZONE || to.zone == TD_NO_ZONE)
		PG_RETURN_NULL();

	TdDrive drive = td_drive(model, &from, &to, true);
	TdTime arrive_at =
		td_drive_arrival(model, &drive, td_spread_quantile(drive.spread, quantile), depart_at);

	if (arrive_at == TD_NEVER)
		PG_RETURN_NULL();
	return td_interval(arrive_at - depart_at);
}

/* For td_check: the rows of td_od_time that a later departure would overtake. */
PG_FUNCTION_INFO_V1(td_overtaken_rows);
Datum
td_overtaken_rows(PG_FUNCTION_ARGS)
{
	ReturnSetInfo *result = td_result_begin(fcinfo);
	const TdScenario *scenario = td_scenario_open(fcinfo);
	const TdTravel *travel = &scenario->model.travel;
	Datum days[TD_DAYS_COUNT];
	bool nulls[4] = {0};

	for (int i = 0; i < TD_DAYS_COUNT; i++)
		days[i] = CStringGetTextDatum(td_days_names[i]);
	for (int pair = 0; pair < travel->zone_count * travel->zone_count; pair++)
	{
		if (travel->profile_of[pair] != TD_BY_TIMETABLE)
			continue;

		const TdTimetable *timetable = travel->ways[pair].timetable;

		CHECK_FOR_INTERRUPTS();
		for (int i = 0; i < timetable->grid->count; i++)
		{
			const TdGridRow *row = &timetable->grid->rows[i];

			if (td_is_overtaken(timetable, i))
				td_result_add(result,
							  (Datum[]){td_zone_id(scenario, pair / travel->zone_count),
										td_zone_id(scenario, pair % travel->zone_count),
										days[row->days], TimeADTGetDatum(row->time_of_day)},
							  nulls);
		}
	}
	return (Datum) 0;
}
