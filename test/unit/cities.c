#include "cities.h"
#include "engine/city/point.h"

/* Clocks change every few days, so that rides often cross a change. */
static const TdTime clock_period = 77 * TD_HOUR;

CityShape
random_shape(TdRandom *random, int most_zones)
{
	CityShape shape = {.zones = 1 + test_below(random, most_zones)};

	shape.profiles = 1 + test_below(random, 3);
	shape.demand_pairs = 1 + test_below(random, 2 * shape.zones);
	shape.missing_share = test_below(random, 2) * 0.25;
	shape.coarse = test_below(random, 2);
	shape.constrained = test_below(random, 3) == 0;
	shape.timed_share = test_below(random, 3) / 2.0;
	shape.traffic_rows = test_below(random, 2) * 60;
	return shape;
}

TdCurveRows
random_curve(TdRandom *random, double least, double most)
{
	TdCurveRows rows = {0};

	for (int days = 0; days < TD_DAYS_COUNT; days++)
	{
		if (days != TD_DAYS_ALL && test_below(random, 5) > 0)
			continue;
		for (TdTime at = test_below(random, 600) * TD_MINUTE; at <= TD_DAY;
			 at += (20 + test_below(random, 500)) * TD_MINUTE)
		{
			double value = test_below(random, 4) == 0
							   ? least
							   : least + (most - least) * td_random_uniform(random);

			*TD_APPEND(&test_env, rows) = (TdCurveRow){(TdDays) days, at, value};
		}
	}
	return rows;
}

TdTrafficRows
random_traffic(TdRandom *random, CityShape shape)
{
	static const double factors[] = {0.1, 0.5, 0.8, 2};
	TdTrafficRows rows = {0};

	for (int i = 0; i < shape.traffic_rows; i++)
	{
		TdTrafficRow *row = TD_APPEND(&test_env, rows);

		row->origin = test_below(random, 2) ? TD_ANY_ZONE : test_below(random, shape.zones);
		row->destination = test_below(random, 2) ? TD_ANY_ZONE : test_below(random, shape.zones);
		row->from = TEST_MONDAY + test_below(random, 14 * 144) * (10 * TD_MINUTE);
		row->until = row->from + (1 + test_below(random, 100)) * (10 * TD_MINUTE);
		row->factor = factors[test_below(random, 4)];
	}
	return rows;
}

/* Some fall faster than time passes. */
static void
add_timetable(TdRandom *random, TdModel *model, int origin, int destination)
{
	TdCurveRows rows = random_curve(random, test_below(random, 3) * 5.0 * TD_MINUTE,
									(test_below(random, 5) == 0 ? 400.0 : 40.0) * TD_MINUTE);

	td_travel_set_timetable(&test_env, &model->travel, origin, destination, &rows);
}

static void
add_travel(TdRandom *random, CityShape shape, TdModel *model)
{
	TdCurveRows *speeds = TD_NEW(&test_env, TdCurveRows, shape.profiles);

	for (int profile = 0; profile < shape.profiles; profile++)
		speeds[profile] = random_curve(random, 12, shape.coarse && test_below(random, 2) ? 12 : 60);
	td_travel_init(&test_env, &model->travel, &model->clock, shape.zones,
				   td_build_profiles(&test_env, speeds, shape.profiles), shape.profiles);
	for (int pair = 0; pair < shape.zones * shape.zones; pair++)
	{
		double distance =
			shape.coarse ? 3.0 * test_below(random, 4) : 20 * td_random_uniform(random);

		if (td_random_uniform(random) < shape.missing_share)
			continue;
		if (td_random_uniform(random) < shape.timed_share)
			add_timetable(random, model, pair / shape.zones, pair % shape.zones);
		else
			td_travel_set_distance(&model->travel, pair / shape.zones, pair % shape.zones, distance,
								   test_below(random, shape.profiles));
	}
	td_travel_finish(&test_env, &model->travel);

	TdTrafficRows traffic = random_traffic(random, shape);

	td_travel_set_traffic(&model->travel, td_traffic_build(&test_env, shape.zones, &traffic));
}

static void
add_demand(TdRandom *random, CityShape shape, TdModel *model)
{
	TdCurveRows rates = random_curve(random, 0, 30);
	TdDemandRows rows = {0};
	int pairs = shape.zones * shape.zones;

	for (TdTime at = test_below(random, 5) * TD_HOUR; at < TD_DAY;
		 at += (1 + test_below(random, 9)) * TD_HOUR)
	{
		int step = TD_MAX(1, pairs / shape.demand_pairs);

		for (int pair = test_below(random, step); pair < pairs; pair += step)
			td_demand_add(
				&test_env, &rows,
				(TdDemandRow){at, shape.coarse ? test_below(random, 3) : td_random_uniform(random),
							  (int16_t) (pair / shape.zones), (int16_t) (pair % shape.zones),
							  TD_DAYS_ALL});
	}
	td_demand_build(&model->env, &model->demand, &model->clock, &rates, &rows);
}

/* The zones lie in rows of five, across the antimeridian. */
static TdPlace
place_near(int zone, double east, double north)
{
	double lon = 179.96 + 0.02 * (zone % 5 + east);
	int row = zone / 5;

	return td_place_at(zone, lon > 180 ? lon - 360 : lon, 50 + 0.015 * (row + north));
}

static TdZone
make_zone(CityShape shape, int zone)
{
	TdPlace centre = place_near(zone, 0, 0);

	if (!shape.has_points || zone % 11 == 4)
		return (TdZone){zone, {NAN, NAN, NAN}};
	return td_zone_around(zone, centre.lon, centre.lat);
}

/* A point may stray well into the next zone. */
static TdPlace
random_place(TdRandom *random, CityShape shape)
{
	int zone = test_below(random, shape.zones);

	if (!shape.has_points || test_below(random, 5) == 0)
		return td_place_in(zone);

	double east = (test_below(random, 9) - 4) / 5.0;

	return place_near(zone, east, (test_below(random, 9) - 4) / 5.0);
}

static void
add_drive_curve(TdRandom *random, CityShape shape, TdModel *model)
{
	TdDriveKnot knot = {0.1, 1, {1, 1}};

	for (int i = shape.has_spread + test_below(random, 5); i > 0; i--)
	{
		if (shape.has_spread)
		{
			knot.spread.low = 0.5 + 0.4 * td_random_uniform(random);
			knot.spread.high = 1 + 0.7 * td_random_uniform(random);
		}
		*TD_APPEND(&test_env, model->drive_curve.knots) = knot;
		knot.km *= 3;
		knot.time *= 1 + 2 * td_random_uniform(random);
	}
}

TdModel *
random_city(TdRandom *random, CityShape shape)
{
	TdModel *model = TD_NEW(&test_env, TdModel, 1);

	model->env = test_env;
	model->clock = test_clock(&clock_period);
	model->rules = (TdRules){.max_wait = TD_NEVER};
	if (shape.constrained)
		model->rules = (TdRules){
			.max_wait = 90 * TD_MINUTE, .boarding = TD_MINUTE, .alighting = 30 * TD_SECOND};
	model->rules.tick_interval = TD_MINUTE;
	model->rules.booking_margin = 5 * TD_MINUTE;
	for (int zone = 0; zone < shape.zones; zone++)
		td_zones_add(&test_env, &model->zones, make_zone(shape, zone));
	for (int zone = 0; zone < shape.zones && shape.has_office; zone += 3)
		model->zones.items[zone].is_rank = true;
	model->rules.finishes_within_shift = shape.has_office;
	td_zones_finish(&test_env, &model->zones);
	add_travel(random, shape, model);
	if (shape.has_points)
		add_drive_curve(random, shape, model);
	td_prepare_drives(model);
	add_demand(random, shape, model);
	return model;
}

static const TdBreak *
random_breaks(TdRandom *random, TdTime from)
{
	TdBreak *breaks = TD_NEW(&test_env, TdBreak, 3);

	for (int i = 0; i < 2; i++)
	{
		from += test_below(random, 90) * TD_MINUTE;
		breaks[i] = (TdBreak){from, from + (1 + test_below(random, 45)) * TD_MINUTE};
	}
	breaks[2] = (TdBreak){TD_NEVER, TD_NEVER};
	return breaks;
}

TdFleet *
random_fleet(TdRandom *random, CityShape shape, int size, TdTime start)
{
	TdTaxi *taxis = TD_NEW(&test_env, TdTaxi, size);

	for (TdTaxi *taxi = taxis; taxi < taxis + size; taxi++)
	{
		TdPlace place = random_place(random, shape);

		*taxi = td_plain_taxi(place, test_below(random, 4) == 0
										 ? TD_ALWAYS
										 : start + (test_below(random, 7) - 3) * (10 * TD_MINUTE));
		if (shape.has_office && test_below(random, 2) == 0)
			taxi->breaks = random_breaks(random, start);
		if (!shape.constrained)
			continue;
		taxi->seats = 3 + test_below(random, 4);
		taxi->features = test_below(random, 2) ? "pets\0ramp\0" : NULL;
		taxi->on_duty = test_below(random, 8) > 0;
		if (test_below(random, 3) == 0)
		{
			taxi->shift_start = start + (test_below(random, 3) - 1) * TD_HOUR;
			taxi->shift_end = taxi->shift_start + (1 + test_below(random, 3)) * TD_HOUR;
		}
	}
	return td_fleet_create(&test_env, shape.zones, taxis, size, 0);
}

TdRequest
random_request(TdRandom *random, CityShape shape, TdTime at)
{
	TdRequest request = {.requested_at = at, .pickup_after = TD_ALWAYS, .seats = 1};

	request.origin = random_place(random, shape);
	request.destination = random_place(random, shape);
	if (shape.has_office && test_below(random, 4) == 0)
	{
		TdVia *via = TD_NEW(&test_env, TdVia, 2);

		for (int i = 0; i < 2; i++)
			via[i] = (TdVia){random_place(random, shape), i * (3 * TD_MINUTE)};
		request.via = via;
		request.via_count = 1 + test_below(random, 2);
	}
	if (shape.constrained)
	{
		request.seats = 1 + test_below(random, 5);
		request.needs = test_below(random, 5) == 0 ? "ramp\0" : NULL;
	}
	return request;
}
