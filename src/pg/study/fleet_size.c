/* td_fleet_size: a search for the smallest fleet that picks up enough riders in time. */
#include "postgres.h"

#include <math.h>

#include "engine/simulate/whims.h"
#include "pg/study/run.h"
#include "pg/support/progress.h"

/*
 * One more taxi moves all the others' starting zones, so it does not always help. Small fleets are
 * therefore all tried, unless twice the largest of them is too few; and so are this many sizes
 * below the one that bisection finds.
 */
#define SMALL_FLEET 32
#define SIZES_BELOW 3

typedef struct Search
{
	TdStudy study;
	TdSeeds seeds;
	TdPolicy policy;
	TdTime within;
	int64 allowed_misses;
	TimestampTz last_notice;
	int64 seed;		/* of the run under way */
	int64 requests; /* that are measured, over all the seeds */
	int64 absent;	/* those of them whose rider never shows */

	/* Of the size being tried. */
	int64 misses;
	int64 coming_misses; /* among the jobs that are not finished */
	bool has_failed;
} Search;

/* No fleet can pick up a rider who never shows, so the target is a share of the others. */
static bool
is_absent(const Search *search, const TdJob *job)
{
	return td_never_shows(&search->study.scenario->model.habits, search->seed, job);
}

static void
run_seed(Search *search, TdRunSpec spec, const TdRunObserver *observer)
{
	search->seed = spec.seed;
	(void) td_study_run(&search->study, spec, observer);
}

static void
count_miss(void *state, const TdNamedFleet *named, const TdJob *job)
{
	Search *search = state;

	search->misses +=
		(!td_is_planned(job) || td_job_wait(job) > search->within) && !is_absent(search, job);
	search->has_failed |= search->misses > search->allowed_misses;
}

static void
count_coming_miss(void *state, const TdJob *job, TdTime now, bool is_first)
{
	Search *search = state;
	TdTime waited =
		(td_is_planned(job) ? Min(now, job->pickup_at) : now) - td_wanted_at(&job->request);

	if (is_first)
		search->coming_misses = 0;
	search->coming_misses += waited > search->within &&
							 job->request.requested_at >= search->study.measured_from &&
							 !is_absent(search, job);
	search->has_failed |= search->misses + search->coming_misses > search->allowed_misses;
}

static bool
is_enough(Search *search, int size)
{
	TdRunObserver observer = {count_miss, .has_seen_enough = &search->has_failed,
							  .held_job = count_coming_miss, .state = search,
							  .skips_warm_up = true};

	double stranded_share = search->study.stranded_share;

	search->study.stranded_share = 0;
	search->misses = 0;
	search->has_failed = false;
	for (int i = 0; i < search->seeds.count && !search->has_failed; i++)
		run_seed(search, (TdRunSpec){search->policy, size, search->seeds.items[i]}, &observer);

	/* The answer is the last size that is enough, and only its runs are worth a warning. */
	if (search->has_failed)
		search->study.stranded_share = stranded_share;
	if (td_is_time_for_notice(&search->last_notice))
		ereport(NOTICE, errmsg("td_fleet_size: %d taxis are %s", size,
							   search->has_failed ? "too few" : "enough"));
	return !search->has_failed;
}

static void
count_request(void *state, const TdNamedFleet *named, const TdJob *job)
{
	Search *search = state;

	search->requests++;
	search->absent += is_absent(search, job);
}

/* A run without taxis takes next to no time. */
static void
count_requests(Search *search)
{
	TdRunObserver observer = {count_request, .state = search, .skips_warm_up = true};
	TdRunSpec spec = {td_policy_or_default(search->study.scenario, "nearest"), 0};

	for (int i = 0; i < search->seeds.count; i++)
	{
		spec.seed = search->seeds.items[i];
		run_seed(search, spec, &observer);
	}
}

/* 0 if not even `most` are enough. */
static int
smallest_enough(Search *search, int most)
{
	int too_few =
		most > 2 * SMALL_FLEET && !is_enough(search, 2 * SMALL_FLEET) ? 2 * SMALL_FLEET : 0;
	int enough = too_few > 0 ? Min(2 * too_few, most) : 1;

	for (; !is_enough(search, enough);
		 enough = Min(enough < SMALL_FLEET ? enough + 1 : 2 * enough, most))
	{
		if (enough == most)
			return 0;
		too_few = enough;
	}
	while (enough - too_few > 1)
	{
		int middle = (too_few + enough) / 2;

		*(is_enough(search, middle) ? &enough : &too_few) = middle;
	}
	for (int size = enough - 2; size > SMALL_FLEET && size >= enough - SIZES_BELOW; size--)
	{
		if (is_enough(search, size))
			enough = size;
	}
	return enough;
}

PG_FUNCTION_INFO_V1(td_fleet_size);
Datum
td_fleet_size(PG_FUNCTION_ARGS)
{
	td_require(PG_ARGISNULL(0), "max_wait");
	td_require(PG_ARGISNULL(1), "share");

	double share = PG_GETARG_FLOAT8(1);
	TdTime within = td_duration(PG_GETARG_DATUM(0));

	if (!(share > 0 && share <= 1) || within < 0)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("a share of %g within %s is no target", share,
					   DatumGetCString(DirectFunctionCall1(interval_out, PG_GETARG_DATUM(0)))),
				errhint("For 95%% within 10 minutes, write td_fleet_size('10 minutes', 0.95)."));

	Search search = {.seeds = td_seeds_argument(fcinfo, 3, 7),
					 .within = within,
					 .last_notice = GetCurrentTimestamp()};
	TdScenario *scenario = td_scenario_open(fcinfo);

	search.policy = td_policy_or_default(scenario, td_text_argument(fcinfo, 2));
	search.study = td_study_open(fcinfo, 4, scenario);
	td_replay_tell_of_gaps(search.study.replay);
	count_requests(&search);
	if (search.requests == 0)
		(void) td_study_blame_warm_up(&search.study);

	int64 requests = search.requests - search.absent;
	int most =
		(int) Min(TD_MAX_TAXIS, 2 * SMALL_FLEET + 4 * search.requests / Max(1, search.seeds.count));

	search.allowed_misses = requests - (int64) ceil(share * (double) requests * (1 - 1e-15));

	int size = requests > 0 ? smallest_enough(&search, most) : 0;

	td_study_close(&search.study);
	if (size == 0 && requests > 0)
		ereport(
			NOTICE, errmsg("not even %d taxis meet the target", most),
			errhint(
				"No rider waits less than the drive within their zone, and one who is rejected or gives up counts as late."));
	if (size == 0)
		PG_RETURN_NULL();
	PG_RETURN_INT32(size);
}
