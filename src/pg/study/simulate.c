/* The functions that list a run: td_simulate, td_timeline and td_generate_requests. */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "utils/array.h"

#include "engine/simulate/timeline.h"
#include "pg/live/request.h"
#include "pg/study/run.h"
#include "pg/study/window.h"
#include "pg/support/engine_env.h"
#include "pg/support/result.h"

typedef struct Listing
{
	const TdScenario *scenario;
	ReturnSetInfo *result;
	Datum states[TD_STATE_COUNT];
	TdSpell spell;
} Listing;

static void
list_job(void *state, const TdNamedFleet *named, const TdJob *job)
{
	const Listing *listing = state;
	TdAssignmentRow row;
	TdNumberText number;

	td_fill_assignment(&row, listing->scenario, job, td_simulated_id(&number, job),
					   td_taxi_id(named, job->taxi));
	td_result_add(listing->result, row.values, row.nulls);
}

PG_FUNCTION_INFO_V1(td_simulate);
Datum
td_simulate(PG_FUNCTION_ARGS)
{
	TdStudy study = td_study_open(fcinfo, 3);
	Listing listing = {study.scenario, td_result_begin(fcinfo)};
	TdRunObserver observer = {.job = list_job, .state = &listing};

	(void) td_study_run(&study, td_run_arguments(fcinfo, &study), &observer);
	td_study_close(&study);
	return (Datum) 0;
}

static void
list_spell(void *state, const TdNamedFleet *named, const TdLeg *leg)
{
	Listing *listing = state;
	const TdSpell *spell = &listing->spell;

	if (!td_extend_spell(&listing->spell, leg))
		return;

	TdNumberText number;
	bool nulls[] = {false,
					false,
					false,
					false,
					spell->from_zone == TD_NO_ZONE,
					spell->to_zone == TD_NO_ZONE,
					spell->job == NULL};
	Datum values[] = {
		PointerGetDatum(named->ids[spell->taxi]),
		listing->states[spell->state],
		TimestampTzGetDatum(spell->start_at),
		TimestampTzGetDatum(spell->end_at),
		spell->from_zone == TD_NO_ZONE ? 0 : td_zone_id(listing->scenario, spell->from_zone),
		spell->to_zone == TD_NO_ZONE ? 0 : td_zone_id(listing->scenario, spell->to_zone),
		spell->job == NULL ? 0 : td_simulated_id(&number, spell->job),
	};

	td_result_add(listing->result, values, nulls);
}

PG_FUNCTION_INFO_V1(td_timeline);
Datum
td_timeline(PG_FUNCTION_ARGS)
{
	static const char *const names[TD_STATE_COUNT] = {"idle", "to_pickup", "occupied",
													  "repositioning", "off_duty"};
	TdStudy study = td_study_open(fcinfo, 3);
	Listing listing = {study.scenario, td_result_begin(fcinfo)};
	TdRunObserver observer = {.leg = list_spell, .state = &listing};

	for (int state = 0; state < TD_STATE_COUNT; state++)
		listing.states[state] = CStringGetTextDatum(names[state]);
	(void) td_study_run(&study, td_run_arguments(fcinfo, &study), &observer);
	td_study_close(&study);
	return (Datum) 0;
}

PG_FUNCTION_INFO_V1(td_generate_requests);
Datum
td_generate_requests(PG_FUNCTION_ARGS)
{
	td_require(PG_ARGISNULL(0), "seed");

	ReturnSetInfo *result = td_result_begin(fcinfo);
	TdScenario *scenario = td_scenario_open(fcinfo);
	TdEnv env = td_env_in(CurrentMemoryContext);
	TdGenerator generator =
		td_generator(&env, &scenario->model.demand, PG_GETARG_INT64(0),
					 td_window_for_drawing(scenario, td_window_arguments(fcinfo, 1)));
	TdRequestRow row = {.values[TD_REQUEST_NEEDS] = PointerGetDatum(construct_empty_array(TEXTOID)),
						.nulls[TD_REQUEST_PICKUP_AFTER] = true};
	TdRequest request;
	TdNumberText id;

	for (int64 number = 1; td_generate(&generator, &request); number++)
	{
		row.values[TD_REQUEST_ORIGIN] = td_zone_id(scenario, request.origin.zone);
		row.values[TD_REQUEST_DESTINATION] = td_zone_id(scenario, request.destination.zone);
		row.values[TD_REQUEST_REQUESTED_AT] = TimestampTzGetDatum(request.requested_at);
		row.values[TD_REQUEST_ID] = td_number_text(&id, number);
		row.values[TD_REQUEST_SEATS] = Int32GetDatum(request.seats);
		td_result_add(result, row.values, row.nulls);
	}
	return (Datum) 0;
}
