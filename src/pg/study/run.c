#include "postgres.h"

#include "utils/memutils.h"

#include "engine/simulate/simulate.h"
#include "engine/simulate/stranded.h"
#include "engine/simulate/whims.h"
#include "pg/live/position_cache.h"
#include "pg/study/run.h"
#include "pg/study/window.h"
#include "pg/support/engine_env.h"

#define MOST_SEEDS 100000
#define USUAL_SEEDS 10

/* Of the fleet's time. Beyond it, drivers who drift would change a result by much. */
#define TELLING_STRANDED_SHARE 0.2

typedef struct Run
{
	TdEnv env;
	TdStudy *study;
	const TdRunObserver *observer;
	TdNamedFleet named;
	TdGenerator generator;
	TdLegLog log;
	TdGapFilter gaps; /* of a replay that is measured; otherwise all zeroes */
	TdFlows flows;
	int64 seed;
	int64 request_count;
} Run;

/* Without a start_at, a stray date may start the run, and must not use up the warm-up. */
static TdTime
end_of_warm_up(const TdStudy *study)
{
	if (study->scenario->warm_up == 0)
		return TD_ALWAYS;
	if (study->has_start || study->replay->count == 0)
		return study->window.start_at + study->scenario->warm_up;
	return td_start_after_strays(&study->replay->bursts) + study->scenario->warm_up;
}

/*
 * The call's arguments from this one on are start_at, end_at, max_requests and requests. It reads
 * all the requests, so check the other arguments first.
 */
TdStudy
td_study_open(FunctionCallInfo fcinfo, int start_at_argument, TdScenario *scenario)
{
	TdStudy study = {.scenario = scenario,
					 .window = td_window_arguments(fcinfo, start_at_argument)};
	const char *requests = td_text_argument(fcinfo, start_at_argument + 3);

	study.has_start = requests == NULL || study.window.start_at != TD_ALWAYS;
	if (requests == NULL)
		study.window = td_window_for_drawing(study.scenario, study.window);
	else
	{
		study.replay = td_replay_load(study.scenario, requests, study.window);
		if (study.window.start_at == TD_ALWAYS)
			study.window.start_at = study.replay->first_at;
	}
	study.measured_from = end_of_warm_up(&study);
	return study;
}

/* For a call that had no request to measure. Warns if the warm-up is why, and says whether it did.
 */
bool
td_study_blame_warm_up(const TdStudy *study)
{
	if (study->measured_from == TD_ALWAYS || (study->replay != NULL && study->replay->count == 0))
		return false;
	ereport(WARNING, errmsg("no request comes after the warm-up, so there is no wait to measure"),
			errdetail("The warm-up ends at %s.", timestamptz_to_str(study->measured_from)),
			errhint("Make the run longer, or td_scenario.warm_up shorter."));
	return true;
}

void
td_study_close(TdStudy *study)
{
	if (study->replay != NULL)
		td_replay_close(study->replay);
	if (study->stranded_share > TELLING_STRANDED_SHARE)
		ereport(
			WARNING, errmsg("stranded taxis drive this result"),
			errdetail(
				"For %.0f%% of their time the taxis stood in zones where many rides end and few begin.",
				100 * study->stranded_share),
			errhint(
				"Real drivers would move on. Set td_scenario.idle_drivers to 'drift' or 'rank'."));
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

/* Refuses now a run that would be refused when it starts. */
void
td_check_work(TdScenario *scenario, const TdPolicy *policy, int fleet_size)
{
	if (policy->kind->check == NULL)
		return;

	TdEnv env = td_env_in(
		AllocSetContextCreate(CurrentMemoryContext, "taxidispatch fleet", ALLOCSET_DEFAULT_SIZES));

	if (fleet_size == TD_OWN_FLEET)
		fleet_size = td_load_fleet(&env, scenario).fleet->on_duty_count;
	td_check_policy(&env, policy, &scenario->model, fleet_size);
	MemoryContextDelete(env.host);
}

/* For a call with td_simulate's arguments. */
TdStudy
td_study_of_one_run(FunctionCallInfo fcinfo, TdRunSpec *spec)
{
	td_require(PG_ARGISNULL(2), "seed");

	int fleet_size = td_checked_fleet_size(PG_GETARG_DATUM(1), PG_ARGISNULL(1));
	TdScenario *scenario = td_scenario_open(fcinfo);

	*spec = (TdRunSpec){td_policy_or_default(scenario, td_text_argument(fcinfo, 0)), fleet_size,
						PG_GETARG_INT64(2)};
	td_check_work(scenario, &spec->policy, fleet_size);
	return td_study_open(fcinfo, 3, scenario);
}

/* Sorted, so that their order changes no sum. One given twice would make intervals too narrow. */
TdSeeds
td_seeds_argument(FunctionCallInfo fcinfo, int argument, int requests_argument)
{
	TdElements given = {.count = PG_ARGISNULL(requests_argument) ? USUAL_SEEDS : 1};

	if (!PG_ARGISNULL(argument))
		given = td_elements(PG_GETARG_DATUM(argument), "seeds", MOST_SEEDS);

	TdSeeds seeds = {palloc(given.count * sizeof(int64)), given.count};

	for (int i = 0; i < seeds.count; i++)
	{
		td_require(given.nulls != NULL && given.nulls[i], "an element of seeds");
		seeds.items[i] = given.values != NULL ? DatumGetInt64(given.values[i]) : i + 1;
	}
	td_sort(seeds.items, seeds.count, sizeof(int64), td_compare_int64s);
	for (int i = 1; i < seeds.count; i++)
	{
		if (seeds.items[i] == seeds.items[i - 1])
			ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
					errmsg("seed " INT64_FORMAT " is given twice", seeds.items[i]),
					errhint("Give different seeds, such as ARRAY(SELECT generate_series(1, 30))."));
	}
	return seeds;
}

static TdNamedFleet
make_fleet(const Run *run, int size)
{
	const TdStudy *study = run->study;
	const TdModel *model = &study->scenario->model;

	if (size == TD_OWN_FLEET)
	{
		TdNamedFleet named = td_load_fleet(&run->env, study->scenario);

		td_start_at_last_pings(study->scenario, &named, study->window.start_at);
		return named;
	}

	const double *weights = td_pickup_weights(&run->env, model, study->window.start_at);

	if (weights == NULL)
		weights = study->replay != NULL ? study->replay->origin_counts
										: TD_NEW(&run->env, double, model->zones.count);
	return td_number_taxis(td_spread_fleet(&run->env, &model->zones, weights, size,
										   study->window.start_at,
										   study->replay != NULL && study->replay->has_points));
}

static bool
next_request(void *host, TdRequest *request, void **label)
{
	Run *run = host;
	TdRecorded *recorded = NULL;

	bool found = run->study->replay != NULL ? td_replay_next(&run->env, run->study->replay,
															 &run->named, request, &recorded)
											: td_generate(&run->generator, request);

	if (found && run->study->replay == NULL)
		request->is_shared =
			td_agrees_to_share(&run->study->scenario->model.habits, run->seed, run->request_count);
	*label = recorded;
	run->request_count += found;
	return found;
}

static TdTime
observed_from(const Run *run)
{
	return run->observer->skips_warm_up ? run->study->measured_from : TD_ALWAYS;
}

static void
finish_job(void *host, const TdJob *job)
{
	Run *run = host;

	if (run->observer->job != NULL && job->request.requested_at >= observed_from(run))
		run->observer->job(run->observer->state, &run->named, job);
	td_note_flow(&run->flows, job);
	if (run->observer->leg != NULL)
		td_log_job(&run->log, job);
	if (run->gaps.env != NULL)
		td_filter_note_job(&run->gaps, job);
	if (job->label != NULL)
		td_free(&run->env, ((TdRecorded *) job->label)->id);
	td_free(&run->env, job->label);
	td_free(&run->env, unconstify(char *, job->request.needs));
	td_free(&run->env, unconstify(TdVia *, job->request.via));
}

static void
finish_move(void *host, const TdMove *move, TdTime free_at)
{
	Run *run = host;

	if (run->observer->leg != NULL)
		td_log_move(&run->log, move, free_at);
}

static void
finish_leg(void *host, const TdLeg *leg, TdTime free_at)
{
	td_log_shared(&((Run *) host)->log, leg, free_at);
}

static void
show_held_job(void *host, const TdJob *job, TdTime now, bool is_first)
{
	const TdRunObserver *observer = ((Run *) host)->observer;

	observer->held_job(observer->state, job, now, is_first);
}

static TdTime
recorded_ride(void *host, const TdJob *job)
{
	return ((const TdRecorded *) job->label)->ride_time;
}

static void
show_leg(void *host, const TdLeg *leg)
{
	Run *run = host;

	run->observer->leg(run->observer->state, &run->named, leg);
}

static void
pass_leg(void *host, const TdLeg *leg)
{
	Run *run = host;
	TdLeg seen = td_part_of_leg(leg, observed_from(run), TD_NEVER);

	if (seen.end_at > observed_from(run) &&
		(run->gaps.env == NULL || !td_filter_holds(&run->gaps, &seen)))
		show_leg(run, &seen);
}

/* The observer is called in a memory context that lasts as long as the run. Returns the number of
 * taxis. */
int
td_study_run(TdStudy *study, TdRunSpec spec, const TdRunObserver *observer)
{
	MemoryContext context =
		AllocSetContextCreate(CurrentMemoryContext, "taxidispatch run", ALLOCSET_DEFAULT_SIZES);
	MemoryContext outer = MemoryContextSwitchTo(context);
	TdModel *model = &study->scenario->model;
	Run run = {.env = td_env_in(context), .study = study, .observer = observer, .seed = spec.seed};
	TdRunPorts ports = {next_request, finish_job, finish_move, &run, .seed = spec.seed};

	ports.has_seen_enough = observer->has_seen_enough;
	if (observer->held_job != NULL)
		ports.show_held_job = show_held_job;
	if (observer->leg != NULL)
		ports.finish_leg = finish_leg;
	ports.has_shared =
		study->replay != NULL ? study->replay->has_shared : model->habits.shared_share > 0;
	ports.has_roster = model->habits.at_work != NULL && spec.fleet_size != TD_OWN_FLEET;
	ports.has_overrides = study->replay != NULL && study->replay->has_overrides;
	if (study->replay != NULL && study->replay->has_ride_times)
		ports.recorded_ride = recorded_ride;
	run.named = make_fleet(&run, spec.fleet_size);
	if (study->replay == NULL && spec.fleet_size != TD_OWN_FLEET)
		td_stand_at_points(model, run.named.fleet);
	if (study->replay != NULL)
		td_replay_rewind(study->replay);
	else
		run.generator = td_point_generator(&run.env, model, spec.seed, study->window);

	TdDispatcher dispatcher = td_dispatcher(&run.env, model, run.named.fleet, spec.policy);

	const TdWindow *window = &study->window;
	int fleet_size =
		spec.fleet_size != TD_OWN_FLEET ? spec.fleet_size : run.named.fleet->on_duty_count;

	if (observer->leg != NULL)
		run.log = td_log_begin(model, run.named.fleet, window->start_at, pass_leg, &run);
	if (observer->leg != NULL && observer->skips_warm_up && study->replay != NULL)
		run.gaps = td_gap_filter(&run.env, &study->replay->gaps);
	run.log.has_roster = ports.has_roster;
	run.flows = (TdFlows){TD_NEW(&run.env, TdZoneFlow, model->zones.count),
						  model->habits.idle_after, window->start_at, window->start_at};
	td_run(&dispatcher, window->start_at, &ports);
	if (model->habits.idle_habit == TD_IDLE_STAY)
		study->stranded_share =
			fmax(study->stranded_share, td_stranded_share(&run.flows, run.named.fleet));
	if (observer->leg != NULL && (run.request_count > 0 || study->has_start))
		td_log_end(&run.log, window->end_at == TD_NEVER || run.request_count == window->max_requests
								 ? TD_ALWAYS
								 : window->end_at);
	td_filter_release(&run.gaps, show_leg, &run);
	if (study->replay != NULL)
		ExecClearTuple(study->replay->slot);
	MemoryContextSwitchTo(outer);
	MemoryContextDelete(context);
	return fleet_size;
}
