#include "engine/policy/forecast/prices.h"

#include "engine/base/maths.h"
#include "engine/policy/forecast/census.h"
#include "engine/policy/forecast/market_kernels.h"

/* A forecast is trusted as much as this many busy taxis. */
#define FORECAST_TRUST 20

/* Factors on the forecast rate. Beyond them, busy taxis tell of a jam or a lull, not of demand. */
#define LEAST_SURPRISE 0.4
#define MOST_SURPRISE 2.5

/* The jobs for which a request keeps a taxi busy: above 1, as few taxis start from the best zone.
 */
#define BUSY_JOBS 1.1

/* Horizons from now at which the rate is read. Weighted 2 to 1, they follow the discount. */
#define EARLY_HORIZONS 0.3
#define LATE_HORIZONS 1.6

/* Prices serve riders who have yet to call, so they follow the demand of this much later. */
#define SLICE_AHEAD (10 * TD_MINUTE)

/* A fleet that is sparser still gains nothing from following overflow further. */
#define MOST_ZONES_A_TAXI 4.5

/* Drop-offs counted on for each request: below 1, as a taxi that may come is worth less. */
#define DROPOFF_SHARE 0.9

/* Minutes of wait that a minute's empty driving costs when no taxi is free, as all later riders
 * wait for it; and the rate at which that falls with the share of the fleet that is free. */
#define SCARCE_TIME_PRICE 3
#define TIME_PRICE_DECAY 6

static const struct
{
	double horizon_jobs; /* the horizon, in typical jobs: about when a taxi is next chosen */
	float chain;		 /* above 1, prices spread further than so few rounds would carry them */
	int most_visits;	 /* to zones in a round, which bounds a request's work */
	int rounds;			 /* of iteration; with fewer, a shortage does not spread far enough */
} views[] = {
	[TD_VIEW_NEAR] = {1.4, 1, TD_MOST_VISITS, 6},
	[TD_VIEW_FAR] = {1.7, 5, TD_MOST_VISITS, 6},
	[TD_VIEW_FAR_ROUGHLY] = {1.7, 5, 2048, 3},
};

double
td_discount(const TdPrices *prices, TdTime at)
{
	return at <= prices->now ? 1 : td_exp(-td_minutes(at - prices->now) / prices->horizon);
}

double
td_price_of(const TdPrices *prices, int zone, TdTime ready_at)
{
	return prices->zones == NULL ? 0 : prices->zones[zone].price * td_discount(prices, ready_at);
}

/* The flows stay as they are. */
void
td_restock(TdMarket *market, double taxis)
{
	market->stock += (float) taxis;

	float runs_out = td_chance_to_run_out(market->decay, market->stock);

	market->price = TD_MIN(runs_out, market->decay) * market->overflow_cost;
}

double
td_next_taxi_price(const TdMarket *market)
{
	return td_chance_to_run_out(market->decay, market->stock + 1) * market->overflow_cost;
}

static double
rate_in(const TdModel *model, TdTime now, double minutes)
{
	return td_rate_at(model, now + (TdTime) (minutes * TD_MINUTE));
}

/* By Little's law the busy taxis show how today's demand compares with the forecast. */
static double
expected_requests(const TdModel *model, const TdPrices *prices, double job_minutes, TdStock census)
{
	double horizon = prices->horizon;
	double forecast = (2 * rate_in(model, prices->now, EARLY_HORIZONS * horizon) +
					   rate_in(model, prices->now, LATE_HORIZONS * horizon)) /
					  3;
	double usually_busy = TD_MIN(census.working, BUSY_JOBS * job_minutes *
													 rate_in(model, prices->now, -job_minutes / 2));
	double surprise = (census.busy + FORECAST_TRUST) / (usually_busy + FORECAST_TRUST);

	return forecast * horizon * TD_MAX(LEAST_SURPRISE, TD_MIN(MOST_SURPRISE, surprise));
}

/* Less than in proportion, as the overflow that gets furthest moves prices least. */
static float
sparseness_of(double zones_for_each_taxi)
{
	double root = sqrt(TD_MAX(1, TD_MIN(zones_for_each_taxi, MOST_ZONES_A_TAXI)));

	return (float) (root * sqrt(root));
}

/* In one allocation, which begins with the stocks. */
static TdMarkets
new_markets(const TdEnv *env, int zone_count)
{
	size_t count = (size_t) td_whole_lanes(zone_count);
	float *room = TD_NEW(env, float, 9 * count);

	return (TdMarkets){room,
					   room + count,
					   room + 2 * count,
					   room + 3 * count,
					   room + 4 * count,
					   room + 5 * count,
					   room + 6 * count,
					   (float(*)[2])(room + 7 * count),
					   (int) count};
}

static TdMarket *
by_zone(const TdEnv *env, const TdMarkets *markets)
{
	TdMarket *zones = TD_NEW(env, TdMarket, markets->count);

	for (int zone = 0; zone < markets->count; zone++)
		zones[zone] = (TdMarket){markets->stock[zone], markets->decay[zone],
								 markets->overflow_cost[zone], markets->price[zone]};
	return zones;
}

/* The caller frees `zones`. */
TdPrices
td_find_prices(const TdEnv *env, TdModel *model, TdFleet *fleet, TdTime now, TdPriceView view)
{
	const TdPrices none = {.now = now, .horizon = 1};
	TdSlice *slice = td_slice_at(&model->demand, now + SLICE_AHEAD);

	if (slice == NULL)
		return none;

	const TdOutlook *outlook = td_outlook(model, slice);
	const TdCallers *callers = td_callers(model, slice);
	float pace = td_city_pace(model, now);
	double job_minutes = pace * (outlook->pickup_minutes + outlook->ride_minutes) +
						 td_minutes(model->rules.boarding + model->rules.alighting);
	TdPrices prices = {.now = now,
					   .horizon = TD_MAX(1, views[view].horizon_jobs * job_minutes),
					   .kernels = fleet->kernels,
					   .slice = slice,
					   .job_minutes = job_minutes};
	TdMarkets markets = new_markets(env, fleet->zone_count);
	TdStock census = td_take_census(fleet, now, prices.horizon, markets.stock);
	double requests = expected_requests(model, &prices, job_minutes, census);

	if (requests < 1e-9)
	{
		td_free(env, markets.stock);
		return none;
	}
	prices.sparseness = sparseness_of(fleet->zone_count / TD_MAX(1.0, census.working));

	float dropoffs = (float) (DROPOFF_SHARE * requests * td_exp(-job_minutes / prices.horizon));
	int deepest = TD_MAX(TD_LEAST_DEPTH, views[view].most_visits / slice->origin_count);
	TdMarketTerms terms = {(float) requests,
						   (float) prices.horizon,
						   pace,
						   views[view].chain,
						   views[view].rounds,
						   prices.sparseness,
						   TD_MIN(deepest, callers->ring_count - 1)};

	for (int zone = 0; zone < fleet->zone_count; zone++)
		markets.inflow[zone] = dropoffs * outlook->dropoff_shares[zone];
	td_settle_markets(fleet->kernels, callers, &terms, &markets);
	prices.zones = by_zone(env, &markets);
	prices.time_price =
		SCARCE_TIME_PRICE * td_exp(-TIME_PRICE_DECAY * census.taxis / TD_MAX(1, census.working));
	prices.working = census.working;
	td_free(env, markets.stock);
	return prices;
}
