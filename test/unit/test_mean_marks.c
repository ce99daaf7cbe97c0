/* The bounds that spare h1 its sums, against the drives themselves. */
#include "cities.h"
#include "engine/policy/forecast/mean_marks.h"

#define SAMPLES 8

typedef struct Tally
{
	int count;
	int broken;
	int close; /* so that the bounds are of use, and a lower one would fail */
} Tally;

static TdTime
random_instant(TdRandom *random)
{
	return TEST_MONDAY + test_below(random, 14 * 24 * 3600) * TD_SECOND;
}

static void
try_bend(TdRandom *random, const TdTravel *travel, Tally *tallies)
{
	TdTime from = td_round_down(random_instant(random), TD_SLOT);
	int origin = test_below(random, travel->zone_count);
	int destination = test_below(random, travel->zone_count);
	TdTime first = td_arrival(travel, origin, destination, from);
	TdTime last = td_arrival(travel, origin, destination, from + TD_SLOT);

	if (first == TD_NEVER)
		return;

	TdBends bends = td_bends_from(travel, from);
	double bend = td_bend(travel, &bends, origin, destination, last);
	double furthest = 0;
	Tally *tally =
		&tallies[td_route_between(travel, origin, destination).profile == TD_BY_TIMETABLE];

	for (int i = 1; i < SAMPLES; i++)
	{
		TdTime arrival = td_arrival(travel, origin, destination, from + TD_SLOT * i / SAMPLES);

		furthest = fmax(furthest,
						fabs((double) (arrival - first) - (double) (last - first) * i / SAMPLES));
	}
	tally->count++;
	tally->broken += furthest > bend + 1;
	tally->close += furthest > TD_SECOND / 10.0 && furthest > 0.6 * bend;
}

static double
mean_drive(const TdTravel *travel, const TdSlice *slice, int zone, TdTime at)
{
	double sum = 0;
	double share = 0;

	for (const TdDemandRow *pair = slice->pairs; pair < slice->pairs + slice->pair_count; pair++)
	{
		TdTime arrival = td_arrival(travel, zone, pair->origin, at);

		if (arrival == TD_NEVER)
			continue;
		sum += pair->weight * (double) (arrival - at);
		share += pair->weight;
	}
	return share > 0 ? sum / share : 0;
}

static void
try_mean(TdRandom *random, TdModel *model, TdTime now, Tally *tally)
{
	TdSlice *slice = td_slice_at(&model->demand, now - test_below(random, 3) * (4 * TD_HOUR));

	if (slice == NULL)
		return;

	TdMeanMarks *marks = td_mean_marks(model, td_mean_drives(model, slice));
	const TdMeanCeilings *ceilings = td_mean_ceilings(marks, now);
	int zone = test_below(random, model->zones.count);
	TdTime at = now + (TdTime) (td_random_uniform(random) * (double) (ceilings->until - now));
	double mean = mean_drive(&model->travel, slice, zone, at);
	TdRange bounds = td_bound_mean_drive(marks, zone, at);

	tally->count++;
	tally->broken += mean > ceilings->of_zone[zone] + 1.0 ||
					 mean > td_mean_ceiling(marks, zone) + 1 || mean < bounds.low - 1 ||
					 mean > bounds.high + 1;
	tally->close += bounds.high - bounds.low < mean / 20;
}

/* The same few hours come round in several weeks, while the clock and the traffic change. */
static void
try_means(TdRandom *random, CityShape shape, TdModel *model, Tally *tally)
{
	TdTime start = random_instant(random) - TD_WEEK;

	for (int i = 0; i < 150; i++)
	{
		if (i % 30 == 29)
		{
			TdTrafficRows rows = random_traffic(random, shape);

			td_travel_set_traffic(&model->travel, td_traffic_build(&test_env, shape.zones, &rows));
		}
		try_mean(random, model,
				 start + test_below(random, 5) * TD_WEEK + test_below(random, 120) * TD_MINUTE,
				 tally);
	}
}

int
main(void)
{
	static const char *const names[] = {"drives at a profile", "drives by a timetable",
										"mean drives"};
	Tally tallies[3] = {0};

	for (uint64_t seed = 0; seed < 300; seed++)
	{
		TdRandom random = {td_mix(seed)};
		CityShape shape = random_shape(&random, 5);

		if (seed % 10 == 0)
			shape.profiles = 20;

		TdModel *model = random_city(&random, shape);

		for (int i = 0; i < 300; i++)
			try_bend(&random, &model->travel, tallies);
		try_means(&random, shape, model, &tallies[2]);
		test_release_all();
	}
	for (int i = 0; i < 3; i++)
		check(tallies[i].broken == 0 && tallies[i].close > 50,
			  "%d of %d %s break their bounds, and %d are close to them", tallies[i].broken,
			  tallies[i].count, names[i], tallies[i].close);
	return test_done();
}
