/* td_legs: a row for each drive and stand of a run. */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "utils/array.h"
#include "utils/memutils.h"

#include "pg/study/run.h"
#include "pg/support/result.h"

enum
{
	TAXI_ID,
	STATE,
	START_AT,
	END_AT,
	FROM_ZONE,
	TO_ZONE,
	FROM_LON,
	FROM_LAT,
	TO_LON,
	TO_LAT,
	KM,
	RIDERS,
	ABOARD,
	REQUEST_ID,
	COLUMN_COUNT
};

static const char *const state_names[TD_LEG_STATE_COUNT] = {
	[TD_LEG_IDLE] = "idle",
	[TD_LEG_OFF_DUTY] = "off_duty",
	[TD_LEG_REPOSITIONING] = "repositioning",
	[TD_LEG_TO_PICKUP] = "to_pickup",
	[TD_LEG_WAITING] = "waiting",
	[TD_LEG_BOARDING] = "boarding",
	[TD_LEG_OCCUPIED] = "occupied",
	[TD_LEG_STOPPED] = "stopped",
	[TD_LEG_ALIGHTING] = "alighting",
};

typedef struct Listing
{
	const TdScenario *scenario;
	ReturnSetInfo *result;
	MemoryContext row_context;
} Listing;

typedef struct Row
{
	Datum values[COLUMN_COUNT];
	bool nulls[COLUMN_COUNT];
} Row;

static void
set_place(Row *row, int zone_column, int lon_column, const TdScenario *scenario,
		  const TdPlace *place)
{
	row->nulls[zone_column] = place->zone == TD_NO_ZONE;
	if (place->zone != TD_NO_ZONE)
		row->values[zone_column] = td_zone_id(scenario, place->zone);
	row->nulls[lon_column] = row->nulls[lon_column + 1] = !td_has_point(place);
	row->values[lon_column] = Float8GetDatum(place->lon);
	row->values[lon_column + 1] = Float8GetDatum(place->lat);
}

static Datum
ids_aboard(const TdLeg *leg)
{
	Datum *ids = palloc(leg->aboard_count * sizeof(Datum));
	TdNumberText *numbers = palloc(leg->aboard_count * sizeof(TdNumberText));

	for (int i = 0; i < leg->aboard_count; i++)
		ids[i] = td_simulated_id(&numbers[i], leg->aboard[i]);
	return PointerGetDatum(
		construct_array(ids, leg->aboard_count, TEXTOID, -1, false, TYPALIGN_INT));
}

static void
list_leg(void *state, const TdNamedFleet *named, const TdLeg *leg)
{
	const Listing *listing = state;

	if (leg->end_at <= leg->start_at)
		return;

	MemoryContext outer = MemoryContextSwitchTo(listing->row_context);
	double km = td_leg_km(&listing->scenario->model, leg);
	TdNumberText number;
	Row row = {{[TAXI_ID] = PointerGetDatum(named->ids[leg->taxi]),
				[STATE] = CStringGetTextDatum(state_names[leg->state]),
				[START_AT] = TimestampTzGetDatum(leg->start_at),
				[END_AT] = TimestampTzGetDatum(leg->end_at),
				[KM] = Float8GetDatum(km),
				[RIDERS] = Int32GetDatum((int32) td_leg_riders(leg)),
				[ABOARD] = ids_aboard(leg),
				[REQUEST_ID] = leg->job != NULL ? td_simulated_id(&number, leg->job) : 0},
			   {[KM] = isnan(km),
				[RIDERS] = td_is_from_before(leg),
				[ABOARD] = td_is_from_before(leg),
				[REQUEST_ID] = leg->job == NULL}};

	set_place(&row, FROM_ZONE, FROM_LON, listing->scenario, &leg->from);
	set_place(&row, TO_ZONE, TO_LON, listing->scenario, &leg->to);
	td_result_add(listing->result, row.values, row.nulls);
	MemoryContextSwitchTo(outer);
	MemoryContextReset(listing->row_context);
}

PG_FUNCTION_INFO_V1(td_legs);
Datum
td_legs(PG_FUNCTION_ARGS)
{
	TdRunSpec spec;
	TdStudy study = td_study_of_one_run(fcinfo, &spec);
	Listing listing = {
		study.scenario, td_result_begin(fcinfo),
		AllocSetContextCreate(CurrentMemoryContext, "taxidispatch leg", ALLOCSET_SMALL_SIZES)};
	TdRunObserver observer = {.leg = list_leg, .state = &listing};

	(void) td_study_run(&study, spec, &observer);
	td_study_close(&study);
	return (Datum) 0;
}
