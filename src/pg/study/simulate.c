/* The functions that list a run: td_simulate, td_timeline and td_generate_requests. */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "utils/array.h"
#include "utils/datum.h"

#include "engine/simulate/timeline.h"
#include "pg/live/request.h"
#include "pg/study/run.h"
#include "pg/study/window.h"
#include "pg/support/engine_env.h"
#include "pg/support/result.h"

/* A taxi's last spell for a shared ride. The ids are copies, as it outlasts its job and the run. */
typedef struct HeldSpell
{
	TdSpell spell;
	int64 order;   /* of its job */
	Datum taxi_id; /* 0 if none is held */
	Datum request_id;
} HeldSpell;

typedef struct Listing
{
	const TdScenario *scenario;
	ReturnSetInfo *result;
	Datum states[TD_STATE_COUNT];
	TdSpell spell;
	MemoryContext context;
	HeldSpell *held; /* NULL, or one for each taxi */
	int taxi_count;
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
	TdRunSpec spec;
	TdStudy study = td_study_of_one_run(fcinfo, &spec);
	Listing listing = {study.scenario, td_result_begin(fcinfo)};
	TdRunObserver observer = {.job = list_job, .state = &listing};

	(void) td_study_run(&study, spec, &observer);
	td_study_close(&study);
	return (Datum) 0;
}

static void
add_spell(const Listing *listing, const TdSpell *spell, Datum taxi_id, Datum request_id)
{
	bool nulls[] = {false,
					false,
					false,
					false,
					spell->from_zone == TD_NO_ZONE,
					spell->to_zone == TD_NO_ZONE,
					request_id == 0};
	Datum values[] = {
		taxi_id,
		listing->states[spell->state],
		TimestampTzGetDatum(spell->start_at),
		TimestampTzGetDatum(spell->end_at),
		spell->from_zone == TD_NO_ZONE ? 0 : td_zone_id(listing->scenario, spell->from_zone),
		spell->to_zone == TD_NO_ZONE ? 0 : td_zone_id(listing->scenario, spell->to_zone),
		request_id,
	};

	td_result_add(listing->result, values, nulls);
}

static void
release_spell(const Listing *listing, HeldSpell *held)
{
	if (held->taxi_id == 0)
		return;
	if (held->spell.end_at > held->spell.start_at)
		add_spell(listing, &held->spell, held->taxi_id, held->request_id);
	pfree(DatumGetPointer(held->taxi_id));
	pfree(DatumGetPointer(held->request_id));
	held->taxi_id = 0;
}

/* The taxis' legs of shared rides come mixed, and none can tell whether the next continues it. */
static void
hold_spell(Listing *listing, const TdNamedFleet *named, const TdLeg *leg)
{
	MemoryContext outer = MemoryContextSwitchTo(listing->context);
	TdNumberText number;

	if (listing->held == NULL)
	{
		listing->taxi_count = named->fleet->count;
		listing->held = palloc0(listing->taxi_count * sizeof(HeldSpell));
	}

	HeldSpell *held = &listing->held[leg->taxi];

	held->spell.is_open = held->taxi_id != 0 && held->order == leg->job->order &&
						  held->spell.state == td_spell_state(leg) &&
						  held->spell.end_at == leg->start_at;
	if (!held->spell.is_open)
	{
		release_spell(listing, held);
		held->order = leg->job->order;
		held->taxi_id = datumCopy(PointerGetDatum(named->ids[leg->taxi]), false, -1);
		held->request_id = datumCopy(td_simulated_id(&number, leg->job), false, -1);
	}
	(void) td_extend_spell(&held->spell, leg);
	MemoryContextSwitchTo(outer);
}

static void
list_spell(void *state, const TdNamedFleet *named, const TdLeg *leg)
{
	Listing *listing = state;
	TdNumberText number;

	if (leg->job != NULL && leg->job->request.is_shared)
		hold_spell(listing, named, leg);
	else if (td_extend_spell(&listing->spell, leg))
		add_spell(listing, &listing->spell, PointerGetDatum(named->ids[leg->taxi]),
				  leg->job == NULL ? 0 : td_simulated_id(&number, leg->job));
}

PG_FUNCTION_INFO_V1(td_timeline);
Datum
td_timeline(PG_FUNCTION_ARGS)
{
	static const char *const names[TD_STATE_COUNT] = {"idle", "to_pickup", "occupied",
													  "repositioning", "off_duty"};
	TdRunSpec spec;
	TdStudy study = td_study_of_one_run(fcinfo, &spec);
	Listing listing = {study.scenario, td_result_begin(fcinfo), .context = CurrentMemoryContext};
	TdRunObserver observer = {.leg = list_spell, .state = &listing};

	for (int state = 0; state < TD_STATE_COUNT; state++)
		listing.states[state] = CStringGetTextDatum(names[state]);
	(void) td_study_run(&study, spec, &observer);
	for (int taxi = 0; taxi < listing.taxi_count; taxi++)
		release_spell(&listing, &listing.held[taxi]);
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
