#include "engine/simulate/measures.h"

static TdRunTotal
requests(const TdMeasured *of, double unused)
{
	return (TdRunTotal){of->run->waits.count, 1};
}

static TdRunTotal
served(const TdMeasured *of, double unused)
{
	return (TdRunTotal){of->run->served, of->run->waits.count};
}

static TdRunTotal
rejected(const TdMeasured *of, double unused)
{
	return (TdRunTotal){of->run->rejected, of->run->waits.count};
}

static TdRunTotal
abandoned(const TdMeasured *of, double unused)
{
	return (TdRunTotal){of->run->abandoned, of->run->waits.count};
}

static TdRunTotal
no_shows(const TdMeasured *of, double unused)
{
	return (TdRunTotal){of->run->no_shows, of->run->waits.count};
}

/* Of all callers, so that turning one away never helps. */
static TdRunTotal
served_within(const TdMeasured *of, double minutes)
{
	int count = 0;

	while (count < of->run->served && (double) of->run->sorted_waits[count] <= minutes * TD_MINUTE)
		count++;
	return (TdRunTotal){count, of->run->waits.count};
}

static TdRunTotal
mean_wait(const TdMeasured *of, double unused)
{
	return (TdRunTotal){of->run->waited / TD_MINUTE, of->run->served};
}

/* As percentile_cont would give it. */
static TdRunTotal
wait_percentile(const TdMeasured *of, double fraction)
{
	if (of->run->served == 0)
		return (TdRunTotal){0};

	double position = fraction * (of->run->served - 1);
	double below = (double) of->run->sorted_waits[(int) position];
	double above = (double) of->run->sorted_waits[(int) ceil(position)];

	return (TdRunTotal){(below + (position - floor(position)) * (above - below)) / TD_MINUTE, 1};
}

static TdRunTotal
same_riders_wait(const TdMeasured *of, double unused)
{
	TdRunTotal total = {0};

	for (int i = 0; i < TD_MIN(of->run->waits.count, of->baseline->waits.count); i++)
	{
		TdTime own = of->run->waits.items[i];
		TdTime base = of->baseline->waits.items[i];

		if (own != TD_NOT_SERVED && base != TD_NOT_SERVED)
			total = (TdRunTotal){total.sum + (double) (own - base) / TD_MINUTE, total.count + 1};
	}
	return total;
}

static TdRunTotal
loaded_km(const TdMeasured *of, double unused)
{
	return (TdRunTotal){of->run->loaded_km, 1};
}

static TdRunTotal
empty_km(const TdMeasured *of, double unused)
{
	return (TdRunTotal){of->run->empty_km, 1};
}

static TdRunTotal
empty_km_share(const TdMeasured *of, double unused)
{
	return (TdRunTotal){of->run->empty_km, of->run->empty_km + of->run->loaded_km};
}

static double
empty_time(const TdTally *run)
{
	return run->time_in[TD_STATE_TO_PICKUP] + run->time_in[TD_STATE_REPOSITIONING];
}

static double
duty_time(const TdTally *run)
{
	return run->time_in[TD_STATE_OCCUPIED] + empty_time(run) + run->time_in[TD_STATE_IDLE];
}

static TdRunTotal
duty_hours(const TdMeasured *of, double unused)
{
	return (TdRunTotal){duty_time(of->run) / TD_HOUR, 1};
}

static TdRunTotal
occupied_share(const TdMeasured *of, double unused)
{
	return (TdRunTotal){of->run->time_in[TD_STATE_OCCUPIED], duty_time(of->run)};
}

static TdRunTotal
empty_share(const TdMeasured *of, double unused)
{
	return (TdRunTotal){empty_time(of->run), duty_time(of->run)};
}

static TdRunTotal
idle_share(const TdMeasured *of, double unused)
{
	return (TdRunTotal){of->run->time_in[TD_STATE_IDLE], duty_time(of->run)};
}

static TdRunTotal
occupancy(const TdMeasured *of, double unused)
{
	return (TdRunTotal){of->run->rider_time, of->run->loaded_time};
}

static TdRunTotal
pooled(const TdMeasured *of, double unused)
{
	return (TdRunTotal){of->run->pooled, of->run->served};
}

static TdRunTotal
detour_minutes(const TdMeasured *of, double unused)
{
	return (TdRunTotal){of->run->detour_time / TD_MINUTE, of->run->sharers};
}

static TdRunTotal
detour_km(const TdMeasured *of, double unused)
{
	return (TdRunTotal){of->run->ridden_km - of->run->direct_km, of->run->sharers};
}

static TdRunTotal
saved_km(const TdMeasured *of, double unused)
{
	return (TdRunTotal){of->run->direct_km - of->run->split_km, 1};
}

/* Of means in rising order, each weighed by its count: twice the area above their Lorenz curve. */
static TdRunTotal
gini(const TdRunTotals *sorted)
{
	TdRunTotal total = td_total_of(sorted->items, sorted->count);
	double before = 0;
	double area = 0;

	if (total.sum == 0)
		return (TdRunTotal){0, total.count > 0};
	for (int i = 0; i < sorted->count; i++)
	{
		area += sorted->items[i].count * (before + sorted->items[i].sum / 2);
		before += sorted->items[i].sum;
	}
	return (TdRunTotal){fmax(0, 1 - 2 * area / (total.sum * total.count)), 1};
}

static TdRunTotal
driver_gini(const TdMeasured *of, double unused)
{
	return gini(&of->run->taxis);
}

static TdRunTotal
zone_gini(const TdMeasured *of, double unused)
{
	return gini(&of->run->zones);
}

/* A rate that is not charged needs no known amount. */
static double
charge(double rate, double amount)
{
	return rate > 0 ? rate * amount : 0;
}

static TdRunTotal
fares(const TdMeasured *of, double unused)
{
	const TdTariff *tariff = of->tariff;

	if (isnan(tariff->base_fare) && isnan(tariff->fare_per_km) && isnan(tariff->fare_per_minute))
		return (TdRunTotal){NAN, 1};
	return (TdRunTotal){charge(tariff->base_fare, of->run->served) +
							charge(tariff->fare_per_km, of->run->party_km) +
							charge(tariff->fare_per_minute, of->run->party_time / TD_MINUTE),
						1};
}

static TdRunTotal
cost(const TdMeasured *of, double unused)
{
	const TdTariff *tariff = of->tariff;

	if (isnan(tariff->cost_per_km) && isnan(tariff->cost_per_hour))
		return (TdRunTotal){NAN, 1};
	return (TdRunTotal){charge(tariff->cost_per_km, of->run->loaded_km + of->run->empty_km) +
							charge(tariff->cost_per_hour, duty_time(of->run) / TD_HOUR),
						1};
}

static TdRunTotal
margin(const TdMeasured *of, double unused)
{
	return (TdRunTotal){fares(of, 0).sum - cost(of, 0).sum, 1};
}

const TdMeasure td_measures[] = {
	{"requests", TD_MEASURE_AMOUNT, requests},
	{"served_share", TD_MEASURE_SHARE, served},
	{"rejected_share", TD_MEASURE_SHARE, rejected},
	{"abandoned_share", TD_MEASURE_SHARE, abandoned},
	{"no_show_share", TD_MEASURE_SHARE, no_shows},
	{"within_5_minutes_share", TD_MEASURE_SHARE, served_within, 5},
	{"within_10_minutes_share", TD_MEASURE_SHARE, served_within, 10},
	{"within_20_minutes_share", TD_MEASURE_SHARE, served_within, 20},
	{"avg_wait_minutes", TD_MEASURE_AMOUNT, mean_wait},
	{"p50_wait_minutes", TD_MEASURE_AMOUNT, wait_percentile, 0.5},
	{"p95_wait_minutes", TD_MEASURE_AMOUNT, wait_percentile, 0.95},
	{"same_riders_wait_minutes_change", TD_MEASURE_CHANGE, same_riders_wait},
	{"loaded_km", TD_MEASURE_AMOUNT, loaded_km},
	{"empty_km", TD_MEASURE_AMOUNT, empty_km},
	{"empty_km_share", TD_MEASURE_SHARE, empty_km_share},
	{"duty_hours", TD_MEASURE_AMOUNT, duty_hours},
	{"occupied_share", TD_MEASURE_SHARE, occupied_share},
	{"empty_share", TD_MEASURE_SHARE, empty_share},
	{"idle_share", TD_MEASURE_SHARE, idle_share},
	{"occupancy", TD_MEASURE_AMOUNT, occupancy},
	{"pooled_share", TD_MEASURE_SHARE, pooled},
	{"avg_detour_minutes", TD_MEASURE_BALANCE, detour_minutes},
	{"avg_detour_km", TD_MEASURE_BALANCE, detour_km},
	{"saved_km", TD_MEASURE_BALANCE, saved_km},
	{"driver_work_gini", TD_MEASURE_SHARE, driver_gini},
	{"zone_wait_gini", TD_MEASURE_SHARE, zone_gini},
	{"fares", TD_MEASURE_AMOUNT, fares},
	{"cost", TD_MEASURE_AMOUNT, cost},
	{"margin", TD_MEASURE_BALANCE, margin},
};

const int td_measure_count = sizeof(td_measures) / sizeof(td_measures[0]);
