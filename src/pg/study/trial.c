#include "postgres.h"

#include "pg/study/trial.h"

#define MOST_POLICIES 1000
#define MOST_SIZES 10000

/* Serving this much fewer riders can move a mean wait by a few per cent. */
#define TELLING_LOSS 0.005

/* A NULL array stands for one NULL element. */
static TdElements
choices_argument(FunctionCallInfo fcinfo, int argument, const char *name, int most)
{
	static Datum nothing;
	static bool is_null = true;

	return PG_ARGISNULL(argument) ? (TdElements){&nothing, &is_null, 1}
								  : td_elements(PG_GETARG_DATUM(argument), name, most);
}

/* All that needs no scenario. */
static TdTrial
trial_of_size(FunctionCallInfo fcinfo, int policy_count, int most_runs)
{
	TdElements sizes = choices_argument(fcinfo, 1, "fleet_sizes", MOST_SIZES);
	TdTrial trial = {.names = palloc(policy_count * sizeof(char *)),
					 .policies = palloc(policy_count * sizeof(TdPolicy)),
					 .policy_count = policy_count,
					 .sizes = palloc(sizes.count * sizeof(int)),
					 .size_count = sizes.count,
					 .seeds = td_seeds_argument(fcinfo, 2, 6)};

	for (int k = 0; k < sizes.count; k++)
		trial.sizes[k] = td_checked_fleet_size(sizes.values[k], sizes.nulls[k]);
	if ((int64) policy_count * trial.seeds.count > most_runs)
		ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
				errmsg("%d policies on %d seeds are more than %d runs", policy_count,
					   trial.seeds.count, most_runs),
				errhint("Use fewer seeds, or split the policies over several calls."));
	return trial;
}

static void
check_work(const TdTrial *trial, TdScenario *scenario, const TdPolicy *policy)
{
	int largest = 0;
	bool has_own_fleet = false;

	for (int k = 0; k < trial->size_count && trial->seeds.count > 0; k++)
	{
		largest = Max(largest, trial->sizes[k]);
		has_own_fleet |= trial->sizes[k] == TD_OWN_FLEET;
	}
	td_check_work(scenario, policy, largest);
	if (has_own_fleet)
		td_check_work(scenario, policy, TD_OWN_FLEET);
}

/*
 * Checks every element now, as a slip in the last should not show only after hours. `most_runs` is
 * for each fleet size.
 */
TdTrial
td_trial_open(FunctionCallInfo fcinfo, const char *function, int most_runs)
{
	TdElements policies = choices_argument(fcinfo, 0, "policies", MOST_POLICIES);
	TdTrial trial = trial_of_size(fcinfo, policies.count, most_runs);
	TdScenario *scenario = td_scenario_open(fcinfo);

	for (int i = 0; i < policies.count; i++)
	{
		const char *name = policies.nulls[i] ? NULL : TextDatumGetCString(policies.values[i]);

		trial.policies[i] = td_policy_or_default(scenario, name);
		trial.names[i] = name != NULL ? name : scenario->policy;
		check_work(&trial, scenario, &trial.policies[i]);
	}
	trial.study = td_study_open(fcinfo, 3, scenario);
	trial.progress = td_progress(
		function, (int64) policies.count * trial.size_count * trial.seeds.count, "runs");
	td_replay_tell_of_gaps(trial.study.replay);
	return trial;
}

/* Warns, once a call, if a warm-up has left no request to measure. */
void
td_check_measured(TdTrial *trial, int64 requests)
{
	if (!trial->has_warned && requests == 0)
		trial->has_warned = td_study_blame_warm_up(&trial->study);
}

/* Warns, once a call, if of this policy and the first the one with shorter waits serves fewer. */
void
td_check_fair_win(TdTrial *trial, int policy, int fleet_size, TdRunTotal waits, TdRunTotal baseline)
{
	bool serves_fewer = waits.count < baseline.count;
	TdRunTotal fewer = serves_fewer ? waits : baseline;
	TdRunTotal more = serves_fewer ? baseline : waits;

	if (trial->has_warned || fewer.count == 0 || fewer.count > (1 - TELLING_LOSS) * more.count ||
		fewer.sum / fewer.count >= more.sum / more.count)
		return;
	trial->has_warned = true;
	ereport(
		WARNING,
		errmsg("policy \"%s\" has shorter waits than \"%s\", but serves fewer riders",
			   trial->names[serves_fewer ? policy : 0], trial->names[serves_fewer ? 0 : policy]),
		errdetail(
			"With a fleet of %d it served %.0f against %.0f. Callers who are rejected or give up count in no wait.",
			fleet_size, fewer.count, more.count),
		errhint("Judge by served_share and within_10_minutes_share of td_compare."));
}
