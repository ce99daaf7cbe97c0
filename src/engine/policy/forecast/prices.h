/*
 * What a taxi in each zone is worth to the coming riders, in minutes of their wait.
 *
 * A zone's taxis are a stock that requests drain and drop-offs fill, and the future is discounted
 * at the rate 1 / horizon. The discounted chance that a stock of s runs out is then z^s, where z
 * solves a quadratic. A request that finds a zone empty overflows to the next nearest, so one more
 * taxi is worth z^s times what that overflow costs, the price of the taxi that it takes included.
 * These are the implied costs of a loss network, and are found by iteration.
 */
#ifndef TD_PRICES_H
#define TD_PRICES_H

#include "engine/fleet/fleet.h"
#include "engine/policy/forecast/forecast.h"

typedef struct TdMarket
{
	float stock;		 /* taxis, each discounted by the time until it is free */
	float decay;		 /* z */
	float overflow_cost; /* minutes */
	float price;		 /* of its last taxi */
} TdMarket;

typedef struct TdPrices
{
	TdMarket *zones; /* NULL if no demand is expected */
	TdTime now;
	double horizon;	   /* minutes */
	double time_price; /* of a minute's empty driving, which matters when taxis are scarce */

	/* What they were worked out from. */
	const TdKernels *kernels;
	TdSlice *slice;
	double job_minutes;
	double working;	  /* taxis */
	float sparseness; /* see TdMarketTerms */
} TdPrices;

typedef enum TdPriceView
{
	TD_VIEW_NEAR, /* when ticks will mend a shortage before long */
	TD_VIEW_FAR,  /* when only the choice of taxis can, so that a shortage spreads from zone to zone
				   */
	TD_VIEW_FAR_ROUGHLY,
} TdPriceView;

extern TdPrices td_find_prices(const TdEnv *env, TdModel *model, TdFleet *fleet, TdTime now,
							   TdPriceView view);
extern double td_next_taxi_price(const TdMarket *market);
extern void td_restock(TdMarket *market, double taxis);
extern double td_discount(const TdPrices *prices, TdTime at);
extern double td_price_of(const TdPrices *prices, int zone, TdTime ready_at);

#endif
