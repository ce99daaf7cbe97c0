#include "engine/policy/forecast/market_kernels.h"
#include "engine/policy/forecast/standing.h"

/* Minutes of standing that count at most: by then the day's demand has moved on. */
#define LONGEST_STAND 120.0

/* Minutes of wait for a minute of taxi time, at most. Beyond it the worst waits grow too long. */
#define MOST_TIME_VALUE 0.15

/*
 * The drive to a caller goes with one over the root of the free taxis. One more of n then saves
 * each caller 1 / 2n of that drive.
 */
static double
value_of_a_minute(const TdPrices *prices, double rate, double pickup_minutes)
{
	double free_taxis = TD_MAX(prices->working - rate * prices->job_minutes, 1);

	return TD_MIN(rate * pickup_minutes / (2 * free_taxis), MOST_TIME_VALUE);
}

/*
 * For each zone, the minutes of wait charged for taking a taxi there rather than one that would
 * stand for good. There must be prices. The caller frees the result.
 */
float *
td_standing_charges(const TdEnv *env, TdModel *model, const TdPrices *prices)
{
	float *charges = TD_NEW(env, float, 2 * model->zones.count);
	float *stocks = charges + model->zones.count;
	TdSlice *slice = prices->slice;
	double rate = 0;

	for (int third = 0; third < 3; third++)
		rate += td_rate_at(model,
						   prices->now + (TdTime) ((third + 0.5) / 3 * LONGEST_STAND * TD_MINUTE)) /
				3;
	for (int zone = 0; zone < model->zones.count; zone++)
		stocks[zone] = prices->zones[zone].stock;
	td_share_calls(prices->kernels, td_callers(model, slice), prices->sparseness, stocks, charges);

	double value = value_of_a_minute(
		prices, rate, td_city_pace(model, prices->now) * td_outlook(model, slice)->pickup_minutes);

	for (int zone = 0; zone < model->zones.count; zone++)
		charges[zone] =
			(float) (value * (LONGEST_STAND - 1 / (rate * charges[zone] + 1 / LONGEST_STAND)));
	return charges;
}
