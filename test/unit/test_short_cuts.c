/* What makes the default policy quick changes no result: bounds, kept sums and vector code. */
#include <math.h>

#include "cities.h"
#include "engine/base/kernel.h"
#include "engine/dispatch/dispatch.h"

typedef struct Tally
{
	int cases;
	int wrong;
	int interesting;
} Tally;

/* The other side ranks every taxi of a new fleet, with the portable kernels. */
static void
compare_decisions(const char *policy, int seed, int most_taxis, Tally *tally)
{
	TdRandom random = {td_mix((uint64_t) seed)};
	CityShape shape = random_shape(&random, 40);

	shape.has_points = seed % 3 > 0;
	shape.has_spread = seed % 2 == 0;
	shape.has_office = seed % 5 == 0;

	TdModel *model = random_city(&random, shape);
	TdTime at = TEST_MONDAY + test_below(&random, 14 * 24) * TD_HOUR;
	TdFleet *fleet = random_fleet(&random, shape, 1 + test_below(&random, most_taxis), at);
	TdDispatcher quick = td_dispatcher(&test_env, model, fleet, td_policy_parse(&test_env, policy));
	TdDispatcher slow = quick;

	for (int i = 0; i < 40; i++)
	{
		TdJob job = td_new_job(random_request(&random, shape, at));
		TdRanking ranked = td_rank_taxis(&quick, &job, at, false);

		slow.fleet = td_fleet_create(&test_env, shape.zones, fleet->taxis, fleet->count, 0);
		slow.fleet->kernels = &td_portable_kernels;

		TdRanking whole = td_rank_taxis(&slow, &job, at, true);
		TdOffer offer = ranked.best.offer;

		tally->cases++;
		tally->wrong += ranked.found != whole.found || offer.taxi != whole.best.offer.taxi ||
						ranked.best.score != whole.best.score;
		for (int k = 0; k < whole.all.count; k++)
			tally->interesting += whole.all.items[k].offer.arrive_at < offer.arrive_at;
		if (ranked.found && td_dropoff_at(model, &job.request, offer.arrive_at) < TD_LAST_INSTANT)
			td_fleet_move(fleet, offer.taxi, job.request.destination,
						  td_dropoff_at(model, &job.request, offer.arrive_at));
		td_fleet_destroy(slow.fleet);
		at += test_below(&random, 3) == 0 ? test_below(&random, 20) * TD_MINUTE : TD_SECOND;
	}
	test_release_all();
}

static void
test_decisions(const char *policy, int cities, int most_taxis)
{
	Tally tally = {0};

	for (int seed = 0; seed < cities; seed++)
		compare_decisions(policy, seed, most_taxis, &tally);
	check(tally.wrong == 0 && tally.interesting > 0,
		  "%s: %d of %d decisions differ; %d earlier taxis were passed over", policy, tally.wrong,
		  tally.cases, tally.interesting);
}

/* One memo serves jobs, pings and traffic as they change, and a track without one is the judge. */
static void
compare_expectations(int seed, Tally *tally)
{
	TdRandom random = {td_mix((uint64_t) seed)};
	CityShape shape = random_shape(&random, 8);

	shape.has_points = seed % 3 > 0;
	shape.has_spread = seed % 4 > 0;
	shape.missing_share = 0;

	TdModel *model = random_city(&random, shape);
	TdTime now = TEST_MONDAY + test_below(&random, 48) * TD_HOUR;
	TdTrack track = {.memo = &(TdMemo){0}};
	TdJob job = {0};

	for (int step = 0; step < 300; step++, now += TD_BELIEF_STEP)
	{
		if (step % 100 == 0)
		{
			job = td_new_job(random_request(&random, shape, now));
			job.taxi_place = random_request(&random, shape, now).origin;
			job.depart_at = job.pickup_at = job.dropoff_at = now;
		}
		job.status = step % 100 < 30 ? TD_ASSIGNED : TD_PICKED_UP;
		if (test_below(&random, 10) == 0)
			track.ping = (TdPing){random_request(&random, shape, now).origin, now};
		if (test_below(&random, 30) == 0)
		{
			TdTrafficRows rows = random_traffic(&random, shape);

			td_travel_set_traffic(&model->travel, td_traffic_build(&test_env, shape.zones, &rows));
		}

		TdTrack forgetful = track;

		forgetful.memo = NULL;

		TdJobTimes kept = td_expected_times(model, &track, &job, now);
		TdJobTimes fresh = td_expected_times(model, &forgetful, &job, now);

		tally->cases++;
		tally->wrong += kept.pickup_at != fresh.pickup_at || kept.dropoff_at != fresh.dropoff_at;
		tally->interesting += kept.dropoff_at != job.dropoff_at;
	}
	test_release_all();
}

static void
test_expectations(void)
{
	Tally tally = {0};

	for (int seed = 0; seed < 100; seed++)
		compare_expectations(seed, &tally);
	check(tally.wrong == 0 && tally.interesting > tally.cases / 2,
		  "%d of %d remembered expectations differ from fresh ones", tally.wrong, tally.cases);
}

static void
test_rough_maths(void)
{
	double worst = 0;

	for (int i = -6000; i <= 8000; i++)
	{
		float x = (float) i / 100;
		float power = expf(x);

		worst = fmax(worst, fabs(td_rough_exp(x) / exp((double) x) - 1));
		worst = fmax(worst, fabs(td_rough_log(power) - log((double) power)));
	}
	check(worst < 2e-5, "the rough exponential and logarithm are out by at most %g", worst);
}

int
main(void)
{
	test_decisions("value", 200, 300);
	test_decisions("value(reposition=on)", 50, 300);
	test_decisions("rollout(30000)", 30, 12);
	test_expectations();
	test_rough_maths();
	return test_done();
}
