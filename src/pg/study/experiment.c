/* td_experiment and td_summarize: runs reduced to a row for each policy and fleet size. */
#include "postgres.h"

#include <math.h>

#include "catalog/pg_operator.h"
#include "miscadmin.h"
#include "utils/memutils.h"
#include "utils/tuplesort.h"

#include "engine/simulate/timeline.h"
#include "pg/study/trial.h"
#include "pg/support/result.h"

/* Times are in microseconds. */
typedef struct Tally
{
	TdProgress *progress;
	const TdReplay *replay; /* or NULL */
	TdRunTotal *run;
	Tuplesortstate *waits; /* which spills to disk beyond work_mem */
	int64 requests;
	int64 served;
	double mean; /* Welford's running figures */
	double squares;
	double longest;
	double idle;
	double time_in[TD_STATE_COUNT];
} Tally;

static void
count_job(void *state, const TdNamedFleet *named, const TdJob *job)
{
	Tally *tally = state;

	if (++tally->requests % 1024 == 0)
		td_progress_show(tally->progress);
	if (!td_is_planned(job))
		return;

	double wait = (double) td_job_wait(job);
	double surprise = wait - tally->mean;

	tuplesort_putdatum(tally->waits, Int64GetDatum(td_job_wait(job)), false);
	tally->run->sum += wait;
	tally->run->count++;
	tally->mean += surprise / (double) ++tally->served;
	tally->squares += surprise * (wait - tally->mean);
	tally->longest = Max(tally->longest, wait);
	tally->idle += (double) job->idle;
	if (tally->replay != NULL)
		tally->idle -= (double) td_time_in_gaps(
			&tally->replay->gaps, (TdPeriod){job->depart_at - job->idle, job->depart_at});
}

static void
count_leg(void *state, const TdNamedFleet *named, const TdLeg *leg)
{
	((Tally *) state)->time_in[td_spell_state(leg)] += (double) (leg->end_at - leg->start_at);
}

static double
next_wait(Tuplesortstate *waits)
{
	Datum wait;
	bool is_null;

	CHECK_FOR_INTERRUPTS();
#if PG_VERSION_NUM >= 160000
	(void) tuplesort_getdatum(waits, true, false, &wait, &is_null, NULL);
#else
	(void) tuplesort_getdatum(waits, true, &wait, &is_null, NULL);
#endif
	return (double) DatumGetInt64(wait);
}

/* Turns rising fractions into percentiles, as percentile_cont would. */
static void
find_percentiles(const Tally *tally, double *fractions, int count)
{
	double last_two[2] = {0, 0};
	int64 taken = 0;

	tuplesort_performsort(tally->waits);
	for (int i = 0; i < count; i++)
	{
		double position = fractions[i] * (double) (tally->served - 1);

		for (; taken < tally->served && taken <= (int64) ceil(position); taken++)
		{
			last_two[0] = last_two[1];
			last_two[1] = next_wait(tally->waits);
		}
		fractions[i] = tally->served > 0
						   ? last_two[1] - (ceil(position) - position) * (last_two[1] - last_two[0])
						   : NAN;
	}
}

static double
ratio(double part, double whole)
{
	return whole > 0 ? part / whole : NAN;
}

static void
add_row(ReturnSetInfo *result, const TdTrial *trial, const char *policy, int fleet_size,
		const Tally *tally, TdEstimate wait, TdEstimate gain)
{
	const double *time = tally->time_in;
	double served = (double) tally->served;
	double empty = time[TD_STATE_TO_PICKUP] + time[TD_STATE_REPOSITIONING];
	double working =
		tally->requests > 0 ? time[TD_STATE_OCCUPIED] + empty + time[TD_STATE_IDLE] : 0;
	double percentiles[] = {0.5, 0.95};

	find_percentiles(tally, percentiles, lengthof(percentiles));

	const double figures[] = {
		wait.value / TD_MINUTE,
		(wait.value - wait.margin) / TD_MINUTE,
		(wait.value + wait.margin) / TD_MINUTE,
		percentiles[0] / TD_MINUTE,
		percentiles[1] / TD_MINUTE,
		served > 0 ? tally->longest / TD_MINUTE : NAN,
		sqrt(ratio(tally->squares, served - 1)) / TD_MINUTE,
		ratio(tally->idle, served) / TD_MINUTE,
		ratio(empty, served) / TD_MINUTE,
		ratio(time[TD_STATE_OCCUPIED], working),
		ratio(empty, working),
		ratio(time[TD_STATE_IDLE], working),
		100 * gain.value,
		100 * (gain.value - gain.margin),
		100 * (gain.value + gain.margin),
	};
	enum
	{
		COUNTS = 6
	};
	Datum values[COUNTS + lengthof(figures)] = {
		CStringGetTextDatum(policy),	   Int32GetDatum(fleet_size),
		Int32GetDatum(trial->seeds.count), Int64GetDatum(tally->requests),
		Int64GetDatum(tally->served),	   Int64GetDatum(tally->requests - tally->served)};
	bool nulls[lengthof(values)] = {0};

	for (size_t i = 0; i < lengthof(figures); i++)
	{
		values[COUNTS + i] = Float8GetDatum(figures[i]);
		nulls[COUNTS + i] = isnan(figures[i]);
	}
	td_result_add(result, values, nulls);
}

/* Fills `runs`, which may be the baseline itself. */
static void
summarize(ReturnSetInfo *result, TdTrial *trial, int policy, int size, TdRunTotal *runs,
		  const TdRunTotal *baseline)
{
	MemoryContext context =
		AllocSetContextCreate(CurrentMemoryContext, "taxidispatch summary", ALLOCSET_SMALL_SIZES);
	MemoryContext outer = MemoryContextSwitchTo(context);
	Tally tally = {&trial->progress, trial->study.replay,
				   .waits = tuplesort_begin_datum(INT8OID, Int8LessOperator, InvalidOid, false,
												  work_mem, NULL, TUPLESORT_NONE)};
	TdRunObserver observer = {count_job, count_leg, .state = &tally, .skips_warm_up = true};
	int count = trial->seeds.count;
	int fleet_size = 0;

	for (int i = 0; i < count; i++, td_progress_step(&trial->progress))
	{
		runs[i] = (TdRunTotal){0};
		tally.run = &runs[i];
		fleet_size = td_study_run(&trial->study,
								  (TdRunSpec){trial->policies[policy], size, trial->seeds.items[i]},
								  &observer);
	}

	TdEstimate wait = td_pooled_mean(runs, count);
	TdEstimate gain = td_paired_gain(runs, baseline, count);

	/* Recorded requests are the same for every seed, so runs tell too little of chance. */
	if (trial->study.replay != NULL)
		wait.margin = gain.margin = NAN;
	td_check_measured(trial, tally.requests);
	td_check_fair_win(trial, policy, fleet_size, td_total_of(runs, count),
					  td_total_of(baseline, count));
	add_row(result, trial, trial->names[policy], fleet_size, &tally, wait, gain);
	tuplesort_end(tally.waits);
	MemoryContextSwitchTo(outer);
	MemoryContextDelete(context);
}

PG_FUNCTION_INFO_V1(td_experiment);
Datum
td_experiment(PG_FUNCTION_ARGS)
{
	TdTrial trial = td_trial_open(fcinfo, "td_experiment", INT_MAX);
	ReturnSetInfo *result = td_result_begin(fcinfo);
	TdRunTotal *baseline = palloc(trial.seeds.count * sizeof(TdRunTotal));
	TdRunTotal *runs = palloc(trial.seeds.count * sizeof(TdRunTotal));

	for (int k = 0; k < trial.size_count && trial.seeds.count > 0; k++)
	{
		for (int i = 0; i < trial.policy_count; i++)
			summarize(result, &trial, i, trial.sizes[k], i == 0 ? baseline : runs, baseline);
	}
	td_study_close(&trial.study);
	return (Datum) 0;
}

PG_FUNCTION_INFO_V1(td_summarize);
Datum
td_summarize(PG_FUNCTION_ARGS)
{
	TdRunSpec spec;
	TdTrial trial = {td_study_of_one_run(fcinfo, &spec),
					 .progress = td_progress("td_summarize", 1, "runs")};
	const char *name = PG_ARGISNULL(0) ? trial.study.scenario->policy : td_text_argument(fcinfo, 0);
	TdRunTotal run;

	trial.names = &name;
	trial.policies = &spec.policy;
	trial.seeds = (TdSeeds){&spec.seed, 1};
	td_replay_tell_of_gaps(trial.study.replay);
	summarize(td_result_begin(fcinfo), &trial, 0, spec.fleet_size, &run, &run);
	td_study_close(&trial.study);
	return (Datum) 0;
}
