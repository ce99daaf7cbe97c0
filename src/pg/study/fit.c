/* td_fit: reads the records, has the engine fit them, and reports. */
#include "postgres.h"

#include <math.h>

#include "miscadmin.h"

#include "utils/memutils.h"
#include "utils/snapmgr.h"

#include "engine/fit/demand_fit.h"
#include "engine/fit/holdout.h"
#include "engine/fit/point_fit.h"
#include "engine/fit/rate_fit.h"
#include "engine/fit/spread_fit.h"
#include "pg/model/scenario.h"
#include "pg/study/fit_gaps.h"
#include "pg/study/fit_read.h"
#include "pg/study/fit_store.h"
#include "pg/support/catalog.h"
#include "pg/support/engine_env.h"
#include "pg/support/query.h"
#include "pg/support/result.h"
#include "pg/support/row_security.h"
#include "pg/support/turn.h"
#include "pg/support/values.h"

static const char *const flaw_items[TD_FLAW_COUNT] = {
	[TD_FLAW_MISSING_VALUE] = "set_aside_missing_value",
	[TD_FLAW_CLOCK_CHANGE] = "set_aside_clock_change",
	[TD_FLAW_TOO_SHORT] = "set_aside_too_short",
	[TD_FLAW_TOO_LONG] = "set_aside_too_long",
	[TD_FLAW_STRAY_DATE] = "set_aside_stray_date",
	[TD_FLAW_OUTSIDE_CITY] = "set_aside_outside_city",
};

static void
read_name(void *name, const Datum *values, const bool *nulls)
{
	appendStringInfoString(name, TextDatumGetCString(values[0]));
}

static const char *
time_zone_of(Datum scenario)
{
	static TdQuery query = {"SELECT time_zone FROM @.td_scenario WHERE scenario" EQ "$1",
							{TEXTOID}};
	StringInfo name = makeStringInfo();

	if (td_query(&query, &scenario, NULL, read_name, name) == 0)
		ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
				errmsg("time_zone must be given for the new scenario \"%s\"",
					   TextDatumGetCString(scenario)),
				errhint("Name the city's clock, such as time_zone => 'America/New_York'."));
	return name->data;
}

static void
require_trips(const TdRecords *records)
{
	const int64_t *counts = records->set_aside;

	if (records->trips.count == 0 && counts[TD_FLAW_OUTSIDE_CITY] > 0)
		ereport(
			ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			errmsg("the trips query gives no usable trip"),
			errdetail("Set aside: %lld outside the city.",
					  (long long) counts[TD_FLAW_OUTSIDE_CITY]),
			errhint(
				"Check that longitude and latitude are not swapped, and that the scenario is this city's."));
	if (records->trips.count == 0 && records->are_calls)
		ereport(
			ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			errmsg("the trips query gives no usable request"),
			errdetail(
				"Set aside: %lld with a missing value, %lld in a repeated hour, %lld on a stray date.",
				(long long) counts[TD_FLAW_MISSING_VALUE], (long long) counts[TD_FLAW_CLOCK_CHANGE],
				(long long) counts[TD_FLAW_STRAY_DATE]),
			errhint("Check the query's conditions. A request needs a time and two places."));
	if (records->trips.count == 0)
		ereport(
			ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			errmsg("the trips query gives no usable trip"),
			errdetail(
				"Set aside: %lld with a missing value, %lld in a repeated hour, %lld under a minute long or ending before they start, %lld over six hours long, %lld on a stray date.",
				(long long) counts[TD_FLAW_MISSING_VALUE], (long long) counts[TD_FLAW_CLOCK_CHANGE],
				(long long) counts[TD_FLAW_TOO_SHORT], (long long) counts[TD_FLAW_TOO_LONG],
				(long long) counts[TD_FLAW_STRAY_DATE]),
			errhint(
				"Check the query's conditions, and that pickup_at and dropoff_at are not swapped."));
}

static void
report(ReturnSetInfo *result, const char *item, double value)
{
	td_result_add(result, (Datum[]){CStringGetTextDatum(item), Float8GetDatum(value)},
				  (bool[]){false, isnan(value)});
}

static void
report_rows(ReturnSetInfo *result, const TdRecords *records)
{
	double read = records->trips.count;

	for (int flaw = 0; flaw < TD_FLAW_COUNT; flaw++)
		read += (double) records->set_aside[flaw];
	report(result, "rows_read", read);
	report(result, "rows_used", records->trips.count);
	for (int flaw = 0; flaw < TD_FLAW_COUNT; flaw++)
	{
		if (records->are_calls && (flaw == TD_FLAW_TOO_SHORT || flaw == TD_FLAW_TOO_LONG))
			continue;

		/* A query with zones cannot have this flaw, and its report stays as programs know it. */
		if (flaw != TD_FLAW_OUTSIDE_CITY || records->set_aside[flaw] > 0)
			report(result, flaw_items[flaw], (double) records->set_aside[flaw]);
	}
}

static void
report_model(ReturnSetInfo *result, const TdFittedModel *model, int seen_pairs)
{
	int zones = model->zones->count;
	int connected = 0;

	for (int at = 0; at < zones * zones; at++)
		connected += model->travel.pairs[at].profile >= 0;
	report(result, "zones", zones);
	report(result, "pairs_observed", seen_pairs);
	report(result, "pairs_inferred", connected - seen_pairs);
	report(result, "pairs_unconnected", zones * zones - connected);
	report(result, "speed_profiles", model->travel.profile_count);
}

static int
hours_never_covered(const TdCoverage *coverage)
{
	int count = 0;

	for (int hour = 0; hour < 24; hour++)
	{
		double watched = 0;

		for (int day = 0; day < 7; day++)
			watched += coverage->hours[day][hour];
		count += watched == 0;
	}
	return count;
}

static void
report_coverage(ReturnSetInfo *result, const TdCoverage *coverage)
{
	report(result, "days_covered", coverage->days);
	report(result, "hours_never_covered", hours_never_covered(coverage));
}

/* The trial's own model is dropped before the real one is fitted. */
static TdHoldout
try_on_holdout(TdRecords records)
{
	TdEnv env = td_env_in(AllocSetContextCreate(CurrentMemoryContext, "taxidispatch holdout",
												ALLOCSET_DEFAULT_SIZES));

	records.env = &env;

	TdHoldout holdout = td_try_on_holdout(&records);

	MemoryContextDelete(env.host);
	return holdout;
}

static void
fit_calls(ReturnSetInfo *result, Datum scenario, const char *time_zone, const TdRecords *calls,
		  const TdCoverage *coverage)
{
	TdFittedModel model = {time_zone, &calls->zones, .rates = td_fit_rates(calls, coverage),
						   .weights = td_fit_weights(calls), .points = td_fit_points(calls)};
	int zones_added = td_store_demand(scenario, &model);
	TdGaps gaps = td_find_gaps(scenario, calls);

	td_store_points(scenario, &model.points);
	td_warn_of_gaps(&gaps, calls);
	report(result, "demand_only", 1);
	report_rows(result, calls);
	report_coverage(result, coverage);
	report(result, "zones", calls->zones.count);
	report(result, "zones_added", zones_added);
	report(result, "pairs_observed", gaps.pairs_called);
	report(result, "pairs_without_time", gaps.pairs);
	report(result, "requests_without_time", gaps.calls);
}

PG_FUNCTION_INFO_V1(td_fit);
Datum
td_fit(PG_FUNCTION_ARGS)
{
	td_require(PG_ARGISNULL(0), "trips");
	PreventCommandIfReadOnly("td_fit()");
	td_catalog_refresh(fcinfo);

	ReturnSetInfo *result = td_result_begin(fcinfo);
	Datum scenario = td_scenario_name(fcinfo);
	TdEnv env = td_env_in(CurrentMemoryContext);

	if (!PG_ARGISNULL(1))
		td_require_time_zone_name(td_text_argument(fcinfo, 1));
	td_take_turn(TD_TURN_TRAVEL_TIMES, scenario);
	td_push_fresh_snapshot();
	td_require_whole(scenario, TD_MODEL_TABLES, ACL_SELECT);

	const char *time_zone = PG_ARGISNULL(1) ? time_zone_of(scenario) : td_text_argument(fcinfo, 1);
	TdClock clock = td_clock_in(time_zone);
	TdRecords records = {.env = &env, .clock = &clock};

	td_read_records(&records, scenario, td_text_argument(fcinfo, 0), time_zone);
	PopActiveSnapshot();
	require_trips(&records);
	td_records_finish(&records);

	TdCoverage coverage = td_find_coverage(&records);

	require_trips(&records);
	if (records.are_calls)
	{
		fit_calls(result, scenario, time_zone, &records, &coverage);
		return (Datum) 0;
	}

	TdHoldout holdout = try_on_holdout(records);
	TdSample sample = td_draw_sample(&records, false);
	TdFittedModel model = {time_zone,
						   &records.zones,
						   td_fit_travel(&env, &records.zones, &sample),
						   td_fit_rates(&records, &coverage),
						   td_fit_weights(&records),
						   &sample};

	td_fit_spread(&env, &sample, td_widening(&records, &holdout, &model.travel), &model.travel);
	model.approaches = td_split_own_zones(&env, &sample, &model.travel);
	model.points = td_fit_points(&records);
	td_store_model(scenario, &model);
	report_rows(result, &records);
	report_coverage(result, &coverage);
	report_model(result, &model, sample.pairs.count);
	report(result, "holdout_trips", holdout.trips);
	report(result, "holdout_error_minutes", round(holdout.mean_error_minutes * 1000) / 1000);
	return (Datum) 0;
}
