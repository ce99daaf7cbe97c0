#include "engine/fit/demand_fit.h"

#include <math.h>

/* For how many trips the estimate from the wider group counts, which steadies thin zones. */
#define ORIGIN_PRIOR_TRIPS 50.0
#define DESTINATION_PRIOR_TRIPS 10.0

/* Trips in a period of td_demand: with fewer, its pattern would be mostly chance. */
#define LEAST_SLICE_TRIPS 1000

/* Rows of td_demand to aim below, as every connection has to load them. */
#define MOST_ROWS 500000

/* In trips. Smaller weights are gathered into rows of this one, which keeps each origin's total. */
#define LEAST_WEIGHT 0.25

static double
rounded(double value)
{
	return round(value * 1000) / 1000;
}

/* The trips of one pair, by kind of day and hour. */
typedef struct PairTally
{
	int16_t origin;
	int16_t destination;
	int total;
	int trips[2][24];
} PairTally;

typedef struct Weigher
{
	const TdEnv *env;
	TD_LIST(PairTally) pairs;
	PairTally city;
	TdDemandRows rows;
} Weigher;

typedef struct Period
{
	TdDays days;
	int from_hour;
	int until_hour;
} Period;

static double
trips_in(const PairTally *tally, Period period)
{
	double trips = 0;

	for (int hour = period.from_hour; hour < period.until_hour; hour++)
		trips += (period.days != TD_DAYS_WEEKEND ? tally->trips[0][hour] : 0) +
				 (period.days != TD_DAYS_WEEKDAY ? tally->trips[1][hour] : 0);
	return trips;
}

/* The period's own trips, smoothed toward the origin's share and destinations over the week. */
static void
weigh_origin(Weigher *weigher, Period period, const PairTally *pairs, int count)
{
	double in_period = 0;
	double in_week = 0;
	double gathered = LEAST_WEIGHT / 2;

	for (int i = 0; i < count; i++)
	{
		in_period += trips_in(&pairs[i], period);
		in_week += pairs[i].total;
	}

	double origin_weight = in_period + ORIGIN_PRIOR_TRIPS * in_week / weigher->city.total;

	for (int i = 0; i < count; i++)
	{
		double weight =
			origin_weight *
			(trips_in(&pairs[i], period) + DESTINATION_PRIOR_TRIPS * pairs[i].total / in_week) /
			(in_period + DESTINATION_PRIOR_TRIPS);

		if (weight < LEAST_WEIGHT)
		{
			gathered += weight;
			if (gathered < LEAST_WEIGHT)
				continue;
			gathered -= LEAST_WEIGHT;
			weight = LEAST_WEIGHT;
		}
		td_demand_add(weigher->env, &weigher->rows,
					  (TdDemandRow){period.from_hour * TD_HOUR, rounded(weight), pairs[i].origin,
									pairs[i].destination, period.days});
	}
}

static void
weigh_period(Weigher *weigher, Period period)
{
	const PairTally *pairs = weigher->pairs.items;

	weigher->env->stop_if_asked();
	for (int start = 0, end = 0; start < weigher->pairs.count; start = end)
	{
		while (end < weigher->pairs.count && pairs[end].origin == pairs[start].origin)
			end++;
		weigh_origin(weigher, period, &pairs[start], end - start);
	}
}

/* Cuts the day into periods of whole hours that have enough trips each. */
static void
weigh_days(Weigher *weigher, TdDays days, double enough)
{
	for (Period period = {days, 0, 1}; period.from_hour < 24; period.until_hour++)
	{
		Period rest = {days, period.until_hour, 24};

		if (period.until_hour == 24 || (trips_in(&weigher->city, period) >= enough &&
										trips_in(&weigher->city, rest) >= enough / 2))
		{
			weigh_period(weigher, period);
			period.from_hour = period.until_hour;
		}
	}
}

TdDemandRows
td_fit_weights(const TdRecords *records)
{
	Weigher weigher = {.env = records->env, .city.total = records->trips.count};

	for (int i = 0; i < records->trips.count; i++)
	{
		const TdRecord *trip = &records->trips.items[i];
		int kind = td_weekday(trip->day) >= 5;

		if (i == 0 || !td_same_pair(trip, trip - 1))
			*TD_APPEND(records->env, weigher.pairs) = (PairTally){trip->origin, trip->destination};
		weigher.pairs.items[weigher.pairs.count - 1].total++;
		weigher.pairs.items[weigher.pairs.count - 1].trips[kind][trip->minute / 60]++;
		weigher.city.trips[kind][trip->minute / 60]++;
	}

	double enough =
		TD_MAX(LEAST_SLICE_TRIPS, (double) records->trips.count * weigher.pairs.count / MOST_ROWS);

	if (trips_in(&weigher.city, (Period){TD_DAYS_WEEKDAY, 0, 24}) < LEAST_SLICE_TRIPS / 10.0 ||
		trips_in(&weigher.city, (Period){TD_DAYS_WEEKEND, 0, 24}) < LEAST_SLICE_TRIPS / 10.0)
		weigh_days(&weigher, TD_DAYS_ALL, enough);
	else
	{
		weigh_days(&weigher, TD_DAYS_WEEKDAY, enough);
		weigh_days(&weigher, TD_DAYS_WEEKEND, enough);
	}
	td_free(records->env, weigher.pairs.items);
	return weigher.rows;
}
