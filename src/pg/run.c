#include "postgres.h"

#include "utils/memutils.h"

#include "engine/simulate.h"
#include "pg/host.h"
#include "pg/run.h"
#include "pg/window.h"

typedef struct Run
{
	TdEnv env;
	TdStudy *study;
	const TdRunObserver *observer;
	TdRoster roster;
	TdGenerator generator;

} Run;

/* The call's arguments from this one on are start_at, end_at, max_requests and requests. */
TdStudy
td_study_open(FunctionCallInfo fcinfo, int start_at_argument)
{
	TdStudy study = {.scenario = td_scenario_open(fcinfo),
					 .window = td_window_arguments(fcinfo, start_at_argument)};
	const char *requests = td_text_argument(fcinfo, start_at_argument + 3);

	if (requests == NULL)
		study.window = td_window_for_drawing(study.scenario, study.window);
	else
	{
		study.replay = td_replay_load(study.scenario, requests, study.window);
		if (study.window.start_at == TD_ALWAYS)
			study.window.start_at = study.replay->first_at;
	}
	return study;
}

void
td_study_close(TdStudy *study)
{
	if (study->replay != NULL)
		td_replay_close(study->replay);
}

int
td_checked_fleet_size(Datum size, bool is_null)
{
	TdEnv env = td_env_in(CurrentMemoryContext);

	if (is_null)
		return TD_OWN_FLEET;
	if (DatumGetInt32(size) < 0)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("fleet_size must not be negative: %d", DatumGetInt32(size)),
				errhint("Give a number of taxis, or NULL for a copy of td_fleet."));
	td_check_fleet_size(&env, DatumGetInt32(size));
	return DatumGetInt32(size);
}

/* The call's first arguments are policy, fleet_size and seed. */
TdRunSpec
td_run_arguments(FunctionCallInfo fcinfo, const TdStudy *study)
{
	td_require(PG_ARGISNULL(2), "seed");
	return (TdRunSpec){td_policy_or_default(study->scenario, td_text_argument(fcinfo, 0)),
					   td_checked_fleet_size(PG_GETARG_DATUM(1), PG_ARGISNULL(1)),
					   PG_GETARG_INT64(2)};
}

static TdRoster
make_fleet(const Run *run, int size)
{
	const TdStudy *study = run->study;
	const TdModel *model = &study->scenario->model;

	if (size == TD_OWN_FLEET)
		return td_roster_load(&run->env, study->scenario);

	const double *weights = td_pickup_weights(&run->env, model, study->window.start_at);

	if (weights == NULL)
		weights = study->replay != NULL ? study->replay->origin_counts
										: TD_NEW(&run->env, double, model->zones.count);
	return td_roster_numbered(
		td_spread_fleet(&run->env, model->zones.count, weights, size, study->window.start_at));
}

static bool
next_request(void *host, TdRequest *request, void **label)
{
	Run *run = host;
	text *id = NULL;
	bool found = run->study->replay != NULL
					 ? td_replay_next(&run->env, run->study->replay, request, &id)
					 : td_generate(&run->generator, request);

	*label = id;
	return found;
}

static void
finish_job(void *host, const TdJob *job)
{
	Run *run = host;
	TdNumberText number;

	run->observer->job(run->observer->state, &run->roster,
					   job->label != NULL ? PointerGetDatum(job->label)
										  : td_number_text(&number, job->order + 1),
					   job);
	td_free(&run->env, job->label);
	td_free(&run->env, unconstify(char *, job->request.needs));
}

static void
finish_move(void *host, const TdMove *move)
{
	Run *run = host;

	if (run->observer->move != NULL)
		run->observer->move(run->observer->state, &run->roster, move);
}

/* The observer is called in a memory context that lasts as long as the run. */
void
td_study_run(TdStudy *study, TdRunSpec spec, const TdRunObserver *observer)
{
	MemoryContext context =
		AllocSetContextCreate(CurrentMemoryContext, "taxidispatch run", ALLOCSET_DEFAULT_SIZES);
	MemoryContext outer = MemoryContextSwitchTo(context);
	TdModel *model = &study->scenario->model;
	Run run = {.env = td_env_in(context), .study = study, .observer = observer};
	TdRunPorts ports = {next_request, finish_job, finish_move, &run};

	run.roster = make_fleet(&run, spec.fleet_size);
	if (study->replay != NULL)
		td_replay_rewind(study->replay);
	else
		run.generator = td_generator(&run.env, &model->demand, spec.seed, study->window);

	TdDispatcher dispatcher = td_dispatcher(&run.env, model, run.roster.fleet, spec.policy);

	td_run(&dispatcher, study->window.start_at, &ports);
	if (study->replay != NULL)
		ExecClearTuple(study->replay->slot);
	MemoryContextSwitchTo(outer);
	MemoryContextDelete(context);
}
