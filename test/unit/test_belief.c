/* What is believed of a taxi, on a line of three zones 10 km apart that is driven at a km a minute.
 */
#include "engine/city/point.h"
#include "engine/dispatch/progress.h"
#include "engine/fleet/belief.h"
#include "harness.h"

#define NOON (TEST_MONDAY + 12 * TD_HOUR)

static TdModel model;

static TdPlace
at_km(double km)
{
	return td_locate(&model.zones, 0, km / TD_KM_A_DEGREE);
}

static TdTime
minute(double minutes)
{
	return NOON + (TdTime) (minutes * TD_MINUTE);
}

static void
build_line(void)
{
	TdCurveRows speeds = {0};

	model =
		(TdModel){.env = test_env, .clock = td_steady_clock(), .rules.tick_interval = TD_MINUTE};
	for (int zone = 0; zone < 3; zone++)
		td_zones_add(&test_env, &model.zones, td_zone_around(zone, 0, 10 * zone / TD_KM_A_DEGREE));
	td_zones_finish(&test_env, &model.zones);
	*TD_APPEND(&test_env, speeds) = (TdCurveRow){TD_DAYS_ALL, 0, 60};
	td_travel_init(&test_env, &model.travel, &model.clock, 3,
				   td_build_profiles(&test_env, &speeds, 1), 1);
	for (int from = 0; from < 3; from++)
	{
		for (int to = 0; to < 3; to++)
			td_travel_set_distance(&model.travel, from, to,
								   from == to ? 2 : 10 * fabs((double) from - to), 0);
	}
	td_travel_finish(&test_env, &model.travel);
	td_prepare_drives(&model);
}

static TdFleet *
one_taxi(TdPlace place)
{
	TdTaxi taxi = td_plain_taxi(place, NOON);

	return td_fleet_create(&test_env, 3, &taxi, 1, 0);
}

static TdJob *
give_ride(TdFleet *fleet, double from_km, double to_km)
{
	TdJob *job = TD_NEW(&test_env, TdJob, 1);
	TdOffer offer = {0};

	*job = td_new_job((TdRequest){NOON, TD_ALWAYS, at_km(from_km), at_km(to_km), 1});
	td_approach(&model, fleet->taxis, &job->request, NOON, &offer);
	td_plan_job(&model, job, fleet->taxis, &offer);
	td_fleet_commit(fleet, 0, job->request.destination, job->dropoff_at);

	TdTrack *track = td_edit_track(fleet, 0);

	*TD_APPEND(&test_env, track->jobs) = job;
	return job;
}

static void
ping(TdFleet *fleet, double km, double minutes)
{
	td_edit_track(fleet, 0)->ping = (TdPing){at_km(km), minute(minutes)};
}

static void
expect_free(TdFleet *fleet, double now, double km, double minutes, const char *what)
{
	td_believe(&model, fleet, minute(now), NULL);

	double found_km = fleet->taxis->place.lat * TD_KM_A_DEGREE;
	double found_minutes = (double) (fleet->taxis->free_at - NOON) / TD_MINUTE;

	check(fabs(found_km - km) < 1e-3 && fabs(found_minutes - minutes) < 1e-3,
		  "%s: at km %g, minute %g", what, found_km, found_minutes);
}

static void
test_ride(void)
{
	TdFleet *fleet = one_taxi(at_km(0));

	give_ride(fleet, 0, 10)->status = TD_PICKED_UP;
	expect_free(fleet, 5, 10, 10, "a ride that is not due goes as planned");
	expect_free(fleet, 50, 10, 70, "40 minutes overdue, it lasts half as long again");
	ping(fleet, 7, 50);
	expect_free(fleet, 50, 10, 53, "unless a ping shows 3 km left");

	fleet = one_taxi(at_km(0));
	give_ride(fleet, 0, 10)->status = TD_PICKED_UP;
	(void) give_ride(fleet, 12, 20);
	ping(fleet, 2, 6);
	expect_free(fleet, 6, 20, 24, "a job behind a ride that is 4 minutes late is as late");
	ping(fleet, 9, 7);
	expect_free(fleet, 7, 20, 18, "and as early when it is 2 minutes early");
	td_fleet_record(fleet, 0, td_plain_taxi(at_km(3), minute(99)));
	expect_free(fleet, 7, 3, 99, "a record that was changed by hand stands");
}

static void
test_pickup(void)
{
	TdFleet *fleet = one_taxi(at_km(0));
	TdJob *job = give_ride(fleet, 4, 10);

	expect_free(fleet, 30, 10, 10, "with no report and no ping, a job went as planned");
	ping(fleet, 1, 6);
	expect_free(fleet, 6, 10, 15, "a taxi that is short of its pickup has yet to make it");
	check(td_can_turn_round(&model, fleet->tracks->of, job, minute(2)) &&
			  !td_can_turn_round(&model, NULL, job, minute(2)),
		  "only with pings can it be turned round");
	ping(fleet, 1, 12);
	expect_free(fleet, 12, 10, 21,
				"even after the planned drop-off, if it cannot have come from there");
	ping(fleet, 7, 7);
	expect_free(fleet, 7, 10, 10, "past it, a driver who never reports has the rider");
	ping(fleet, 15, 30);
	expect_free(fleet, 30, 15, 10, "and is free wherever the taxi pings afterwards");
	td_edit_track(fleet, 0)->reports_pickups = true;
	expect_free(fleet, 30, 10, 47, "a driver who does report has 11 km to go and then the ride");
}

static void
test_move(void)
{
	TdFleet *fleet = one_taxi(at_km(0));

	td_fleet_send(fleet, &(TdMove){0, at_km(0), at_km(20), NOON, minute(20), NOON});
	expect_free(fleet, 3, 3, 3, "a taxi on a move is free where it has got to");
	ping(fleet, 1, 3);
	expect_free(fleet, 5, 3, 5, "going on from its last ping");
	td_fleet_commit(fleet, 0, at_km(9), minute(30));
	check(fleet->tracks->cut_moves.count == 1 &&
			  fleet->tracks->cut_moves.items->arrive_at == minute(5),
		  "a job cuts the move short");

	TdPlace ends[] = {td_place_in(0), td_place_in(2)};

	fleet = one_taxi(ends[0]);
	td_fleet_send(fleet, &(TdMove){0, ends[0], ends[1], NOON, minute(20), NOON});
	td_believe(&model, fleet, minute(3), &ends[0]);
	check(fleet->taxis->place.zone == 0 && fleet->taxis->free_at == minute(6),
		  "between zones it drives back for a call behind it");
	td_believe(&model, fleet, minute(3), &ends[1]);
	check(fleet->taxis->place.zone == 2 && fleet->taxis->free_at == minute(20),
		  "and goes on for one ahead");
}

/* A log-logistic time with shape b has the mean (pi / b) / sin(pi / b), and the quantile (q / (1 -
 * q))^(1 / b). */
static void
test_spread(void)
{
	TdSpread spread = {1 / sqrt(sqrt(9)), sqrt(sqrt(9))};
	double sum = 0;

	check(fabs(td_spread_quantile(spread, 16.0 / 17) - 2) < 1e-6, "a quantile");
	check(fabs(td_spread_mean_beyond(spread, 0) / (M_PI / 4 / sin(M_PI / 4)) - 1) < 0.01,
		  "the mean");
	for (int i = 0; i < 100000; i++)
	{
		double beyond = (i + 0.5) / 100000 / 17;

		sum += pow((1 - beyond) / beyond, 0.25) / 100000;
	}
	check(fabs(td_spread_mean_beyond(spread, 2) / sum - 1) < 0.01,
		  "the mean of those that last twice the median");
}

int
main(void)
{
	build_line();
	test_ride();
	test_pickup();
	test_move();
	test_spread();
	return test_done();
}
