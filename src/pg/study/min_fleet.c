/* td_min_fleet: the fewest taxis that could have served recorded trips. */
#include "postgres.h"

#include "engine/city/drive.h"
#include "engine/simulate/min_fleet.h"
#include "pg/study/trips_read.h"
#include "pg/support/engine_env.h"
#include "pg/support/values.h"

static TdTime
max_gap_argument(FunctionCallInfo fcinfo, int argument)
{
	TdTime gap = PG_ARGISNULL(argument) ? TD_NEVER : td_duration(PG_GETARG_DATUM(argument));

	if (gap < 0)
		ereport(
			ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			errmsg("max_gap must not be negative: %s",
				   DatumGetCString(DirectFunctionCall1(interval_out, PG_GETARG_DATUM(argument)))),
			errhint("Give the longest time from a drop-off to the next pickup, or NULL for none."));
	return gap;
}

/* Gives the model's drop-off to the rides that lack one, and drops those that it cannot place. */
static void
complete_rides(const TdEnv *env, const TdModel *model, TdPastRides *rides)
{
	int kept = 0;

	for (int i = 0; i < rides->count; i++)
	{
		TdPastRide ride = rides->items[i];

		env->stop_if_asked();
		if (ride.dropoff_at == TD_NEVER && td_can_drive(model, &ride))
			ride.dropoff_at = td_paid_arrival(model, &ride.origin, &ride.destination,
											  ride.pickup_at + model->rules.boarding) +
							  model->rules.alighting;
		if (ride.dropoff_at < TD_NEVER && ride.origin.zone != TD_NO_ZONE &&
			ride.destination.zone != TD_NO_ZONE)
			rides->items[kept++] = ride;
	}
	rides->count = kept;
}

PG_FUNCTION_INFO_V1(td_min_fleet);
Datum
td_min_fleet(PG_FUNCTION_ARGS)
{
	td_require(PG_ARGISNULL(0), "trips");

	TdTime max_gap = max_gap_argument(fcinfo, 1);
	TdScenario *scenario = td_scenario_open(fcinfo);
	TdEnv env = td_env_in(CurrentMemoryContext);
	TdTrips trips = td_read_trips(&env, scenario, td_text_argument(fcinfo, 0));
	int64 usable = trips.rides.count;

	if (trips.unknown_zones > 0)
		td_unknown_zone(scenario, trips.least_unknown_zone, "zone");
	complete_rides(&env, &scenario->model, &trips.rides);
	if (trips.rides.count < usable + trips.unusable)
		ereport(WARNING, errcode(ERRCODE_WARNING),
				errmsg("td_min_fleet leaves out " INT64_FORMAT " of the " INT64_FORMAT " trips",
					   usable + trips.unusable - trips.rides.count, usable + trips.unusable),
				errdetail(
					"Without a start or a place, or with impossible times: " INT64_FORMAT
					". Outside the city, or with neither a drop-off nor a route: " INT64_FORMAT ".",
					trips.unusable, usable - trips.rides.count),
				errhint("Correct those rows, or leave them out of the query."));
	PG_RETURN_INT32(td_fewest_taxis(&env, &scenario->model, &trips.rides, max_gap));
}
