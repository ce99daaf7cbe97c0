#include "engine/policy/forecast/prices.h"

#include <math.h>

#include "engine/base/maths.h"

/* Rounds of iteration. Each costs a pass over all origins, and every request pays for them. */
#define ROUNDS 6

/* The share of a round's change in flow that is taken, lest flows swing between two zones. */
#define DAMPING 0.6F

/* Taxis looked at in a zone, so that the work does not grow with the fleet. */
#define STOCK_SAMPLES 24

/* Overflow is followed until this share of the requests is left; the rest moves no price. */
#define LEAST_OVERFLOW 0.04F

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

/* Drop-offs counted on for each request: below 1, as a taxi that may come is worth less. */
#define DROPOFF_SHARE 0.9

/* Minutes added to the first zone that overflow does not look into, which may be empty too. */
#define OVERFLOW_MINUTES 1

/* Zones that overflow may visit for each origin, however many origins share the visits. */
#define LEAST_DEPTH 8

/* Minutes of wait that a minute's empty driving costs when no taxi is free, as all later riders
 * wait for it; and the rate at which that falls with the share of the fleet that is free. */
#define SCARCE_TIME_PRICE 3
#define TIME_PRICE_DECAY 6

static const struct
{
	double horizon_jobs; /* the horizon, in typical jobs: about when a taxi is next chosen */
	float chain;		 /* above 1, prices spread further than so few rounds would carry them */
	int most_visits;	 /* to zones in a round, which bounds a request's work */
} views[] = {
	[TD_VIEW_NEAR] = {1.4, 1, 10240},
	[TD_VIEW_FAR] = {1.7, 5, 10240},
	[TD_VIEW_FAR_ROUGHLY] = {1.7, 5, 2048},
};

typedef struct Census
{
	double working;
	double busy;
	double stock;
} Census;

typedef struct Pricer
{
	TdModel *model;
	const TdSlice *slice;
	TdPrices prices;
	float requests; /* over a horizon */
	float pace;
	float chain;
	int deepest;
	float *flows; /* for each zone, as each round adds them up */
	float *costs;
} Pricer;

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

/* Also counts the busy taxis. A long list is sampled at even steps. */
static float
stock_in(const TdPrices *prices, const TdFleet *fleet, int zone, Census *census)
{
	const TdZoneTaxis *listed = &fleet->in_zone[zone];
	int samples = TD_MIN(listed->count, STOCK_SAMPLES);
	double stands_for = (double) listed->count / TD_MAX(samples, 1);
	double stock = 0;

	for (int i = 0; i < samples; i++)
	{
		TdReadyTaxi ready = listed->items[(int) ((i + 0.5) * stands_for)];
		const TdTaxi *taxi = &fleet->taxis[ready.taxi];

		if (taxi->shift_end <= TD_MAX(prices->now, ready.ready_at))
			continue;
		stock += stands_for * td_discount(prices, ready.ready_at);
		census->working += taxi->shift_start <= prices->now ? stands_for : 0;
		census->busy += taxi->free_at > prices->now ? stands_for : 0;
	}
	census->stock += stock;
	return (float) stock;
}

/* Sends one origin's requests down its list of zones, and their cost back up. */
static void
overflow_from(Pricer *pricer, int origin, float requests)
{
	const TdCatchment *catchment = td_catchment(pricer->model, origin);
	const TdNeighbour *nearest = catchment->nearest;
	const TdMarket *zones = pricer->prices.zones;
	float reaching[TD_MOST_NEIGHBOURS];
	float share = 1;
	int depth = 0;

	if (catchment->count == 0)
		return;

	/* Beyond this a rider would rather wait for a busy taxi. */
	float most = pricer->pace * nearest[0].minutes + (float) pricer->prices.horizon;

	for (; depth < TD_MIN(catchment->count, pricer->deepest) && share > LEAST_OVERFLOW &&
		   pricer->pace * nearest[depth].minutes < most;
		 depth++)
	{
		reaching[depth] = share * requests;
		share *= zones[nearest[depth].zone].empty_share;
	}

	float onward = depth < catchment->count
					   ? TD_MIN(most, pricer->pace * nearest[depth].minutes +
										  zones[nearest[depth].zone].price + OVERFLOW_MINUTES)
					   : most;

	while (depth-- > 0)
	{
		int zone = nearest[depth].zone;
		float drive = pricer->pace * nearest[depth].minutes;
		float here = TD_MIN(drive + pricer->chain * zones[zone].price, onward);

		pricer->flows[zone] += reaching[depth];
		pricer->costs[zone] += reaching[depth] * (onward - drive);
		onward = here + zones[zone].empty_share * (onward - here);
	}
}

static float
chance_to_run_out(const TdMarket *market, float stock)
{
	return stock <= 0			   ? 1
		   : market->decay < 1e-6F ? 0
								   : (float) td_exp(stock * td_log(market->decay));
}

/* The flows stay as they are. */
void
td_restock(TdMarket *market, double taxis)
{
	market->stock += (float) taxis;

	float runs_out = chance_to_run_out(market, market->stock);

	market->empty_share = runs_out / (1 + market->inflow * (1 - market->decay));
	market->price = TD_MIN(runs_out, market->decay) * market->overflow_cost;
}

double
td_next_taxi_price(const TdMarket *market)
{
	return chance_to_run_out(market, market->stock + 1) * market->overflow_cost;
}

static void
settle(TdMarket *market, float flow, float cost, float step)
{
	market->outflow += step * (flow - market->outflow);
	if (flow > 0)
		market->overflow_cost = TD_MAX(0, cost / flow);

	float sum = market->outflow + market->inflow + 1;

	market->decay = 2 * market->outflow /
					(sum + sqrtf(TD_MAX(sum * sum - 4 * market->outflow * market->inflow, 1)));
	td_restock(market, 0);
}

static double
rate_in(const TdModel *model, TdTime now, double minutes)
{
	return td_rate_at(model, now + (TdTime) (minutes * TD_MINUTE));
}

/* By Little's law the busy taxis show how today's demand compares with the forecast. */
static double
expected_requests(const TdModel *model, const TdPrices *prices, double job_minutes, Census census)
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

static void
iterate(const TdEnv *env, Pricer *pricer)
{
	int count = pricer->model->zones.count;

	pricer->flows = TD_NEW(env, float, 2 * count);
	pricer->costs = pricer->flows + count;
	for (int round = 0; round < ROUNDS; round++)
	{
		env->stop_if_asked();
		for (int i = 0; i < pricer->slice->origin_count; i++)
			overflow_from(pricer, pricer->slice->origins[i],
						  pricer->requests * (float) pricer->slice->origin_shares[i]);
		for (int zone = 0; zone < count; zone++)
		{
			settle(&pricer->prices.zones[zone], pricer->flows[zone], pricer->costs[zone],
				   round == 0 ? 1 : DAMPING);
			pricer->flows[zone] = pricer->costs[zone] = 0;
		}
	}
	td_free(env, pricer->flows);
}

/* The caller frees `zones`. */
TdPrices
td_find_prices(const TdEnv *env, TdModel *model, const TdFleet *fleet, TdTime now, TdPriceView view)
{
	const TdPrices none = {.now = now, .horizon = 1};
	TdSlice *slice = td_slice_at(&model->demand, now + SLICE_AHEAD);

	if (slice == NULL)
		return none;

	const TdOutlook *outlook = td_outlook(model, slice);
	float pace = td_city_pace(model, now);
	double job_minutes = pace * (outlook->pickup_minutes + outlook->ride_minutes) +
						 td_minutes(model->rules.boarding + model->rules.alighting);
	TdPrices prices = {TD_NEW(env, TdMarket, fleet->zone_count), now,
					   TD_MAX(1, views[view].horizon_jobs * job_minutes)};
	Census census = {0};

	for (int zone = 0; zone < fleet->zone_count; zone++)
		prices.zones[zone].stock = stock_in(&prices, fleet, zone, &census);

	double requests = expected_requests(model, &prices, job_minutes, census);
	float dropoffs = (float) (DROPOFF_SHARE * requests * td_exp(-job_minutes / prices.horizon));

	if (requests < 1e-9)
	{
		td_free(env, prices.zones);
		return none;
	}
	for (int zone = 0; zone < fleet->zone_count; zone++)
	{
		prices.zones[zone].inflow = dropoffs * outlook->dropoff_shares[zone];
		prices.zones[zone].empty_share = 1 / (1 + prices.zones[zone].stock);
	}
	iterate(env, &(Pricer){model, slice, prices, (float) requests, pace, views[view].chain,
						   TD_MAX(LEAST_DEPTH, views[view].most_visits / slice->origin_count)});
	prices.time_price =
		SCARCE_TIME_PRICE * td_exp(-TIME_PRICE_DECAY * census.stock / TD_MAX(1, census.working));
	prices.slice = slice;
	prices.job_minutes = job_minutes;
	prices.working = census.working;
	return prices;
}
