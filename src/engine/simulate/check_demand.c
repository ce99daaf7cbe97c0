#include "engine/simulate/check_demand.h"

/* Real records have a few rides to places that no model covers. */
#define FAIR_OUTSIDE_SHARE 0.01

typedef struct Counts
{
	double in_hour[TD_ALL_HOURS + 1];
	double *from_zone;
	double *to_zone;
} Counts;

/* Drops the rides whose times a fit would set aside, and gives the hours that the rest cover. */
TdCoverage
td_keep_as_fit_would(const TdEnv *env, TdClock *clock, TdPastRides *rides, bool have_ends)
{
	TdRecords records = {env, clock};

	for (int i = 0; i < rides->count; i++)
	{
		TdPastRide ride = rides->items[i];
		TdRecordedTrip trip = {.pickup_at = ride.pickup_at, .dropoff_at = ride.dropoff_at};
		int kept = records.trips.count;

		env->stop_if_asked();
		(have_ends ? td_records_add : td_records_add_call)(&records, &trip);
		if (records.trips.count > kept)
			rides->items[kept] = ride;
	}
	rides->count = records.trips.count;
	if (rides->count == 0)
		return (TdCoverage){0};

	TdCoverage coverage = td_find_coverage(&records);
	int kept = 0;

	/* Both lists are in order of time, and the records have lost only whole days. */
	for (int i = 0; i < rides->count && kept < records.trips.count; i++)
	{
		TdTime at = rides->items[i].pickup_at;
		TdTime midnight = td_round_down(at + td_clock_span(clock, at).offset, TD_DAY);

		if (midnight / TD_DAY == records.trips.items[kept].day)
			rides->items[kept++] = rides->items[i];
	}
	rides->count = kept;
	td_free(env, records.trips.items);
	return coverage;
}

static Counts
no_counts(const TdEnv *env, const TdModel *model)
{
	return (Counts){.from_zone = TD_NEW(env, double, model->zones.count),
					.to_zone = TD_NEW(env, double, model->zones.count)};
}

static Counts
count_rides(const TdEnv *env, TdModel *model, const TdPastRides *rides)
{
	Counts counts = no_counts(env, model);

	for (int i = 0; i < rides->count; i++)
	{
		const TdPastRide *ride = &rides->items[i];

		counts.in_hour[td_local_hour(&model->clock, ride->pickup_at)]++;
		if (ride->origin.zone != TD_NO_ZONE)
			counts.from_zone[ride->origin.zone]++;
		if (ride->destination.zone != TD_NO_ZONE)
			counts.to_zone[ride->destination.zone]++;
	}
	counts.in_hour[TD_ALL_HOURS] = rides->count;
	return counts;
}

/* Adds the requests of one weekday to the hours, and to the slices that they would be drawn from.
 */
static void
expect_day(const TdDemand *demand, int day, const double *watched, Counts *counts, double *in_slice)
{
	int slice = demand->last_slice[day];
	int next = demand->first_slice[day];

	for (TdTime from = 0, until; from < TD_DAY; from = until)
	{
		while (next <= demand->last_slice[day] && demand->slices[next].time_of_day <= from)
			slice = next++;
		until = td_round_down(from, TD_HOUR) + TD_HOUR;
		if (next <= demand->last_slice[day])
			until = TD_MIN(until, demand->slices[next].time_of_day);
		if (demand->slices[slice].pair_count == 0)
			continue;

		double area = td_curve_area(&demand->rate, day * TD_DAY + from, until - from);
		double requests = watched[from / TD_HOUR] * fmax(area, 0) / TD_HOUR;

		in_slice[slice] += requests;
		counts->in_hour[from / TD_HOUR] += requests;
		counts->in_hour[TD_ALL_HOURS] += requests;
	}
}

static Counts
expect_rides(const TdEnv *env, const TdModel *model, const TdCoverage *coverage)
{
	const TdDemand *demand = &model->demand;
	Counts counts = no_counts(env, model);
	double *in_slice = TD_NEW(env, double, demand->slice_count);

	for (int day = 0; day < 7 && demand->slice_count > 0; day++)
		expect_day(demand, day, coverage->hours[day], &counts, in_slice);
	for (int i = 0; i < demand->slice_count; i++)
	{
		env->stop_if_asked();
		for (int k = 0; k < demand->slices[i].pair_count; k++)
		{
			const TdDemandRow *pair = &demand->slices[i].pairs[k];

			counts.from_zone[pair->origin] += in_slice[i] * pair->weight;
			counts.to_zone[pair->destination] += in_slice[i] * pair->weight;
		}
	}
	return counts;
}

/* The root of a Poisson count has a standard error of a half, whatever its mean. */
static TdFinding
judge_count(TdSubject subject, double recorded, double expected)
{
	double low = fmax(0, sqrt(expected) - TD_CHANCE_ERRORS / 2.0);
	double high = sqrt(expected) + TD_CHANCE_ERRORS / 2.0;

	return td_judged(subject, recorded, expected, TD_USUAL_TOLERANCE,
					 (TdRange){low * low, high * high});
}

static void
judge_zones(const TdEnv *env, const char *measure, const double *recorded, const double *expected,
			int zone_count, TdFindings *findings)
{
	for (int zone = 0; zone < zone_count; zone++)
	{
		if (recorded[zone] > 0 || expected[zone] > 0)
			*TD_APPEND(env, *findings) = judge_count((TdSubject){measure, TD_ALL_HOURS, zone},
													 recorded[zone], expected[zone]);
	}
}

static TdFinding
judge_outside(const TdModel *model, const TdPastRides *rides)
{
	int outside = 0;

	for (int i = 0; i < rides->count; i++)
		outside += !td_can_drive(model, &rides->items[i]);

	TdFinding finding = judge_count(td_overall("rides_outside_model"), outside, 0);

	finding.fair.high = fmax(finding.fair.high, FAIR_OUTSIDE_SHARE * rides->count);
	return finding;
}

static bool
is_watched(const TdCoverage *coverage, int hour)
{
	for (int day = 0; day < 7; day++)
	{
		if (coverage->hours[day][hour] > 0)
			return true;
	}
	return false;
}

void
td_check_demand(const TdEnv *env, TdModel *model, const TdPastRides *rides,
				const TdCoverage *coverage, TdFindings *findings)
{
	Counts recorded = count_rides(env, model, rides);
	Counts expected = expect_rides(env, model, coverage);

	*TD_APPEND(env, *findings) = judge_outside(model, rides);
	*TD_APPEND(env, *findings) =
		judge_count(td_overall("rides"), rides->count, expected.in_hour[TD_ALL_HOURS]);
	for (int hour = 0; hour < TD_ALL_HOURS; hour++)
	{
		if (is_watched(coverage, hour))
			*TD_APPEND(env, *findings) = judge_count(
				td_in_hour("rides_by_hour", hour), recorded.in_hour[hour], expected.in_hour[hour]);
	}
	judge_zones(env, "rides_from_zone", recorded.from_zone, expected.from_zone, model->zones.count,
				findings);
	judge_zones(env, "rides_to_zone", recorded.to_zone, expected.to_zone, model->zones.count,
				findings);
}
