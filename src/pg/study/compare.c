/* td_compare: a row for each policy, fleet size and measure. */
#include "postgres.h"

#include "utils/memutils.h"

#include "engine/simulate/measures.h"
#include "pg/study/trial.h"
#include "pg/support/engine_env.h"
#include "pg/support/query.h"
#include "pg/support/result.h"

/* For each fleet size. Every measure of each is kept until the last has run. */
#define MOST_RUNS 200000

typedef struct Comparison
{
	TdTrial trial;
	TdTariff tariff;
	ReturnSetInfo *result;
	int64 requests; /* in all runs so far */

	/* Of the fleet size being run. */
	int fleet_size;
	TdRunTotal *totals; /* see runs_of */
	TdRunTotal *waits;	/* for each policy */
} Comparison;

/* A tally, with memory of its own. */
typedef struct Counter
{
	TdEnv env;
	TdTally tally;
	TdProgress *progress;
} Counter;

static void
read_tariff(void *tariff, const Datum *values, const bool *nulls)
{
	static const char *const columns[] = {"td_scenario.base_fare", "td_scenario.fare_per_km",
										  "td_scenario.fare_per_minute", "td_scenario.cost_per_km",
										  "td_scenario.cost_per_hour"};
	double rates[lengthof(columns)];

	for (size_t i = 0; i < lengthof(columns); i++)
		rates[i] = nulls[i] ? NAN : td_number_within(values[i], 0, 1e9, columns[i]);
	*(TdTariff *) tariff = (TdTariff){rates[0], rates[1], rates[2], rates[3], rates[4]};
}

static TdTariff
tariff_of(const TdScenario *scenario)
{
	static TdQuery query = {
		"SELECT base_fare, fare_per_km, fare_per_minute, cost_per_km, cost_per_hour"
		" FROM @.td_scenario WHERE scenario" EQ "$1",
		{TEXTOID}};
	TdTariff tariff = {NAN, NAN, NAN, NAN, NAN};

	(void) td_query(&query, &scenario->name_datum, NULL, read_tariff, &tariff);
	return tariff;
}

/* One for each seed. */
static TdRunTotal *
runs_of(const Comparison *comparison, int policy, int measure)
{
	return &comparison->totals[((size_t) policy * td_measure_count + measure) *
							   comparison->trial.seeds.count];
}

static void
count_job(void *state, const TdNamedFleet *named, const TdJob *job)
{
	Counter *counter = state;

	td_tally_job(&counter->tally, job);
	if (counter->tally.waits.count % 1024 == 0)
		td_progress_show(counter->progress);
}

static void
count_leg(void *state, const TdNamedFleet *named, const TdLeg *leg)
{
	td_tally_leg(&((Counter *) state)->tally, leg);
}

/* The caller deletes the counter's memory context. */
static void
count_run(Comparison *comparison, TdRunSpec spec, Counter *counter)
{
	TdTrial *trial = &comparison->trial;
	TdRunObserver observer = {count_job, count_leg, .state = counter, .skips_warm_up = true};

	counter->env = td_env_in(
		AllocSetContextCreate(CurrentMemoryContext, "taxidispatch tally", ALLOCSET_SMALL_SIZES));
	counter->tally =
		(TdTally){&counter->env, &trial->study.scenario->model, trial->study.measured_from};
	counter->progress = &trial->progress;
	comparison->fleet_size = td_study_run(&trial->study, spec, &observer);
	td_tally_finish(&counter->tally);
	td_progress_step(&trial->progress);
}

/* All policies run on one seed before the next, so that only one baseline's waits are kept. */
static void
run_seed(Comparison *comparison, int size, int seed)
{
	const TdTrial *trial = &comparison->trial;
	Counter baseline;
	Counter other;

	for (int policy = 0; policy < trial->policy_count; policy++)
	{
		Counter *counter = policy == 0 ? &baseline : &other;
		TdMeasured measured = {&counter->tally, &baseline.tally, &comparison->tariff};

		count_run(comparison, (TdRunSpec){trial->policies[policy], size, trial->seeds.items[seed]},
				  counter);
		for (int i = 0; i < td_measure_count; i++)
			runs_of(comparison, policy, i)[seed] =
				td_measures[i].of(&measured, td_measures[i].parameter);
		comparison->waits[policy].sum += counter->tally.waited;
		comparison->waits[policy].count += counter->tally.served;
		comparison->requests += counter->tally.waits.count;
		if (policy > 0)
			MemoryContextDelete(other.env.host);
		if (policy == trial->policy_count - 1)
			MemoryContextDelete(baseline.env.host);
	}
}

static bool
varies(const TdRunTotal *runs, int count)
{
	for (int i = 1; i < count; i++)
	{
		if (runs[i].sum != runs[0].sum || runs[i].count != runs[0].count)
			return true;
	}
	return false;
}

static void
add_row(const Comparison *comparison, int policy, const char *measure, TdMeasureKind kind,
		TdEstimate estimate)
{
	double least = kind == TD_MEASURE_SHARE || kind == TD_MEASURE_AMOUNT ? 0 : -INFINITY;
	double most = kind == TD_MEASURE_SHARE ? 1 : INFINITY;
	bool has_no_interval = isnan(estimate.value + estimate.margin);

	td_result_add(
		comparison->result,
		(Datum[]){CStringGetTextDatum(comparison->trial.names[policy]),
				  Int32GetDatum(comparison->fleet_size), CStringGetTextDatum(measure),
				  Float8GetDatum(estimate.value),
				  Float8GetDatum(fmax(least, estimate.value - estimate.margin)),
				  Float8GetDatum(fmin(most, estimate.value + estimate.margin))},
		(bool[]){false, false, false, isnan(estimate.value), has_no_interval, has_no_interval});
}

/* Where a replay's seeds all agree they have sampled nothing, and a width of zero would mislead. */
static void
add_rows(const Comparison *comparison, int policy, int number)
{
	const TdMeasure *measure = &td_measures[number];
	const TdRunTotal *runs = runs_of(comparison, policy, number);
	const TdRunTotal *baseline = runs_of(comparison, 0, number);
	int count = comparison->trial.seeds.count;
	bool is_sampled = comparison->trial.study.replay == NULL || varies(runs, count);
	TdEstimate own = td_pooled_mean(runs, count);
	TdEstimate change = td_paired_change(runs, baseline, count);

	if (!is_sampled)
		own.margin = NAN;
	if (!is_sampled && !varies(baseline, count))
		change.margin = NAN;
	if (policy > 0 || measure->kind != TD_MEASURE_CHANGE)
		add_row(comparison, policy, measure->name, measure->kind, own);
	if (policy > 0 && measure->kind != TD_MEASURE_CHANGE)
		add_row(comparison, policy, psprintf("%s_change", measure->name), TD_MEASURE_CHANGE,
				change);
}

static void
compare_policies(Comparison *comparison, int size)
{
	MemoryContext context = AllocSetContextCreate(CurrentMemoryContext, "taxidispatch comparison",
												  ALLOCSET_SMALL_SIZES);
	MemoryContext outer = MemoryContextSwitchTo(context);
	TdTrial *trial = &comparison->trial;

	comparison->waits = palloc0(trial->policy_count * sizeof(TdRunTotal));
	comparison->totals =
		palloc(sizeof(TdRunTotal) * trial->policy_count * td_measure_count * trial->seeds.count);
	for (int seed = 0; seed < trial->seeds.count; seed++)
		run_seed(comparison, size, seed);
	for (int policy = 0; policy < trial->policy_count; policy++)
	{
		td_check_measured(trial, comparison->requests);
		td_check_fair_win(trial, policy, comparison->fleet_size, comparison->waits[policy],
						  comparison->waits[0]);
		for (int i = 0; i < td_measure_count; i++)
			add_rows(comparison, policy, i);
	}
	MemoryContextSwitchTo(outer);
	MemoryContextDelete(context);
}

PG_FUNCTION_INFO_V1(td_compare);
Datum
td_compare(PG_FUNCTION_ARGS)
{
	Comparison comparison = {td_trial_open(fcinfo, "td_compare", MOST_RUNS),
							 .result = td_result_begin(fcinfo)};
	TdTrial *trial = &comparison.trial;

	comparison.tariff = tariff_of(trial->study.scenario);
	for (int k = 0; k < trial->size_count && trial->seeds.count > 0; k++)
		compare_policies(&comparison, trial->sizes[k]);
	td_study_close(&trial->study);
	return (Datum) 0;
}
