/* td_validate: a row for each measure of recorded trips, beside the model's. */
#include "postgres.h"

#include "engine/simulate/check_demand.h"
#include "engine/simulate/check_fleet.h"
#include "engine/simulate/check_times.h"
#include "pg/study/run.h"
#include "pg/study/trips_read.h"
#include "pg/support/engine_env.h"
#include "pg/support/result.h"
#include "pg/support/user_query.h"

static bool
has_taxi(const TdModel *model, const TdPastRide *ride)
{
	return ride->taxi != TD_UNKNOWN_TAXI;
}

static void
keep_rides(TdPastRides *rides, const TdModel *model,
		   bool (*is_wanted)(const TdModel *, const TdPastRide *))
{
	int kept = 0;

	for (int i = 0; i < rides->count; i++)
	{
		if (is_wanted(model, &rides->items[i]))
			rides->items[kept++] = rides->items[i];
	}
	rides->count = kept;
}

static void
add_row(ReturnSetInfo *result, const TdScenario *scenario, const TdFinding *finding)
{
	TdSubject subject = finding->subject;
	bool has_zone = subject.zone != TD_NO_ZONE;

	td_result_add(result,
				  (Datum[]){CStringGetTextDatum(subject.measure), Int32GetDatum(subject.hour),
							has_zone ? td_zone_id(scenario, subject.zone) : 0,
							Float8GetDatum(finding->recorded), Float8GetDatum(finding->model),
							Float8GetDatum(finding->fair.low), Float8GetDatum(finding->fair.high),
							BoolGetDatum(td_is_far_off(finding))},
				  (bool[]){false, subject.hour == TD_ALL_HOURS, !has_zone, isnan(finding->recorded),
						   isnan(finding->model), isnan(finding->fair.low),
						   isnan(finding->fair.high), false});
}

/* Otherwise no fleet is simulated. */
static bool
names_taxis(const char *sql)
{
	static const TdColumn taxi_id = {"taxi_id"};

	return td_user_columns(&(TdUserQuery){"trips", &taxi_id, 1}, sql) != 0;
}

PG_FUNCTION_INFO_V1(td_validate);
Datum
td_validate(PG_FUNCTION_ARGS)
{
	td_require(PG_ARGISNULL(0), "trips");
	td_require(PG_ARGISNULL(3), "seed");

	int fleet_size =
		PG_ARGISNULL(2) ? TD_RECORDED_SHIFTS : td_checked_fleet_size(PG_GETARG_DATUM(2), false);
	TdScenario *scenario = td_scenario_open(fcinfo);
	TdModel *model = &scenario->model;
	TdFleetCheck check = {td_policy_or_default(scenario, td_text_argument(fcinfo, 1)), fleet_size,
						  PG_GETARG_INT64(3)};
	ReturnSetInfo *result = td_result_begin(fcinfo);
	TdEnv env = td_env_in(CurrentMemoryContext);

	if (fleet_size != TD_RECORDED_SHIFTS && names_taxis(td_text_argument(fcinfo, 0)))
		td_check_work(scenario, &check.policy, fleet_size);

	TdTrips trips = td_read_trips(&env, scenario, td_text_argument(fcinfo, 0));
	int64 rows = trips.rides.count + trips.unusable;
	TdCoverage coverage = td_keep_as_fit_would(&env, &model->clock, &trips.rides, trips.has_ends);
	TdFindings findings = {0};

	/* No rows would read as no flags. */
	if (trips.rides.count == 0)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("the trips query has no usable trip in its " INT64_FORMAT " rows", rows),
				errhint("A trip needs a start and two places, and to last a minute to six hours. "
						"For requests, leave the column dropoff_at out."));
	if (trips.unknown_zones > 0)
		ereport(NOTICE,
				errmsg("the trips have zones that scenario \"%s\" lacks, such as " INT64_FORMAT,
					   scenario->name, trips.least_unknown_zone),
				errhint("Their rides are counted in rides_outside_model."));
	*TD_APPEND(&env, findings) =
		td_unjudged(td_overall("rows_set_aside"), (double) (rows - trips.rides.count), NAN);
	td_check_demand(&env, model, &trips.rides, &coverage, &findings);
	if (trips.has_ends)
	{
		keep_rides(&trips.rides, model, td_can_drive);
		td_check_ride_times(&env, model, &trips.rides, check.seed, &findings);
		keep_rides(&trips.rides, model, has_taxi);
		td_check_fleet(&env, model, &trips.rides, &coverage, check, &findings);
	}
	for (int i = 0; i < findings.count; i++)
		add_row(result, scenario, &findings.items[i]);
	return (Datum) 0;
}
